//! The densities that a problem's traffic can reach, at which a formula law must hold.

use crate::law::Law;
use crate::physics::Physics;
use crate::{DataRange, InvalidInput, Problem};

/// Refuses a road whose law fails within reach.
pub(crate) fn check(problem: &Problem, data: &DataRange, physics: &Physics) -> Result<(), InvalidInput> {
    let model = &physics.model;
    if !model.is_formula() {
        return Ok(());
    }
    // On lone roads v and w keep their ranges. Anything else may stop the traffic, or take it all away.
    let is_plain = problem.junctions.is_empty();
    let low = if is_plain { model.law.density_at(data.w[0] - data.v[1], 1.0) } else { 0.0 };
    let high = model.law.density_at(data.fastest(model) - if is_plain { data.v[0] } else { 0.0 }, 1.0);
    model
        .law
        .check([low, high])
        .map_err(|error| InvalidInput::new(format!("{error}; the data's drivers can reach that density")))
}
