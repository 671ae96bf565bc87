//! What the solver asks of a pressure law. Nothing outside this folder knows which law it has.

use crate::InvalidInput;
use crate::formula::Formula;
use crate::simd::Lanes;

/// A pressure p(ρ, c) with p′ > 0 and (ρp)″ > 0. Traffic with the marker w drives at v = w − p, and has the
/// concave flow Q(ρ) = ρ(w − p).
pub(crate) trait Law {
    /// γ, v_ref and κ, as a case gives them, or NaN if it has none.
    fn parameters(&self) -> [f64; 3];

    /// p(ρ, c).
    fn pressure(&self, rho: f64, c: f64) -> f64;

    /// The same as a formula.
    fn formula(&self, rho: &Formula, c: &Formula) -> Formula;

    /// The same for `K` vectors of states, as a constant and what it multiplies. `z` and `c` are read only
    /// with `labels`.
    fn pressures<V: Lanes, const K: usize>(
        &self,
        labels: bool,
        rho: &[V; K],
        z: &[V; K],
        c: &[V; K],
    ) -> (f64, [V; K]);

    /// The limit of p in vacuum, which may be −∞.
    fn vacuum_pressure(&self) -> f64;

    /// The density at which the pressure is `p`, or 0 if there is none.
    fn density_at(&self, p: f64, c: f64) -> f64;

    /// ρp′ = v − λ₁, at the pressure `p`.
    fn stiffness(&self, p: f64) -> f64;

    /// The same, for a pressure whose density is probably `near` this one.
    #[inline(always)]
    fn stiffness_near(&self, p: f64, _near: f64) -> f64 {
        self.stiffness(p)
    }

    /// The same for a vector of states, whose density and pressure are both known.
    fn stiffnesses<V: Lanes>(&self, rho: V, p: V) -> V;

    /// The a and b of ρp′ = ap + b, if it has that form.
    fn straight_stiffness(&self) -> Option<[f64; 2]>;

    /// c ∂p/∂c over p. It is 0 if the pressure has no label.
    fn label_exponent(&self) -> f64;

    /// The velocity at the peak of Q. Faster traffic is free, and slower traffic congested.
    fn peak_speed(&self, w: f64) -> f64;

    /// The density at which Q is the fraction `load` of its peak, as a multiple of the peak's density `sigma`.
    fn flow_root(&self, sigma: f64, load: f64, congested: bool) -> f64;

    /// The pressure in a fan, where λ₁ = ξ.
    fn fan_pressure(&self, w: f64, xi: f64) -> f64;

    /// The logarithm of the factor by which ρ grows when the pressure rises from `p` by `rise`, in a form that
    /// keeps its digits for a weak shock.
    fn compression(&self, p: f64, rise: f64) -> f64;

    /// The label with which drivers of marker `w` stand in as much room as the parts of a mixture do, each
    /// given as its share, w and c. `None` if the pressure has no label.
    fn mixed_label(&self, parts: impl Iterator<Item = [f64; 3]>, w: f64) -> Option<f64>;

    /// s̄ of Lemma 2.5: a bound on s = ρ²p′ over these ranges of ρ and z. `corrected` mends its printed exponent.
    fn lemma_bound(&self, rho: [f64; 2], z: [f64; 2], corrected: bool) -> f64;

    /// ρ ∂p/∂ρ at a fixed z, and ρ ∂p/∂z, at the pressure `p`.
    fn partials(&self, p: f64, c: f64) -> [f64; 2];

    // A law that holds only for some densities overrides these two.

    /// The density from which it has no pressure.
    fn ceiling(&self) -> f64 {
        f64::INFINITY
    }

    /// Refuses a range of densities in which it breaks a condition.
    fn check(&self, _rho: [f64; 2]) -> Result<(), InvalidInput> {
        Ok(())
    }
}
