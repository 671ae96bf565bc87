//! The first-order baselines: Godunov's scheme and Glimm's random choice.

use crate::basis::{MAX_MODES, Polynomial};
use crate::domain::Domain;
use crate::ends::{Inside, Request};
use crate::flux::face_speed;
use crate::monitor::{Place, diagnose};
use crate::projection::project;
use crate::run::{Halt, Method, Run, fixed_cell};
use crate::setup::Setup;
use crate::sum::Sum;
use crate::{Boundary, Breakdown, Cause, Cell, Conserved, Model, State, Variant, WaveSpeed};

/// Glimm's scheme can sample true vacuum, which is lifted to this fraction of the largest density.
const SAMPLED_VACUUM: f64 = 1e-150;

/// A cell in both sets of variables. Godunov's scheme updates the first and Glimm's the second, so that
/// neither pays a conversion's round-off in what it preserves.
#[derive(Clone, Copy)]
struct Average {
    u: Conserved,
    state: State,
}

impl Average {
    fn from_conserved(model: &Model, u: Conserved) -> Self {
        Self { u, state: model.state(u) }
    }

    fn from_state(model: &Model, state: State) -> Self {
        Self { u: model.conserved(state), state }
    }

    fn polynomial(&self) -> Polynomial {
        self.u.map(|mean| std::array::from_fn::<_, MAX_MODES, _>(|m| if m == 0 { mean } else { 0.0 }))
    }
}

pub(crate) struct Baseline {
    roads: Vec<Vec<Average>>,
    next: Vec<Vec<Average>>,
    /// What sources have added of ρ and y.
    gained: [Sum; 2],
}

impl Inside for Baseline {
    fn trace(&self, road: usize, side: usize) -> Conserved {
        let cells = &self.roads[road];
        cells[side * (cells.len() - 1)].u
    }

    fn mean(&self, road: usize, side: usize) -> Conserved {
        self.trace(road, side)
    }
}

impl Baseline {
    pub fn new(setup: &Setup, run: &mut Run) -> Self {
        let mut roads = Vec::new();
        for (place, road) in setup.problem.roads.iter().enumerate() {
            let (model, data) = (setup.model(place), &setup.data);
            let cell = |index: usize| {
                let mean = Average::from_conserved(model, project(model, data, road, index, 1).map(|u| u[0]));
                // Averaging over a contact raises v, which Glimm's scheme is meant never to do.
                if setup.settings.variant == Variant::Glimm && mean.state.v > data.v[1] {
                    return Average::from_state(
                        model,
                        data.lift(model, road.initial.at(road.position(index as f64 + 0.5))),
                    );
                }
                mean
            };
            roads.push((0..road.cells).map(cell).collect::<Vec<_>>());
        }
        run.statistics.max_velocity = roads.iter().flatten().map(|cell| cell.state.v).fold(0.0, f64::max);
        Self { next: roads.clone(), roads, gained: Default::default() }
    }

    fn godunov(&mut self, setup: &Setup, run: &Run, road: usize, ratio: f64) {
        let (model, cells) = (*setup.model(road), &self.roads[road]);
        let mut inflow = run.ends.of(road, 0).flux;
        for (index, cell) in cells.iter().enumerate() {
            let outflow = match cells.get(index + 1) {
                Some(right) => model.flux(setup.data.waves(model, cell.state, right.state).sample(0.0)),
                None => run.ends.of(road, 1).flux,
            };
            let u = [0, 1, 2].map(|i| cell.u[i] + ratio * (inflow[i] - outflow[i]));
            self.next[road][index] = Average::from_conserved(&model, u);
            inflow = outflow;
        }
    }

    /// Every cell takes the exact solution at the same fraction of its width.
    fn glimm(&mut self, setup: &Setup, run: &Run, road: usize, ratio: f64) {
        let (model, cells) = (*setup.model(road), &self.roads[road]);
        let fraction = van_der_corput(run.statistics.steps + 1);
        let outside = |side: usize| {
            let (end, own) = (run.ends.of(road, side), cells[side * (cells.len() - 1)]);
            match setup.problem.roads[road].ends[side] {
                Boundary::Periodic => cells[(1 - side) * (cells.len() - 1)].state,
                _ if end.neighbour == own.u => own.state,
                _ => model.state(end.neighbour),
            }
        };
        for (index, cell) in cells.iter().enumerate() {
            let (left, right, xi) = if fraction <= 0.5 {
                (if index == 0 { outside(0) } else { cells[index - 1].state }, cell.state, fraction)
            } else {
                (cell.state, cells.get(index + 1).map_or_else(|| outside(1), |c| c.state), fraction - 1.0)
            };
            let mut state = setup.data.waves(model, left, right).sample(xi / ratio);
            if state.rho < SAMPLED_VACUUM * setup.data.rho[1] {
                state.rho = SAMPLED_VACUUM * setup.data.rho[1];
            }
            self.next[road][index] = Average::from_state(&model, state);
        }
    }

