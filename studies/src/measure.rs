//! Measurements of a solution: errors, orders and variation.

use arz_solver::{Cell, Conserved, Model, Preset, Simulation, State, lobatto_rule};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::field::{Field, gauss_points};

/// Cells in a unit of work. Sums run within a chunk and then over chunks, whatever the thread count.
const CHUNK: usize = 4096;
/// An L1 error below this fraction of the vehicles on the road is round-off.
pub const ROUND_OFF: f64 = 1e-13;

/// An error is supported if it is this many times the reference's uncertainty.
pub const SUPPORT: f64 = 2.0;

/// The error of one quantity. The norms are integrals over the roads, not divided by their length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Norms {
    /// Of the polynomials; at the Lobatto nodes with the `paper` preset, as in the paper's Table 1.
    pub l1: f64,
    /// Of the polynomials.
    pub l2: f64,
    /// Of the polynomials.
    pub linf: f64,
    /// Of the cell averages.
    pub l1_averages: f64,
}

impl Norms {
    /// Takes in an error at a point. Until [`finish`](Self::finish), `l2` holds its square.
    pub(crate) fn add(&mut self, error: f64, weight: f64) {
        self.l1 += weight * error.abs();
        self.l2 += weight * error * error;
        self.linf = self.linf.max(error.abs());
    }

    fn merge(&mut self, other: Self) {
        self.l1 += other.l1;
        self.l2 += other.l2;
        self.linf = self.linf.max(other.linf);
        self.l1_averages += other.l1_averages;
    }

    pub(crate) fn finish(self) -> Self {
        Self { l2: self.l2.sqrt(), ..self }
    }
}

/// A run's errors against its reference.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Errors {
    /// Of the density.
    pub rho: Norms,
    /// Of the velocity, wherever neither the reference nor the run is vacuum; `None` if the reference has no velocity.
    pub v: Option<Norms>,
}

/// The cell that holds `x`, and ξ there.
pub fn locate(run: &Simulation, road: usize, x: f64) -> (Cell, f64) {
    let cell = run.cell_at(road, x);
    (cell, 2.0 * (x - cell.x) / cell.dx)
}

/// The state at ξ.
pub fn state_in(model: &Model, cell: &Cell, xi: f64) -> State {
    state_at(model, cell.at(xi), cell.average)
}

/// The state where a cell's polynomial is `u`. Between its nodes a polynomial is not limited, and where its
/// density nearly vanishes the quotients v and c mean nothing: the average's stand in for them. So they do
/// where it passes the density of an infinite pressure.
pub fn state_at(model: &Model, u: Conserved, average: Conserved) -> State {
    let own = (u[0] > 0.01 * average[0] && u[2] > 0.0).then(|| model.state(u));
    own.filter(|state| !state.v.is_nan())
        .unwrap_or_else(|| State { rho: u[0].max(0.0), ..model.state(average) })
}

pub fn errors(case: &Case, run: &Simulation, reference: &dyn Field) -> Errors {
    let roads = (0..case.problem.roads.len()).map(|road| (road, run.cells(road).len()));
    let chunks: Vec<_> = roads
        .flat_map(|(road, cells)| (0..cells).step_by(CHUNK).map(move |j| (road, j..cells.min(j + CHUNK))))
        .collect();
    let many = case.problem.cells() > CHUNK;
    let measure = |(road, cells): (usize, std::ops::Range<usize>)| {
        chunk_errors(case, run, reference, road, cells, many)
    };
    let parts: Vec<_> = if many {
        chunks.into_par_iter().map(measure).collect()
    } else {
        chunks.into_iter().map(measure).collect()
    };
    let (mut rho, mut v, mut has_v) = (Norms::default(), Norms::default(), false);
    for part in parts {
        rho.merge(part.rho);
        part.v.into_iter().for_each(|part| v.merge(part));
        has_v |= part.v.is_some();
    }
    Errors { rho: rho.finish(), v: has_v.then(|| v.finish()) }
}

fn chunk_errors(
    case: &Case,
    run: &Simulation,
    reference: &dyn Field,
    road: usize,
    cells: std::ops::Range<usize>,
    many: bool,
) -> Errors {
    let (model, averages_only) = (case.problem.model_of(road), case.settings.variant.is_baseline());
    let lobatto =
        (case.preset() == Preset::Paper && !averages_only).then(|| lobatto_rule(case.settings.degree));
    // |error| has kinks, which one Gauss rule would miss by a percent.
    let panels = if many { 1 } else { 4 };
    let (mut norms, mut at_nodes, mut has_v) = ([Norms::default(); 2], [0.0; 2], false);
    let mut cuts = Vec::new();
    for index in cells {
        let cell = run.cell(road, index);
        let [a, b] = cell.faces;
        let mut differences = |found: State, rho: f64, exact: State| {
            let known = exact.rho > 0.0 && !exact.v.is_nan() && cell.average[0] > 0.0;
            has_v |= known;
            [rho - exact.rho, if known { found.v - exact.v } else { 0.0 }]
        };
        let mean = differences(
            model.state(cell.average),
            cell.average[0],
            model.state(reference.average(road, a, b)),
        );
        (0..2).for_each(|i| norms[i].l1_averages += cell.dx * mean[i].abs());
        let mut at = |x: f64| {
            let xi = 2.0 * (x - cell.x) / cell.dx;
            differences(state_in(model, &cell, xi), cell.at(xi)[0], reference.state(road, x))
        };
        // Just inside the faces, so that a jump on a face is seen from this cell's side.
        let inset = 1e-9 * cell.dx + 8.0 * f64::EPSILON * cell.x.abs();
        cuts.clear();
        cuts.push(a);
        reference.cuts(road, a + inset, b - inset, &mut cuts);
        cuts.push(b);
        for (x, weight) in gauss_points(&cuts, panels).chain([(a + inset, 0.0), (b - inset, 0.0)]) {
            norms.iter_mut().zip(at(x)).for_each(|(norms, error)| norms.add(error, weight));
        }
        for &(xi, weight) in lobatto.iter().flatten() {
            let errors = at(cell.x + xi * (0.5 * cell.dx - inset));
            (0..2).for_each(|i| at_nodes[i] += 0.5 * cell.dx * weight * errors[i].abs());
        }
    }
    if lobatto.is_some() {
        (0..2).for_each(|i| norms[i].l1 = at_nodes[i]);
    }
    Errors { rho: norms[0], v: has_v.then_some(norms[1]) }
}

/// The order shown by two (Δx, error) pairs, unless an error is no larger than its floor.
pub fn order(coarse: (f64, f64), fine: (f64, f64), floor: f64) -> Option<f64> {
    let order = libm::log(coarse.1 / fine.1) / libm::log(coarse.0 / fine.0);
    (coarse.1 > floor && fine.1 > floor && order.is_finite()).then_some(order)
}

pub fn total_variation(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum()
}

/// How often the values turn from rising to falling or back, by more than `height`.
pub fn turns(values: &[f64], height: f64) -> usize {
    let (mut extreme, mut direction, mut turns) = (values[0], 0.0, 0);
    for &value in values {
        let change = value - extreme;
        if change * direction > 0.0 {
            extreme = value;
        } else if change.abs() > height {
            turns += usize::from(direction != 0.0);
            (extreme, direction) = (value, change.signum());
        }
    }
    turns
}

/// The least and greatest of the finite values.
pub fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values
        .filter(|v| v.is_finite())
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| [low.min(v), high.max(v)])
}
