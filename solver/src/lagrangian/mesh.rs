//! The cells at the start, with a face on each jump of the data.

use crate::basis::{MAX_MODES, RULES};
use crate::law::Law;
use crate::setup::Setup;
use crate::{DataRange, InvalidInput, Model, Road, State};

/// A smaller change of ρ, v or c, relative to its size, is no jump.
const JUMP: f64 = 1e-6;
/// A formula is searched for jumps on this many intervals for each cell, and on this many at least.
const SEARCHES: (usize, usize) = (2, 4096);
/// The most cells for traffic that has yet to enter a road.
const MOST_WAITING: f64 = 1e7;

/// A cell at the start.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub width: f64,
    /// The empty road ahead of it.
    pub gap: f64,
    pub states: [State; MAX_MODES],
}

pub(super) struct Mesh<'a> {
    pub road: &'a Road,
    pub model: Model,
    pub nodes: usize,
    data: &'a DataRange,
    /// The stretches between jumps that hold traffic, each with its cells and the gap ahead of it.
    pieces: Vec<([f64; 2], usize, f64)>,
}

impl<'a> Mesh<'a> {
    pub fn new(setup: &'a Setup, index: usize) -> Self {
        let (road, data) = (&setup.problem.roads[index], &setup.data);
        let (model, nodes) = (*setup.model(index), setup.settings.degree + 1);
        let mut mesh = Self { road, model, nodes, data, pieces: Vec::new() };
        let [a, b] = road.domain;
        let face = |x: f64| ((x - a) / road.dx()).round() as usize;
        for &[from, to] in [vec![a], mesh.jumps(), vec![b]].concat().array_windows() {
            if !data.is_gap(road.initial.at(0.5 * (from + to))) {
                mesh.pieces.push(([from, to], (face(to) - face(from)).max(1), 0.0));
            } else if let Some(last) = mesh.pieces.last_mut() {
                last.2 += to - from;
            }
        }
        // Data that vanish just at the right end have an empty road beyond it.
        if let Some(last) =
            mesh.pieces.last_mut().filter(|_| !road.is_periodic() && data.is_gap(road.initial.at(b)))
        {
            last.2 = last.2.max(f64::EPSILON * road.dx());
        }
        let rear = mesh.rear();
        mesh.pieces.last_mut().filter(|_| road.is_periodic()).into_iter().for_each(|last| last.2 += rear - a);
        mesh
    }

    /// How far two states are apart. Traffic is always far from a gap.
    fn distance(&self, states: [State; 2]) -> f64 {
        let ([left, right], scale) = (states, self.data.speed_scale);
        match states.map(|state| self.data.is_gap(state)) {
            [false, false] => {
                let density = (left.rho - right.rho).abs() / left.rho.max(right.rho);
                density + (left.v - right.v).abs() / scale + (left.c - right.c).abs()
            }
            [left, right] => 10.0 * f64::from(left != right),
        }
    }

    /// The last place before each jump, in order.
    fn jumps(&self) -> Vec<f64> {
        let (road, mut jumps) = (self.road, Vec::new());
        let ([a, b], at) = (road.domain, |x: f64| road.initial.at(x));
        let width = road.length() / (SEARCHES.0 * road.cells).max(SEARCHES.1) as f64;
        let mut edges = [&[a], road.initial.breaks_between(a, b), &[b]].concat();
        edges.dedup();
        for &[from, to] in edges.array_windows() {
            // A piece that is narrower still is a row of a table, which is straight.
            let searches = if road.initial.is_stepwise() { 0.0 } else { ((to - from) / width).floor() };
            let place = |i: f64| (from + (to - from) * i / searches).clamp(from.next_up(), to);
            let intervals = (0..searches as usize).map(|i| [place(i as f64), place(i as f64 + 1.0)]);
            jumps.extend(intervals.filter_map(|interval| self.jump_within(interval)));
            jumps.extend((to < b && self.distance([at(to), at(to.next_up())]) > JUMP).then_some(to));
        }
        // A formula may change at the very place where its piece does.
        let hair = 16.0 * f64::EPSILON * road.length().max(a.abs()).max(b.abs());
        jumps.dedup_by(|next, x| *next - *x < hair);
        jumps.retain(|x| a + hair < *x && *x < b - hair);
        jumps
    }

