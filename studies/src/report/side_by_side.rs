//! The reports of `converge` and `compare`.

use super::page::{Page, Report};
use crate::error::Result;
use crate::operations::run::Run;
use crate::operations::side_by_side::Comparison;
use crate::plot::profiles::{self, Curve};
use crate::plot::{Figure, Format, Line, Series, convergence};
use crate::reference;
use crate::table::runs::Record;

/// The columns that fit a page. LaTeX goes without the last.
const BY_MESH: [&str; 9] = [
    "cells",
    "dx",
    "status",
    "l1_rho",
    "order_l1_rho",
    "l1_averages_rho",
    "order_l1_averages_rho",
    "linf_rho",
    "note",
];
const BY_SCHEME: [&str; 10] = [
    "variant",
    "status",
    "l1_rho",
    "l1_averages_rho",
    "total_variation",
    "max_v",
    "violations",
    "balance_rho",
    "cell_stages",
    "note",
];

/// The solutions that reached the end time, against any reference.
fn profile_figure(runs: &[Run]) -> Figure {
    let (problem, field) =
        (&runs[0].case.problem, runs[0].reference.as_deref().ok().map(|reference| &*reference.field));
    let finished = runs.iter().enumerate().filter(|(_, run)| run.outcome().failure.is_none());
    let curves = finished.map(|(index, run)| Curve::of_run(&run.label, index, &run.simulation));
    let curves: Vec<Curve> = curves.chain(field.map(|field| Curve::of_reference(problem, field))).collect();
    profiles::figure_with_zoom(problem, &curves, field)
}

/// A sentence on the first run's reference, and one on any other.
fn references(runs: &[Run]) -> String {
    let of = |run: &Run| reference::describe(run.reference.as_deref());
    let other = runs.iter().find(|run| of(run) != of(&runs[0]));
    other.map_or(of(&runs[0]), |run| format!("{} But {} solves another problem, since only lagrangian follows what has left through a free end. {}", of(&runs[0]), run.label, of(run)))
}

fn finish(
    mut page: Page,
    Comparison { runs, table, .. }: &Comparison,
    [csv, tex]: [&'static str; 2],
    shown: &[&str],
) -> Result<Report> {
    page.warn(runs.iter().map(Run::outcome));
    let text = format!("{}\n{}", table.select(shown).terminal(), references(runs));
    page.into_report([(csv, table.csv()), (tex, table.select(&shown[..shown.len() - 1]).latex())], text)
}

pub fn convergence(result: &Comparison, format: Option<Format>) -> Result<Report> {
    let (runs, finest) = (&result.runs, &result.runs[result.runs.len() - 1].case);
    let mut page = Page::new(&format!("Convergence on {}", finest.name), format);
    let reference = reference::describe(runs[0].reference.as_deref());
    page.say(format!("{} Scheme: {}. {reference}", finest.describe_problem(), finest.describe_scheme()));
    page.table(&result.table.select(&BY_MESH));
    if runs[0].reference.is_ok() {
        page.figure("convergence", "Errors against the cell width", || {
            let points = |error: fn(&Record) -> Option<f64>| {
                runs.iter().filter_map(move |run| Some((run.record.dx, error(&run.record)?)))
            };
            let solution = Series::new("solution", Line::Marked(0), points(|record| record.l1_rho));
            let averages =
                Series::new("cell averages", Line::Marked(1), points(|record| record.outcome.l1_averages()));
            Figure::new(1, [convergence::chart("", "L1 error of ρ", vec![solution, averages])])
        });
        page.figure("profiles", "The solutions at the end time", || profile_figure(runs));
    }
    finish(page, result, ["convergence.csv", "convergence.tex"], &BY_MESH)
}

pub fn comparison(result: &Comparison, format: Option<Format>) -> Result<Report> {
    let (runs, case) = (&result.runs, &result.runs[0].case);
    let mut page = Page::new(&format!("Schemes compared on {}", case.name), format);
    let reference = references(runs);
    page.say(format!("{} {} cells. {reference}", case.describe_problem(), case.problem.cells()));
    page.table(&result.table.select(&BY_SCHEME));
    page.figure("profiles", "The solutions that reached the end time", || profile_figure(runs));
    page.list("Schemes", &runs.iter().map(|run| run.case.describe_scheme()).collect::<Vec<_>>());
    finish(page, result, ["comparison.csv", "comparison.tex"], &BY_SCHEME)
}
