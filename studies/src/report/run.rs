//! The report of a single run.

use super::history::{History, network_figure};
use super::tables;
use crate::error::Result;
use crate::operations::run::Run;
use crate::plot::profiles::{self, Curve, MOST_ROADS, Quantity};
use crate::plot::{Chart, Figure, Format, Line, Series};
use crate::probes::Probes;
use crate::reference;
use crate::report::page::{Page, Report};
use crate::text::short;

/// More junctions or probes than this are left to their CSV files.
const SHOWN: usize = 12;

/// Every file but `solution.csv`. The history is needed for plots, and for an `animation`.
pub fn report(run: &Run, history: &History, format: Option<Format>, animation: bool) -> Result<Report> {
    let case = &run.case;
    let mut tables = vec![("summary.json", format!("{:#}\n", run.summary()))];
    if !case.problem.junctions.is_empty() {
        tables.push(("junctions.csv", tables::junctions(&run.simulation).csv()));
    }
    if !case.probes.is_empty() {
        tables.push(("probes.csv", crate::table::probes::table(case, &run.probes).csv()));
    }
    let text = format!(
        "{}\n{}",
        tables::overview(case, run.outcome()).terminal(),
        reference::describe(run.reference.as_deref())
    );
    let mut report = page(run, history, format).into_report(tables, text)?;
    if animation {
        report.files.push(("animation.gif".to_owned(), history.animation(case).gif()?));
    }
    Ok(report)
}

fn page(finished: &Run, history: &History, format: Option<Format>) -> Page {
    let (case, outcome, choice) = (&finished.case, finished.outcome(), finished.reference.as_deref());
    let (mut page, problem, run) =
        (Page::new(&format!("Run of {}", case.name), format), &case.problem, &finished.simulation);
    case.spec.description.iter().for_each(|description| page.say(description));
    page.say(format!(
        "{} Scheme: {}, on {} cells.",
        case.describe_problem(),
        case.describe_scheme(),
        problem.cells()
    ));
    page.say(reference::describe(choice));
    if let Some(failure) = &outcome.failure {
        page.say(format!("The scheme broke down {failure}. What follows is the last good state."));
    }
    page.table(&tables::overview(case, outcome));
    page.warn([outcome]);
    if !outcome.violations.is_empty() {
        page.heading("Broken bounds");
        page.table(&tables::violations(outcome));
    }
    if format.is_some() {
        page.heading("Solution");
        if problem.roads.len() > MOST_ROADS {
            page.say(format!("The profiles are those of the first {MOST_ROADS} roads."));
        }
    }
    page.figure("profiles", "The cell averages at the last time", || {
        let field = choice.ok().filter(|_| outcome.failure.is_none()).map(|reference| &*reference.field);
        let mut curves = vec![Curve::of_run(&case.settings.variant.to_string(), 0, run)];
        curves.extend(field.map(|field| Curve::of_reference(problem, field)));
        profiles::figure_with_zoom(problem, &curves, field).titled(format!("t = {}", short(run.time())))
    });
    page.figure("space-time", "The solution in space and time", || history.space_time(case));
    page.figure("trajectories", "The paths of vehicles that are equally many apart", || {
        history.trajectories.figure(problem)
    });
    if !problem.junctions.is_empty() {
        page.heading("Junctions");
        page.figure("network", "The density on the network", || network_figure(case, run));
        page.markdown(
            "The vehicles that passed from each road to each road are in [junctions.csv](junctions.csv).",
        );
        if problem.junctions.len() <= SHOWN {
            page.table(&tables::junctions(run));
        }
    }
    if !case.probes.is_empty() {
        page.heading("Probes");
        page.markdown("The readings are in [probes.csv](probes.csv).");
        page.figure("probes", "ρ and v at the probes", || probe_figure(&finished.probes));
    }
    page
}

fn probe_figure(probes: &Probes) -> Figure {
    let charts = probes.0.iter().take(SHOWN).flat_map(|track| {
        [Quantity::Density, Quantity::Velocity].into_iter().enumerate().map(|(i, quantity)| {
            let readings = || track.readings().iter().step_by(track.readings().len().div_ceil(4000).max(1));
            let computed =
                Series::new("computed", Line::Solid(0), readings().map(|r| (r.time, r.computed[i])));
            let observed = Series::new(
                "observed",
                Line::Dots(1),
                readings().filter_map(|r| Some((r.time, r.observed[i]?))),
            );
            let title = format!("probe {}, at x = {}", track.probe.name, short(track.probe.x));
            Chart::new(
                &title,
                "t",
                quantity.name(),
                [computed, observed].into_iter().filter(|series| !series.points.is_empty()),
            )
        })
    });
    Figure::new(2, charts)
}
