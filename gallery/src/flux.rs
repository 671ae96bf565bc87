//! The flux through a face.

use arz_solver::{Model, RiemannSolution, State};

use crate::{Code, Fault, Scheme};

/// ρ and y.
pub type Pair = [f64; 2];

/// A state with its flux, and the speeds of its two waves.
#[derive(Clone, Copy)]
pub struct Side {
    pub u: Pair,
    pub state: State,
    pub flux: Pair,
    pub speeds: Pair,
}

impl Side {
    pub fn new(model: &Model, u: Pair) -> Self {
        let state = State::new(u[0], u[1] / u[0] - model.pressure(u[0], 1.0));
        Self { u, state, flux: u.map(|own| own * state.v), speeds: [model.first_speed(state), state.v] }
    }

    pub fn fastest(&self) -> f64 {
        self.speeds[0].abs().max(self.speeds[1].abs())
    }
}

impl Code<'_> {
    /// `ratio` is Δt/Δx, and `critical` the density of the first driver's greatest flow.
    pub(crate) fn flux(&self, model: &Model, [left, right]: [Side; 2], ratio: f64, critical: f64) -> Pair {
        let central = |alpha: f64| {
            [0, 1].map(|i| 0.5 * (left.flux[i] + right.flux[i] - alpha * (right.u[i] - left.u[i])))
        };
        let w = left.u[1] / left.u[0];
        let carried = |flow: f64| [flow, flow * w];
        if !(left.fastest() + right.fastest()).is_finite() || left.u[0].min(right.u[0]) <= 0.0 {
            return [f64::NAN; 2];
        }
        match (self.fault, self.scheme) {
            (Some(Fault::NoEntropyFix), _) => {
                let middle = RiemannSolution::new(*model, left.state, right.state).middle();
                let flow = middle.rho * right.state.v;
                carried(if (flow - left.flux[0]) * (middle.rho - left.u[0]) >= 0.0 || middle.rho == 0.0 {
                    left.flux[0]
                } else {
                    flow
                })
            }
            (Some(Fault::FixedCriticalDensity), _) => {
                let flow = |rho: f64| rho * (w - model.pressure(rho, 1.0));
                let middle = RiemannSolution::new(*model, left.state, right.state).middle();
                carried(flow(left.u[0].min(critical)).min(flow(middle.rho.max(critical))))
            }
            (_, Scheme::LaxFriedrichs) => central(1.0 / ratio),
            (_, Scheme::Weno) => central(left.fastest().max(right.fastest())),
            (_, Scheme::Godunov) => {
                carried(model.flux(RiemannSolution::new(*model, left.state, right.state).sample(0.0))[0])
            }
            (_, Scheme::LaxWendroff) => {
                let half =
                    [0, 1].map(|i| 0.5 * (left.u[i] + right.u[i] - ratio * (right.flux[i] - left.flux[i])));
                Side::new(model, half).flux
            }
            _ => {
                let (low, high) = (
                    left.speeds[0].min(right.speeds[0]).min(0.0),
                    left.speeds[1].max(right.speeds[1]).max(1e-12),
                );
                [0, 1].map(|i| {
                    (high * left.flux[i] - low * right.flux[i] + low * high * (right.u[i] - left.u[i]))
                        / (high - low)
                })
            }
        }
    }
}
