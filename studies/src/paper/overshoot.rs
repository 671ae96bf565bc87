//! Following velocity overshoots, which live at nodes and may be gone by the end of a run.

use arz_solver::{Simulation, lobatto_rule};
use rayon::prelude::*;

use super::claims::Claim;
use super::lab::{Batch, Lab, Run};
use super::rules;
use crate::error::Result;
use crate::operations::solve::Watcher;
use crate::plot::profiles::{self, Quantity};
use crate::plot::{Chart, Figure, Line, Series};
use crate::text::short;

/// Intervals of time in which the largest velocity is kept.
const INTERVALS: f64 = 150.0;

/// The largest velocity at the nodes left of a position, in each interval of time.
pub struct Peaks {
    left_of: f64,
    nodes: Vec<(f64, f64)>,
    points: Vec<(f64, f64)>,
}

impl Watcher for Peaks {
    fn after_step(&mut self, run: &Simulation) {
        let (model, end) = (&run.problem().model, run.problem().end_time);
        let cells = run.cells(0).take_while(|cell| cell.x < self.left_of);
        let peak = cells
            .flat_map(|cell| self.nodes.iter().map(move |node| model.state(cell.at(node.0)).v))
            .fold(0.0, f64::max);
        let time = (INTERVALS * run.time() / end).ceil() * end / INTERVALS;
        match self.points.last_mut() {
            Some(last) if last.0 == time => last.1 = last.1.max(peak),
            _ => self.points.push((time, peak)),
        }
    }
}

impl Peaks {
    /// For each run of the batch.
    pub fn of(lab: &Lab, batch: &Batch, left_of: f64) -> Result<Vec<Self>> {
        let follow = |run: &Run| {
            let mut peaks =
                Self { left_of, nodes: lobatto_rule(run.case.settings.degree), points: Vec::new() };
            lab.follow(&run.case, &mut peaks).map(|()| peaks)
        };
        batch.runs.par_iter().map(follow).collect()
    }

    pub fn largest(&self) -> f64 {
        self.points.iter().map(|point| point.1).fold(0.0, f64::max)
    }
}

/// The largest velocity of the last cell averages left of a position.
pub fn in_last_averages(run: &Run, left_of: f64) -> f64 {
    let cells = run.simulation.cells(0).filter(|cell| cell.x < left_of);
    cells.map(|cell| run.case.problem.model.state(cell.average).v).fold(0.0, f64::max)
}

/// What the paper says of the first two runs: the first has a bound that the second lacks, and only the second
/// overshoots. The verdicts go by nodes over time, and the notes give the last averages.
pub fn claims(batch: &Batch, peaks: &[Peaks], exact: f64, [with, without, bound]: [&str; 3]) -> [Claim; 3] {
    let ever = [0, 1].map(|run| batch.runs[run].if_finished(peaks[run].largest()));
    let last = [0, 1].map(|run| short(in_last_averages(&batch.runs[run], peaks[run].left_of)));
    [
        Claim::new(without, "v overshoots", rules::overshoots(ever[1], exact, true))
            .noting(&format!("the last averages reach {}", last[1])),
        Claim::new(with, "v does not, as the comparison implies", rules::overshoots(ever[0], exact, false))
            .noting(&format!("the last averages reach {}", last[0])),
        Claim::new(bound, "lessens the overshoot", rules::mitigates(ever, exact))
            .noting(&format!("the last averages go from {} to {}", last[1], last[0])),
    ]
}

/// The first two runs: their last velocities on a linear and a logarithmic axis, and their peaks over time.
pub fn figure(batch: &Batch, peaks: &[Peaks]) -> Figure {
    let last = |title: &str| {
        profiles::chart(title, &batch.curves(&[0, 1]), 0, Quantity::Velocity).zoom(0.0, peaks[0].left_of)
    };
    let series =
        (0..2).map(|run| Series::new(&batch.runs[run].label, Line::Solid(run), peaks[run].points.clone()));
    let history = Chart::new("nodes, after each step", "t", "largest v", series).log_y();
    Figure::new(3, [last("last averages"), last("the same, logarithmic").log_y(), history])
}
