//! The checks that make a verdict, in the order in which they are shown.

use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use super::{conservation, entropy, order, shape};
use crate::text::scientific;

/// Two columns that give speeds may differ by this fraction of V for the average vehicle, as averages of both do.
const DISCORD: f64 = 0.01;

pub fn all(evidence: &Evidence) -> Vec<Finding> {
    let mut findings: Vec<Finding> = end_time(evidence).into_iter().chain(shape::bounds(evidence)).collect();
    if evidence.meshes.iter().all(|mesh| mesh.rho.l1.is_finite()) {
        findings.extend(columns(evidence));
        findings.push(conservation::check(evidence));
        findings.extend(conservation::of_y(evidence));
        findings.push(shape::oscillation(evidence));
        findings.extend(shape::waves(evidence));
        findings.extend(entropy::check(evidence));
        findings.push(order::check(evidence));
        findings.extend(order::velocity(evidence));
    }
    findings
}

fn columns(evidence: &Evidence) -> Option<Finding> {
    let file = &evidence.finest().file;
    let ([first, other], miss) =
        file.discord.filter(|(_, miss)| *miss > DISCORD * evidence.data.speed_scale)?;
    let detail = format!(
        "in {}, the speeds that {} and {} give differ by {} for the average vehicle",
        file.label,
        first.name(),
        other.name(),
        scientific(miss)
    );
    Some(Finding::new("columns", Grade::Fail, detail))
}

fn end_time(evidence: &Evidence) -> Option<Finding> {
    let (file, time) =
        evidence.meshes.iter().find_map(|mesh| Some((&mesh.file.label, mesh.file.wrong_time?)))?;
    let detail = format!(
        "wrong end time: {file} is at t = {time}, but the case ends at t = {}",
        evidence.case.problem.end_time
    );
    Some(Finding::new("end time", Grade::Fail, detail))
}