    /// After the transport, takes a road's cells through its sources. Relaxation is solved exactly, unless there is
    /// a forcing to cancel it: then both take an Euler step. Returns what they add of ρ and y.
    fn apply_sources(&mut self, setup: &Setup, run: &mut Run, index: usize, dt: f64) -> [f64; 2] {
        let (road, model) = (&setup.problem.roads[index], setup.model(index));
        let (mut gained, mut relaxed) = ([Sum::default(); 2], Domain::EMPTY);
        for (cell, (next, old)) in self.next[index].iter_mut().zip(&self.roads[index]).enumerate() {
            let before = *next;
            if let Some(forcing) = &road.forcing {
                let mut rates = forcing.at(road.position(cell as f64 + 0.5), run.time);
                rates[1] += road
                    .relaxation
                    .as_ref()
                    .map_or(0.0, |own| old.u[0] * (own.speed(old.u[0]) - old.state.v) / own.time());
                *next = Average::from_conserved(model, [0, 1, 2].map(|i| next.u[i] + dt * rates[i]));
            } else if let Some(relaxation) = &road.relaxation {
                let State { rho, v, c } = next.state;
                let speed = relaxation.speed(rho);
                relaxed.include(&Domain::point(speed, next.u[1] / rho + speed - v, c));
                let change = (v - speed) * libm::expm1(-dt / relaxation.time());
                (next.state.v, next.u[1]) = (v + change, next.u[1] + rho * change);
            }
            (0..2).for_each(|i| gained[i].add(next.u[i] - before.u[i]));
        }
        run.widen(setup, &relaxed);
        gained.map(|sum| road.dx() * sum.value())
    }

    /// Shows the new state to the monitor, and refuses one that cannot be continued.
    fn inspect_next(&self, setup: &Setup, run: &mut Run) -> Result<(), Halt> {
        let mut fastest = run.statistics.max_velocity;
        for (road, cells) in self.next.iter().enumerate() {
            for (cell, average) in cells.iter().enumerate() {
                let (polynomial, time) = (average.polynomial(), run.time);
                run.monitor.inspect(&polynomial, &run.domain, Place { time, road, cell });
                if !(average.u[0] > 0.0 && average.state.v.is_finite()) {
                    let cause = diagnose(setup.model(road), &polynomial, 1, Cause::NotFinite);
                    return Err(Halt::Broke(Breakdown { time, road, cell, cause }));
                }
                fastest = fastest.max(average.state.v);
            }
        }
        run.monitor.inspect_locally(run.time, |road, cell| self.next[road][cell].polynomial());
        run.statistics.max_velocity = fastest;
        Ok(())
    }
}

impl Method for Baseline {
    fn step(&mut self, setup: &Setup, run: &mut Run, target: f64) -> Result<(), Halt> {
        let request = Request::opening(run.time, 1.0);
        let mut found = run.ends.resolve(setup, &request, self);
        run.absorb(setup, &found);
        for (index, (cells, road)) in self.roads.iter().zip(&setup.problem.roads).enumerate() {
            let speed = |pair: &[Average]| {
                face_speed(setup.model(index), WaveSpeed::Sharp, pair[0].state, pair[1].state)
            };
            found.pace.note(cells.windows(2).map(speed).fold(0.0, f64::max), 1.0 / road.dx(), index);
        }
        let mut pace = found.pace;
        for (index, (cells, road)) in self.roads.iter().zip(&setup.problem.roads).enumerate() {
            if let Some(relaxation) = &road.relaxation {
                let gap = cells
                    .iter()
                    .map(|cell| (relaxation.speed(cell.u[0]) - cell.state.v).abs())
                    .fold(0.0, f64::max);
                pace.merge(found.pace.hastened(setup.settings.cfl, relaxation, gap / road.dx(), index));
            }
        }
        let (dt, reached) = run.plan_step(setup, pace, 1.0, target)?;
        if !setup.timelines.is_empty() || run.ends.has_queue() {
            // A state that changes counts for the whole step, so it is taken in the middle.
            let found = run.ends.resolve(setup, &Request { time: run.time + 0.5 * dt, dt, ..request }, self);
            run.absorb(setup, &found);
        }
        run.gather_local_bounds(
            setup,
            |road, cell| self.roads[road][cell].polynomial(),
            true,
            [dt, f64::INFINITY],
        );
        let mut gained = self.gained;
        for (index, road) in setup.problem.roads.iter().enumerate() {
            match setup.settings.variant {
                Variant::Glimm => self.glimm(setup, run, index, dt / road.dx()),
                _ => self.godunov(setup, run, index, dt / road.dx()),
            }
            if setup.physics_of(index).has_source() {
                gained
                    .iter_mut()
                    .zip(self.apply_sources(setup, run, index, dt))
                    .for_each(|(sum, gain)| sum.add(gain));
            }
        }
        run.statistics.cell_stages += setup.cells as u64;
        self.inspect_next(setup, run)?;
        self.gained = gained;
        std::mem::swap(&mut self.roads, &mut self.next);
        run.complete_step(setup, dt, reached);
        Ok(())
    }

    fn cell(&self, setup: &Setup, road: usize, cell: usize) -> Cell {
        fixed_cell(&setup.problem.roads[road], cell, self.roads[road][cell].polynomial(), 1)
    }

    fn gained(&self, _setup: &Setup) -> [f64; 2] {
        self.gained.map(|sum| sum.value())
    }
}

/// The binary digits of `n`, mirrored in the point.
fn van_der_corput(n: u64) -> f64 {
    n.reverse_bits() as f64 / (u64::MAX as f64)
}
