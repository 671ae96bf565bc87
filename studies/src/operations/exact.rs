//! A case's reference solution, as cell averages.

use crate::case::Case;
use crate::error::{Error, Result};
use crate::options::{Effort, Options};
use crate::reference::{Kind, Reference};
use crate::solution::{Solution, View};

/// The result of [`exact`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exact {
    /// At the end time.
    pub solution: Solution,
    /// At the output times before it.
    pub earlier_solutions: Vec<Solution>,
    /// A phrase that names the reference.
    pub description: String,
    /// What the user should know, as that the reference is only a finer run.
    pub warnings: Vec<String>,
}

/// Averages the reference over the case's cells. The default effort is [`Effort::Any`]; if there is no
/// reference, the error is [`Error::Check`].
pub fn exact(case: &Case, options: &Options) -> Result<Exact> {
    let mut solutions = Vec::new();
    let reference = visit_exact(case, options, |view| {
        solutions.push(view.solution_while(|| options.check().is_ok()));
        options.check()
    })?;
    let (solution, warnings) =
        (solutions.pop().expect("the end time is an output time"), warnings(case, &reference));
    Ok(Exact { solution, earlier_solutions: solutions, description: reference.description, warnings })
}

/// Shows `visit` the reference at each output time, and returns it at the last.
pub(crate) fn visit_exact(
    case: &Case,
    options: &Options,
    mut visit: impl FnMut(View) -> Result<()>,
) -> Result<Reference> {
    options.check()?;
    let reference = Reference::choose(case, options.effort.unwrap_or(Effort::Any), options)?;
    let reference = reference.map_err(|reason| Error::Check(format!("there is no reference: {reason}")))?;
    reference
        .at_output_times(case, options, |time, field| visit(View::Reference(&case.problem, field, time)))?;
    Ok(reference)
}

pub(crate) fn warnings(case: &Case, reference: &Reference) -> Vec<String> {
    let inexact = "this is a finer run of our own scheme, not an exact solution";
    case.warnings()
        .into_iter()
        .chain((reference.kind == Kind::FinerRun).then(|| inexact.to_owned()))
        .collect()
}
