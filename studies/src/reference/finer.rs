//! A finer run of our own scheme, where nothing better is known.

use arz_solver::{DataRange, Model, Settings, Simulation};

use super::shelf::{Ending, Shelf};
use super::snapshot::Snapshot;
use super::{Choice, Kind, Reference, Roughness};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::failure::Failure;
use crate::field::Field;
use crate::limits;
use crate::options::{Effort, Options, Part};
use crate::text::scientific;

/// The mesh is refined by this factor, or by as much more as gives this many cells in all.
const REFINEMENT: (usize, usize) = (4, 400);
/// The most cell-stages and cells of a run that counts as cheap.
const CHEAP: (f64, usize) = (3e8, 400_000);

/// The range in which the gain from halving the cells is believed, and the factor on the error that it implies.
const RATIOS: [f64; 2] = [1.2, 4.0];
const CAUTION: f64 = 2.0;

fn refinement(case: &Case) -> usize {
    REFINEMENT.0.max(REFINEMENT.1.div_ceil(case.problem.cells()))
}

/// The default scheme, so that the reference does not share the faults of the one being judged.
/// It is `coarser` times less fine than the reference itself.
fn refined(case: &Case, coarser: usize) -> Case {
    let mut finer = case.clone();
    finer
        .problem
        .roads
        .iter_mut()
        .for_each(|road| road.cells = (road.cells * refinement(case)).div_ceil(coarser));
    finer.settings = Settings::default();
    finer
}

/// Why no finer run is made with this effort.
fn obstacle(case: &Case, data: &DataRange, effort: Effort) -> Option<&'static str> {
    let (problem, cells) = (&case.problem, refinement(case) * case.problem.cells());
    let narrowest =
        problem.roads.iter().map(|road| road.dx()).fold(f64::INFINITY, f64::min) / refinement(case) as f64;
    // Traffic seldom stands in a law that is infinite at the jam, where its waves would be far the fastest.
    let stiffness =
        |model: &Model| model.stiffness(data.w[1] - model.jam_density().map_or(0.0, |_| data.v[0]));
    let speed =
        (0..problem.roads.len()).map(|road| stiffness(problem.model_of(road))).fold(data.v[1], f64::max);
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

/// Advances a finer run, whose task is done at `end_time`. The inner error is a breakdown.
fn advance(
    run: &mut Simulation,
    [target, end_time]: [f64; 2],
    part: &mut Part,
) -> Result<Result<(), Failure>> {
    let mut stopped = Ok(());
    let advanced = run.advance_while(target, |run| {
        stopped = part.reach(run.time() / end_time);
        stopped.is_ok()
    });
    stopped.map(|()| advanced.map_err(|breakdown| Failure::new(run.problem(), breakdown)))
}

fn run_to_end(finer: &Case, options: &Options) -> Result<Result<Snapshot, String>> {
    let mut run = match finer.start() {
        Ok(run) => run,
        Err(error) => return Ok(Err(error.to_string())),
    };
    let ended = advance(&mut run, [finer.problem.end_time; 2], &mut options.meter("reference", 1).part())?;
    Ok(ended.map(|()| Snapshot::of(&run)).map_err(|failure| format!("a finer run broke down {failure}")))
}

/// The finer run, and its error as two coarser ones suggest it.
fn measure(case: &Case, options: &Options) -> Result<Ending> {
    let mut runs = Vec::new();
    for coarser in [1, 2, 4] {
        match run_to_end(
            &refined(case, coarser),
            &if coarser == 1 { options.clone() } else { options.silent() },
        )? {
            Ok(snapshot) => runs.push(snapshot),
            Err(reason) => return Ok(Err(reason)),
        }
    }
    // If each halving of the cells divides the change by r, what remains is the last change over r − 1.
    let changes = [runs[0].distance(&runs[1]), runs[1].distance(&runs[2])];
    let ratio =
        if changes[0] > 0.0 { (changes[1] / changes[0]).clamp(RATIOS[0], RATIOS[1]) } else { RATIOS[1] };
    Ok(Ok((runs.swap_remove(0), CAUTION * changes[0] / (ratio - 1.0))))
}

pub fn solve(
    case: &Case,
    data: &DataRange,
    (effort, options): (Effort, &Options),
    reason: &str,
    shelf: Shelf,
) -> Result<Choice> {
    if let Some(obstacle) = obstacle(case, data, effort) {
        return Ok(Err(obstacle.to_owned()));
    }
    let finer = refined(case, 1);
    let cells = finer.problem.cells();
    Ok(shelf.get_or(&finer.problem, || measure(case, options))?.map(|(snapshot, uncertainty)| Reference {
        kind: Kind::FinerRun,
        description: format!(
            "a finer run (BP-OEDG of degree 2 on {cells} cells), whose own L1 error may be {}; {reason}",
            scientific(uncertainty)
        ),
        roughness: Roughness::Unknown,
        uncertainty,
        field: Box::new(snapshot),
    }))
}

/// One coarse run, if that is cheap.
pub fn sketch(case: &Case, data: &DataRange, options: &Options) -> Option<Snapshot> {
    obstacle(case, data, Effort::Cheap)
        .is_none()
        .then(|| run_to_end(&refined(case, 4), options).ok()?.ok())?
}

pub fn visit_times(
    case: &Case,
    times: &[f64],
    options: &Options,
    visit: &mut dyn FnMut(f64, &dyn Field) -> Result<()>,
) -> Result<()> {
    let Some(&last) = times.last() else { return Ok(()) };
    let (mut run, mut part) = (refined(case, 1).start()?, options.meter("earlier times", 1).part());
    for &time in times {
        advance(&mut run, [time, last], &mut part)?
            .map_err(|failure| Error::Check(format!("the finer run broke down {failure}")))?;
        visit(time, &Snapshot::of(&run))?;
    }
    Ok(())
}
