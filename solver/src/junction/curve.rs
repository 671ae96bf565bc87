//! The flow Q(ρ) = ρ(w − p) of traffic with a given w and c.

use crate::Model;
use crate::law::Law;

/// The top of the curve.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Peak {
    /// σ, the density of greatest flow.
    pub density: f64,
    /// Q(σ).
    pub capacity: f64,
}

impl Peak {
    #[inline]
    pub fn of(model: &Model, w: f64, c: f64) -> Self {
        let speed = model.law.peak_speed(w);
        let density = model.law.density_at(w - speed, c);
        Self { density, capacity: density * speed }
    }

    /// The density at which Q = `flow`, above σ or below it.
    #[inline]
    pub fn root(&self, model: &Model, flow: f64, congested: bool) -> f64 {
        self.density * model.law.flow_root(self.density, flow / self.capacity, congested)
    }
}
