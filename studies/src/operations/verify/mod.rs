//! Judging another program's solutions of a case.

pub mod accuracy;
mod checks;
mod conservation;
mod entropy;
pub mod evidence;
pub mod finding;
mod fit;
mod mesh;
pub mod order;
mod refinement;
pub mod samples;
mod search;
mod shape;
mod speeds;
pub mod submission;
mod suspects;
mod velocity;
mod yardstick;

use polars::prelude::DataFrame;

use self::accuracy::Measured;
use self::evidence::{Evidence, Expectations};
use self::finding::{Finding, Grade};
use self::samples::Samples;
use self::submission::Submission;
use crate::case::Case;
use crate::case::change::Change;
use crate::error::{Error, Result, bad_input};
use crate::options::{Effort, Options};
use crate::reference::Reference;
use crate::table::{Table, row};

/// A finer run refines at most this many cells a road, however fine the files are.
const REFERENCE_CELLS: usize = 1000;

/// The result of [`verify`]. It displays as a line for each finding, and the verdict.
pub struct Verdict {
    pub(crate) evidence: Evidence,
    findings: Vec<Finding>,
    warnings: Vec<String>,
}

impl Verdict {
    /// Whether no check failed.
    pub fn passed(&self) -> bool {
        self.failed().is_empty()
    }

    /// What each check found.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// What the user should know about the case and the samples.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The errors, in a row for each mesh from the coarsest.
    pub fn table(&self) -> DataFrame {
        self.errors().frame()
    }

    /// For each mesh from the coarsest, a sentence on how its file was read.
    pub fn readings(&self) -> Vec<String> {
        let reading =
            |mesh: &Measured| format!("Read {}: {}.", mesh.file.label, mesh.file.reading.join("; "));
        self.evidence.meshes.iter().map(reading).collect()
    }

    /// What `verdict.json` holds.
    pub fn json(&self) -> serde_json::Value {
        let mut json = finding::json(&self.findings);
        json["reference"] = self.evidence.reference.description.clone().into();
        (json["readings"], json["warnings"]) = (self.readings().into(), self.warnings.clone().into());
        json
    }

    pub(crate) fn failed(&self) -> String {
        let failed = self.findings.iter().filter(|finding| finding.grade == Grade::Fail);
        failed.map(|finding| finding.check).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn word(&self) -> String {
        if self.passed() { "PASS".to_owned() } else { format!("FAIL ({})", self.failed()) }
    }

    pub(crate) fn errors(&self) -> Table {
        let evidence = &self.evidence;
        let rows = evidence.meshes.iter().enumerate().map(|(index, mesh)| {
            let (file, finite) = (&mesh.file, mesh.rho.l1.is_finite());
            let order = index.checked_sub(1).and_then(|coarser| evidence.order(coarser, index));
            let (status, linf) = if finite { ("ok", Some(mesh.rho.linf)) } else { ("failed", None) };
            let lost = -conservation::defect(evidence, mesh).0;
            row![
                file.cells,
                file.dx,
                status,
                mesh.rho.l1,
                order,
                mesh.rho.l2,
                linf,
                mesh.v.map(|v| v.l1),
                lost,
                &*file.label
            ]
        });
        Table::new(
            [
                "cells",
                "dx",
                "status",
                "l1_rho",
                "order_l1_rho",
                "l2_rho",
                "linf_rho",
                "l1_v",
                "missing_vehicles",
                "file",
            ],
            rows,
        )
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for finding in &self.findings {
            writeln!(f, "{:<5} {}: {}", finding.word(), finding.check, finding.detail)?;
        }
        write!(f, "\nVerdict: {}", self.word())
    }
}

impl std::fmt::Debug for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Verdict")
            .field("findings", &self.findings)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

/// Judges solutions of a case at its end time, one for each mesh. A solution that fails is a verdict, not an
/// error. The default effort is [`Effort::Any`].
pub fn verify(
    case: &Case,
    samples: &[Samples],
    expected: Expectations,
    options: &Options,
) -> Result<Verdict> {
    let files = submissions(case, samples, expected)?;
    let cells = files.iter().flat_map(|file| &file.roads).map(|road| road.x.len()).max().unwrap_or(1);
    let meshed = case.source.case(&[Change::cells(cells.min(REFERENCE_CELLS))])?;
    let reference = Reference::choose(&meshed, options.effort.unwrap_or(Effort::Any), options)?;
    let reference =
        reference.map_err(|reason| Error::Check(format!("there is no reference to judge by: {reason}")))?;
    let evidence = Evidence::new(case.clone(), reference, files, expected, options)?;
    let mut findings = checks::all(&evidence);
    if evidence.meshes.iter().all(|mesh| mesh.rho.l1.is_finite()) {
        findings.extend(fit::explain(&evidence, &findings));
    }
    // A cancelled run leaves a check without its yardstick, so its findings are worth nothing.
    options.meter("checks", 1).part().reach(1.0)?;
    let warnings = samples.iter().filter_map(Samples::warning).chain(case.warnings()).collect();
    Ok(Verdict { evidence, findings, warnings })
}

/// The samples on the case's roads, from the coarsest to the finest.
fn submissions(case: &Case, samples: &[Samples], expected: Expectations) -> Result<Vec<Submission>> {
    if let Some(order) = expected.order.filter(|order| !(*order > 0.0 && order.is_finite())) {
        return Err(bad_input!("the expected order is {order}; it must be above 0"));
    }
    if samples.is_empty() {
        return Err(bad_input!("there is nothing to verify; give a solution on at least one mesh"));
    }
    let mut files: Vec<Submission> = samples
        .iter()
        .map(|samples| Submission::new(samples, case, expected.points))
        .collect::<Result<_>>()?;
    files.sort_by(|a, b| b.dx.total_cmp(&a.dx));
    if let Some([a, b]) = files.array_windows().find(|[a, b]| a.cells == b.cells) {
        return Err(bad_input!(
            "{} and {} both have {} cells; give one solution for each mesh",
            a.label,
            b.label,
            a.cells
        ));
    }
    if expected.order.is_some() && files[0].dx < order::LEAST_RATIO * files[files.len() - 1].dx {
        return Err(bad_input!(
            "an expected order needs solutions on two meshes whose widths differ by a factor of {} or more",
            order::LEAST_RATIO
        ));
    }
    Ok(files)
}
