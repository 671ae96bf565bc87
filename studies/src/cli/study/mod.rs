//! `arz study`.

mod plan;
mod report;
mod slurm;
mod store;
mod task;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use plan::StudySpec;

use self::plan::Plan;
use self::store::{Saved, Store};
use super::options::{self, Changes, Destination, Machine};
use crate::console;
use crate::error::{Error, Result};
use crate::outcome::Outcome;
use crate::reference::{self, Effort, Shelf};
use crate::table::runs::Record;

/// Run every combination of the keys that a study file varies
///
/// Each finished run is saved in the output folder, so the same command resumes a study that was stopped.
#[derive(clap::Args)]
#[command(after_help = "\
A study file:
  case: shock
  vary:
    scheme.variant: [bp-oedg, godunov]
    cells: [100, 200, 400]

Examples:
  arz study examples/sweep.yaml --out out
  arz study examples/sweep.yaml --out out --slurm --dry-run --max-array-size 8 -- --time=10")]
pub struct Arguments {
    /// The study file
    file: PathBuf,
    #[command(flatten)]
    changes: Changes,
    /// Cells on each road, unless the study varies them
    #[arg(long, value_name = "N", value_parser = options::cells)]
    cells: Option<usize>,
    #[command(flatten)]
    destination: Destination,
    /// How far to go for a reference [default: any; exact for a fit to observations on one mesh]
    #[arg(long, value_name = "EFFORT")]
    reference: Option<Effort>,
    #[command(flatten)]
    slurm: slurm::Options,
    #[command(flatten)]
    share: task::Options,
    /// For a job array: write the table, and fail if a run is missing
    #[arg(long, hide = true)]
    collect: bool,
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let plan = Plan::read(arguments, machine)?;
    let store = Store::new(&arguments.destination.out);
    if let Some(&[task, tasks]) = arguments.share.task.as_deref() {
        return task::execute(&arguments.share, [task, tasks], &plan, &store);
    }
    let mut saved: Vec<Option<Saved>> = (0..plan.runs.len()).map(|run| store.load(&plan, run)).collect();
    let missing: Vec<usize> = (0..saved.len()).filter(|&run| saved[run].is_none()).collect();
    plan.check_data(&missing)?;
    if let strangers @ 1.. = store.strangers(&plan) {
        console::note(&format!(
            "{strangers} saved runs in {} come from another build of arz or from other inputs; they are not used, and are left alone",
            store.folder.display()
        ));
    }
    if arguments.slurm.dry_run {
        return slurm::Submission::new(arguments, machine, &plan, &store, &missing)?.print();
    }
    let figures = ["convergence", "work-precision", "breakdowns", "sweep"];
    let mut output =
        arguments.destination.open(&["results.csv", "results.tex", "report.md"], &figures, &plan.inputs)?;
    if arguments.slurm.slurm {
        store.prepare()?;
        drop(output);
        return slurm::Submission::new(arguments, machine, &plan, &store, &missing)?.submit();
    }
    if arguments.collect && !missing.is_empty() {
        let count = missing.len();
        return Err(Error::Check(format!(
            "{count} runs did not finish; see the tasks' logs, and submit again to resume"
        )));
    }
    console::note(&format!(
        "{} runs: {} finished before, {} to do",
        saved.len(),
        saved.len() - missing.len(),
        missing.len()
    ));
    for (run, result) in solve(&plan, &store, missing)? {
        saved[run] = Some(result);
    }
    let shown = report::write(
        &plan,
        &saved.into_iter().flatten().collect::<Vec<_>>(),
        arguments.destination.plots.format(),
        &mut output,
    )?;
    output.commit()?;
    store.remove_references(&plan);
    console::print(&shown)
}

/// Does these runs, and saves each as it ends.
///
/// The workers are plain threads, not rayon's: one may wait for a reference that another is computing,
/// and a waiting rayon thread could be asked to run that very computation's subtasks.
fn solve(plan: &Plan, store: &Store, mut runs: Vec<usize>) -> Result<Vec<(usize, Saved)>> {
    store.prepare()?;
    // The largest first, so that the threads end together.
    runs.sort_by_key(|&run| std::cmp::Reverse(plan.runs[run].cells));
    let (next, bar) = (AtomicUsize::new(0), console::progress("runs", runs.len()));
    let one = |run: usize| {
        let (case, choice) =
            (plan.case(run)?, plan.reference(run, Shelf::Read(&store.reference(plan, run)))?);
        let record = Record::new(&case, Outcome::new(&case, &case.solve()?, choice.as_ref().ok()));
        let saved = Saved::new(
            plan,
            run,
            record,
            choice.as_ref().ok().map(|reference| reference.kind),
            reference::describe(choice),
        );
        store.save(plan, run, &saved)?;
        bar.inc(1);
        Ok((run, saved))
    };
    let work = || {
        let claimed = std::iter::from_fn(|| runs.get(next.fetch_add(1, Ordering::Relaxed)).copied());
        claimed
            .map(one)
            .collect::<Result<Vec<_>>>()
            .inspect_err(|_| next.store(runs.len(), Ordering::Relaxed))
    };
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..rayon::current_num_threads().min(runs.len())).filter_map(spawn).collect();
        let mut done = work()?;
        for helper in helpers {
            done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(done)
    })
}
