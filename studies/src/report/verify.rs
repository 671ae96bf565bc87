//! The report of `verify`.

use arz_solver::State;

use super::page::{Page, Report};
use crate::case::Case;
use crate::error::Result;
use crate::operations::verify::Verdict;
use crate::operations::verify::accuracy::Measured;
use crate::operations::verify::evidence::Evidence;
use crate::operations::verify::finding::{self, Finding, Grade};
use crate::operations::verify::order::what_to_expect;
use crate::operations::verify::submission::RoadValues;
use crate::plot::profiles::{self, Curve, MOST_ROADS};
use crate::plot::{Figure, Format, Line, Series, convergence};
use crate::table::{Table, row};

fn profile_figure(evidence: &Evidence) -> Figure {
    let (problem, field) = (&evidence.case.problem, &*evidence.reference.field);
    let curve = |(index, mesh): (usize, &Measured)| {
        let road = |values: &RoadValues| {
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

pub fn report(verdict: &Verdict, format: Option<Format>) -> Result<Report> {
    let (evidence, findings, all) = (&verdict.evidence, verdict.findings(), verdict.errors());
    let errors = all.select(&["file", "cells", "dx", "l1_rho", "order_l1_rho", "l2_rho", "linf_rho", "l1_v"]);
    let checks = Table::new(
        ["check", "result", "detail"],
        findings.iter().map(|f| row![f.check, f.word(), &*f.detail]),
    );
    let read_as = match evidence.finest().file.points {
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

    let mut page = Page::new(&format!("Verification on {}", evidence.case.name), format);
    page.markdown(format!("**Verdict: {}**", crate::text::markdown(&verdict.word())));
    page.table(&checks);
    page.list("How the files were read", &verdict.readings());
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
    let text = format!(
        "{}\n{}\n{}\n\n{verdict}",
        errors.terminal(),
        verdict.readings().join("\n"),
        context.join("\n")
    );
    Ok(Report {
        warnings: verdict.warnings().to_vec(),
        ..page.into_report(
            [("convergence.csv", all.csv()), ("verdict.json", format!("{:#}\n", verdict.json()))],
            text,
        )?
    })
}

/// The report when the user's program gave no solution, so that no earlier verdict stands.
pub fn failed_program(case: &Case, failure: &str) -> Result<Report> {
    let (mut page, text) =
        (Page::new(&format!("Verification on {}", case.name), None), "Verdict: FAIL (program)");
    page.markdown(format!("**{text}**"));
    page.markdown(failure.lines().map(|line| format!("    {line}\n")).collect::<String>());
    let json = finding::json(&[Finding::new("program", Grade::Fail, failure)]);
    page.into_report([("verdict.json", format!("{json:#}\n"))], text.to_owned())
}
