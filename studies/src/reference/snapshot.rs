//! A run of degree 2 at one time, apart from its simulation so that it can be saved.

use arz_solver::{Conserved, Model, Problem, Simulation, State};

use crate::field::{Field, gauss_points, uniform_cuts};
use crate::measure::state_at;

/// A cell's left trace, average and right trace, which fix a parabola.
type Parabola = [Conserved; 3];

pub struct Snapshot {
    problem: Problem,
    roads: Vec<Vec<Parabola>>,
}

impl Snapshot {
    pub fn of(run: &Simulation) -> Self {
        let road = |road| run.cells(road).map(|cell| [cell.at(-1.0), cell.average, cell.at(1.0)]).collect();
        Self { problem: run.problem().clone(), roads: (0..run.problem().roads.len()).map(road).collect() }
    }

    pub fn bytes(&self) -> impl Iterator<Item = u8> {
        self.roads.iter().flatten().flatten().flatten().flat_map(|number| number.to_le_bytes())
    }

    /// `None` if the bytes are not those of this problem's mesh.
    pub fn from_bytes(problem: &Problem, bytes: &[u8]) -> Option<Self> {
        if bytes.len() != problem.cells() * size_of::<Parabola>() {
            return None;
        }
        let numbers = bytes.as_chunks::<8>().0.as_chunks::<3>().0.as_chunks::<3>().0;
        let mut cells = numbers.iter().map(|cell| cell.map(|u| u.map(f64::from_le_bytes)));
        let roads = problem.roads.iter().map(|road| cells.by_ref().take(road.cells).collect()).collect();
        Some(Self { problem: problem.clone(), roads })
    }

    /// The L1 distance of its density from that of a run on another mesh.
    pub fn distance(&self, other: &Self) -> f64 {
        let on_road = |(index, road): (usize, &arz_solver::Road)| -> f64 {
            let faces: Vec<f64> = (0..=road.cells).map(|face| road.position(face as f64)).collect();
            let rho = |run: &Self, x: f64| run.value(index, run.locate(index, x), x)[0];
            gauss_points(&faces, 1).map(|(x, weight)| weight * (rho(self, x) - rho(other, x)).abs()).sum()
        };
        self.problem.roads.iter().enumerate().map(on_road).sum()
    }

    /// The cell that holds `x`, and its centre.
    fn locate(&self, road: usize, x: f64) -> (&Parabola, f64) {
        let mesh = &self.problem.roads[road];
        let cell = (((x - mesh.domain[0]) / mesh.dx()) as usize).min(mesh.cells - 1);
        (&self.roads[road][cell], mesh.position(cell as f64 + 0.5))
    }

    fn value(&self, road: usize, ([left, mean, right], centre): (&Parabola, f64), x: f64) -> Conserved {
        let xi = 2.0 * (x - centre) / self.problem.roads[road].dx();
        std::array::from_fn(|i| {
            let (slope, bend) = (0.5 * (right[i] - left[i]), 0.5 * (right[i] + left[i]) - mean[i]);
            mean[i] + slope * xi + bend * (1.5 * xi * xi - 0.5)
        })
    }
}

impl Field for Snapshot {
    fn model(&self, road: usize) -> &Model {
        self.problem.model_of(road)
    }

    fn state(&self, road: usize, x: f64) -> State {
        let cell = self.locate(road, x);
        state_at(self.model(road), self.value(road, cell, x), cell.0[1])
    }

    fn cuts(&self, road: usize, a: f64, b: f64, cuts: &mut Vec<f64>) {
        let road = &self.problem.roads[road];
        uniform_cuts(road.domain, road.cells, a, b, cuts);
    }

    /// Of the polynomials themselves, so that no vehicle is lost where they dip between nodes.
    fn average(&self, road: usize, a: f64, b: f64) -> Conserved {
        let mut cuts = vec![a];
        self.cuts(road, a, b, &mut cuts);
        cuts.push(b);
        let mut total = [0.0; 3];
        // A face that round-off puts just inside would bring in a sliver of the next cell.
        for part in cuts.windows(2).filter(|part| part[1] - part[0] > 1e-9 * (b - a)) {
            let cell = self.locate(road, 0.5 * (part[0] + part[1]));
            for (x, weight) in gauss_points(part, 1) {
                let u = self.value(road, cell, x);
                (0..3).for_each(|i| total[i] += weight * u[i]);
            }
        }
        total.map(|u| u / (b - a))
    }
}

#[cfg(test)]
mod tests {
    use arz_solver::Settings;

    use super::*;
    use crate::case::Case;
    use crate::measure::{locate, state_in};

    #[test]
    fn it_holds_the_polynomials_of_the_default_scheme() {
        let case = Case::load("nonlinear-wave", &["cells=7"]).unwrap();
        let mut run = Simulation::new(&case.problem, &Settings::default()).unwrap();
        run.advance_to(0.1).unwrap();
        let snapshot = Snapshot::of(&run);
        for x in (0..=100).map(|step| f64::from(step) / 100.0) {
            let (cell, xi) = locate(&run, 0, x);
            let (kept, live) = (snapshot.state(0, x), state_in(&case.problem.model, &cell, xi));
            assert!((kept.rho - live.rho).abs() < 1e-14 && (kept.v - live.v).abs() < 1e-14, "x = {x}");
        }
    }
}
