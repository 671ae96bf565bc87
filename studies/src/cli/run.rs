//! `arz run`.

pub mod history;
mod report;
pub mod tables;

use arz_solver::Simulation;
use indicatif::ProgressBar;
use serde_json::json;

use self::history::History;
use super::options::{Destination, Machine, MeshedCase};
use super::solution::{self, SolutionFile};
use crate::case::Case;
use crate::console;
use crate::error::{Error, Result};
use crate::outcome::{Outcome, Watcher};
use crate::reference::{self, Choice, Effort, Reference};

/// The version of `summary.json`.
const FORMAT: u32 = 1;

/// Solve one case
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz run example-5.2 --out out
  arz run example-5.3-t2a --preset paper --set model.gamma=1 --cells 150 --out out
  arz run example-5.7-ghmw --cells 30 --gif --out out")]
pub struct Arguments {
    #[command(flatten)]
    case: MeshedCase,
    #[command(flatten)]
    destination: Destination,
    /// Also write animation.gif
    #[arg(long, alias = "animate")]
    gif: bool,
    /// How far to go for a reference
    #[arg(long, default_value = "cheap", value_name = "EFFORT")]
    reference: Effort,
}

/// Moves a bar on by up to 1000 as a run proceeds.
pub struct Progress<'a> {
    bar: Option<&'a ProgressBar>,
    end_time: f64,
    shown: u64,
}

impl<'a> Progress<'a> {
    pub fn new(bar: Option<&'a ProgressBar>, case: &Case) -> Self {
        Self { bar: bar.filter(|bar| !bar.is_hidden()), end_time: case.problem.end_time, shown: 0 }
    }
}

impl Watcher for Progress<'_> {
    fn after_step(&mut self, run: &Simulation) {
        if let Some(bar) = self.bar {
            let reached = (1000.0 * run.time() / self.end_time) as u64;
            bar.inc(reached - std::mem::replace(&mut self.shown, reached));
        }
    }
}

struct Recorder<'a> {
    progress: Progress<'a>,
    history: Option<History>,
    file: SolutionFile,
}

impl Watcher for Recorder<'_> {
    fn after_step(&mut self, run: &Simulation) {
        self.progress.after_step(run);
        self.history.iter_mut().for_each(|history| history.after_step(run));
    }

    fn at_output(&mut self, run: &Simulation) -> Result<()> {
        self.history.iter_mut().try_for_each(|history| history.at_output(run))?;
        self.file.write(run.problem(), run.time(), |road, cell| run.cell(road, cell).average)
    }
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let source = arguments.case.open(machine)?;
    let case = source.case(&[])?;
    let (is_network, has_probes) = (!case.problem.junctions.is_empty(), !case.probes.is_empty());
    let wanted = |names: &[(&'static str, bool)]| {
        names.iter().filter(|name| name.1).map(|name| name.0).collect::<Vec<_>>()
    };
    let optional = wanted(&[
        ("junctions.csv", is_network),
        ("probes.csv", has_probes),
        ("animation.gif", arguments.gif),
    ]);
    let figures =
        wanted(&[("profiles", true), ("space-time", true), ("network", is_network), ("probes", has_probes)]);
    let files = [&[solution::NAME, "summary.json", "report.md"], &optional[..]].concat();
    let mut output = arguments.destination.open(&files, &figures, &source.inputs())?;
    let (simulation, format) = (case.start()?, arguments.destination.plots.format());
    let choice = Reference::choose(&case, arguments.reference)?;

    let bar = console::progress("solving", 1000);
    let history = (format.is_some() || arguments.gif).then(History::default);
    let mut recorder = Recorder {
        progress: Progress::new(Some(&bar), &case),
        history,
        file: SolutionFile::create(&mut output)?,
    };
    let finished = case.follow(simulation, &mut recorder)?;
    bar.finish_and_clear();
    recorder.file.finish()?;
    let (history, outcome) =
        (recorder.history.unwrap_or_default(), Outcome::new(&case, &finished, choice.as_ref().ok()));

    output.write("summary.json", summary(&case, (&finished.simulation, &outcome), &choice))?;
    if is_network {
        output.write("junctions.csv", tables::junctions(&finished.simulation).csv())?;
    }
    if has_probes {
        output.write("probes.csv", tables::probes(&case, &finished.probes).csv())?;
    }
    if arguments.gif {
        output.write("animation.gif", history.animation(&case).gif()?)?;
    }
    report::page(&case, (&finished, &outcome), &choice, &history, format).write(&mut output)?;
    output.commit()?;
    console::print(&format!(
        "{}\n{}",
        tables::overview(&case, &outcome).terminal(),
        reference::describe(&choice)
    ))?;
    outcome
        .failure
        .map_or(Ok(()), |failure| Err(Error::Breakdown(format!("the scheme broke down {failure}"))))
}

fn summary(case: &Case, (run, outcome): (&Simulation, &Outcome), choice: &Choice) -> String {
    let count = |road: usize| {
        let ([entered, left], cells) = (run.passed(road), run.cells(road));
        let on_road: f64 = cells.map(|cell| cell.dx * cell.average[0]).sum();
        json!({"road": case.road_name(road), "entered": entered, "left": left, "on_road": on_road})
    };
    let reference = choice
        .as_ref()
        .ok()
        .map(|reference| json!({"kind": reference.kind, "description": reference.description}));
    let summary = json!({
        "format": FORMAT,
        "status": outcome.status(),
        "time": outcome.time,
        "steps": outcome.steps,
        "retries": outcome.retries,
        "solve_seconds": outcome.solve_seconds,
        "failure": outcome.failure,
        "violations": outcome.violations,
        "balance": outcome.balance,
        "vehicles": (0..case.problem.roads.len()).map(count).collect::<Vec<_>>(),
        "errors": outcome.errors,
        "reference": reference,
        "cell_stages": outcome.cell_stages,
        "limited_cells": outcome.limited_cells,
        "max_node_velocity": outcome.max_node_velocity,
        "limiting_road": outcome.limiting_road,
        "probes": outcome.probes,
        "warnings": outcome.warnings,
        "case": case.spec,
    });
    format!("{summary:#}\n")
}
