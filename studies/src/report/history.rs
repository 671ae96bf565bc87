//! Coarse snapshots of a run, for space–time diagrams and animations.

use arz_solver::{Simulation, State, Variant};

use super::trajectories::Trajectories;
use crate::case::Case;
use crate::error::Result;
use crate::operations::solve::Watcher;
use crate::plot::profiles::{self, Curve, Quantity};
use crate::plot::{Animation, Figure, Heatmap, Line, NetworkMap};
use crate::text::significant;

const SNAPSHOTS: f64 = 160.0;
const ANIMATION_FRAMES: usize = 40;
/// Cells sampled on a road, and on all roads.
const SAMPLES: (usize, usize) = (400, 12_000);
/// Roads that get a space–time diagram.
const DIAGRAMS: usize = 9;

/// The averaged states at evenly spread places on each road.
fn sample(run: &Simulation) -> Vec<Vec<State>> {
    let roads = &run.problem().roads;
    let most = (SAMPLES.1 / roads.len()).clamp(1, SAMPLES.0);
    let road = |(index, road): (usize, &arz_solver::Road)| {
        // Moving cells may be much narrower than they were.
        let count = if run.settings().variant == Variant::Lagrangian { most } else { road.cells.min(most) };
        let place = |i: usize| road.domain[0] + road.length() * (i as f64 + 0.5) / count as f64;
        (0..count).map(|i| run.cell_at(index, place(i)).state(run.problem().model_of(index))).collect()
    };
    roads.iter().enumerate().map(road).collect()
}

fn densities(roads: &[Vec<State>]) -> Vec<Vec<f64>> {
    roads.iter().map(|states| states.iter().map(|state| state.rho).collect()).collect()
}

pub fn network_figure(case: &Case, run: &Simulation) -> Figure {
    let map = NetworkMap::new(case).showing(densities(&sample(run)), None);
    Figure::new(1, [map]).titled(format!("t = {}", crate::text::short(run.time())))
}

#[derive(Default)]
pub struct History {
    states: Vec<(f64, Vec<Vec<State>>)>,
    pub trajectories: Trajectories,
}

impl Watcher for History {
    fn after_step(&mut self, run: &Simulation) {
        let interval = |time: f64| (SNAPSHOTS * time / run.problem().end_time).floor();
        if self.states.last().is_none_or(|last| interval(run.time()) > interval(last.0)) {
            self.record(run);
        }
    }

    /// The last state belongs in the picture even if the run broke down.
    fn at_output(&mut self, run: &Simulation) -> Result<()> {
        if self.states.len() < 2 * SNAPSHOTS as usize
            && self.states.last().is_some_and(|last| last.0 < run.time())
        {
            self.record(run);
        }
        Ok(())
    }
}

impl History {
    fn record(&mut self, run: &Simulation) {
        self.states.push((run.time(), sample(run)));
        self.trajectories.record(run, DIAGRAMS);
    }

    fn range(&self, value: fn(&State) -> f64) -> [f64; 2] {
        crate::measure::extent(self.states.iter().flat_map(|(_, roads)| roads.iter().flatten()).map(value))
    }

    /// ρ and v on a single road; ρ on the first roads of a network.
    pub fn space_time(&self, case: &Case) -> Figure {
        let roads = &case.problem.roads;
        let diagram = |road: usize, quantity: &'static str, value: fn(&State) -> f64| Heatmap {
            title: if roads.len() > 1 { format!("road {}", roads[road].name) } else { String::new() },
            quantity,
            range: self.range(value),
            domain: roads[road].domain,
            rows: self
                .states
                .iter()
                .map(|(time, states)| (*time, states[road].iter().map(value).collect()))
                .collect(),
        };
        let mut diagrams: Vec<Heatmap> =
            (0..roads.len().min(DIAGRAMS)).map(|road| diagram(road, "ρ", |state| state.rho)).collect();
        diagrams.extend((roads.len() == 1).then(|| diagram(0, "v", |state| state.v)));
        diagrams.retain(|_| self.states.len() > 1);
        Figure::new(if diagrams.len() == 4 { 2 } else { 3 }, diagrams)
    }

    pub fn animation(&self, case: &Case) -> Animation {
        let ranges = [self.range(|state| state.rho), self.range(|state| state.v)];
        let map = (case.problem.roads.len() > 1).then(|| NetworkMap::new(case));
        let frames = self.states.len().min(ANIMATION_FRAMES);
        let frame = |index: usize| {
            let (time, roads) = &self.states[index * (self.states.len() - 1) / (frames - 1).max(1)];
            let figure = match &map {
                Some(map) => Figure::new(1, [map.showing(densities(roads), Some(ranges[0]))]),
                None => road_frame(&case.problem.roads[0], &roads[0], ranges),
            };
            figure.titled(format!("t = {}", significant(*time, 3)))
        };
        Animation((0..frames).map(frame).collect())
    }
}

fn road_frame(road: &arz_solver::Road, states: &[State], ranges: [[f64; 2]; 2]) -> Figure {
    let place = |(i, &state): (usize, &State)| {
        (road.domain[0] + road.length() * (i as f64 + 0.5) / states.len() as f64, state)
    };
    let curves = [Curve {
        label: String::new(),
        line: Line::Solid(0),
        roads: vec![states.iter().enumerate().map(place).collect()],
    }];
    let chart = |(quantity, [low, high]): (Quantity, [f64; 2])| {
        let mut chart = profiles::chart("", &curves, 0, quantity).zoom(road.domain[0], road.domain[1]);
        chart.y.range = Some([low - 0.06 * (high - low), high + 0.06 * (high - low)]);
        chart
    };
    Figure::new(2, [Quantity::Density, Quantity::Velocity].into_iter().zip(ranges).map(chart))
}
