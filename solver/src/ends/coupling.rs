//! The ends at a junction: from their traces, through its rule, to fluxes and outside states.

use super::end::End;
use super::exchange::{Findings, Inside, Request};
use crate::domain::Domain;
use crate::junction::{Port, Scarcity, Shares, Workspace};
use crate::setup::Setup;
use crate::{Boundary, Condition, Coupling, State, WaveSpeed};

/// What all junctions have in common.
pub(super) struct Coupler<'a> {
    setup: &'a Setup,
    scarcity: Scarcity,
    ghost: bool,
    /// Whether every stage needs the outside states, for its flux or its α.
    always_outside: bool,
}

impl<'a> Coupler<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let (data, ghost) = (&setup.data, setup.settings.coupling == Coupling::Ghost);
        let scarcity = Scarcity { least_flow: data.trickle(), w: data.w, emptiness: data.emptiness() };
        Self {
            setup,
            scarcity,
            ghost,
            always_outside: ghost || setup.settings.wave_speed != WaveSpeed::Sharp,
        }
    }

    /// The `ends` of the junction with this index and these shares, incoming roads first.
    #[inline]
    pub fn resolve(
        &self,
        (index, shares): &(usize, Shares),
        ends: &mut [End],
        space: &mut Workspace,
        request: &Request,
        inside: &impl Inside,
        found: &mut Findings,
    ) {
        let (setup, labels) = (self.setup, self.setup.labels);
        let model_of = |end: &End| setup.model(end.road as usize);
        space.ports.clear();
        space.ports.extend(ends.iter().map(|end| {
            let [rho, y, z] = inside.trace(end.road as usize, end.side.into());
            let (w, c) = (y / rho, if labels { z / rho } else { 1.0 });
            Port::new(State { rho, v: w - model_of(end).pressure(rho, c), c }, w)
        }));
        for (end, port) in ends.iter().zip(&mut space.ports).filter(|(end, _)| end.gate.is_some()) {
            if let Boundary::Controlled(limit) = &setup.problem.roads[end.road as usize].ends[1]
                && let Condition::Outflow(cap) = limit.at(request.data_time())
            {
                port.cap = cap.max(0.0);
            }
        }
        if let Some(port) = space.find_flows(|port| model_of(&ends[port]), shares, labels, self.scarcity)
            && request.first
        {
            found.blocked.get_or_insert((*index, ends[port].road as usize));
        }
        for (end, port) in ends.iter_mut().zip(&space.ports) {
            end.flux = [port.flow, port.flow * port.w, port.flow * port.c];
            end.waiting = self.ghost;
            if request.settled || self.always_outside {
                let state = port.outside(model_of(end), end.side == 1);
                let outside = (state, [state.rho, state.rho * port.w, state.rho * state.c]);
                end.face(self.setup, request, port.trace, outside, found);
                if request.settled {
                    found.mixtures.include(&Domain::point(state.v, port.w, state.c));
                }
            }
        }
    }
}
