//! A finer run of our own scheme, where nothing better is known.

use arz_solver::{DataRange, Settings, Simulation};

use super::shelf::{Ending, Shelf};
use super::snapshot::Snapshot;
use super::{Choice, Effort, Kind, Reference, Roughness};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::failure::Failure;
use crate::field::Field;
use crate::{console, limits};

/// The mesh is refined by this factor, or by as much more as gives this many cells in all.
const REFINEMENT: (usize, usize) = (4, 400);
/// The most cell-stages and cells of a run that counts as cheap.
const CHEAP: (f64, usize) = (3e8, 400_000);

fn refinement(case: &Case) -> usize {
    REFINEMENT.0.max(REFINEMENT.1.div_ceil(case.problem.cells()))
}

/// The default scheme, so that the reference does not share the faults of the one being judged.
fn refined(case: &Case) -> Case {
    let mut finer = case.clone();
    finer.problem.roads.iter_mut().for_each(|road| road.cells *= refinement(case));
    finer.settings = Settings::default();
    finer
}

/// Why no finer run is made with this effort.
fn obstacle(case: &Case, data: &DataRange, effort: Effort) -> Option<&'static str> {
    let (problem, cells) = (&case.problem, refinement(case) * case.problem.cells());
    let narrowest =
        problem.roads.iter().map(|road| road.dx()).fold(f64::INFINITY, f64::min) / refinement(case) as f64;
    let speed = data.v[1].max(problem.model.stiffness(data.w[1]));
    let work = 3.0 * cells as f64 * problem.end_time * speed / (Settings::default().cfl * narrowest);
    match effort {
        _ if cells > limits::CELLS => Some("a finer run would have too many cells"),
        Effort::Cheap if work > CHEAP.0 || cells > CHEAP.1 => {
            Some("a finer run would be slow; `--reference any` asks for one")
        }
        Effort::None | Effort::Exact => Some("a finer run was not asked for"),
        _ => None,
    }
}

fn run_to_end(finer: &Case) -> Ending {
    let (mut run, end_time) = (finer.start().map_err(|error| error.to_string())?, finer.problem.end_time);
    // Inside a thread pool this is one of many runs, which have a bar of their own.
    let bar = rayon::current_thread_index().is_none().then(|| console::progress("reference", 1000));
    let show = |run: &Simulation| {
        bar.iter().for_each(|bar| bar.set_position((1000.0 * run.time() / end_time) as u64));
        true
    };
    run.advance_while(end_time, show)
        .map_err(|breakdown| format!("a finer run broke down {}", Failure::new(&finer.problem, breakdown)))?;
    Ok(Snapshot::of(&run))
}

pub fn solve(case: &Case, data: &DataRange, effort: Effort, reason: &str, shelf: Shelf) -> Result<Choice> {
    if let Some(obstacle) = obstacle(case, data, effort) {
        return Ok(Err(obstacle.to_owned()));
    }
    let finer = refined(case);
    let cells = finer.problem.cells();
    Ok(shelf.get_or(&finer.problem, || run_to_end(&finer))?.map(|snapshot| Reference {
        kind: Kind::FinerRun,
        description: format!(
            "a finer run (BP-OEDG of degree 2 on {cells} cells), which has errors of its own; {reason}"
        ),
        roughness: Roughness::Unknown,
        resolution: 0.0,
        field: Box::new(snapshot),
    }))
}

pub fn visit_times(
    case: &Case,
    times: &[f64],
    visit: &mut dyn FnMut(f64, &dyn Field) -> Result<()>,
) -> Result<()> {
    let mut run = refined(case).start()?;
    for &time in times {
        run.advance_to(time).map_err(|breakdown| {
            Error::Check(format!("the finer run broke down {}", Failure::new(&case.problem, breakdown)))
        })?;
        visit(time, &Snapshot::of(&run))?;
    }
    Ok(())
}
