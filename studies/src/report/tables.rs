//! The tables of a single run.

use arz_solver::{Bounds, Simulation, Site};

use crate::case::Case;
use crate::outcome::Outcome;
use crate::table::{Table, row};
use crate::text::{scientific, short};

pub fn overview(case: &Case, outcome: &Outcome) -> Table {
    let mut rows = vec![
        row!["status", outcome.status()],
        row!["time reached", short(outcome.time)],
        row!["steps (retries)", format!("{} ({})", outcome.steps, outcome.retries)],
        row!["bounds broken", outcome.violations.len().to_string()],
        row![
            "balance of rho, y",
            format!("{}, {}", scientific(outcome.balance.rho), scientific(outcome.balance.y))
        ],
        row![
            "largest v: data, last averages",
            format!("{}, {}", short(outcome.data_max_velocity), short(outcome.max_velocity))
        ],
    ];
    if let Some(road) = outcome.limiting_road.as_deref().filter(|_| case.problem.roads.len() > 1) {
        rows.push(row!["road that limits the step", road]);
    }
    for queue in &outcome.queues {
        rows.push(row![format!("vehicles waiting to enter road {}", queue.road), short(queue.vehicles)]);
    }
    if let Some(errors) = outcome.errors {
        let doubt = if outcome.is_uncertain(errors.rho.l1) { " (uncertain)" } else { "" };
        rows.push(row!["L1 error of rho", scientific(errors.rho.l1) + doubt]);
        rows.push(row!["L1 error of rho's averages", scientific(errors.rho.l1_averages)]);
        rows.extend(errors.v.map(|v| row!["L1 error of v", scientific(v.l1)]));
    }
    for probe in &outcome.probes {
        for (name, mae) in [("rho", probe.mae_rho), ("v", probe.mae_v)] {
            rows.extend(mae.map(|mae| {
                row![format!("mean absolute error of {name} at probe {}", probe.probe), short(mae)]
            }));
        }
    }
    Table::new(["quantity", "value"], rows)
}

pub fn violations(outcome: &Outcome) -> Table {
    let rows = outcome.violations.iter().map(|breach| {
        let site = if breach.at == Site::Node { "a node" } else { "an average" };
        let scope = if breach.bounds == Bounds::Local { ", local" } else { "" };
        row![
            format!("{}{scope}", breach.constraint),
            site,
            breach.time,
            &*breach.road,
            breach.cell,
            breach.amount
        ]
    });
    Table::new(["bound", "first broken at", "time", "road", "cell", "by"], rows)
}

/// The vehicles that went from each road to each road: what left the first, times its turning share.
pub fn junctions(run: &Simulation) -> Table {
    let (problem, mut rows) = (run.problem(), Vec::new());
    for junction in &problem.junctions {
        for (&from, shares) in junction.incoming.iter().zip(&junction.turning) {
            let (left, total) = (run.passed(from)[1], shares.iter().sum::<f64>());
            for (&to, share) in junction.outgoing.iter().zip(shares) {
                rows.push(row![
                    &*junction.name,
                    &*problem.roads[from].name,
                    &*problem.roads[to].name,
                    left * share / total
                ]);
            }
        }
    }
    Table::new(["junction", "from", "to", "vehicles"], rows)
}
