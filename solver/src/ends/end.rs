//! One end of a road: its outside state, and the flux through it.

use super::exchange::{Findings, Inside, Request};
use super::gate::Gate;
use super::tally::Tally;
use crate::flux::{face_speed, lax_friedrichs};
use crate::physics::Physics;
use crate::setup::Setup;
use crate::simd::scalar;
use crate::{Boundary, Conserved, Road, State};

#[derive(Default)]
pub(crate) struct End {
    pub flux: Conserved,
    pub(super) road: u32,
    pub(super) side: u8,
    /// Whether the flux is the Lax–Friedrichs one, and waits for its α.
    pub(super) waiting: bool,
    pub(super) inverse_dx: f64,
    speed: f64,
    outside: Conserved,
    /// The outside state at the latest settled stage, for local bounds.
    pub neighbour: Conserved,
    pub tally: Tally,
    /// Only an end that is controlled has one.
    pub gate: Option<Box<Gate>>,
}

impl End {
    pub(super) fn new(index: usize, road: &Road, side: usize) -> Self {
        let gate = matches!(road.ends[side], Boundary::Controlled(_)).then(Box::default);
        Self { road: index as u32, side: side as u8, inverse_dx: 1.0 / road.dx(), gate, ..Self::default() }
    }

    /// An inner and an outer value as left and right.
    fn ordered<T>(&self, inner: T, outer: T) -> (T, T) {
        if self.side == 0 { (outer, inner) } else { (inner, outer) }
    }

    /// Notes the outside state and the speed that it implies.
    #[inline]
    pub(super) fn face(
        &mut self,
        setup: &Setup,
        request: &Request,
        trace: State,
        outside: (State, Conserved),
        found: &mut Findings,
    ) {
        let (left, right) = self.ordered(trace, outside.0);
        self.speed = face_speed(setup.model(self.road as usize), setup.settings.wave_speed, left, right);
        found.pace.note(self.speed, self.inverse_dx, self.road as usize);
        self.outside = outside.1;
        if request.settled {
            self.neighbour = outside.1;
        }
    }

    pub(super) fn riemann_flux(&self, setup: &Setup, trace: State, outside: State) -> Conserved {
        let (model, (left, right)) = (*setup.model(self.road as usize), self.ordered(trace, outside));
        model.flux(setup.data.waves(model, left, right).sample(0.0))
    }

    #[inline]
    pub(super) fn finish(
        &mut self,
        setup: &Setup,
        request: &Request,
        inside: &impl Inside,
        alpha: Option<f64>,
    ) {
        if std::mem::take(&mut self.waiting) {
            self.flux = self.two_point_flux(setup, inside.trace(self.road as usize, self.side.into()), alpha);
        }
        self.tally.note(self.flux, request.weight, request.first);
    }

    /// The scheme's own flux between the trace and the outside state.
    fn two_point_flux(&self, setup: &Setup, trace: Conserved, alpha: Option<f64>) -> Conserved {
        let Physics { model, pressure, .. } = setup.physics_of(self.road as usize);
        if setup.settings.variant.is_baseline() {
            return self.riemann_flux(setup, model.state(trace), model.state(self.outside));
        }
        let point = |u: Conserved| pressure.point(u.map(scalar));
        let (left, right) = self.ordered(point(trace), point(self.outside));
        let alpha = scalar(alpha.unwrap_or(self.speed));
        [0, 1, 2].map(|i| lax_friedrichs([left.u[i], right.u[i]], [left.v, right.v], alpha).0)
    }
}
