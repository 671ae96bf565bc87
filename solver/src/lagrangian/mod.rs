//! The scheme whose cells move with the traffic.
//!
//! A node keeps its mass, w and c. Only its *stretch* changes: the width that its cell would have at the node's
//! density. Waves run backwards through the traffic, so a cell's front moves with the first node of the cell ahead,
//! and a stage is one pass from the front of a road to its rear. `docs/lagrangian.md` states the scheme.

mod layout;
mod mesh;
mod nodes;
mod one_speed;
mod stage;
mod survey;
#[cfg(test)]
mod tests;
mod tile;
mod train;

use std::sync::OnceLock;

use self::layout::Layout;
use self::tile::Step;
use self::train::Train;
use crate::monitor::Place;
use crate::pace::Pace;
use crate::run::{Halt, Method, Run};
use crate::runge_kutta::{Tableau, Trials};
use crate::setup::Setup;
use crate::simd::Unit;
use crate::{Boundary, Bounds, Breakdown, Cause, Cell, Constraint, InvalidInput, Limit, Problem, Settings};

const MAX_HALVINGS: i32 = 20;
/// The slack of bounds that are known, and not sampled, relative to the data.
const ROUND_OFF: f64 = 1e-12;

pub(crate) struct Lagrangian {
    trains: Vec<Train>,
    /// Each road's cells as they lie on it now. Steps do not need them.
    layouts: Vec<OnceLock<Layout>>,
    unit: Unit,
    /// The time up to which there are cells for all the traffic that can enter.
    horizon: f64,
    trials: Trials,
}

/// Refuses what the scheme cannot do.
pub(crate) fn check(problem: &Problem, settings: &Settings) -> Result<(), InvalidInput> {
    let refuse = |what: &str| {
        let scope = "it solves rings and roads with free ends, without sources; use bp-oedg";
        Err(InvalidInput::new(format!("the variant lagrangian cannot take {what}: {scope}")))
    };
    if let Some(junction) = problem.junctions.first() {
        return refuse(&format!("the junction `{}`", junction.name));
    }
    for road in &problem.roads {
        let is_set = |end: &Boundary| !matches!(end, Boundary::Free | Boundary::Periodic);
        let obstacle = match road.ends.iter().position(is_set) {
            _ if road.forcing.is_some() => "the manufactured sources on",
            _ if road.relaxation.is_some() => "the relaxation on",
            Some(side) => ["the prescribed left end of", "the prescribed right end of"][side],
            None => continue,
        };
        return refuse(&format!("{obstacle} road `{}`", road.name));
    }
    if settings.watch == Bounds::Local {
        return Err(InvalidInput::new("watch is local, but the variant lagrangian has global bounds alone"));
    }
    Ok(())
}

impl Lagrangian {
    pub fn new(setup: &Setup, run: &mut Run, unit: Unit, horizon: f64) -> Result<Self, InvalidInput> {
        let roads = 0..setup.problem.roads.len();
        let meshes: Vec<_> = roads.clone().map(|road| mesh::Mesh::new(setup, road)).collect();
        let speeds = meshes.iter().fold(setup.data.speeds, |speeds, mesh| mesh.widen(speeds));
        let is_known = setup.problem.roads.iter().all(|road| road.initial.is_stepwise());
        let slack = if is_known { ROUND_OFF * setup.data.speed_scale } else { setup.slack[0] };
        let speeds = [(speeds[0] - slack).max(0.0), speeds[1] + slack];
        (run.domain.0[0], run.v_max) = (speeds[0], speeds[1]);
        let trains = meshes.iter().map(|mesh| Train::new(setup, mesh, speeds, horizon, unit));
        let method = Self {
            trains: trains.collect::<Result<_, _>>()?,
            layouts: roads.map(|_| OnceLock::new()).collect(),
            unit,
            horizon,
            trials: Trials::default(),
        };
        method.watch(setup, run);
        Ok(method)
    }

