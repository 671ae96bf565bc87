//! Several runs of one problem against one reference: on several meshes, or with several schemes.

use std::sync::Arc;

use arz_solver::Variant;
use polars::prelude::DataFrame;
use rayon::prelude::*;

use super::run::Run;
use crate::case::Case;
use crate::case::change::Change;
use crate::error::{Result, bad_input};
use crate::options::{Effort, Options};
use crate::reference::{Kind, Reference};
use crate::table::{Table, row, runs};

/// The result of [`converge`] or [`compare`]. It displays as the main columns of its table.
pub struct Comparison {
    pub(crate) runs: Vec<Run>,
    pub(crate) table: Table,
    pub(crate) is_of_meshes: bool,
}

impl Comparison {
    /// The runs, in the order of the table's rows.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// A row for each run, with the columns of `convergence.csv` or `comparison.csv`.
    pub fn table(&self) -> DataFrame {
        self.table.frame()
    }
}

impl std::fmt::Display for Comparison {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&runs::brief(&self.table).terminal())
    }
}

impl std::fmt::Debug for Comparison {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Comparison").field("runs", &self.runs).finish_non_exhaustive()
    }
}

/// Measures errors and orders with each of these numbers of cells on every road, from the fewest to the most.
/// With none given, it takes the case's own, and twice and four times as many. The default effort is
/// [`Effort::Any`].
pub fn converge(case: &Case, cells: &[usize], options: &Options) -> Result<Comparison> {
    let meshes = case.meshes(cells);
    let case_of = |&cells: &usize| Ok((format!("{cells} cells"), case.source.case(&[Change::cells(cells)])?));
    let runs = side_by_side(meshes.iter().map(case_of).collect::<Result<_>>()?, options)?;
    let coarser =
        |index: usize| runs[..index].iter().map(|run| &run.record).rfind(|record| record.l1_rho.is_some());
    let rows = runs.iter().enumerate().map(|(index, run)| (row![meshes[index]], &run.record, coarser(index)));
    Ok(Comparison { table: runs::table(&["cells"], rows), runs, is_of_meshes: true })
}

/// Runs each of these schemes once. The default effort is [`Effort::Any`].
pub fn compare(case: &Case, variants: &[Variant], options: &Options) -> Result<Comparison> {
    let names = (0..variants.len())
        .filter(|&i| !variants[..i].contains(&variants[i]))
        .map(|i| variants[i].to_string());
    let case_of =
        |name: String| Ok((name.clone(), case.source.case(&[Change::new("scheme.variant", name)])?));
    let runs = side_by_side(names.map(case_of).collect::<Result<_>>()?, options)?;
    let rows = runs.iter().map(|run| (row![&*run.label], &run.record, None));
    Ok(Comparison { table: runs::table(&["variant"], rows), runs, is_of_meshes: false })
}

/// Solves labelled cases of one problem in parallel, against the reference of the finest.
pub(crate) fn side_by_side(cases: Vec<(String, Case)>, options: &Options) -> Result<Vec<Run>> {
    if cases.is_empty() {
        return Err(bad_input!("there is nothing to run; give at least one variant"));
    }
    // Where waves come back through a free end, schemes that forget them solve another problem.
    let mut references = [Err(String::new()), Err(String::new())];
    for is_endless in [false, true] {
        let alike = cases.iter().map(|(_, case)| case).filter(|case| case.is_endless() == is_endless);
        if let Some(finest) = alike.max_by_key(|case| case.problem.cells()) {
            references[usize::from(is_endless)] = match &references[0] {
                Ok::<Arc<Reference>, _>(exact) if exact.kind != Kind::FinerRun => Ok(exact.clone()),
                _ => Reference::choose(finest, options.effort.unwrap_or(Effort::Any), options)?.map(Arc::new),
            };
        }
    }
    let meter = options.meter("solving", cases.len());
    let solve = |(label, case): (String, Case)| {
        let mut run =
            Run::new(&case, references[usize::from(case.is_endless())].clone(), &mut (), meter.part())?;
        run.label = label;
        Ok(run)
    };
    // The last are the finest, and so should start first.
    let mut runs: Vec<Run> = cases.into_par_iter().rev().with_max_len(1).map(solve).collect::<Result<_>>()?;
    runs.reverse();
    Ok(runs)
}
