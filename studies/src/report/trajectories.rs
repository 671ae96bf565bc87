//! The paths of evenly spaced vehicles, from the counts of a run.
//!
//! Vehicles do not overtake, so each keeps its *number*: those that have entered its road, less those behind it there.

use arz_solver::{Problem, Simulation};

use crate::plot::{Chart, Figure, Line, Series};

/// The places on a road at which vehicles are counted, at most.
const PLACES: usize = 1000;
/// The paths on a road when it is fullest, and the most over the whole time.
const PATHS: (f64, f64) = (30.0, 120.0);

/// One road at one time: places from its left end to its right, each with the number of the vehicle there.
type Count = Vec<(f64, f64)>;

#[derive(Default)]
pub struct Trajectories(Vec<(f64, Vec<Count>)>);

fn count(run: &Simulation, road: usize) -> Count {
    let (cells, [a, b]) = (run.cells(road).len(), run.problem().roads[road].domain);
    let (stride, mut count) = (cells.div_ceil(PLACES), vec![(a, run.passed(road)[0])]);
    for first in (0..cells).step_by(stride) {
        let (from, number) = count[count.len() - 1];
        let last = cells.min(first + stride) - 1;
        let to = if last + 1 == cells { b } else { run.cell(road, last).faces[1] };
        count.push((to, number - (to - from) * run.cell(road, first.midpoint(last)).average[0]));
    }
    count
}

/// Where a value lies between two pairs of a place and a value.
fn between([(x, before), (next, after)]: [(f64, f64); 2], value: f64) -> f64 {
    x + (next - x) * (value - before) / (after - before)
}

impl Trajectories {
    /// Counts the vehicles on the first few roads.
    pub fn record(&mut self, run: &Simulation, roads: usize) {
        let roads = 0..run.problem().roads.len().min(roads);
        self.0.push((run.time(), roads.map(|road| count(run, road)).collect()));
    }

    /// The places and times of one vehicle, from where it enters the road to where it leaves.
    fn path(&self, road: usize, number: f64) -> Vec<(f64, f64)> {
        let mut path = Vec::new();
        for (index, (time, roads)) in self.0.iter().enumerate() {
            let (count, (then, earlier)) = (&roads[road], &self.0[index.saturating_sub(1)]);
            let ends = |count: &Count| [count[0], count[count.len() - 1]];
            for ((x, now), (_, before)) in ends(count).into_iter().zip(ends(&earlier[road])) {
                if before < number && number <= now {
                    path.push((x, between([(*then, before), (*time, now)], number)));
                }
            }
            let ahead = count.partition_point(|&(_, own)| own >= number);
            if 0 < ahead && ahead < count.len() {
                path.push((between([count[ahead - 1], count[ahead]], number), *time));
            }
        }
        path
    }

    fn paths(&self, road: usize) -> Vec<Vec<(f64, f64)>> {
        let ends =
            || self.0.iter().map(|(_, roads)| [roads[road][0].1, roads[road][roads[road].len() - 1].1]);
        let fullest = ends().map(|[rear, front]| rear - front).fold(0.0, f64::max);
        let [first, last] = crate::measure::extent(ends().flatten());
        // On a ring the same vehicles are drawn on every lap.
        let at_once = PATHS.0.min(PATHS.1 * fullest / (last - first));
        let spacing = fullest / if at_once >= 1.0 { at_once.floor() } else { at_once };
        let numbers = (0..=PATHS.1 as u32).map(|path| first + spacing * (f64::from(path) + 0.5));
        numbers.take_while(|&number| number < last).map(|number| self.path(road, number)).collect()
    }

    /// It is empty where sources add vehicles.
    pub fn figure(&self, problem: &Problem) -> Figure {
        let shown = self.0.get(1).filter(|_| !problem.is_forced()).map_or(0, |(_, roads)| roads.len());
        let chart = |index: usize| {
            let road = &problem.roads[index];
            let title = if problem.roads.len() > 1 { format!("road {}", road.name) } else { String::new() };
            let series = self.paths(index).into_iter().map(|path| Series::new("", Line::Fine, path));
            let mut chart = Chart::new(&title, "x", "t", series).zoom(road.domain[0], road.domain[1]);
            chart.y.range = Some([0.0, self.0[self.0.len() - 1].0]);
            chart
        };
        Figure::new(if shown == 4 { 2 } else { shown.clamp(1, 3) }, (0..shown).map(chart))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Case;

    #[test]
    fn vehicles_at_one_speed_have_straight_paths() {
        for variant in ["lagrangian", "bp-oedg"] {
            let case = Case::load("uniform-speed", &[&format!("scheme.variant={variant}")]).unwrap();
            let (mut run, mut counts) = (case.start().unwrap(), Trajectories::default());
            for step in 0..=20 {
                run.advance_to(0.05 * f64::from(step)).unwrap();
                counts.record(&run, 1);
            }
            let (paths, speed) = (counts.paths(0), run.data().v[1]);
            assert!(paths.len() > 30 && paths.iter().any(|path| path[0].0 == 0.0 && path[0].1 > 0.0));
            for path in paths {
                assert!(
                    path.iter().all(|(x, t)| (x - path[0].0 - speed * (t - path[0].1)).abs() < 3e-3),
                    "{path:?}"
                );
            }
        }
    }
}
