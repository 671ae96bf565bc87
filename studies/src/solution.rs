//! Cell averages at one time, of a run or of a reference.

use arz_solver::{Conserved, Problem, Simulation, State};
use polars::prelude::DataFrame;

use crate::field::Field;
use crate::table::{Entry, Table, row};

/// The cell averages of every road at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The time.
    pub time: f64,
    /// In the order of the case.
    pub roads: Vec<RoadSolution>,
}

/// One road's cells, from left to right. `v`, `w` and `c` are those of the averaged state, and NaN in vacuum.
/// Cells that move with the traffic differ in width, and their `v` is the speed at which their drivers fill them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoadSolution {
    /// The road's id.
    pub id: String,
    /// The cells' centres.
    pub x: Vec<f64>,
    /// Their widths.
    pub dx: Vec<f64>,
    /// The density.
    pub rho: Vec<f64>,
    /// The velocity.
    pub v: Vec<f64>,
    /// The marker v + p.
    pub w: Vec<f64>,
    /// The label.
    pub c: Vec<f64>,
}

impl RoadSolution {
    /// From x, dx, ρ, v, w and c, which have one length.
    pub fn new(id: &str, [x, dx, rho, v, w, c]: [Vec<f64>; 6]) -> Self {
        Self { id: id.to_owned(), x, dx, rho, v, w, c }
    }
}

impl Solution {
    /// From its parts, as to [`plot`](Self::plot) them.
    pub fn new(time: f64, roads: Vec<RoadSolution>) -> Self {
        Self { time, roads }
    }

    pub(crate) const HEADINGS: [&str; 8] = ["time", "road", "x", "dx", "rho", "v", "w", "c"];

    /// The road with this id.
    pub fn road(&self, id: &str) -> Option<&RoadSolution> {
        self.roads.iter().find(|road| road.id == id)
    }

    /// A row for each cell, with the columns of `solution.csv`.
    pub fn table(&self) -> DataFrame {
        let rows = self.roads.iter().flat_map(|road| {
            (0..road.x.len()).map(move |cell| {
                let values = [&road.x, &road.dx, &road.rho, &road.v, &road.w, &road.c];
                row![self.time, &*road.id]
                    .into_iter()
                    .chain(values.map(|values| Entry::from(values[cell])))
                    .collect()
            })
        });
        Table::new(Self::HEADINGS, rows).frame()
    }
}

/// A solution that is read as it is needed, so that a large one is never held twice.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Run(&'a Simulation),
    /// A reference at this time, on the problem's mesh.
    Reference(&'a Problem, &'a dyn Field, f64),
}

impl<'a> View<'a> {
    pub fn problem(self) -> &'a Problem {
        match self {
            Self::Run(run) => run.problem(),
            Self::Reference(problem, ..) => problem,
        }
    }

    pub fn time(self) -> f64 {
        match self {
            Self::Run(run) => run.time(),
            Self::Reference(.., time) => time,
        }
    }

    /// x, dx, ρ, v, w and c of each cell of a road.
    pub fn rows(self, road: usize) -> impl Iterator<Item = [f64; 6]> {
        let model = self.problem().model_of(road);
        let cells: Box<dyn Iterator<Item = (f64, f64, Conserved, State)>> = match self {
            Self::Run(run) => {
                Box::new(run.cells(road).map(|cell| (cell.x, cell.dx, cell.average, cell.state(model))))
            }
            Self::Reference(problem, field, _) => Box::new((0..problem.roads[road].cells).map(move |cell| {
                let mesh = &problem.roads[road];
                let [a, x, b] = [0.0, 0.5, 1.0].map(|part| mesh.position(cell as f64 + part));
                let average = field.average(road, a, b);
                (x, mesh.dx(), average, model.state(average))
            })),
        };
        cells.map(|(x, dx, u, state)| [x, dx, u[0], state.v, u[1] / u[0], state.c])
    }

    pub fn solution(self) -> Solution {
        self.solution_while(|| true)
    }

    /// As much of the solution as is read while `go_on` holds.
    pub fn solution_while(self, go_on: impl Fn() -> bool) -> Solution {
        let road = |(index, road): (usize, &arz_solver::Road)| {
            let mut columns: [Vec<f64>; 6] = Default::default();
            self.rows(index)
                .take_while(|_| go_on())
                .for_each(|row| columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value)));
            RoadSolution::new(&road.name, columns)
        };
        Solution { time: self.time(), roads: self.problem().roads.iter().enumerate().map(road).collect() }
    }
}
