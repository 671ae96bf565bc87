//! The L2 projection of initial data.

use crate::basis::{GAUSS_RULE, MAX_MODES, Polynomial, legendre};
use crate::{DataRange, Model, Road};

/// Projects one cell, with 8-point Gauss quadrature on each smooth piece of it.
pub(crate) fn project(model: &Model, data: &DataRange, road: &Road, cell: usize, modes: usize) -> Polynomial {
    let (a, b) = (road.position(cell as f64), road.position(cell as f64 + 1.0));
    // A break within round-off of a face lies on it.
    let snap = 4.0 * f64::EPSILON * road.domain[0].abs().max(road.domain[1].abs());
    let breaks = road.initial.breaks_between(a + snap, b - snap);
    let state = |xi: f64| model.conserved(data.lift(model, road.initial.at(a + (b - a) * 0.5 * (xi + 1.0))));
    // Integrating the difference from a value in a smooth cell leaves a constant exactly flat.
    let base = if breaks.is_empty() { state(0.0) } else { [0.0; 3] };
    let mut cell = [[0.0; MAX_MODES]; 3];
    if !(breaks.is_empty() && road.initial.is_stepwise()) {
        let mut from = -1.0;
        for to in breaks.iter().map(|x| 2.0 * (x - a) / (b - a) - 1.0).chain([1.0]) {
            for (node, weight) in GAUSS_RULE {
                let xi = from + (to - from) * 0.5 * (node + 1.0);
                let (u, basis) = (state(xi), legendre(xi).0);
                for m in 0..modes {
                    let factor = (2 * m + 1) as f64 * 0.25 * (to - from) * weight * basis[m];
                    (0..3).for_each(|i| cell[i][m] += factor * (u[i] - base[i]));
                }
            }
            from = to;
        }
    }
    (0..3).for_each(|i| cell[i][0] += base[i]);
    cell
}
