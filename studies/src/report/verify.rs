//! What `verify` prints and writes.

use arz_solver::State;

use super::order::what_to_expect;
use super::{Evidence, Finding, conservation};
use crate::error::Result;
use crate::output::Output;
use crate::page::Page;
use crate::plot::profiles::{self, Curve, MOST_ROADS};
use crate::plot::{Figure, Line, Series, convergence};
use crate::table::{Table, row};

fn errors(evidence: &Evidence) -> Table {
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

fn profile_figure(evidence: &Evidence) -> Figure {
    let (problem, field) = (&evidence.case.problem, &*evidence.reference.field);
    let curve = |(index, mesh): (usize, &super::Measured)| {
        let road = |values: &super::submission::RoadValues| {
            profiles::reduce(
                (0..values.x.len())
                    .map(|cell| (values.x[cell], State::new(values.rho[cell], values.v[cell]))),
            )
        };
        let roads = mesh.file.roads.iter().take(MOST_ROADS).map(road).collect();
        Curve { label: format!("{} cells", mesh.file.cells), line: Line::Solid(index), roads }
    };
    let curves: Vec<Curve> =
        evidence.meshes.iter().enumerate().map(curve).chain([Curve::of_reference(problem, field)]).collect();
    profiles::figure_with_zoom(problem, &curves, Some(field))
}

/// Writes the files, and returns what to print.
pub fn write(
    evidence: &Evidence,
    findings: &[Finding],
    verdict: &str,
    output: &mut Output,
) -> Result<String> {
    let errors = errors(evidence);
    output.write("convergence.csv", errors.csv())?;
    let errors =
        errors.select(&["file", "cells", "dx", "l1_rho", "order_l1_rho", "l2_rho", "linf_rho", "l1_v"]);
    let result = |finding: &Finding| ["ok", "note", "FAIL"][finding.grade as usize];
    let checks = Table::new(
        ["check", "result", "detail"],
        findings.iter().map(|f| row![f.check, result(f), &*f.detail]),
    );
    let read_as = match evidence.arguments.points {
        true => "The values are read as point values; cell averages read so would cap the order at 2.",
        false => {
            "The values are read as cell averages; point values read so would cap the order at 2 (see --points)."
        }
    };
    let context = [
        &format!("Reference: {}.", evidence.reference.description),
        what_to_expect(evidence.reference.roughness),
        read_as,
    ];

    let mut page = Page::new(
        &format!("Verification on {}", evidence.case.name),
        evidence.arguments.destination.plots.format(),
    );
    page.markdown(format!("**Verdict: {}**", crate::text::markdown(verdict)));
    page.table(&checks);
    page.heading("Errors");
    page.say(format!("{} {}", evidence.case.describe_problem(), context.join(" ")));
    page.table(&errors);
    if evidence.meshes.len() > 1 {
        page.figure("convergence", "Errors against the cell width", || {
            let points = evidence.meshes.iter().map(|mesh| (mesh.file.dx, mesh.rho.l1));
            Figure::new(
                1,
                [convergence::chart("", "L1 error of ρ", vec![Series::new("", Line::Marked(0), points)])],
            )
        });
    }
    page.figure("profiles", "The solutions against the reference", || profile_figure(evidence));
    page.write(output)?;
    let lines: String = findings
        .iter()
        .map(|finding| format!("{:<5} {}: {}\n", result(finding), finding.check, finding.detail))
        .collect();
    Ok(format!("{}\n{}\n\n{lines}\nVerdict: {verdict}", errors.terminal(), context.join("\n")))
}
