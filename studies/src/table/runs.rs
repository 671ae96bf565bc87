//! The columns that `converge`, `compare` and `study` share.

use serde::{Deserialize, Serialize};

use super::{Entry, Table, row};
use crate::case::Case;
use crate::measure::order;
use crate::outcome::Outcome;
use crate::probes::Mismatch;

/// One run, as a row of a table.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// The widest cell.
    pub dx: f64,
    pub l1_rho: Option<f64>,
    pub outcome: Outcome,
}

impl Record {
    pub fn new(case: &Case, outcome: Outcome) -> Self {
        Self { dx: case.dx(), l1_rho: outcome.l1_rho(case), outcome }
    }

    /// The errors that get an order: `l1_rho`, then that of the averages.
    fn ordered_errors(&self) -> [Option<f64>; 2] {
        [self.l1_rho, self.outcome.l1_averages()]
    }

    pub fn orders_from(&self, coarser: &Self) -> [Option<f64>; 2] {
        let (fine, coarse) = (self.ordered_errors(), coarser.ordered_errors());
        [0, 1].map(|i| order((coarser.dx, coarse[i]?), (self.dx, fine[i]?), self.outcome.error_floor))
    }

    fn note(&self) -> Option<String> {
        let at_round_off =
            self.ordered_errors().iter().flatten().any(|&error| error <= self.outcome.error_floor);
        let failure = self.outcome.failure.as_ref().map(ToString::to_string);
        let is_uncertain = self.l1_rho.is_some_and(|error| self.outcome.is_uncertain(error));
        let doubt =
            is_uncertain.then_some("the reference's uncertainty does not support this error or its order");
        failure.or(at_round_off
            .then_some(if self.l1_rho > Some(self.outcome.error_floor) {
                "the error of the averages is at round-off, so it has no order"
            } else {
                "an error is zero or at round-off, so it has no order"
            })
            .or(doubt)
            .map(str::to_owned))
    }

    /// The mean absolute error over all probes' observations.
    pub fn mae(&self, of: impl Fn(&Mismatch) -> Option<f64>) -> Option<f64> {
        let parts =
            self.outcome.probes.iter().filter_map(|probe| Some((of(probe)?, probe.observations as f64)));
        let (sum, count) = parts.fold((0.0, 0.0), |(sum, count), (mae, n)| (sum + mae * n, count + n));
        (count > 0.0).then(|| sum / count)
    }
}

const HEADINGS: &str = "dx status l1_rho order_l1_rho l1_averages_rho order_l1_averages_rho l2_rho linf_rho l1_v \
    mae_rho mae_v steps retries cell_stages max_v total_variation violations balance_rho balance_y failure_time \
    solve_seconds note";

/// A row for each run: its labels, its figures, and its orders against the run that is next coarser.
pub fn table<'a>(
    labels: &[&str],
    runs: impl Iterator<Item = (Vec<Entry>, &'a Record, Option<&'a Record>)>,
) -> Table {
    let rows = runs.map(|(mut entries, record, coarser)| {
        let (outcome, errors) = (&record.outcome, record.outcome.errors);
        let orders = coarser.map_or([None; 2], |coarser| record.orders_from(coarser));
        entries.extend(row![
            record.dx,
            outcome.status(),
            record.l1_rho,
            orders[0],
            outcome.l1_averages(),
            orders[1]
        ]);
        entries.extend(row![
            errors.map(|e| e.rho.l2),
            errors.map(|e| e.rho.linf),
            errors.and_then(|e| e.v).map(|v| v.l1)
        ]);
        entries.extend(row![record.mae(|probe| probe.mae_rho), record.mae(|probe| probe.mae_v)]);
        entries.extend(row![
            outcome.steps,
            outcome.retries,
            outcome.cell_stages,
            outcome.max_velocity,
            outcome.total_variation
        ]);
        entries.extend(row![outcome.violations.len(), outcome.balance.rho, outcome.balance.y]);
        entries.extend(row![
            outcome.failure.as_ref().map(|failure| failure.time),
            outcome.solve_seconds,
            record.note()
        ]);
        entries
    });
    Table::new(labels.iter().copied().chain(HEADINGS.split_whitespace()), rows).ending_in_text()
}

/// The labels of such a table, and the figures that fit a screen.
pub fn brief(table: &Table) -> Table {
    let labels = &table.headings[..table.headings.len() - HEADINGS.split_whitespace().count()];
    let figures = ["status", "l1_rho", "order_l1_rho", "linf_rho", "mae_rho", "mae_v", "violations", "note"];
    table.select(&labels.iter().map(String::as_str).chain(figures).collect::<Vec<_>>())
}
