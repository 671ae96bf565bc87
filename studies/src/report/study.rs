//! A study's report.

use serde_yaml::Value;

use super::page::{Page, Report};
use crate::error::Result;
use crate::operations::study::Sweep;
use crate::operations::study::plan::Plan;
use crate::plot::{Chart, Fate, Figure, Format, Line, Series, SurvivalMap, convergence};
use crate::table::runs::Record;

/// The most panels in a figure, series in a panel, and rows in a map or a printed table.
const PANELS: usize = 12;
const SERIES: usize = 14;
const ROWS: usize = 240;

pub fn report(sweep: &Sweep, format: Option<Format>) -> Result<Report> {
    let (Sweep { plan, saved }, records, table) = (sweep, sweep.records(), sweep.rows());
    let figures = [
        "status",
        "l1_rho",
        "order_l1_rho",
        "mae_rho",
        "mae_v",
        "max_v",
        "violations",
        "cell_stages",
        "failure_time",
    ];
    let shown = table.select(&plan.axes.iter().map(|axis| &*axis.key).chain(figures).collect::<Vec<_>>());

    let failed = records.iter().filter(|record| record.outcome.failure.is_some()).count();
    let count = format!("{} runs of {}, of which {failed} broke down.", records.len(), plan.source.name);
    let mut page = Page::new(&format!("Study {}", plan.name), format);
    plan.description.iter().for_each(|description| page.say(description));
    page.say(&count);
    page.markdown("Every figure of every run is in [results.csv](results.csv).");
    if records.len() <= ROWS {
        page.table(&shown);
    }
    add_figures(&mut page, &Curves { plan, records: &records });
    let mut references: Vec<String> = saved.iter().map(|saved| saved.reference.clone()).collect();
    references.sort();
    references.dedup();
    references.truncate(20);
    page.list("References", &references);
    page.warn(sweep.outcomes());
    let text = if records.len() <= ROWS { format!("{}\n{count}", shown.terminal()) } else { count };
    page.into_report([("results.csv", table.csv()), ("results.tex", shown.latex())], text)
}

type Measure = fn(&Record) -> Option<f64>;

struct Curves<'a> {
    plan: &'a Plan,
    records: &'a [&'a Record],
}

impl Curves<'_> {
    /// Curves along one axis: a panel for each value of the axes `by_panel`, a series for each of the rest.
    fn panels(
        &self,
        along: Option<usize>,
        by_panel: impl Fn(usize) -> bool,
        point: impl Fn(usize) -> Option<(f64, f64)>,
    ) -> Vec<(String, Vec<Series>)> {
        let (plan, by_panel) = (self.plan, |axis: usize| Some(axis) != along && by_panel(axis));
        let by_series = |axis: usize| Some(axis) != along && !by_panel(axis);
        let series = |(index, mut runs): (usize, Vec<usize>)| {
            runs.sort_by_key(|&run| plan.runs[run].cells);
            Series::new(
                &plan.describe(runs[0], by_series),
                Line::Marked(index),
                runs.into_iter().filter_map(&point),
            )
        };
        let panel = |runs: Vec<usize>| {
            (
                plan.describe(runs[0], by_panel),
                plan.gather(runs, by_series).into_iter().take(SERIES).enumerate().map(series).collect(),
            )
        };
        let panels = plan.gather(0..self.records.len(), by_panel).into_iter().take(PANELS).map(panel);
        panels
            .filter(|(_, series): &(_, Vec<Series>)| series.iter().any(|series| !series.points.is_empty()))
            .collect()
    }

    /// Without meshes to vary: the errors against the numeric key that has the most values.
    fn sweep(&self) -> Vec<Chart> {
        let axes = &self.plan.axes;
        let numeric = (0..axes.len())
            .filter(|&axis| axes[axis].values.len() > 1 && axes[axis].values.iter().all(Value::is_number));
        let Some(along) = numeric.max_by_key(|&axis| axes[axis].values.len()) else { return Vec::new() };
        let errors: [(&str, Measure); 3] = [
            ("mean absolute error of ρ", |record| record.mae(|probe| probe.mae_rho)),
            ("mean absolute error of v", |record| record.mae(|probe| probe.mae_v)),
            ("L1 error of ρ", |record| record.l1_rho),
        ];
        let chart = |(label, error): (&str, Measure)| {
            let point = |run: usize| {
                axes[along].values[self.plan.runs[run].choices[along]].as_f64().zip(error(self.records[run]))
            };
            let (_, mut series) = self.panels(Some(along), |_| false, point).pop()?;
            series.iter_mut().for_each(|series| series.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
            Some(Chart::new("", &axes[along].key, label, series))
        };
        errors.into_iter().filter_map(chart).collect()
    }

    fn survival(&self) -> SurvivalMap {
        let plan = self.plan;
        let other = |axis: usize| plan.axes[axis].key != "scheme.variant";
        let groups = plan.gather(0..self.records.len(), other);
        let schemes = groups[0].iter().map(|&run| plan.runs[run].variant.clone()).collect();
        let fates = |runs: &Vec<usize>| {
            runs.iter().map(|&run| Fate::of(&self.records[run].outcome)).collect::<Vec<_>>()
        };
        let mut rows: Vec<_> =
            groups.iter().map(|runs| (plan.describe(runs[0], other), fates(runs))).collect();
        if rows.len() > ROWS {
            rows.sort_by_key(|row| std::cmp::Reverse(row.1.iter().copied().max()));
            rows.truncate(ROWS);
        }
        SurvivalMap { schemes, rows }
    }
}

fn add_figures(page: &mut Page, curves: &Curves) {
    let (plan, records, mesh) = (curves.plan, curves.records, curves.plan.mesh_axis());
    let of_problem = |axis: usize| !plan.axes[axis].key.starts_with("scheme");
    let figure = |charts: Vec<Chart>| Figure::new(if charts.len() == 4 { 2 } else { 3 }, charts);
    let along_mesh = |x: fn(&Record) -> f64, chart: fn(&str, &str, Vec<Series>) -> Chart| {
        let panels = curves.panels(mesh, of_problem, |run| Some((x(records[run]), records[run].l1_rho?)));
        figure(panels.into_iter().map(|(title, series)| chart(&title, "L1 error of ρ", series)).collect())
    };
    if plan.gather(0..records.len(), |axis| Some(axis) != mesh).len() > SERIES {
        page.say(format!(
            "A figure shows at most {PANELS} panels of {SERIES} curves, and the map its worst {ROWS} rows."
        ));
    }
    match mesh {
        Some(_) => page.figure("convergence", "Errors against the cell width", || {
            along_mesh(|r| r.dx, convergence::chart)
        }),
        None => page.figure("sweep", "Errors against the varied key", || figure(curves.sweep())),
    }
    page.figure("work-precision", "Errors against work", || {
        along_mesh(|r| r.outcome.cell_stages as f64, convergence::work_chart)
    });
    page.figure("breakdowns", "Where each variant breaks down", || Figure::new(1, [curves.survival()]));
}