    /// One try at a step, of `fraction` of the usual length. In a `trial`, only the last stage is limited.
    fn attempt(
        &mut self,
        setup: &Setup,
        run: &mut Run,
        target: f64,
        trial: bool,
        fraction: f64,
    ) -> Result<(), Halt> {
        let mut pace = Pace::STILL;
        for (road, train) in self.trains.iter().enumerate() {
            pace.merge(Pace { speed: 0.0, rate: train.rate(), road });
        }
        let (dt, reached) = run.plan_step(setup, pace, fraction, target)?;
        let tableau = Tableau::of(setup.settings.time_scheme);
        let step = Step { tableau, dt, trial, stable: setup.settings.stable_cfl() };
        run.statistics.cell_stages += (tableau.stages.len() * setup.cells) as u64;
        for road in 0..self.trains.len() {
            if let Err(slot) = self.trains[road].try_step(&step, &mut run.statistics.limited_cells) {
                self.trains.iter_mut().for_each(Train::reject);
                // Finding the cell on the road is slow, and only the last attempt needs it.
                let is_last = fraction <= libm::ldexp(1.0, -MAX_HALVINGS);
                let cell = if is_last { self.layout(setup, road).row_of(slot) } else { 0 };
                return Err(Halt::Broke(Breakdown { time: run.time, road, cell, cause: Cause::OutOfBounds }));
            }
        }
        self.trains.iter_mut().for_each(|train| train.accept(reached));
        self.layouts.iter_mut().for_each(|layout| drop(layout.take()));
        self.watch(setup, run);
        run.complete_step(setup, dt, reached);
        Ok(())
    }

    /// Shows the monitor the slowest and the fastest node.
    fn watch(&self, setup: &Setup, run: &mut Run) {
        for (road, train) in self.trains.iter().enumerate() {
            let speeds = train.speeds();
            run.statistics.max_velocity = run.statistics.max_velocity.max(speeds[1]);
            let breaches = [run.domain.0[0] - speeds[0], speeds[1] - run.v_max];
            for (side, constraint) in [Constraint::VMin, Constraint::VMax].into_iter().enumerate() {
                run.monitor.inspect_speed(constraint, breaches[side], || {
                    let cell = self.layout(setup, road).row_of(train.extreme(side));
                    Place { time: run.time, road, cell }
                });
            }
        }
    }

    fn layout(&self, setup: &Setup, road: usize) -> &Layout {
        self.layouts[road].get_or_init(|| Layout::new(&self.trains[road], &setup.problem.roads[road]))
    }

    /// Solves again from the start, with cells for the traffic that enters up to a later time.
    fn replay(&mut self, setup: &Setup, run: &mut Run, horizon: f64) -> Result<(), Halt> {
        let mut again = Run::new(setup);
        let mut method = Self::new(setup, &mut again, self.unit, horizon).map_err(|_| Halt::Stalled)?;
        while again.time < run.time {
            method.step(setup, &mut again, run.time)?;
        }
        *self = method;
        Ok(())
    }
}

impl Method for Lagrangian {
    fn step(&mut self, setup: &Setup, run: &mut Run, target: f64) -> Result<(), Halt> {
        if target > self.horizon && !setup.problem.roads.iter().all(|road| road.is_periodic()) {
            self.replay(setup, run, target.max(2.0 * self.horizon))?;
        }
        let mut trial = self.trials.is_due() && setup.settings.limit == Limit::Step;
        let mut halvings = 0;
        loop {
            let outcome = self.attempt(setup, run, target, trial, libm::ldexp(1.0, -halvings));
            let broke = matches!(outcome, Err(Halt::Broke(_)));
            if trial {
                self.trials.note(!broke);
            }
            if !broke || halvings == MAX_HALVINGS {
                return outcome;
            }
            run.statistics.retries += 1;
            halvings += i32::from(!std::mem::take(&mut trial));
        }
    }

    fn cell_count(&self, setup: &Setup, road: usize) -> usize {
        self.layout(setup, road).len()
    }

    fn cell(&self, setup: &Setup, road: usize, cell: usize) -> Cell {
        self.layout(setup, road).cell(&self.trains[road], cell)
    }

    fn locate(&self, setup: &Setup, road: usize, x: f64) -> usize {
        self.layout(setup, road).locate(x)
    }

    fn passed(&self, setup: &Setup, road: usize) -> Option<[[f64; 2]; 2]> {
        Some(self.layout(setup, road).passed(&self.trains[road], &setup.problem.roads[road]))
    }

    fn drift(&self, setup: &Setup) -> f64 {
        self.trains
            .iter()
            .zip(&setup.problem.roads)
            .map(|(train, road)| layout::drift(train, road))
            .fold(0.0, f64::max)
    }

    fn gained(&self, _setup: &Setup) -> [f64; 2] {
        [0.0; 2]
    }
}
