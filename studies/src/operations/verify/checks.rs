//! The checks that make a verdict, in the order in which they are shown.

use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use super::{conservation, entropy, order, shape, velocity};
use crate::text::{scientific, significant};

/// Two columns that give speeds may differ by this fraction of V for the average vehicle, as averages of both do.
const DISCORD: f64 = 0.01;

/// A density is in other units if it is off by this factor, and within this share of the vehicles without it.
const UNITS: (f64, f64) = (3.0, 0.1);

pub fn all(evidence: &Evidence) -> Vec<Finding> {
    let mut findings: Vec<Finding> = end_time(evidence).into_iter().chain(shape::bounds(evidence)).collect();
    if let Some(units) = units(evidence) {
        // Every other check would only repeat it in misleading words.
        return vec![units];
    }
    if evidence.meshes.iter().all(|mesh| mesh.rho.l1.is_finite()) {
        findings.extend(columns(evidence));
        findings.push(conservation::check(evidence));
        findings.extend(conservation::of_y(evidence));
        findings.push(shape::oscillation(evidence));
        findings.extend(shape::waves(evidence));
        findings.extend(entropy::check(evidence));
        findings.push(order::check(evidence));
        findings.extend(velocity::check(evidence));
    }
    findings
}

fn units(evidence: &Evidence) -> Option<Finding> {
    let mesh = evidence.finest();
    let factor = mesh.vehicles[0] / mesh.vehicles[1];
    let rescaled = mesh.file.roads.iter().zip(&mesh.expected).flat_map(|(values, states)| {
        states
            .iter()
            .enumerate()
            .map(|(cell, exact)| values.width(cell) * (values.rho[cell] / factor - exact.rho).abs())
    });
    (factor > 0.0 && factor.max(1.0 / factor) > UNITS.0 && rescaled.sum::<f64>() < UNITS.1 * mesh.vehicles[1])
        .then(|| {
            let detail = format!(
                "the density in {} is about {} times the reference's: are its units those of the case?",
                mesh.file.label,
                significant(factor, 3)
            );
            Finding::new("units", Grade::Fail, detail)
        })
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
