//! The demand–supply method that every rule shares.

use super::curve::Peak;
use super::{Shares, Stream};
use crate::law::Law;
use crate::{Model, State};

/// A road counts as empty, and as blocking the others, if it cuts their flow to this fraction.
const BLOCKED: f64 = 1e-6;

/// One road's end at a junction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Port {
    pub trace: State,
    /// The marker and label of the traffic that passes.
    pub w: f64,
    pub c: f64,
    pub flow: f64,
    /// The most that an incoming road may send.
    pub cap: f64,
    /// Demand for an incoming road, supply for an outgoing one.
    limit: f64,
    /// b_i or t_j.
    share: f64,
    /// Whether the limit is the flow of the road's own traffic, not the curve's capacity.
    own_limit: bool,
}

impl Port {
    #[inline]
    pub fn new(trace: State, w: f64) -> Self {
        Self { trace, w, c: trace.c, flow: 0.0, cap: f64::INFINITY, limit: 0.0, share: 0.0, own_limit: false }
    }

    /// Finds what an incoming road can send.
    #[inline]
    pub fn demand(&mut self, model: &Model) -> f64 {
        self.own_limit = self.trace.rho == 0.0 || self.trace.v >= model.law.peak_speed(self.w);
        let demand = if self.own_limit {
            self.trace.rho * self.trace.v
        } else {
            Peak::of(model, self.w, self.c).capacity
        };
        self.limit = demand.max(0.0);
        if self.cap < self.limit {
            (self.limit, self.own_limit) = (self.cap, false);
        }
        self.limit
    }

    /// Finds what an outgoing road can take of traffic with the port's w and c.
    #[inline]
    pub fn supply(&mut self, model: &Model, emptiness: f64) -> f64 {
        let v = self.trace.v.max(0.0);
        self.own_limit = self.trace.rho > emptiness && v < model.law.peak_speed(self.w);
        self.limit = if self.own_limit {
            v * model.law.density_at(self.w - v, self.c)
        } else {
            Peak::of(model, self.w, self.c).capacity
        };
        self.limit
    }

    /// The state beyond the road's end, once the flows are found.
    #[inline]
    pub fn outside(&self, model: &Model, incoming: bool) -> State {
        let Self { trace, w, c, flow, .. } = *self;
        if self.own_limit && flow >= self.limit * (1.0 - 1e-12) {
            let rho = if incoming { trace.rho } else { model.law.density_at(w - trace.v, c) };
            return State { rho, v: trace.v, c };
        }
        let rho = Peak::of(model, w, c).root(model, flow, incoming);
        State { rho, v: if rho > 0.0 { flow / rho } else { trace.v }, c }
    }
}

/// What stands in for nothing in a run, which cannot hold true vacuum.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scarcity {
    /// The least flow into an outgoing road.
    pub least_flow: f64,
    /// The range of the w that it may carry.
    pub w: [f64; 2],
    /// Up to this density an outgoing road is empty, and its velocity does not limit its supply.
    pub emptiness: f64,
}

/// Room for solving one junction after another without allocating.
#[derive(Default)]
pub(crate) struct Workspace {
    /// Incoming roads first.
    pub ports: Vec<Port>,
    streams: Vec<Stream>,
}

impl Workspace {
    /// Sets each port's flow, marker and label, which is 1 without `labels`.
    /// Returns the incoming port, if any, that is empty and holds up the others.
    #[inline]
    pub fn find_flows<'a>(
        &mut self,
        model_of: impl Fn(usize) -> &'a Model,
        shares: &Shares,
        labels: bool,
        scarcity: Scarcity,
    ) -> Option<usize> {
        let (incoming, outgoing) = self.ports.split_at_mut(shares.incoming);
        let (priority, turning) = shares.values.split_at(shares.incoming);
        for (i, (port, &priority)) in incoming.iter_mut().zip(priority).enumerate() {
            let demand = port.demand(model_of(i));
            // A road at red gives up its priority.
            port.share = if port.cap == 0.0 { 0.0 } else { (shares.rule.weight)(demand, priority) };
        }
        // Z, the total flow up to the shares' common factor: first as the outgoing roads allow it.
        let mut allowed = f64::INFINITY;
        let columns = outgoing.len();
        for (j, port) in outgoing.iter_mut().enumerate() {
            self.streams.clear();
            for (i, from) in incoming.iter().enumerate() {
                let fraction = turning[i * columns + j] * from.share;
                // A road that can send nothing may have w = 0, which has no label.
                if fraction > 0.0 && from.limit > 0.0 {
                    self.streams.push(Stream {
                        fraction,
                        w: shares.ratios.get(i * columns + j).map_or(from.w, |ratio| ratio * from.w),
                        c: from.c,
                    });
                    port.share += fraction;
                }
            }
            if port.share > 0.0 {
                let (scale, model) = (1.0 / port.share, model_of(shares.incoming + j));
                self.streams.iter_mut().for_each(|stream| stream.fraction *= scale);
                port.w = self.streams.iter().map(|stream| stream.fraction * stream.w).sum();
                port.c = if labels { (shares.rule.label)(model, &self.streams, port.w) } else { 1.0 };
                allowed = allowed.min(port.supply(model, scarcity.emptiness) * scale);
            }
        }
        let (mut total, mut scarcest, mut fullest) = (allowed, 0, 0.0f64);
        for (i, port) in incoming.iter().enumerate().filter(|(_, port)| port.share > 0.0) {
            let demanded = port.limit / port.share;
            fullest = fullest.max(demanded);
            if demanded < total {
                (total, scarcest) = (demanded, i);
            }
        }
        if total == f64::INFINITY {
            total = 0.0;
        }
        incoming.iter_mut().for_each(|port| port.flow = port.share * total);
        for port in outgoing {
            port.flow = port.share * total;
            if !(port.flow >= scarcity.least_flow) {
                // A trace that is not yet limited can have any w, and even this flow would then create y.
                (port.flow, port.w) = (scarcity.least_flow, port.w.max(scarcity.w[0]).min(scarcity.w[1]));
            }
        }
        (total < BLOCKED * allowed.min(fullest)).then_some(scarcest)
    }
}
