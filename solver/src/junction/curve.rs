//! The flow Q(ρ) = ρ(w − p) of traffic with a given w and c.

use crate::Model;
use crate::model::power;

/// The top of the curve.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Peak {
    /// σ, the density of greatest flow.
    pub density: f64,
    /// Q(σ).
    pub capacity: f64,
}

impl Peak {
    #[inline]
    pub fn of(model: &Model, w: f64, c: f64) -> Self {
        let speed = Self::speed(model, w);
        let density = model.density_at(w - speed, c);
        Self { density, capacity: density * speed }
    }

    /// The velocity at σ. Faster traffic is free and slower traffic congested.
    #[inline]
    pub fn speed(model: &Model, w: f64) -> f64 {
        if model.gamma == 0.0 { model.v_ref } else { w * (model.gamma / (model.gamma + 1.0)) }
    }

    /// The density at which Q = `flow`, above σ or below it.
    #[inline]
    pub fn root(&self, model: &Model, flow: f64, congested: bool) -> f64 {
        self.density * scaled_root(model.gamma, flow / self.capacity, congested)
    }
}

/// Solves Q(sσ)/Q(σ) = `load` for s. The left side is s(γ + 1 − s^γ)/γ, or s(1 − ln s) for γ = 0.
#[inline]
fn scaled_root(gamma: f64, load: f64, congested: bool) -> f64 {
    // The root is double at the peak, where round-off in the load would move it by 1e-8.
    if !(load < 1.0 - 1e-13) {
        return 1.0;
    }
    if load <= 0.0 && !congested {
        return 0.0;
    }
    if gamma == 1.0 {
        let upper = 1.0 + (1.0 - load).sqrt();
        return if congested { upper } else { load / upper };
    }
    // Newton's method converges on a concave function from any start on the right side of the peak,
    // provided that the free branch is kept above a lower bound on its root.
    let offset = (2.0 * (1.0 - load) / (gamma + 1.0)).sqrt();
    let least = match (congested, gamma == 0.0) {
        (true, _) => 1.0,
        (false, true) => load / (2.0 * (1.0 - libm::log(load))),
        (false, false) => load * gamma / (gamma + 1.0),
    };
    let mut s = least.max(if congested { 1.0 + offset } else { 1.0 - offset });
    for _ in 0..100 {
        // (1 − s^γ)/γ, and its limit.
        let room = if gamma == 0.0 { -libm::log(s) } else { (1.0 - power(s, gamma)) / gamma };
        let change = (s * (1.0 + room) - load) / ((gamma + 1.0) * room);
        s = least.max(s - change);
        if change.abs() <= 1e-9 * s * offset.min(1.0) + 1e-15 * s / offset {
            break;
        }
    }
    s
}
