//! The solution that a run is judged against, chosen from the best that the case allows.

mod finer;
mod formulas;
mod fourier;
mod jamiton;
mod lax_hopf;
mod shelf;
mod snapshot;
mod waves;

use arz_solver::DataRange;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::error::Result;
use crate::field::Field;
use crate::measure::ROUND_OFF;
use crate::options::{Effort, Options};
pub use shelf::Shelf;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Formulas,
    Riemann,
    Junction,
    Fourier,
    Jamiton,
    LaxHopf,
    FinerRun,
}

/// What limits the order that any scheme can show, from the mildest to the roughest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Roughness {
    Smooth,
    Fan,
    Shock,
    Contact,
    Unknown,
}

pub struct Reference {
    pub kind: Kind,
    /// A phrase that names it, for reports.
    pub description: String,
    pub roughness: Roughness,
    /// Its own L1 error in ρ beyond round-off, estimated on the high side.
    pub uncertainty: f64,
    pub field: Box<dyn Field>,
}

/// What a description adds, where it applies.
const REFLECTION: &str = " (a wave has left through a free end, which a scheme may partly reflect)";

/// A reference, or the reason why there is none.
pub type Choice = std::result::Result<Reference, String>;

impl Reference {
    /// The best reference at the case's end time. A finer run is a refinement of the case's mesh.
    pub fn choose(case: &Case, effort: Effort, options: &Options) -> Result<Choice> {
        Self::choose_with(case, effort, options, Shelf::None)
    }

    /// Errors of ρ up to this size are round-off, or an exact reference's own. A finer run has no such floor: errors
    /// below its uncertainty are still shown, and marked.
    pub fn floor(&self, vehicles: f64) -> f64 {
        ROUND_OFF * vehicles + if self.kind == Kind::FinerRun { 0.0 } else { self.uncertainty }
    }

    /// Whether the choice could fall on a finer run, as far as can be told at no cost.
    pub fn may_be_finer(case: &Case, effort: Effort) -> bool {
        let problem = &case.problem;
        matches!(effort, Effort::Cheap | Effort::Any)
            && case.exact.is_empty()
            && jamiton::solve(case).is_none()
            && problem.end_time > 0.0
            && !matches!(waves::solve(problem, problem.end_time), Some(Ok(_)))
    }

    /// As [`Self::choose`], with a finer run shared through a file.
    pub fn choose_with(case: &Case, effort: Effort, options: &Options, shelf: Shelf) -> Result<Choice> {
        if effort == Effort::None {
            return Ok(Err("none was asked for".to_owned()));
        }
        let data = case.data()?;
        if !case.exact.is_empty() {
            return formulas::from_case(case, case.problem.end_time).map(Ok);
        }
        let exact = jamiton::solve(case)
            .map(Ok)
            .or_else(|| waves::solve(&case.problem, case.problem.end_time))
            .or_else(|| (case.problem.end_time == 0.0).then(|| Ok(formulas::initial(&case.problem))))
            .or_else(|| fourier::solve(&case.problem, &data, fourier::PRECISE));
        let work = if effort == Effort::Cheap { lax_hopf::CHEAP } else { lax_hopf::PATIENT };
        let reason = match or_lax_hopf(exact, case, &data, work) {
            Some(Ok(reference)) if case.is_endless() => {
                return Ok(Ok(Self {
                    description: reference.description.replace(REFLECTION, ""),
                    ..reference
                }));
            }
            Some(Ok(reference)) => return Ok(Ok(reference)),
            Some(Err(reason)) => reason,
            None => "no exact solution is known".to_owned(),
        };
        Ok(finer::solve(case, &data, (effort, options), &reason, shelf)?
            .map_err(|obstacle| format!("{reason}, and {obstacle}")))
    }

    /// A quick solution that is good to a few digits, for searching among many problems. It is a run only if `may_run`.
    pub fn sketch(case: &Case, may_run: bool, options: &Options) -> Option<Box<dyn Field>> {
        let (problem, data) = (&case.problem, case.data().ok()?);
        if !case.exact.is_empty() {
            return Some(formulas::from_case(case, problem.end_time).ok()?.field);
        }
        let exact = jamiton::solve(case)
            .map(Ok)
            .or_else(|| waves::solve(problem, problem.end_time))
            .or_else(|| fourier::solve(problem, &data, fourier::QUICK));
        match or_lax_hopf(exact, case, &data, lax_hopf::QUICK) {
            Some(Ok(reference)) => Some(reference.field),
            _ if may_run => Some(Box::new(finer::sketch(case, &data, options)?)),
            _ => None,
        }
    }

    /// Shows `visit` the same kind of reference at each of the case's output times.
    pub fn at_output_times(
        &self,
        case: &Case,
        options: &Options,
        mut visit: impl FnMut(f64, &dyn Field) -> Result<()>,
    ) -> Result<()> {
        let earlier = &case.times[..case.times.len() - 1];
        if self.kind == Kind::FinerRun {
            finer::visit_times(case, earlier, options, &mut visit)?;
        } else {
            let mut shorter = case.clone();
            for &time in earlier {
                options.check()?;
                shorter.problem.end_time = time;
                let reference =
                    Self::choose(&shorter, Effort::Exact, options)?.map_err(crate::error::Error::Check)?;
                visit(time, &*reference.field)?;
            }
        }
        visit(case.problem.end_time, &*self.field)
    }
}

/// The Lax–Hopf solution where the simpler ones do not reach. It is tried last, since they are faster and sharper.
fn or_lax_hopf(simpler: Option<Choice>, case: &Case, data: &DataRange, work: u64) -> Option<Choice> {
    if matches!(simpler, Some(Ok(_))) { simpler } else { lax_hopf::solve(case, data, work).or(simpler) }
}

/// A sentence on a choice, for reports.
pub fn describe(choice: std::result::Result<&Reference, &String>) -> String {
    match choice {
        Ok(reference) => format!("Reference: {}.", reference.description),
        Err(reason) => format!("No reference: {reason}."),
    }
}
