//! Solving one case.

use std::sync::Arc;

use arz_solver::Simulation;
use polars::prelude::DataFrame;
use serde_json::json;

use super::solve::{Watcher, solve};
use crate::case::Case;
use crate::error::Result;
use crate::options::{Effort, Options, Part};
use crate::outcome::{Breach, Outcome};
use crate::probes::Probes;
use crate::reference::Reference;
use crate::solution::{Solution, View};
use crate::table::probes;
use crate::table::runs::{self, Record};

/// The version of `summary.json`.
const FORMAT: u32 = 1;

/// A reference that several runs may have, or the reason why there is none.
pub(crate) type Shared = std::result::Result<Arc<Reference>, String>;

/// A case that has been solved, to its end time or to a breakdown.
pub struct Run {
    /// What tells it from the runs beside it.
    pub(crate) label: String,
    pub(crate) case: Case,
    pub(crate) record: Record,
    pub(crate) simulation: Simulation,
    pub(crate) probes: Probes,
    pub(crate) reference: Shared,
    earlier: Vec<Solution>,
}

impl std::fmt::Debug for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Run")
            .field("label", &self.label)
            .field("outcome", &self.outcome())
            .finish_non_exhaustive()
    }
}

/// Solves a case, and measures it against a reference: by default, the best that is [cheap](Effort::Cheap).
/// A breakdown is part of the result, not an error.
pub fn run(case: &Case, options: &Options) -> Result<Run> {
    let mut keeper = Keeper(Vec::new());
    let run = run_watched(case, options, &mut keeper)?;
    // The last is the run's own state.
    keeper.0.pop();
    Ok(Run { earlier: keeper.0, ..run })
}

struct Keeper(Vec<Solution>);

impl Watcher for Keeper {
    fn at_output(&mut self, run: &Simulation) -> Result<()> {
        self.0.push(View::Run(run).solution());
        Ok(())
    }
}

/// As [`run`], but the solutions at the output times go to the watcher.
pub(crate) fn run_watched(case: &Case, options: &Options, watcher: &mut impl Watcher) -> Result<Run> {
    let reference = Reference::choose(case, options.effort.unwrap_or(Effort::Cheap), options)?.map(Arc::new);
    Run::new(case, reference, watcher, options.meter("solving", 1).part())
}

impl Case {
    /// The outcome of [`run`] with the default options.
    pub fn run(&self) -> Result<Outcome> {
        Ok(run_watched(self, &Options::default(), &mut ())?.record.outcome)
    }
}

impl Run {
    pub(crate) fn new(
        case: &Case,
        reference: Shared,
        watcher: &mut impl Watcher,
        part: Part,
    ) -> Result<Self> {
        let finished = solve(case, watcher, part)?;
        let record = Record::new(case, Outcome::new(case, &finished, reference.as_deref().ok()));
        let (label, simulation, probes) =
            (case.settings.variant.to_string(), finished.simulation, finished.probes);
        Ok(Self { label, case: case.clone(), record, simulation, probes, reference, earlier: Vec::new() })
    }

    /// Its errors, counts, warnings, and any breakdown.
    pub fn outcome(&self) -> &Outcome {
        &self.record.outcome
    }

    /// The first breach of each bound.
    pub fn violations(&self) -> &[Breach] {
        &self.outcome().violations
    }

    /// The solution at the end time, or the last good one before a breakdown.
    pub fn solution(&self) -> Solution {
        View::Run(&self.simulation).solution()
    }

    /// The solutions at the output times before that. Only [`run`] keeps them.
    pub fn earlier_solutions(&self) -> &[Solution] {
        &self.earlier
    }

    /// Its figures as one row, with the columns of `comparison.csv`.
    pub fn table(&self) -> DataFrame {
        let labels = vec![self.case.settings.variant.to_string().into()];
        runs::table(&["variant"], [(labels, &self.record, None)].into_iter()).frame()
    }

    /// The readings of the case's probes, with the columns of `probes.csv`.
    pub fn probes(&self) -> DataFrame {
        probes::table(&self.case, &self.probes).frame()
    }

    /// What `summary.json` holds.
    pub fn summary(&self) -> serde_json::Value {
        let (case, run, outcome) = (&self.case, &self.simulation, self.outcome());
        let count = |road: usize| {
            let ([entered, left], cells) = (run.passed(road), run.cells(road));
            let on_road: f64 = cells.map(|cell| cell.dx * cell.average[0]).sum();
            json!({"road": case.road_name(road), "entered": entered, "left": left, "on_road": on_road})
        };
        let reference = self
            .reference
            .as_ref()
            .ok()
            .map(|reference| json!({"kind": reference.kind, "description": reference.description, "uncertainty": outcome.uncertainty}));
        json!({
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
            "queues": outcome.queues,
            "errors": outcome.errors,
            "reference": reference,
            "cell_stages": outcome.cell_stages,
            "limited_cells": outcome.limited_cells,
            "max_node_velocity": outcome.max_node_velocity,
            "limiting_road": outcome.limiting_road,
            "probes": outcome.probes,
            "warnings": outcome.warnings,
            "case": case.spec,
        })
    }
}
