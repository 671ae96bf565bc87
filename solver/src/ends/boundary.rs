//! The ends that no junction takes: free, periodic, or with something imposed.

use super::control::{self, Circumstances};
use super::end::End;
use super::exchange::{Findings, Inside, Request};
use super::gate::Rates;
use crate::domain::Domain;
use crate::setup::Setup;
use crate::thresholds::THIN;
use crate::{Boundary, Condition, Model, State};

/// A prescribed state follows the stages' own error only while that is below this fraction of it.
const LARGEST_LAG: f64 = 0.01;

pub(super) fn resolve(
    end: &mut End,
    setup: &Setup,
    request: &Request,
    inside: &impl Inside,
    found: &mut Findings,
) {
    let (road, side) = (end.road as usize, usize::from(end.side));
    let (model, boundary) = (setup.model(road), &setup.problem.roads[road].ends[side]);
    let trace = model.state(inside.trace(road, side));
    let (at, stepwise): (&dyn Fn(f64) -> Condition, bool) = match boundary {
        Boundary::Free | Boundary::Periodic => (&|_| Condition::Free, true),
        Boundary::Prescribed(profile) => (&|time| Condition::State(profile.at(time)), profile.is_stepwise()),
        Boundary::Controlled(profile) => (&|time| profile.at(time), profile.is_stepwise()),
    };
    let mut rates = Rates::default();
    match at(request.data_time()) {
        Condition::Free => {
            let leaves = |state: State| state.v > 0.0 && model.first_speed(state) > 0.0;
            let outside = match boundary {
                Boundary::Periodic => inside.trace(road, 1 - side),
                // Where every wave leaves, the trace needs nothing from outside.
                _ if setup.settings.high_order_ends
                    && side == 1
                    && leaves(trace)
                    && leaves(model.state(inside.mean(road, side))) =>
                {
                    inside.trace(road, side)
                }
                _ => inside.mean(road, side),
            };
            end.face(setup, request, trace, (model.state(outside), outside), found);
            end.waiting = true;
        }
        Condition::State(mut given) => {
            if request.first && !(stepwise && setup.jump_times.is_empty()) {
                // The step must suit the states that may arrive during it, even on a road at rest.
                found.arrivals.note(setup.data.boundary_speed, end.inverse_dx, road);
            }
            if setup.settings.high_order_ends && !request.settled && !stepwise {
                given = lagging(model, setup.data.speed_scale, request, given, at).unwrap_or(given);
            }
            prescribe(end, setup, request, [trace, setup.data.lift(model, given)], found);
        }
        condition => {
            rates =
                impose(end, setup, request, (condition, trace, model.state(inside.mean(road, side))), found)
        }
    }
    if let Some(gate) = &mut end.gate {
        gate.note(rates, request.weight, request.first);
    }
}

/// A stage's state differs from the solution at its time by a multiple of Δt² ∂ₜ²U. A boundary state without
/// that same difference would leave a kink at the end, and hold the scheme to third order.
fn lagging(
    model: &Model,
    speed: f64,
    request: &Request,
    given: State,
    at: &dyn Fn(f64) -> Condition,
) -> Option<State> {
    let conserved =
        |time: f64| if let Condition::State(state) = at(time) { Some(model.conserved(state)) } else { None };
    let [start, end] = request.span;
    let (u, [a, b, c]) = (
        model.conserved(given),
        [conserved(start.next_up())?, conserved(0.5 * (start + end))?, conserved(end)?],
    );
    let lag = [0, 1, 2].map(|i| 4.0 * request.lag * (a[i] - 2.0 * b[i] + c[i]));
    let state = model.state([0, 1, 2].map(|i| u[i] + lag[i]));
    (lag[0].abs() + lag[1].abs() / speed < LARGEST_LAG * u[0] && state.check().is_ok()).then_some(state)
}

fn prescribe(
    end: &mut End,
    setup: &Setup,
    request: &Request,
    [trace, given]: [State; 2],
    found: &mut Findings,
) {
    let model = setup.model(end.road as usize);
    // No wave comes back from an empty road ahead.
    let felt = if end.side == 1 && given.rho <= setup.data.emptiness() {
        trace
    } else {
        found.reach.include(&Domain::point(given.v, model.marker(given), given.c));
        given
    };
    end.face(setup, request, trace, (felt, model.conserved(given)), found);
    end.flux = if given.check().is_ok() { end.riemann_flux(setup, trace, given) } else { [f64::NAN; 3] };
}

fn impose(
    end: &mut End,
    setup: &Setup,
    request: &Request,
    (condition, trace, mean): (Condition, State, State),
    found: &mut Findings,
) -> Rates {
    let (model, queue) =
        (setup.model(end.road as usize), end.gate.as_ref().map_or(0.0, |gate| gate.entrance().queue));
    let backlog = queue / request.dt;
    let circumstances = Circumstances { mean: Some(mean), backlog, least_flow: setup.data.trickle() };
    let Some(passage) = control::pass(condition, (model, &setup.data), trace, circumstances) else {
        return Rates::default();
    };
    let (flow, outside) = (passage.flow, passage.outside);
    let carried = [1.0, passage.w, outside.c];
    end.face(setup, request, trace, (outside, carried.map(|each| outside.rho * each)), found);
    end.flux = carried.map(|each| flow * each);
    // A trace that is not yet limited may be anything beside vacuum. Elsewhere the bounds must keep up with the
    // condition, or the limiter would act on smooth flow.
    if request.settled || (trace.rho > THIN * mean.rho && trace.v >= 0.0) {
        let v = if outside.v == trace.v { f64::NAN } else { outside.v };
        let [w, c] = if end.side == 0 { [passage.w, outside.c] } else { [f64::NAN; 2] };
        found.mixtures.include(&Domain::point(v, w, c));
    }
    match condition {
        Condition::Demand { flow: arriving, .. } => {
            Rates { arriving, queueing: arriving - flow, ..Rates::default() }
        }
        Condition::Inflow(wanted) if wanted > setup.data.trickle() => Rates {
            turned_away: wanted - flow,
            uncongested: (model.first_speed(outside) > 0.0).then_some(request.time),
            ..Rates::default()
        },
        _ => Rates::default(),
    }
}
