//! `arz study`.

mod slurm;
mod task;

use std::path::PathBuf;

use super::options::{self, Changes, Destination, Effort, Machine, Simd};
use crate::case::change::Change;
use crate::cli::console;
use crate::error::{Error, Result};
use crate::operations::study::complete;
use crate::operations::study::plan::Plan;
use crate::operations::study::spec::Study;
use crate::operations::study::store::{Saved, Store};
use crate::report;

/// Where finished runs are saved, inside the output folder.
const SAVED_RUNS: &str = ".arz-runs";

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
    let changes = arguments.changes.texts();
    let mut study = Study::load(&arguments.file, &changes.iter().map(String::as_str).collect::<Vec<_>>())?;
    study.source.changes.extend(arguments.cells.map(Change::cells));
    study.source.simd = machine.simd == Simd::Auto;
    let mut options = console::options();
    options.effort = arguments.reference.map(Into::into);
    let plan = Plan::new(&study, &options)?;
    let store = Store::new(arguments.destination.out.join(SAVED_RUNS))?;
    if let Some(&[task, tasks]) = arguments.share.task.as_deref() {
        return task::execute(&arguments.share, [task, tasks], &plan, &store);
    }
    let saved: Vec<Option<Saved>> = (0..plan.runs.len()).map(|run| store.load(&plan, run)).collect();
    let missing: Vec<usize> = (0..saved.len()).filter(|&run| saved[run].is_none()).collect();
    plan.check_data(&missing, &options)?;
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
    let output =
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
    let sweep = complete(plan, saved, Some(&store), &options)?;
    output.publish(report::study::report(&sweep, arguments.destination.plots.format())?)?;
    store.remove_references(&sweep.plan);
    Ok(())
}
