//! What one task of a job array does. Queued scripts outlive a version, so these options never change.

use std::io::Read;

use crate::cli::console;
use crate::error::{Result, bad_input};
use crate::limits::STUDY_RUNS;
use crate::operations::study::do_runs;
use crate::operations::study::plan::Plan;
use crate::operations::study::store::Store;
use crate::reference::Shelf;

/// The bytes of a list that names every run apart.
const LONGEST_LIST: u64 = 16 * STUDY_RUNS as u64;

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// Do every N-th run from the I-th, and write no table
    #[arg(long, hide = true, num_args = 2, value_names = ["I", "N"])]
    pub task: Option<Vec<usize>>,
    /// Count only the runs that standard input lists, which could be too many for an argument
    #[arg(long, hide = true, requires = "task")]
    listed: bool,
    /// Save the runs' references, and do not do the runs
    #[arg(long, hide = true, requires = "task")]
    save_references: bool,
}

/// Increasing numbers as `0-4 7-7`.
pub fn list(runs: &[usize]) -> String {
    let range = |runs: &[usize]| format!("{}-{}", runs[0], runs[runs.len() - 1]);
    runs.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(" ")
}

/// Those of the study's `count` runs that standard input lists.
fn read_list(count: usize) -> Result<Vec<usize>> {
    let (mut text, mut listed) = (String::new(), vec![false; count]);
    let unreadable = || bad_input!("--listed: give ranges of runs on standard input, as in 0-4 7-7");
    std::io::stdin().take(LONGEST_LIST).read_to_string(&mut text).map_err(|_| unreadable())?;
    for word in text.split_whitespace() {
        let range = word.split_once('-').and_then(|(a, b)| a.parse().ok().zip(b.parse::<usize>().ok()));
        let (first, last) = range.ok_or_else(unreadable)?;
        (first..count.min(last.saturating_add(1))).for_each(|run| listed[run] = true);
    }
    Ok((0..count).filter(|&run| listed[run]).collect())
}

pub fn execute(options: &Options, [task, tasks]: [usize; 2], plan: &Plan, store: &Store) -> Result<()> {
    if task >= tasks {
        return Err(bad_input!("--task {task} {tasks}: the first number must be below the second"));
    }
    let runs = if options.listed { read_list(plan.runs.len())? } else { (0..plan.runs.len()).collect() };
    let mut own = runs.into_iter().skip(task).step_by(tasks);
    if options.save_references {
        store.prepare()?;
        return own.try_for_each(|run| {
            plan.reference(run, &console::options(), Shelf::Fill(&store.reference(plan, run))).map(drop)
        });
    }
    do_runs(
        plan,
        own.filter(|&run| store.load(plan, run).is_none()).collect(),
        Some(store),
        &console::options(),
    )
    .map(drop)
}
