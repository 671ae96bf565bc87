//! The figures that tables show about a run.

use arz_solver::{
    Balance, Bounds, Breakdown, Constraint, Preset, Relaxation, Settings, Simulation, Site, Variant,
};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::failure::Failure;
use crate::measure::{self, Errors, ROUND_OFF, SUPPORT};
use crate::probes::{Mismatch, Probes};
use crate::reference::Reference;
use crate::text::short;

/// A run that has ended.
pub(crate) struct Finished {
    pub simulation: Simulation,
    pub breakdown: Option<Breakdown>,
    pub probes: Probes,
    /// The wall time of the time loop.
    pub seconds: f64,
}

/// The first breach of one bound, at one kind of site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Breach {
    /// The bound.
    pub constraint: Constraint,
    /// Whether it is the global bound or the cell's local one.
    // Saved runs of format 1 may lack it.
    #[serde(default = "global")]
    pub bounds: Bounds,
    /// At a node or in an average.
    pub at: Site,
    /// The start of the step in which it happened.
    pub time: f64,
    /// The road's name.
    pub road: String,
    /// The cell, counted from 0.
    pub cell: usize,
    /// How far beyond the bound, in the bounded quantity's own unit.
    #[serde(deserialize_with = "unbounded")]
    pub amount: f64,
}

fn global() -> Bounds {
    Bounds::Global
}

/// JSON writes an infinity as null.
fn unbounded<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::INFINITY))
}

/// The vehicles of a demand that are still waiting to enter a road.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Queue {
    /// The road's name.
    pub road: String,
    /// How many.
    pub vehicles: f64,
}

/// The figures of one run.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The time reached.
    pub time: f64,
    /// Completed steps.
    pub steps: u64,
    /// Attempts at a step that were thrown away.
    pub retries: u64,
    /// The wall time of the time loop alone.
    pub solve_seconds: f64,
    /// The breakdown, if there was one.
    pub failure: Option<Failure>,
    /// The first breach of each bound.
    pub violations: Vec<Breach>,
    /// How well ρ and y are accounted for.
    pub balance: Balance,
    /// The errors at the end time; `None` without a reference, or after a breakdown.
    pub errors: Option<Errors>,
    /// The reference's own L1 error in ρ, estimated on the high side.
    #[serde(default)]
    pub uncertainty: Option<f64>,
    /// The queues at the time reached.
    #[serde(default)]
    pub queues: Vec<Queue>,
    pub(crate) cell_stages: u64,
    pub(crate) limited_cells: u64,
    /// Over nodes and time.
    #[serde(deserialize_with = "unbounded")]
    pub(crate) max_node_velocity: f64,
    /// Over the last cell averages.
    #[serde(deserialize_with = "unbounded")]
    pub(crate) max_velocity: f64,
    #[serde(deserialize_with = "unbounded")]
    pub(crate) data_max_velocity: f64,
    pub(crate) total_variation: f64,
    /// The road that asked for the shortest step.
    pub(crate) limiting_road: Option<String>,
    /// L1 errors of ρ up to this size are round-off, or are the reference's own.
    pub(crate) error_floor: f64,
    pub(crate) probes: Vec<Mismatch>,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
}

impl Outcome {
    pub(crate) fn new(case: &Case, finished: &Finished, reference: Option<&Reference>) -> Self {
        let (run, name) = (&finished.simulation, |road: usize| case.road_name(road).to_owned());
        let (statistics, roads) = (run.statistics(), 0..case.problem.roads.len());
        let cells = || roads.clone().flat_map(|road| run.cells(road));
        let speeds = |road| run.cells(road).map(move |cell| cell.state(case.problem.model_of(road)).v);
        let vehicles: f64 = cells().map(|cell| cell.dx * cell.average[0]).sum();
        let breach = |v: &arz_solver::Violation| Breach {
            constraint: v.constraint,
            bounds: v.bounds,
            at: v.at,
            time: v.time,
            road: name(v.road),
            cell: v.cell,
            amount: v.amount,
        };
        let queue = |road: usize| Queue { road: name(road), vehicles: run.entrance(road).queue };
        let completed = finished.breakdown.is_none();
        Self {
            time: run.time(),
            steps: statistics.steps,
            retries: statistics.retries,
            solve_seconds: finished.seconds,
            failure: finished.breakdown.map(|breakdown| Failure::new(&case.problem, breakdown)),
            violations: run.violations().iter().map(breach).collect(),
            balance: run.balance(),
            errors: reference
                .filter(|_| completed)
                .map(|reference| measure::errors(case, run, &*reference.field)),
            queues: roads.clone().map(queue).filter(|queue| queue.vehicles > 0.0).collect(),
            cell_stages: statistics.cell_stages,
            limited_cells: statistics.limited_cells,
            max_node_velocity: statistics.max_velocity,
            max_velocity: roads.clone().flat_map(speeds).fold(0.0, f64::max),
            data_max_velocity: if case.settings.variant == Variant::Lagrangian {
                run.data().speeds[1]
            } else {
                run.data().v[1]
            },
            total_variation: roads
                .clone()
                .map(|road| measure::total_variation(run.cells(road).map(|cell| cell.average[0])))
                .sum(),
            limiting_road: statistics.shortest_step.map(|(_, road)| name(road)),
            error_floor: reference.map_or(ROUND_OFF * vehicles, |reference| reference.floor(vehicles)),
            uncertainty: reference.map(|reference| reference.uncertainty + ROUND_OFF * vehicles),
            probes: if completed { finished.probes.mismatches() } else { Vec::new() },
            warnings: [case.warnings(), run_warnings(case, run)].concat(),
        }
    }

