//! The solution that a run is judged against, chosen from the best that the case allows.

mod finer;
mod formulas;
mod fourier;
mod shelf;
mod snapshot;
mod waves;

use arz_solver::{Conserved, GAUSS_RULE, Model, State};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::error::Result;
pub use shelf::Shelf;
pub use waves::Jump;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Formulas,
    Riemann,
    Junction,
    Fourier,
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

/// A solution at one time.
pub trait Field: Send + Sync {
    fn model(&self) -> &Model;

    /// The state at a point. Its v is NaN if it is not known.
    fn state(&self, road: usize, x: f64) -> State;

    /// Adds points between `a` and `b`, in order, that cut it into pieces fit for Gauss quadrature.
    fn cuts(&self, road: usize, a: f64, b: f64, cuts: &mut Vec<f64>);

    /// The average of (ρ, y, z) between `a` and `b`.
    fn average(&self, road: usize, a: f64, b: f64) -> Conserved {
        let mut cuts = vec![a];
        self.cuts(road, a, b, &mut cuts);
        cuts.push(b);
        let mut total = [0.0; 3];
        for (x, weight) in gauss_points(&cuts, 1) {
            let u = self.model().conserved(self.state(road, x));
            (0..3).for_each(|i| total[i] += weight * u[i]);
        }
        total.map(|u| u / (b - a))
    }

    /// The shocks and contacts on a road, if they are known.
    fn jumps(&self, _road: usize) -> Vec<Jump> {
        Vec::new()
    }
}

/// The nodes and weights of 8-point Gauss quadrature on `panels` equal parts of each interval.
pub fn gauss_points(cuts: &[f64], panels: usize) -> impl Iterator<Item = (f64, f64)> {
    cuts.windows(2).flat_map(move |pair| {
        let (start, half) = (pair[0], 0.5 * (pair[1] - pair[0]) / panels as f64);
        (0..panels).flat_map(move |panel| {
            GAUSS_RULE.map(|(xi, weight)| (start + half * (2.0 * panel as f64 + 1.0 + xi), half * weight))
        })
    })
}

/// Adds the faces of a uniform mesh of the domain that lie between `a` and `b`.
fn uniform_cuts([low, high]: [f64; 2], cells: usize, a: f64, b: f64, cuts: &mut Vec<f64>) {
    let dx = (high - low) / cells as f64;
    let faces = (((a - low) / dx) as usize + 1..).map(|face| low + face as f64 * dx);
    cuts.extend(faces.take_while(|&x| x < b).filter(|&x| x > a));
}

/// When a finer run may stand in for a better reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Effort {
    /// Measure no errors
    None,
    /// Use an exact or Fourier reference, but never a finer run
    Exact,
    /// Use a finer run too, if it takes no more than some seconds
    Cheap,
    /// Use a finer run too, whatever it costs
    Any,
}

pub struct Reference {
    pub kind: Kind,
    /// A phrase that names it, for reports.
    pub description: String,
    pub roughness: Roughness,
    /// Differences in ρ below this say nothing about the solution that is judged.
    pub resolution: f64,
    pub field: Box<dyn Field>,
}

/// A reference, or the reason why there is none.
pub type Choice = std::result::Result<Reference, String>;

impl Reference {
    /// The best reference at the case's end time. A finer run is a refinement of the case's mesh.
    pub fn choose(case: &Case, effort: Effort) -> Result<Choice> {
        Self::choose_with(case, effort, Shelf::None)
    }

    /// Whether the choice could fall on a finer run, as far as can be told at no cost.
    pub fn may_be_finer(case: &Case, effort: Effort) -> bool {
        let problem = &case.problem;
        matches!(effort, Effort::Cheap | Effort::Any)
            && case.exact.is_empty()
            && problem.end_time > 0.0
            && !matches!(waves::solve(problem, problem.end_time), Some(Ok(_)))
    }

    /// As [`Self::choose`], with a finer run shared through a file.
    pub fn choose_with(case: &Case, effort: Effort, shelf: Shelf) -> Result<Choice> {
        if effort == Effort::None {
            return Ok(Err("none was asked for".to_owned()));
        }
        let data = case.data()?;
        if !case.exact.is_empty() {
            return formulas::from_case(case, case.problem.end_time).map(Ok);
        }
        let exact = waves::solve(&case.problem, case.problem.end_time)
            .or_else(|| (case.problem.end_time == 0.0).then(|| Ok(formulas::initial(&case.problem))))
            .or_else(|| fourier::solve(&case.problem, &data, fourier::PRECISE));
        let reason = match exact {
            Some(Ok(reference)) => return Ok(Ok(reference)),
            Some(Err(reason)) => reason,
            None => "no exact solution is known".to_owned(),
        };
        Ok(finer::solve(case, &data, effort, &reason, shelf)?
            .map_err(|obstacle| format!("{reason}, and {obstacle}")))
    }

    /// A quick reference that is good to a few digits, for searching among many problems. It is a finer run
    /// only if `may_run`.
    pub fn sketch(case: &Case, may_run: bool) -> Option<Self> {
        let (problem, data) = (&case.problem, case.data().ok()?);
        if !case.exact.is_empty() {
            return formulas::from_case(case, problem.end_time).ok();
        }
        let exact = waves::solve(problem, problem.end_time)
            .or_else(|| fourier::solve(problem, &data, fourier::QUICK));
        exact.and_then(Choice::ok).or_else(|| {
            finer::solve(case, &data, if may_run { Effort::Cheap } else { Effort::Exact }, "", Shelf::None)
                .ok()?
                .ok()
        })
    }

    /// Shows `visit` the same kind of reference at each of the case's output times.
    pub fn at_output_times(
        &self,
        case: &Case,
        mut visit: impl FnMut(f64, &dyn Field) -> Result<()>,
    ) -> Result<()> {
        let earlier = &case.times[..case.times.len() - 1];
        if self.kind == Kind::FinerRun {
            finer::visit_times(case, earlier, &mut visit)?;
        } else {
            let mut shorter = case.clone();
            for &time in earlier {
                shorter.problem.end_time = time;
                let reference = Self::choose(&shorter, Effort::Exact)?.map_err(crate::error::Error::Check)?;
                visit(time, &*reference.field)?;
            }
        }
        visit(case.problem.end_time, &*self.field)
    }
}

/// A sentence on a choice, for reports.
pub fn describe(choice: &Choice) -> String {
    match choice {
        Ok(reference) => format!("Reference: {}.", reference.description),
        Err(reason) => format!("No reference: {reason}."),
    }
}
