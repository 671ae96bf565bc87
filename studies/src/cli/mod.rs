//! One module for each command: its arguments, and what it does with them.

pub mod cases;
pub mod compare;
pub mod converge;
pub mod exact;
pub mod options;
pub mod riemann;
pub mod run;
pub mod schema;
mod solution;
pub mod study;
pub mod verify;

use rayon::prelude::*;

use crate::case::Case;
use crate::console;
use crate::error::Result;
use crate::outcome::{Finished, Outcome};
use crate::page::Page;
use crate::reference::Reference;
use crate::table::runs::Record;

/// Solves the cases side by side, and keeps of each its record and what `keep` takes from it.
pub fn solve_all<T: Send>(
    cases: &[Case],
    reference: Option<&Reference>,
    keep: impl Fn(usize, Finished) -> T + Sync,
) -> Result<Vec<(Record, T)>> {
    let bar =
        (rayon::current_thread_index().is_none()).then(|| console::progress("solving", 1000 * cases.len()));
    let solve = |(index, case): (usize, &Case)| {
        let mut progress = run::Progress::new(bar.as_ref(), case);
        let finished = case.follow(case.start()?, &mut progress)?;
        Ok((Record::new(case, Outcome::new(case, &finished, reference)), keep(index, finished)))
    };
    // The last are the finest, and so should start first.
    let mut solved: Vec<_> =
        cases.par_iter().enumerate().rev().with_max_len(1).map(solve).collect::<Result<_>>()?;
    solved.reverse();
    Ok(solved)
}

/// Gives each of the runs' warnings once, on standard error and on the page.
fn report_warnings<'a>(page: &mut Page, outcomes: impl IntoIterator<Item = &'a Outcome>) {
    const MOST: usize = 20;
    let mut warnings: Vec<String> = Vec::new();
    for warning in outcomes.into_iter().flat_map(|outcome| &outcome.warnings) {
        if warnings.len() < MOST && !warnings.contains(warning) {
            console::warn(warning);
            warnings.push(warning.clone());
        }
    }
    page.list("Warnings", &warnings);
}
