//! p = v_ref ln ρ, the law for γ = 0.

use super::interface::Law;
use super::root;
use crate::formula::{Formula, Unary};
use crate::simd::{Lanes, math};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Logarithmic {
    pub v_ref: f64,
    /// Kept only to be given back.
    pub kappa: f64,
}

impl Law for Logarithmic {
    fn parameters(&self) -> [f64; 3] {
        [0.0, self.v_ref, self.kappa]
    }

    #[inline]
    fn pressure(&self, rho: f64, _c: f64) -> f64 {
        self.v_ref * libm::log(rho)
    }

    fn formula(&self, rho: &Formula, _c: &Formula) -> Formula {
        Formula::from(self.v_ref) * Formula::unary(Unary::Ln, rho.clone())
    }

    #[inline(always)]
    fn pressures<V: Lanes, const K: usize>(
        &self,
        _labels: bool,
        rho: &[V; K],
        _z: &[V; K],
        _c: &[V; K],
    ) -> (f64, [V; K]) {
        let mut p = *rho;
        for q in 0..K {
            p[q] = math::ln(p[q]);
        }
        (self.v_ref, p)
    }

    fn vacuum_pressure(&self) -> f64 {
        f64::NEG_INFINITY
    }

    #[inline]
    fn density_at(&self, p: f64, _c: f64) -> f64 {
        libm::exp(p / self.v_ref)
    }

    #[inline]
    fn stiffness(&self, _p: f64) -> f64 {
        self.v_ref
    }

    /// A NaN in the pressure is handed on.
    #[inline(always)]
    fn stiffnesses<V: Lanes>(&self, _rho: V, p: V) -> V {
        p.times_plus(0.0, p.splat(self.v_ref))
    }

    fn straight_stiffness(&self) -> Option<[f64; 2]> {
        Some([0.0, self.v_ref])
    }

    #[inline]
    fn label_exponent(&self) -> f64 {
        0.0
    }

    #[inline]
    fn peak_speed(&self, _w: f64) -> f64 {
        self.v_ref
    }

    /// The flow is s(1 − ln s).
    #[inline]
    fn flow_root(&self, _sigma: f64, load: f64, congested: bool) -> f64 {
        let least_free = || load / (2.0 * (1.0 - libm::log(load)));
        root::plain(load, congested)
            .unwrap_or_else(|| root::newton(load, congested, 1.0, least_free, |s| -libm::log(s)))
    }

    fn fan_pressure(&self, w: f64, xi: f64) -> f64 {
        w - xi - self.v_ref
    }

    fn compression(&self, _p: f64, rise: f64) -> f64 {
        rise / self.v_ref
    }

    fn mixed_label(&self, _parts: impl Iterator<Item = [f64; 3]>, _w: f64) -> Option<f64> {
        None
    }

    fn lemma_bound(&self, rho: [f64; 2], _z: [f64; 2], _corrected: bool) -> f64 {
        self.v_ref * rho[1]
    }

    fn partials(&self, _p: f64, _c: f64) -> [f64; 2] {
        [self.v_ref, 0.0]
    }
}
