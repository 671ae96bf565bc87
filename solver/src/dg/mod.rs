//! The DG scheme: stages, steps, and what happens when a step is rejected.
//!
//! A stage is two sweeps over the tiles, since OE needs a norm of the whole road: the first advances, and
//! the second damps, limits and surveys.

mod activity;
#[cfg(feature = "kernel-benchmarks")]
pub(crate) mod bench;
mod exits;
mod first_bounds;
mod kernels;
mod ledger;
mod mesh;
mod sources;
mod stage;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_against_plain;
mod tile;

use crate::runge_kutta::{Tableau, Trials};
use kernels::oe::RingJumps;
use kernels::positivity::Floors;
use mesh::Mesh;
use sources::Moment;
use stage::{Finish, Limiting, Tools};

use crate::basis::Polynomial;
use crate::ends::Request;
use crate::run::{Halt, Method, Run, fixed_cell};
use crate::setup::Setup;
use crate::simd::Unit;
use crate::{Breakdown, Cell, Limit, WaveSpeed};

const MAX_HALVINGS: i32 = 30;

pub(crate) struct Dg {
    mesh: Mesh,
    unit: Unit,
    modes: usize,
    floors: Floors,
    /// By kind of road.
    tools: Vec<Tools>,
    ring_jumps: Vec<RingJumps>,
    /// The roads that have a source.
    sourced: Vec<usize>,
    /// Off only to test and to time the kernels on every cell.
    skips_constants: bool,
    /// The cell width that limits the step when one α serves all roads, inverted, and its road.
    finest: (f64, usize),
    /// What is wrong with the projected data, if no step can start from them.
    unsound_start: Option<Breakdown>,
    trials: Trials,
}

impl Dg {
    /// The length of a stage's Euler step, as a fraction of the step.
    pub fn euler_fraction(setup: &Setup) -> f64 {
        Tableau::of(setup.settings.time_scheme).euler
    }

    pub fn new(setup: &Setup, run: &mut Run, unit: Unit) -> Self {
        let mesh = Mesh::new(setup, &run.ends);
        run.domain = first_bounds::sample(setup, &mesh);
        let finer = |best: (f64, usize), next: (f64, usize)| if next.0 > best.0 { next } else { best };
        let mut dg = Self {
            mesh,
            unit,
            modes: setup.settings.degree + 1,
            floors: Floors::new(&setup.settings),
            tools: setup.physics.iter().map(|physics| Tools::new(setup, physics)).collect(),
            ring_jumps: Vec::new(),
            sourced: (0..setup.kinds.len()).filter(|&road| setup.physics_of(road).has_source()).collect(),
            finest: setup.problem.roads.iter().map(|road| 1.0 / road.dx()).zip(0..).fold((0.0, 0), finer),
            skips_constants: true,
            unsound_start: None,
            trials: Trials::default(),
        };
        let limiting = if setup.settings.variant.limits() { Limiting::Global } else { Limiting::Floors };
        dg.unsound_start = dg
            .finish(setup, run, Finish { moment: None, tau: None, limiting, survey: true, watch: true })
            .err();
        if !dg.sourced.is_empty() {
            dg.find_first_drift(setup, &run.domain);
        }
        dg
    }

    fn polynomial(&self, road: usize, cell: usize) -> Polynomial {
        self.mesh.polynomial(road, cell)
    }

    /// One try at a step, of `fraction` of the usual length. In a `trial`, inner stages get only the
    /// limiter's first step.
    fn attempt(
        &mut self,
        setup: &Setup,
        run: &mut Run,
        target: f64,
        trial: bool,
        fraction: f64,
    ) -> Result<(), Halt> {
        let settings = &setup.settings;
        let tableau = Tableau::of(settings.time_scheme);
        let (limits, watch_stages) = (settings.variant.limits(), settings.limit == Limit::Stage);
        let limit_stages = limits && !trial;
        let (mut dt, mut reached) = (0.0, run.time);
        for (index, stage) in tableau.stages.iter().enumerate() {
            let (first, last) = (index == 0, index + 1 == tableau.stages.len());
            let settled = first || limit_stages || watch_stages;
            let (time, span) = (reached.min(run.time + stage.time * dt), [run.time, reached]);
            let request = match first {
                true => Request::opening(time, stage.weight),
                false => {
                    Request { time, weight: stage.weight, first, settled, span, dt, lag: tableau.lag(index) }
                }
            };
            let (pace, mut alpha) = self.resolve_ends(setup, run, &request);
            if first {
                (dt, reached) = run.plan_step(setup, self.hasten(setup, pace), fraction, target)?;
                if run.ends.has_queue() {
                    alpha = self.resolve_ends(setup, run, &Request { dt, ..request }).1;
                }
            }
            if settled {
                run.gather_local_bounds(
                    setup,
                    |road, cell| self.polynomial(road, cell),
                    first,
                    [dt, tableau.euler * dt],
                );
            }
            let moment = Moment { index, dt, time: request.time, settled };
            self.advance(setup, run, moment, alpha, limit_stages);
            run.statistics.cell_stages += setup.cells as u64;
            let limiting = match (limit_stages, trial && last) {
                (true, _) => Limiting::Stage,
                (_, true) => Limiting::Step,
                _ => Limiting::Floors,
            };
            let watch = last || watch_stages;
            let tau = settings.variant.damps().then_some(tableau.euler * dt);
            let survey = watch || settings.wave_speed == WaveSpeed::Global;
            let finished =
                self.finish(setup, run, Finish { moment: Some(moment), tau, limiting, survey, watch });
            if watch {
                run.monitor.inspect_locally(run.time, |road, cell| self.polynomial(road, cell));
            }
            finished.map_err(Halt::Broke)?;
        }
        self.book_sources();
        run.complete_step(setup, dt, reached);
        Ok(())
    }
}

impl Method for Dg {
    fn step(&mut self, setup: &Setup, run: &mut Run, target: f64) -> Result<(), Halt> {
        if let Some(breakdown) = self.unsound_start {
            return Err(Halt::Broke(breakdown));
        }
        let limits = setup.settings.variant.limits();
        let mut trial = self.trials.is_due() && limits && setup.settings.limit == Limit::Step;
        let before = (run.domain, run.monitor.violations.len(), run.statistics.max_velocity);
        let mut halvings = 0;
        loop {
            let breakdown = match self.attempt(setup, run, target, trial, libm::ldexp(1.0, -halvings)) {
                Err(Halt::Broke(breakdown)) => breakdown,
                outcome => {
                    if trial {
                        self.trials.note(true);
                    }
                    return outcome;
                }
            };
            self.restore(setup, run);
            if !limits || halvings == MAX_HALVINGS {
                return Err(Halt::Broke(breakdown));
            }
            (run.domain, run.statistics.max_velocity) = (before.0, before.2);
            run.monitor.violations.truncate(before.1);
            run.statistics.retries += 1;
            if std::mem::take(&mut trial) {
                self.trials.note(false);
            } else {
                halvings += 1;
            }
        }
    }

    fn cell(&self, setup: &Setup, road: usize, cell: usize) -> Cell {
        fixed_cell(&setup.problem.roads[road], cell, self.polynomial(road, cell), self.modes)
    }

    fn reopen(&mut self, setup: &Setup, road: usize, side: usize) {
        if side == 1 && !setup.settings.variant.damps() && setup.problem.junction_at(road, side).is_none() {
            self.mesh.mark_exit(road);
        }
    }

    fn gained(&self, setup: &Setup) -> [f64; 2] {
        self.sum_ledgers(setup)
    }
}
