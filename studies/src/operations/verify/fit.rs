//! Whether a solution is that of a slightly different problem.

use rayon::prelude::*;

use super::accuracy::distance;
use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use super::order::one_cell;
use super::submission::Submission;
use crate::case::Case;
use crate::case::change::Change;
use crate::case::road::Origin;
use crate::case::values::Expression;
use crate::reference::{Kind, Reference, Roughness};
use crate::text::{scientific, significant};

/// Another value is named if it leaves this fraction of the error, and fails a solution by itself if it
/// leaves the second.
const GAIN: [f64; 2] = [0.7, 0.5];
/// On a smooth solution, a pressure law that leaves this fraction explains even an error below one cell's worth.
const DECISIVE: f64 = 0.1;
/// The first step of the search, as a fraction of the value. A smaller difference is not reported.
const STEP: f64 = 0.02;
/// The scale of a search by factors, as a logarithm.
const FACTORS: f64 = 4.0;
/// Cells compared in each trial, and cells in all of the mesh that a trial's finer run refines.
const CELLS: (usize, usize) = (2000, 100);

struct Parameter {
    key: &'static str,
    name: &'static str,
    value: f64,
    /// Of the search; `None` for one by factors.
    scale: Option<f64>,
}

impl Parameter {
    /// The value of least error and that error, unless it is hardly another value.
    fn search(&self, error: impl Fn(f64) -> f64) -> Option<(f64, f64)> {
        // A search by factors runs over a logarithm, shifted to where the search allows it.
        let (start, scale) = self.scale.map_or((10.0 * FACTORS, FACTORS), |scale| (self.value, scale));
        let value =
            |place: f64| if self.scale.is_some() { place } else { self.value * libm::exp(place - start) };
        let (place, least) = minimise(start, scale, |place| error(value(place)));
        ((place - start).abs() >= 0.9 * STEP * scale).then(|| (value(place), least))
    }
}

/// The value of least error near `start`: doubling steps downhill, then narrowing in by golden sections.
fn minimise(start: f64, scale: f64, error: impl Fn(f64) -> f64) -> (f64, f64) {
    let at = |value: f64| (value.max(0.0), error(value.max(0.0)));
    let (mut behind, up, down) = (at(start), at(start + STEP * scale), at(start - STEP * scale));
    let mut best = if up.1 < down.1 { up } else { down };
    if !(best.1 < behind.1) {
        return behind;
    }
    let mut ahead = at(best.0 + 2.0 * (best.0 - behind.0));
    while ahead.1 < best.1 && (ahead.0 - start).abs() < 1.5 * scale {
        (behind, best, ahead) = (best, ahead, at(ahead.0 + 2.0 * (ahead.0 - best.0)));
    }
    for _ in 0..12 {
        if (behind.0 - best.0).abs() > (ahead.0 - best.0).abs() {
            std::mem::swap(&mut behind, &mut ahead);
        }
        let trial = at(best.0 + 0.382 * (ahead.0 - best.0));
        if trial.1 < best.1 { (behind, best) = (best, trial) } else { ahead = trial }
    }
    best
}

/// The end time, τ, and the numbers of a built-in law. A jamiton or a manufactured solution changes its data with
/// its law, so another law there is no slip that a code could make.
fn parameters(case: &Case) -> Vec<Parameter> {
    let (end_time, keys) = (case.problem.end_time, &case.spec.model);
    let mut all =
        vec![Parameter { key: "end_time", name: "end time", value: end_time, scale: Some(end_time) }];
    if !case.origins.iter().all(|origin| matches!(origin, Origin::Given | Origin::Cells)) {
        return all;
    }
    if let Some(&Expression::Number(value)) =
        keys.relaxation().and_then(|relaxation| relaxation.time.as_ref())
    {
        all.push(Parameter { key: "model.relaxation.time", name: "relaxation time", value, scale: None });
    }
    if keys.pressure.is_none() {
        let v_max = if let Some(Expression::Number(v_max)) = keys.v_max { Some(v_max) } else { None };
        all.extend(keys.gamma.map(|value| Parameter {
            key: "model.gamma",
            name: "gamma",
            value,
            scale: Some(value.max(1.0)),
        }));
        for (key, name, given) in [("model.v_ref", "v_ref", keys.v_ref), ("model.v_max", "v_max", v_max)] {
            all.extend(given.map(|value| Parameter { key, name, value, scale: Some(value) }));
        }
    }
    all
}

