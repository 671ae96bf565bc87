//! What a sound first-order scheme does on the same meshes.
//!
//! Smearing a contact of this model sends out false waves, which displace shocks and slow convergence on
//! any practical mesh. No fixed threshold tells that from a fault, so the checks allow for what Godunov's
//! scheme shows.

use super::accuracy::Measured;
use super::submission::{RoadValues, Submission};
use crate::case::Case;
use crate::field::Field;
use crate::operations::solve::solve;
use crate::options::Options;

/// A finer mesh is judged by this many cells a road, which can only be more lenient.
const MOST_CELLS: usize = 1600;

/// Godunov's solution on uniform meshes with the file's numbers of cells.
pub fn measure(case: &Case, file: &Submission, field: &dyn Field, options: &Options) -> Option<Measured> {
    let mut case = case.clone();
    case.problem
        .roads
        .iter_mut()
        .zip(&file.roads)
        .for_each(|(road, values)| road.cells = values.x.len().min(MOST_CELLS));
    case.settings = arz_solver::Settings::new(arz_solver::Preset::Robust, arz_solver::Variant::Godunov, 1);
    let run = solve(&case, &mut (), options.meter("yardstick", 1).part())
        .ok()
        .filter(|run| run.breakdown.is_none())?
        .simulation;
    let road = |(index, road): (usize, &arz_solver::Road)| RoadValues {
        x: run.cells(index).map(|cell| cell.x).collect(),
        faces: [road.domain[0]].into_iter().chain(run.cells(index).map(|cell| cell.faces[1])).collect(),
        rho: run.cells(index).map(|cell| cell.average[0]).collect(),
        v: run.cells(index).map(|cell| case.problem.model_of(index).state(cell.average).v).collect(),
        others: Vec::new(),
    };
    let (roads, cells) = (case.problem.roads.iter().enumerate().map(road).collect(), case.problem.cells());
    let dx = case.problem.roads.iter().map(|road| road.length()).sum::<f64>() / cells as f64;
    Some(Measured::new(
        Submission { roads, cells, dx, has_v: true, ..Submission::default() },
        &case.problem,
        field,
    ))
}
