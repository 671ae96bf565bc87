//! The formulas of the paper's Section 2, for testing its lemmas on actual states.

use crate::law::Law;
use crate::{Conserved, Model, State};

/// α_max of Lemma 2.5, with the exponent of ρ in s̄ corrected to γ − κ + 1.
pub fn alpha_max(model: &Model, left: State, right: State) -> f64 {
    lemma_speed(model, left, right, true)
}

/// α_max of Lemma 2.5 as printed, with the exponent γ − κ.
pub fn alpha_max_as_printed(model: &Model, left: State, right: State) -> f64 {
    lemma_speed(model, left, right, false)
}

fn lemma_speed(model: &Model, left: State, right: State, corrected: bool) -> f64 {
    let standard = |s: State| s.v + model.stiffness(model.pressure(s.rho, s.c)).abs();
    let alpha = standard(left).max(standard(right));
    let (a, b) = (model.conserved(left), model.conserved(right));
    let range = |i: usize| {
        let centre = 0.5 * (a[i] + b[i]);
        let shifted = centre + (a[i] * left.v - b[i] * right.v) / (2.0 * alpha);
        [centre.min(shifted), centre.max(shifted)]
    };
    let (rho, z) = (range(0), range(2));
    let s = model.law.lemma_bound(rho, z, corrected);
    alpha.max(left.v.abs() + s / left.rho).max(right.v.abs() + s / right.rho)
}

/// One half of the plain Lax–Friedrichs splitting, U + F(U)/α. A negative α gives the other half.
pub fn splitting(model: &Model, state: State, alpha: f64) -> Conserved {
    model.conserved(state).map(|u| u * (1.0 + state.v / alpha))
}

/// The generalised splitting of Theorem 2.6: the mean of U₁ + F(U₁)/α and U₂ − F(U₂)/α.
pub fn generalised_splitting(model: &Model, left: State, right: State, alpha: f64) -> Conserved {
    let (a, b) = (splitting(model, left, alpha), splitting(model, right, -alpha));
    [0, 1, 2].map(|i| 0.5 * (a[i] + b[i]))
}

/// The linear form U·n* + s* of Lemma 2.4, for the auxiliary ρ* and c* of `star`. It is non-negative for
/// every `star` exactly when v(U) ≥ `v_min`.
pub fn gql_form(model: &Model, [rho, y, z]: Conserved, star: State, v_min: f64) -> f64 {
    let p = model.pressure(star.rho, star.c);
    let [by_rho, by_z] = model.law.partials(p, star.c);
    y - rho * (v_min + p + by_rho) - z * by_z + star.rho * model.stiffness(p)
}