    pub(crate) fn status(&self) -> &'static str {
        if self.failure.is_some() { "failed" } else { "ok" }
    }

    /// The error that tables call `l1_rho`: that of the averages where they are all there is.
    pub(crate) fn l1_rho(&self, case: &Case) -> Option<f64> {
        self.errors.map(|e| if case.settings.variant.is_baseline() { e.rho.l1_averages } else { e.rho.l1 })
    }

    /// Whether the reference's own error may be much of the one that was measured.
    pub(crate) fn is_uncertain(&self, error: f64) -> bool {
        error > self.error_floor && self.uncertainty.is_some_and(|uncertainty| error < SUPPORT * uncertainty)
    }

    pub(crate) fn l1_averages(&self) -> Option<f64> {
        self.errors.map(|errors| errors.rho.l1_averages)
    }

    /// Whether the run ended, with no bound broken.
    pub(crate) fn in_bounds(&self) -> bool {
        self.failure.is_none() && self.violations.is_empty()
    }
}

fn run_warnings(case: &Case, run: &Simulation) -> Vec<String> {
    let lifted = run
        .data()
        .vacuum_floor
        .filter(|_| case.settings.variant != Variant::Lagrangian)
        .map(|floor| format!("vacuum in the data is lifted to a floor of rho = {}", short(floor)));
    let blocked = run.statistics().blockage.map(|blockage| {
        format!(
            "at t = {}, road `{}` is empty and its fixed priority blocks the other roads at junction `{}`",
            short(blockage.time),
            case.road_name(blockage.road),
            case.problem.junctions[blockage.junction].name
        )
    });
    let entrances =
        (0..case.problem.roads.len()).flat_map(|road| entrance_warnings(case.road_name(road), run, road));
    lifted
        .into_iter()
        .chain(blocked)
        .chain(entrances)
        .chain(splitting_warning(case, run))
        .chain(overshoot_note(case, run))
        .collect()
}

/// Relaxation that is split off loses the scheme's order, unless it is so stiff that only its limit matters.
fn splitting_warning(case: &Case, run: &Simulation) -> Option<String> {
    let mut times = case.problem.roads.iter().filter_map(|road| Some(road.relaxation.as_ref()?.time()));
    let time = times.find(|time| (Relaxation::MILD..1e3).contains(&(run.euler_step() / time)))?;
    (!case.settings.variant.is_baseline() && !case.problem.is_forced()).then(|| {
        format!(
            "the steps are too long to resolve the relaxation time {}, which leaves an error of first order or less; \
             more cells or a lower scheme.cfl bring the full order back",
            short(time)
        )
    })
}

/// Fixed cells mix drivers, and the mixture is too fast. Lifted vacuum has no speed to speak of.
fn overshoot_note(case: &Case, run: &Simulation) -> Option<String> {
    let (data, problem) = (run.data(), &case.problem);
    Simulation::suits(problem, &Settings::new(Preset::Robust, Variant::Lagrangian, 2)).ok()?;
    let (limit, thin) =
        (1.05 * data.speeds[1] + 1e-8 * data.speed_scale, 1e3 * data.vacuum_floor.unwrap_or(0.0));
    let mut states = (0..problem.roads.len())
        .flat_map(|road| run.cells(road).map(move |cell| cell.state(problem.model_of(road))));
    (case.settings.variant != Variant::Lagrangian && states.any(|state| state.rho > thin && state.v > limit)).then(|| {
        format!(
            "v is more than 5% above {}, which this traffic cannot exceed, because fixed cells mix drivers; the variant \
             lagrangian has no such overshoot",
            short(data.speeds[1])
        )
    })
}

fn entrance_warnings(name: &str, run: &Simulation, road: usize) -> impl Iterator<Item = String> {
    let entrance = run.entrance(road);
    let uncongested = entrance.uncongested.map(|time| {
        format!(
            "at t = {}, the flow into road `{name}` is not congested, so q alone does not determine the solution; \
             give w or v beside it",
            short(time)
        )
    });
    let refused = (entrance.turned_away > ROUND_OFF * run.passed(road)[0]).then(|| {
        format!(
            "road `{name}` had no room for {} vehicles of the imposed flow, which were turned away; with w beside q \
             they would queue",
            short(entrance.turned_away)
        )
    });
    uncongested.into_iter().chain(refused)
}
