//! Whether a jump stands where the solution is a fan.
//!
//! Where the first wave's speed changes sign inside a fan, a flux without an entropy fix keeps a jump at rest. It costs
//! little in L1, so the order may not show it.

use super::accuracy::Measured;
use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use super::order::TWICE;
use crate::measure::{self, extent};
use crate::text::short;

/// A jump counts from this fraction of the density's range.
const LEAST: f64 = 0.01;
/// And from this many times the fan's own fall over two cells: on several meshes if it does not shrink, and on one.
/// Godunov's scheme has a step there too, of a few cells' fall.
const STEEPER: [f64; 2] = [1.0, 6.0];
/// The order below which a jump does not shrink.
const STALLED: f64 = 0.4;

/// Within two cells of `x`: the greatest fall over two faces beyond the reference's, and the reference's there.
fn step(mesh: &Measured, road: usize, x: f64) -> Option<(f64, f64)> {
    let (values, exact) = (&mesh.file.roads[road], &mesh.expected[road]);
    let centre = values.x.partition_point(|&own| own < x);
    let fall = |cell: usize| {
        (mesh.error(road, cell - 1) - mesh.error(road, cell + 1), exact[cell - 1].rho - exact[cell + 1].rho)
    };
    (centre.saturating_sub(2).max(1)..(centre + 2).min(exact.len() - 1))
        .map(fall)
        .max_by(|a, b| a.0.total_cmp(&b.0))
}

pub fn check(evidence: &Evidence) -> Option<Finding> {
    let (coarsest, mesh) = (&evidence.meshes[0], evidence.finest());
    let [low, high] = extent(mesh.expected.iter().flatten().map(|state| state.rho));
    let sonic = mesh.expected.iter().enumerate().flat_map(|(road, states)| {
        let speed = move |cell: usize| evidence.case.problem.model_of(road).first_speed(states[cell]);
        let faces = (1..states.len()).filter(move |&face| speed(face - 1) < 0.0 && speed(face) >= 0.0);
        faces.map(move |face| (road, mesh.file.roads[road].faces[face]))
    });
    // One mesh cannot tell a step from the false wave that a smeared contact nearby leaves behind.
    let smear = (mesh.file.dx * evidence.data.speed_scale * evidence.case.problem.end_time).sqrt();
    let clearance =
        f64::max(5.0 * coarsest.file.dx, if evidence.meshes.len() == 1 { 3.0 * smear } else { 0.0 });
    let stands = |(road, x): (usize, f64)| {
        let near = |jump: &crate::field::Jump| (jump.x - x).abs() < clearance;
        let ((jump, fan), (before, _)) = (step(mesh, road, x)?, step(coarsest, road, x)?);
        let stalled = coarsest.file.dx > TWICE * mesh.file.dx
            && measure::order((coarsest.file.dx, before), (mesh.file.dx, jump), 0.0)
                .is_none_or(|order| order < STALLED);
        // A contact changes that speed's sign too, and its fall is no fan's.
        (fan > 0.0
            && !evidence.reference.field.jumps(road).iter().any(near)
            && jump > LEAST * (high - low)
            && jump > STEEPER[usize::from(!stalled)] * fan)
            .then_some((jump, road, x))
    };
    let (jump, road, x) = sonic.filter_map(stands).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let detail = format!(
        "a jump of {} in rho stands at {}, where the solution is a fan: the flux breaks the entropy condition",
        short(jump),
        evidence.place(road, x)
    );
    Some(Finding::new("entropy", Grade::Fail, detail))
}
