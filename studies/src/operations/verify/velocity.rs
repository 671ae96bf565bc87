//! Whether the velocity is wrong although the density may be right.

use super::accuracy::{MOST_ROUNDING, Measured, rounding};
use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use super::order::{TWICE, one_cell};
use crate::measure;
use crate::text::scientific;

/// An error is far too large at this many times what the density's explains, if it is also this share of V.
const FAR: (f64, f64) = (5.0, 0.01);
/// An error stays if it is this many times Godunov's, and falls at less than this share of the density's order.
const STAYS: (f64, f64) = (2.0, 0.3);

pub fn check(evidence: &Evidence) -> Option<Finding> {
    let (coarsest, finest, sound) = (&evidence.meshes[0], evidence.finest(), evidence.finest_yardstick()?);
    let ([before, error, sound_error], scale) =
        ([coarsest, finest, sound].map(Measured::velocity_error), evidence.data.speed_scale);
    // A more diffusive scheme is worse in v by as much as it is in ρ.
    let worse = |than: f64| (finest.rho.l1 / than).max(1.0);
    let excused = sound_error.max(scale * one_cell(finest) / finest.vehicles[1])
        * worse(sound.rho.l1.max(one_cell(finest)));
    let is_far = error > FAR.0 * excused && error > FAR.1 * scale;
    let printed = finest
        .file
        .roads
        .iter()
        .map(|values| rounding(values, &values.v) / (values.faces[values.x.len()] - values.faces[0]));
    let orders = measure::order((coarsest.file.dx, before), (finest.file.dx, error), 0.0)
        .zip(evidence.order(0, evidence.meshes.len() - 1));
    let stays = coarsest.file.dx > TWICE * finest.file.dx
        && error
            > STAYS.0 * sound_error * worse(sound.rho.l1)
                + printed.fold(0.0, f64::max).min(MOST_ROUNDING * scale)
                + 1e-6 * scale
        && orders.is_some_and(|(own, density)| density > STAYS.1 && own < STAYS.1 * density.min(1.0));
    (is_far || stays).then(|| {
        let (error, sound) = (scientific(error), scientific(sound_error));
        let stays = if stays { ", and refining does not help" } else { "" };
        let detail = format!(
            "v is off by {error} for the average vehicle, against {sound} for a first-order scheme{stays}"
        );
        Finding::new("velocity", Grade::Fail, detail)
    })
}
