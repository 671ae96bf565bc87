//! Whether a solution is that of a slightly different problem.
//!
//! Some change of the problem lowers almost any error a little. So a slip is named only if the solutions would pass
//! as those of the changed problem.

use rayon::prelude::*;

use super::accuracy::{Measured, distance, expected};
use super::evidence::{Evidence, Expectations};
use super::finding::{Finding, Grade};
use super::order::one_cell;
use super::submission::Submission;
use super::suspects::{self, Slip, Suspect};
use super::{checks, conservation, search};
use crate::case::Case;
use crate::field::Field;
use crate::options::Effort;
use crate::reference::{Kind, Reference, Roughness};
use crate::text::scientific;

/// A slip is named if it leaves this fraction of the error, and fails a solution by itself if it leaves the second.
const GAIN: [f64; 2] = [0.7, 0.5];
/// A slip that leaves this fraction needs no other proof: what remains may be the search's own error.
const DECISIVE: f64 = 0.1;
/// Slips that leave up to this many times the best one's error are named beside it.
const RIVALS: f64 = 2.0;
/// A solution is damped if it has only this fraction of the total variation.
const SMOOTHER: f64 = 0.95;
/// The cells compared in each trial.
const CELLS: usize = 2000;

/// The L1 error of ρ, that of v in the same units, and the vehicles that are missing, which smearing leaves alone.
fn misfit(evidence: &Evidence, file: &Submission, field: &dyn Field) -> f64 {
    let (stride, mut total, mut missing) = (file.cells.div_ceil(CELLS), 0.0, 0.0f64);
    for (road, values) in file.roads.iter().enumerate() {
        for cell in (0..values.x.len()).step_by(stride) {
            let (exact, rho) = (expected(field, road, values, cell, file.points), values.rho[cell]);
            let slower = exact.rho.min(rho) * (values.v[cell] - exact.v).abs() / evidence.data.speed_scale;
            total += values.width(cell) * ((rho - exact.rho).abs() + slower.max(0.0));
            missing += values.width(cell) * (exact.rho - rho);
        }
    }
    (total + missing.abs()) * stride as f64
}

/// A changed problem that suits the finest mesh.
struct Fit<'a> {
    suspect: &'a Suspect,
    value: f64,
    /// The solutions beside its reference.
    evidence: Evidence,
    misfit: f64,
}

fn fit<'a>(evidence: &Evidence, suspect: &'a Suspect, nominal: f64) -> Option<Fit<'a>> {
    let (file, may_run) = (&evidence.finest().file, evidence.reference.kind == Kind::FinerRun);
    let error = |value: f64| {
        evidence.options.check().ok()?;
        let case = suspect.case(&evidence.case, value)?;
        let field = Reference::sketch(&case, may_run || suspect.range.is_none(), &evidence.options)?;
        Some(misfit(evidence, file, &*field))
    };
    let error = |value: f64| error(value).unwrap_or(f64::INFINITY);
    let (value, least) = match suspect.range {
        Some((given, scale)) => search::best(given, scale, error)?,
        None => (0.0, error(0.0)),
    };
    // A sketch that is a run has an error of its own.
    let promise = if may_run || suspect.range.is_none() { 1.0 } else { GAIN[0] };
    let case: Case = suspect.case(&evidence.case, value).filter(|_| least < promise * nominal)?;
    let reference = Reference::choose(&case, Effort::Cheap, &evidence.options).ok()?.ok()?;
    let misfit = misfit(evidence, file, &*reference.field);
    let files = evidence.meshes.iter().map(|mesh| mesh.file.clone()).collect();
    let mut evidence =
        Evidence::new(case, reference, files, Expectations::default(), &evidence.options).ok()?;
    evidence.is_fitted = suspect.range.is_some();
    (misfit < GAIN[0] * nominal).then_some(Fit { suspect, value, evidence, misfit })
}

/// Searches for a slip that explains the solutions.
pub fn explain(evidence: &Evidence, findings: &[Finding]) -> Option<Finding> {
    let finest = evidence.finest();
    let failed = || findings.iter().filter(|finding| finding.grade == Grade::Fail);
    let failing = failed().next().is_some();
    // Solutions that converge are of the right problem.
    let converges = findings.iter().any(|finding| finding.check == "order" && finding.grade == Grade::Pass);
    if (!failing && converges) || finest.rho.l1 <= 1e3 * evidence.floor() || finest.file.roads.len() > 100 {
        return None;
    }
    let (suspects, nominal) =
        (suspects::of(&evidence.case), misfit(evidence, &finest.file, &*evidence.reference.field));
    let passes = |fit: &Fit| {
        let is_excused = |finding: &Finding| match finding.check {
            // They were compared under the case's own pressure.
            "columns" => true,
            "order" | "velocity" | "conservation" | "conservation of y" => fit.misfit < DECISIVE * nominal,
            _ => false,
        };
        checks::all(&fit.evidence).iter().all(|finding| finding.grade != Grade::Fail || is_excused(finding))
    };
    let mut fits: Vec<Fit> =
        suspects.par_iter().filter_map(|suspect| fit(evidence, suspect, nominal)).collect();
    fits.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    // An endless relaxation time is none at all.
    if let Some(none) = fits.iter().find(|fit| fit.suspect.slip == Slip::NoRelaxation).map(|fit| fit.misfit) {
        fits.retain(|fit| {
            !matches!(fit.suspect.slip, Slip::Key("model.relaxation.time", _)) || fit.misfit < GAIN[0] * none
        });
    }
    let best = fits.first().filter(|best| passes(best))?;
    let words = |fit: &Fit| {
        let (slip, error) = (fit.suspect.words(&evidence.case, fit.value), fit.evidence.finest().rho.l1);
        format!("{slip} the error falls to {}", scientific(error))
    };
    let rivals = fits[1..].iter().filter(|fit| fit.misfit <= RIVALS * best.misfit);
    let mut causes: Vec<String> = [best].into_iter().chain(rivals).map(words).collect();
    // A fitted number can make up for what an update has lost.
    if failed().any(|finding| finding.check.starts_with("conservation")) && best.evidence.is_fitted {
        causes.push("an update that is not conservative, which can look the same".to_owned());
    }
    // Smearing can look like another problem, and then Godunov's solution does too.
    let smeared =
        |sound: &Measured| distance(&sound.file, &*best.evidence.reference.field, false, 1) < sound.rho.l1;
    // A sound scheme may misplace a wave by up to a cell, which an end time explains well, as does any
    // parameter at a jump.
    let decisive = evidence.reference.roughness == Roughness::Smooth
        && !best.suspect.is_end_time()
        && best.misfit < DECISIVE * nominal
        && evidence.finest_yardstick().is_some_and(|sound| finest.rho.l1 > sound.rho.l1);
    let large = best.misfit < GAIN[1] * nominal && finest.rho.l1 > one_cell(finest);
    // A scheme may smear far more than Godunov's, or reflect more at an end. Only a second mesh would show that it does.
    let is_doubtful = evidence.meshes.len() == 1
        && (finest.variation() < SMOOTHER * finest.exact_variation() || !conservation::is_strict(evidence));
    let (grade, lead) = match failing
        || ((decisive || (large && !is_doubtful)) && !evidence.finest_yardstick().is_some_and(smeared))
    {
        true => (Grade::Fail, "the solution fits another problem better, so suspect"),
        false if evidence.meshes.len() == 1 => (Grade::Note, "one mesh cannot tell smearing from"),
        false => return None,
    };
    Some(Finding::new("parameters", grade, format!("{lead} {}", causes.join("; or "))))
}
