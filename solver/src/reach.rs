//! The densities that a problem's traffic can reach, at which its formulas must hold.

use crate::law::Law;
use crate::physics::Physics;
use crate::{Boundary, InvalidInput, Problem};

/// Densities at which an equilibrium speed is looked at.
const SAMPLES: u32 = 200;
/// Relaxation can raise w, which lets traffic pack closer, which can raise w again. This many rounds are followed.
const ROUNDS: usize = 50;

fn samples([low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=SAMPLES).map(move |i| low + (high - low) * f64::from(i) / f64::from(SAMPLES))
}

/// Whether v and w keep their ranges, relaxation apart. A junction or a condition that is no whole state may stop
/// the traffic, or take it all away.
pub(crate) fn is_plain(problem: &Problem) -> bool {
    let mut ends = problem.roads.iter().flat_map(|road| &road.ends);
    problem.junctions.is_empty() && !ends.any(|end| matches!(end, Boundary::Controlled(_)))
}

/// Refuses a road whose law fails within reach of data with these ranges of v and w.
pub(crate) fn check(physics: &Physics, v: [f64; 2], w: [f64; 2], is_plain: bool) -> Result<(), InvalidInput> {
    let Physics { model, relaxation, .. } = physics;
    if !model.is_formula() {
        return Ok(());
    }
    let is_plain = is_plain && relaxation.is_none();
    let low = if is_plain { model.law.density_at(w[0] - v[1], 1.0) } else { 0.0 };
    let mut high = model.law.density_at(w[1] - if is_plain { v[0] } else { 0.0 }, 1.0);
    for relaxation in relaxation.iter().cycle().take(ROUNDS) {
        let marker = |rho: f64| relaxation.speed(rho) + model.pressure(rho, 1.0);
        let packed =
            model.law.density_at(samples([0.0, high]).skip(1).map(marker).fold(f64::MIN, f64::max), 1.0);
        if !(packed > high * (1.0 + 1e-9)) {
            break;
        }
        high = packed;
    }
    model
        .law
        .check([low, high])
        .map_err(|error| InvalidInput::new(format!("{error}; the data's drivers can reach that density")))
}