    /// Halving an interval halves a smooth change, and keeps a jump.
    fn jump_within(&self, mut places: [f64; 2]) -> Option<f64> {
        let mut states = places.map(|x| self.road.initial.at(x));
        let least = (0.6 * self.distance(states)).max(JUMP);
        while self.distance(states) > least {
            let middle = 0.5 * (places[0] + places[1]);
            if places.contains(&middle) {
                return Some(places[0]);
            }
            let state = self.road.initial.at(middle);
            let side = usize::from(self.distance([states[0], state]) > self.distance([state, states[1]]));
            (places[side], states[side]) = (middle, state);
        }
        None
    }

    /// Where the first traffic on the road stands.
    pub fn rear(&self) -> f64 {
        self.pieces.first().map_or(self.road.domain[1], |piece| piece.0[0])
    }

    /// The traffic at a place in a piece. A lone place without any has the drivers of the piece's middle.
    fn state(&self, [from, to]: [f64; 2], x: f64) -> State {
        // The places of jumps are good to a few roundings.
        let inset = (4.0 * f64::EPSILON * from.abs().max(to.abs())).min(0.25 * (to - from));
        let state = self.road.initial.at(x.clamp(from + inset, to - inset));
        if !self.data.is_gap(state) {
            return state;
        }
        let middle = self.road.initial.at(0.5 * (from + to));
        State { rho: f64::EPSILON * middle.rho, ..if state.check().is_ok() { state } else { middle } }
    }

    /// The cells on the road, from the rear.
    pub fn seeds(&self) -> impl Iterator<Item = Seed> {
        self.pieces.iter().flat_map(move |&(span, cells, gap)| {
            let width = (span[1] - span[0]) / cells as f64;
            (0..cells).map(move |cell| {
                let mut states = [State::new(0.0, 0.0); MAX_MODES];
                for (state, (xi, _)) in states.iter_mut().zip(&RULES[self.nodes][..self.nodes]) {
                    *state = self.state(span, span[0] + width * (cell as f64 + 0.5 + 0.5 * xi));
                }
                Seed { width, gap: if cell + 1 == cells { gap } else { 0.0 }, states }
            })
        })
    }

    pub fn cells(&self) -> usize {
        self.pieces.iter().map(|piece| piece.1).sum()
    }

    /// The range of speeds, with any that the nodes have and the data's samples missed.
    pub fn widen(&self, speeds: [f64; 2]) -> [f64; 2] {
        self.seeds().fold(speeds, |[low, high], seed| {
            let states = &seed.states[..self.nodes];
            let free = if seed.gap > 0.0 { self.model.free_speed(states[self.nodes - 1]) } else { high };
            states.iter().fold([low, high.max(free)], |[low, high], own| [low.min(own.v), high.max(own.v)])
        })
    }

    /// The speed of the vehicle that starts at the right end of an open road.
    pub fn lead(&self) -> f64 {
        let Some(&(span, _, gap)) = self.pieces.last() else { return 0.0 };
        let front = self.state(span, span[1]);
        // Where the free speed is infinite, this leaves out as little as the other schemes' vacuum holds.
        let thinned = self.model.marker(front) - self.model.pressure(1e-12 * front.rho, front.c);
        match self.model.free_speed(front) {
            _ if gap == 0.0 => front.v,
            free if free.is_finite() => free,
            _ => thinned,
        }
    }

    /// The cell, and how many of it, for the traffic that can enter on the left up to a time.
    pub fn waiting(&self, horizon: f64) -> Result<Option<(Seed, usize)>, InvalidInput> {
        let (road, model) = (self.road, &self.model);
        if road.is_periodic() || self.rear() > road.domain[0] {
            return Ok(None);
        }
        let state = self.state(self.pieces[0].0, road.domain[0]);
        // The flow is at most the demand: its own if it is free, and otherwise the greatest that its drivers have.
        let (w, peak) = (model.marker(state), model.law.peak_speed(model.marker(state)));
        let rho = if state.v < peak { model.law.density_at(w - peak, state.c) } else { state.rho };
        let speed = (state.v.max(peak) * rho / state.rho).min(self.data.speeds[1]);
        // The spare ones keep the train's rear, which no flux holds, away from the road.
        let cells = (horizon * speed / road.dx()).ceil() + 4.0;
        if !(cells <= MOST_WAITING) {
            return Err(InvalidInput::new(format!(
                "the traffic that enters road `{}` would need {cells:.1e} cells of the variant lagrangian, which \
                 allows {MOST_WAITING:e}; use fewer cells, an earlier end_time or bp-oedg",
                road.name
            )));
        }
        Ok(Some((Seed { width: road.dx(), gap: 0.0, states: [state; MAX_MODES] }, cells as usize)))
    }
}