/// Searches for a parameter whose change explains the finest mesh better.
pub fn explain(evidence: &Evidence, findings: &[Finding]) -> Option<Finding> {
    let (file, keys) = (&evidence.finest().file, &evidence.case.spec.model);
    let failed = || findings.iter().filter(|finding| finding.grade == Grade::Fail);
    let failing = failed().next().is_some();
    // Solutions that converge are of the right problem.
    if (!failing && evidence.meshes.len() > 1)
        || evidence.finest().rho.l1 <= 1e3 * evidence.floor()
        || file.roads.len() > 100
    {
        return None;
    }
    let stride = file.cells.div_ceil(CELLS.0);
    let beyond_gamma = keys.kappa.zip(keys.gamma).map_or(1.0, |(kappa, gamma)| (kappa - gamma).max(1.0));
    let error = |file: &Submission, points: bool, key: &str, value: f64| {
        evidence.options.check().ok()?;
        let mut changes = vec![
            Change::new(key, value),
            Change::cells(CELLS.1),
            Change::new("output_times", Vec::<f64>::new()),
        ];
        changes.extend((key == "model.gamma").then(|| Change::new("model.kappa", value + beyond_gamma)));
        let mut case = evidence.case.source.case(&changes).ok()?;
        if key != "end_time" {
            case.exact.clear();
        }
        let sketch = Reference::sketch(&case, evidence.reference.kind == Kind::FinerRun, &evidence.options)?;
        Some(distance(file, &*sketch.field, points, stride))
    };
    let parameters = parameters(&evidence.case);
    let search = |p: &Parameter| {
        p.search(|value| error(file, evidence.expected.points, p.key, value).unwrap_or(f64::INFINITY))
    };
    let nominal = distance(file, &*evidence.reference.field, evidence.expected.points, stride);
    let mut fits: Vec<_> =
        parameters.par_iter().filter_map(|parameter| Some((parameter, search(parameter)?))).collect();
    fits.retain(|(_, (_, error))| *error < GAIN[0] * nominal);
    fits.sort_by(|a, b| a.1.1.total_cmp(&b.1.1));
    // A single wave cannot tell one parameter from another, so close rivals are named too.
    let &(best, (value, least)) = fits.first()?;
    let words = |(p, (value, error)): &(&Parameter, (f64, f64))| {
        format!(
            "wrong {}: with about {} for {} the error falls to {}",
            p.name,
            significant(*value, 3),
            p.value,
            scientific(*error)
        )
    };
    let causes: Vec<String> = fits.iter().filter(|fit| fit.1.1 <= 1.3 * least).map(words).collect();
    // Smearing can look like another problem, and then Godunov's solution does too.
    let smeared = || {
        evidence
            .finest_yardstick()
            .is_some_and(|sound| error(&sound.file, false, best.key, value) < Some(sound.rho.l1))
    };
    // A sound scheme may misplace a wave by up to a cell, which an end time explains well, as does any
    // parameter at a jump.
    let decisive = evidence.reference.roughness == Roughness::Smooth
        && best.key != "end_time"
        && least < DECISIVE * nominal
        && evidence.finest_yardstick().is_some_and(|sound| nominal > sound.rho.l1);
    let large = least < GAIN[1] * nominal && nominal > one_cell(evidence.finest());
    let certain = failing || ((decisive || large) && !smeared());
    let lead = match failed().any(|finding| finding.check == "conservation") {
        true => "if the update is conservative after all, suspect a",
        false if certain => "the solution fits another problem better, so suspect a",
        false => "one mesh cannot tell smearing from a",
    };
    let grade = if certain { Grade::Fail } else { Grade::Note };
    Some(Finding::new("parameters", grade, format!("{lead} {}", causes.join("; or a "))))
}
