//! The conditions that give less than a whole state. The road's own traffic supplies the rest, by the demand and
//! supply that junctions use.

use crate::junction::Port;
use crate::law::Law;
use crate::{Condition, DataRange, Model, Passage, State};

/// What a run adds to a condition.
#[derive(Clone, Copy, Default)]
pub(super) struct Circumstances {
    /// The average of the cell at the end.
    pub mean: Option<State>,
    /// The flow that would empty the queue within this step.
    pub backlog: f64,
    pub least_flow: f64,
}

/// What passes an end at which the road has the state `trace`; `None` for a free end or a whole state.
pub(super) fn pass(
    condition: Condition,
    (model, data): (&Model, &DataRange),
    trace: State,
    Circumstances { mean, backlog, least_flow }: Circumstances,
) -> Option<Passage> {
    let mut port = Port::new(trace, model.marker(trace));
    let leave = |mut port: Port, most: f64| {
        port.cap = most;
        port.flow = port.demand(model);
        Passage { flow: port.flow, w: port.w, outside: port.outside(model, true) }
    };
    let enter = |mut port: Port, wanted: f64| {
        port.flow = wanted.min(port.supply(model, data.emptiness())).max(least_flow);
        Passage { flow: port.flow, w: port.w, outside: port.outside(model, false) }
    };
    // What traffic of the leaving drivers at this speed can take.
    let supply = |mut beyond: Port, v: f64| {
        beyond.trace = State { rho: 1.0, v, c: beyond.c };
        beyond.supply(model, 0.0)
    };
    Some(match condition {
        Condition::Free | Condition::State(_) => return None,
        Condition::Outflow(flow) => leave(port, flow),
        Condition::Velocity(v) => leave(port, supply(port, v)),
        Condition::Density(rho) => leave(port, supply(port, port.w - model.pressure(rho, port.c))),
        Condition::Demand { flow, w, c } => {
            (port.w, port.c) = (w, c);
            enter(port, flow + backlog)
        }
        Condition::Inflow(flow) if flow <= least_flow => {
            // The few who keep the road from emptying are like those on it.
            let like = mean.unwrap_or(trace);
            (port.w, port.c) = (model.marker(like).max(data.w[0]).min(data.fastest(model)), like.c);
            enter(port, 0.0)
        }
        Condition::Inflow(flow) => {
            let c = 1f64.max(data.c[0]).min(data.c[1]);
            let densest = model.law.density_at(data.fastest(model), c);
            let at = |v: f64| State { rho: densest.min(flow / v), v, c };
            let found = at(if trace.v > 0.0 { trace.v } else { 0.0 });
            // In free flow no wave brings the trace's speed here, and following it would be unstable.
            let outside = mean
                .filter(|mean| model.first_speed(found) > 0.0 && mean.v > 0.0)
                .map_or(found, |mean| at(mean.v));
            let passed = if outside.rho < densest { flow } else { (outside.rho * outside.v).max(least_flow) };
            Passage { flow: passed, w: model.marker(outside), outside }
        }
    })
}

impl DataRange {
    /// The state beyond an end of this problem, where a condition meets a road in a constant state. It is `None`
    /// for a free end.
    pub fn outside(&self, model: &Model, condition: Condition, road: State) -> Option<State> {
        match condition {
            Condition::State(state) => Some(state),
            Condition::Inflow(_) => {
                pass(condition, (model, self), self.lift(model, road), Default::default())
                    .map(|passage| passage.outside)
            }
            _ => pass(condition, (model, self), road, Default::default()).map(|passage| passage.outside),
        }
    }
}
