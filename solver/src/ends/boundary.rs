//! The ends that no junction takes: free, periodic or prescribed.

use super::end::End;
use super::exchange::{Findings, Inside, Request};
use crate::Boundary;
use crate::domain::Domain;
use crate::setup::Setup;

pub(super) fn resolve(
    end: &mut End,
    setup: &Setup,
    request: &Request,
    inside: &impl Inside,
    found: &mut Findings,
) {
    let (model, road, side) = (setup.model(end.road as usize), end.road as usize, usize::from(end.side));
    let trace = model.state(inside.trace(road, side));
    let outside = match &setup.problem.roads[road].ends[side] {
        Boundary::Free => inside.mean(road, side),
        Boundary::Periodic => inside.trace(road, 1 - side),
        Boundary::Prescribed(profile) => {
            // A step that starts at a jump in the data belongs to what comes after it.
            let given = setup
                .data
                .lift(model, profile.at(if request.first { request.time.next_up() } else { request.time }));
            if request.first && !(profile.is_stepwise() && setup.jump_times.is_empty()) {
                // The step must suit the states that may arrive during it, even on a road at rest.
                found.arrivals.note(setup.data.boundary_speed, end.inverse_dx, road);
            }
            // No wave comes back from an empty road ahead.
            let felt = if side == 1 && given.rho <= setup.data.emptiness() {
                trace
            } else {
                found.reach.include(&Domain::point(given.v, model.marker(given), given.c));
                given
            };
            end.face(setup, request, trace, (felt, model.conserved(given)), found);
            end.flux =
                if given.check().is_ok() { end.riemann_flux(setup, trace, given) } else { [f64::NAN; 3] };
            return;
        }
    };
    end.face(setup, request, trace, (model.state(outside), outside), found);
    end.waiting = true;
}
