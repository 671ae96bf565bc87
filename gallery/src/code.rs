//! A scheme with its ghost cells, its source and its steps.

use arz_solver::{Boundary, Condition, GAUSS_RULE, Model, Problem, Road, State};

use crate::flux::{Pair, Side};
use crate::traces::trace;
use crate::{Fault, Scheme};

const GHOSTS: usize = 3;

/// A solver of a problem with one road, and with c = 1.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    /// What it should solve.
    pub problem: &'a Problem,
    /// How.
    pub scheme: Scheme,
    /// What is wrong with it.
    pub fault: Option<Fault>,
}

/// The density between two at which a function that falls there is 0.
fn root([mut low, mut high]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..55 {
        let middle = 0.5 * (low + high);
        *(if function(middle) > 0.0 { &mut low } else { &mut high }) = middle;
    }
    low
}

impl Code<'_> {
    fn road(&self) -> &Road {
        &self.problem.roads[0]
    }

    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    fn model(&self) -> Model {
        let model = *self.problem.model_of(0);
        let (gamma, v_ref) = (model.gamma(), model.v_ref());
        let changed = match self.fault {
            // A case that gives v_max and rho_max keeps those.
            Some(Fault::Gamma) => match model.v_max() {
                Some(v_max) => {
                    Model::with_limits(gamma + 0.5, v_max, (gamma * v_max / v_ref).powf(1.0 / gamma))
                }
                None => Model::new(gamma + 0.5, v_ref),
            },
            Some(Fault::Pressure) => Model::new(gamma, 1.2 * v_ref),
            _ => Ok(model),
        };
        changed.unwrap_or(model)
    }

    fn conserved(model: &Model, state: State) -> Pair {
        [state.rho, state.rho * model.marker(state)]
    }

    /// A ghost cell, `depth` cells beyond an end.
    fn ghost(&self, model: &Model, cells: &[Pair], side: usize, depth: usize, time: f64) -> Pair {
        let (count, end) = (cells.len(), &self.road().ends[side]);
        let inner = Side::new(model, cells[side * (count - 1)]);
        let w = model.marker(inner.state);
        let condition =
            end.schedule().filter(|_| !(side == 0 && self.has(Fault::IgnoredInflow))).map(|own| own.at(time));
        match (end, condition) {
            (Boundary::Periodic, _) if self.has(Fault::ShortRing) => cells[[count - 2 - depth, depth][side]],
            (Boundary::Periodic, _) if !self.has(Fault::OpenRing) => cells[[count - 1 - depth, depth][side]],
            (_, Some(Condition::State(state))) => Self::conserved(model, state),
            (_, Some(Condition::Inflow(flow))) => {
                Self::conserved(model, State::new(flow / inner.state.v, inner.state.v))
            }
            (_, Some(Condition::Outflow(flow))) => {
                let rho = root([0.7 * inner.u[0], 2.0 * inner.u[0]], |rho| {
                    rho * (w - model.pressure(rho, 1.0)) - flow
                });
                [rho, rho * w]
            }
            _ => inner.u,
        }
    }

    fn source(&self, cell: &Side) -> f64 {
        let Some(relaxation) = &self.road().relaxation else { return 0.0 };
        let State { rho, v, .. } = cell.state;
        let speed = relaxation.speed(rho) * if self.has(Fault::EquilibriumSpeed) { 0.9 } else { 1.0 };
        let factor = match self.fault {
            Some(Fault::NoRelaxation) => 0.0,
            Some(Fault::RelaxationTime) => 0.5 * rho,
            Some(Fault::SourceWithoutDensity) => 1.0,
            Some(Fault::SourceSign) => -rho,
            _ => rho,
        };
        factor * (speed - v) / relaxation.time()
    }

    /// An Euler step.
    fn euler(&self, model: &Model, cells: &[Pair], [time, dt]: [f64; 2], critical: f64) -> Vec<Pair> {
        let ratio = dt * cells.len() as f64 / self.road().length();
        let ghosts = |side: usize| (0..GHOSTS).map(move |depth| self.ghost(model, cells, side, depth, time));
        let mut all: Vec<Pair> = ghosts(0).rev().chain(cells.iter().copied()).chain(ghosts(1)).collect();
        // At the left face of the cell in a place.
        let flux = |all: &[Pair], place: usize| {
            let left = [0, 1].map(|i| trace(self.scheme, std::array::from_fn(|k| all[place - 3 + k][i])));
            let right = [0, 1].map(|i| trace(self.scheme, std::array::from_fn(|k| all[place + 2 - k][i])));
            self.flux(model, [left, right].map(|u| Side::new(model, u)), ratio, critical)
        };
        let (mut next, mut inflow) = (Vec::with_capacity(cells.len()), flux(&all, GHOSTS));
        for place in GHOSTS..GHOSTS + cells.len() {
            let (outflow, own) = (flux(&all, place + 1), Side::new(model, all[place]));
            let mut u = [0, 1].map(|i| own.u[i] - ratio * (outflow[i] - inflow[i]));
            let behind = if self.fault.is_some() { Side::new(model, all[place - 1]) } else { own };
            let w = |side: &Side| side.u[1] / side.u[0];
            if self.has(Fault::ProductRule) {
                // What backward differences in ρ ∂v/∂x + v ∂ρ/∂x add to those in ∂(ρv)/∂x.
                let extra = ratio * (own.u[0] - behind.u[0]) * (own.state.v - behind.state.v);
                u = u.map(|value| value * (1.0 - extra / u[0]));
            } else if self.has(Fault::AdvectedMarker) {
                u[1] = u[0] * (w(&own) - ratio * own.state.v * (w(&own) - w(&behind)));
            }
            // That scheme forgets the cell's own state, and a source taken there would part the odd cells from the even.
            let mean = || Side::new(model, [0, 1].map(|i| 0.5 * (all[place - 1][i] + all[place + 1][i])));
            u[1] += dt * self.source(&if self.scheme == Scheme::LaxFriedrichs { mean() } else { own });
            next.push(u);
            inflow = outflow;
            if self.has(Fault::InPlace) {
                all[place] = u;
                inflow = flux(&all, place + 1);
            }
        }
        next
    }

    fn initial(&self, model: &Model, cells: usize) -> Vec<Pair> {
        let road = self.road();
        let at = |place: f64| {
            let state = road.initial.at(road.domain[0] + road.length() * place / cells as f64);
            if self.has(Fault::InitialMomentum) {
                [state.rho, state.rho * state.v]
            } else {
                Self::conserved(model, state)
            }
        };
        // Most codes take the data at the centres, which only one of high order cannot afford.
        let average = |centre: f64| {
            [0, 1]
                .map(|i| GAUSS_RULE.iter().map(|(xi, weight)| 0.5 * weight * at(centre + 0.5 * xi)[i]).sum())
        };
        (0..cells)
            .map(|cell| cell as f64 + 0.5)
            .map(|centre| if self.scheme == Scheme::Weno { average(centre) } else { at(centre) })
            .collect()
    }

    /// The averages of ρ and their v at the end time. A run that blows up ends early, with what it has.
    pub fn solve(&self, count: usize) -> [Vec<f64>; 2] {
        let (model, dx) = (&self.model(), self.road().length() / count as f64);
        let end = self.problem.end_time * if self.has(Fault::EndTime) { 1.1 } else { 1.0 };
        // For each stage, the weight of the step's start in its result.
        let (cfl, stages): (f64, &[f64]) = match self.scheme {
            Scheme::Minmod | Scheme::VanLeer | Scheme::Mc => (0.45, &[0.0, 0.5]),
            Scheme::Weno => (0.45, &[0.0, 0.75, 1.0 / 3.0]),
            _ => (0.8, &[0.0]),
        };
        let cfl = if self.has(Fault::Unstable) { 1.5 } else { cfl };
        let (mut cells, mut time) = (self.initial(model, count), 0.0);
        let w = cells[0][1] / cells[0][0];
        let critical = root([0.0, 10.0 * cells[0][0]], |rho| {
            model.first_speed(State::new(rho, w - model.pressure(rho, 1.0)))
        });
        for _ in 0..100 * count {
            let ends = [0, 1].map(|side| self.ghost(model, &cells, side, 0, time));
            let speeds = cells.iter().chain(&ends).map(|&u| Side::new(model, u).fastest());
            let fastest = speeds.fold(0.0, |most, speed| if speed <= most { most } else { speed });
            if time >= end || cells.as_flattened().iter().any(|value| !value.is_finite()) {
                break;
            }
            let (dt, start) = ((cfl * dx / fastest).min(end - time), cells.clone());
            for &weight in stages {
                cells = self.euler(model, &cells, [time, dt], critical);
                cells
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(start.as_flattened())
                    .for_each(|(u, old)| *u += weight * (old - *u));
            }
            time += dt;
        }
        [cells.iter().map(|u| u[0]).collect(), cells.iter().map(|&u| Side::new(model, u).state.v).collect()]
    }
}
