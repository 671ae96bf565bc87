//! What every scheme shares while it runs, and the interface through which a scheme is driven.

use crate::basis::Polynomial;
use crate::domain::Domain;
use crate::ends::{Ends, Findings};
use crate::monitor::Monitor;
use crate::outcome::Shape;
use crate::pace::Pace;
use crate::plain::Plain;
use crate::setup::Setup;
use crate::{Blockage, Breakdown, Cell, Road, Statistics};

/// A state of the solution's own making this little beyond a bound, relative to the data, is on it but for round-off.
const NOISE: f64 = 1e-10;
/// A step this little short of its target is stretched to reach it, so that no sliver is left.
const STRETCH: f64 = 1e-6;

/// A way of advancing the solution.
pub(crate) trait Method: Send + Sync {
    /// Takes one step, no further than `target`. After a breakdown the state is that before the step.
    fn step(&mut self, setup: &Setup, run: &mut Run, target: f64) -> Result<(), Halt>;
    fn cell(&self, setup: &Setup, road: usize, cell: usize) -> Cell;

    /// The amounts of ρ and y that sources have added.
    fn gained(&self, setup: &Setup) -> [f64; 2];

    /// Learns that an end has been given another condition.
    fn reopen(&mut self, _setup: &Setup, _road: usize, _side: usize) {}

    // A scheme whose cells are not those of the road's uniform mesh overrides the rest.

    fn cell_count(&self, setup: &Setup, road: usize) -> usize {
        setup.problem.roads[road].cells
    }

    /// The cell that holds `x`, or the nearest one.
    fn locate(&self, setup: &Setup, road: usize, x: f64) -> usize {
        let mesh = &setup.problem.roads[road];
        (((x - mesh.domain[0]) / mesh.dx()) as usize).min(mesh.cells - 1)
    }

    /// The amounts of ρ and y that have passed each end, unless the ends' own tallies have them.
    fn passed(&self, _setup: &Setup, _road: usize) -> Option<[[f64; 2]; 2]> {
        None
    }

    /// The length that the cells have gained or lost, as a fraction. Where their masses are fixed, that is the defect.
    fn drift(&self, _setup: &Setup) -> f64 {
        0.0
    }
}

/// A cell of a road's uniform mesh.
pub(crate) fn fixed_cell(mesh: &Road, cell: usize, polynomial: Polynomial, modes: usize) -> Cell {
    let [left, x, right] = [0.0, 0.5, 1.0].map(|part| mesh.position(cell as f64 + part));
    let (average, shape) = (polynomial.map(|u| u[0]), Shape::Fixed { polynomial, modes });
    Cell { x, dx: mesh.dx(), faces: [left, right], average, shape }
}

/// Why a step was not taken.
pub(crate) enum Halt {
    Broke(Breakdown),
    /// The step is too short to change the time.
    Stalled,
}

/// What changes during a run, apart from the solution.
pub(crate) struct Run {
    pub time: f64,
    /// The global invariant domain.
    pub domain: Domain,
    /// The bound on v from above, where a scheme has one.
    pub v_max: f64,
    pub ends: Ends,
    pub monitor: Monitor,
    pub statistics: Statistics,
    /// The road that set the latest step.
    pub limiting_road: usize,
    arrivals: Pace,
}

impl Run {
    pub fn new(setup: &Setup) -> Self {
        Self {
            time: 0.0,
            domain: setup.first_domain(&setup.data.initial),
            v_max: f64::INFINITY,
            ends: Ends::new(&setup.problem),
            monitor: Monitor::new(setup),
            statistics: Statistics::default(),
            limiting_road: 0,
            arrivals: Pace::STILL,
        }
    }

    /// Takes in what the roads' ends have found: wider bounds, and any blockage.
    pub fn absorb(&mut self, setup: &Setup, found: &Findings) {
        self.domain.include(&setup.relaxed(&found.reach));
        self.widen(setup, &found.mixtures);
        self.arrivals = found.arrivals;
        if let Some((junction, road)) = found.blocked {
            self.statistics.blockage.get_or_insert(Blockage { time: self.time, junction, road });
        }
    }

    /// Widens the bounds to hold states that follow from the solution, as those of junctions and relaxation do.
    /// Many lie on the bounds, and relaxing those again would let the bounds creep.
    pub fn widen(&mut self, setup: &Setup, states: &Domain) {
        let (relaxed, noise) = (setup.relaxed(states), setup.data.relative(NOISE));
        for (i, bound) in self.domain.0.iter_mut().enumerate() {
            if states.0[i] < *bound {
                let is_new = states.0[i] < *bound - noise[i];
                *bound = if is_new { relaxed.0[i] } else { relaxed.0[i].max(states.0[i]) };
            }
        }
    }

    /// Before a stage, finds the local bounds that the monitor will watch after it, if it watches any.
    /// `lengths` are those of the step and of its Euler steps.
    pub fn gather_local_bounds(
        &mut self,
        setup: &Setup,
        polynomial: impl Fn(usize, usize) -> Polynomial,
        first: bool,
        lengths: [f64; 2],
    ) {
        for (road, local) in self.monitor.local.iter_mut().enumerate() {
            let cells: Vec<_> = (0..setup.problem.roads[road].cells).map(|j| polynomial(road, j)).collect();
            if first {
                local.clear();
            }
            let outside = [0, 1].map(|side| self.ends.of(road, side).neighbour);
            let plain = Plain::new(setup, road);
            plain.gather_bounds(&cells, outside, &self.domain, local);
            local
                .iter_mut()
                .zip(&cells)
                .for_each(|(domain, cell)| *domain = domain.widened(plain.leeway(cell, lengths)));
        }
    }

    /// The step for the largest α/Δx, which `road` has, times `fraction`; and the time that it reaches.
    pub fn plan_step(
        &mut self,
        setup: &Setup,
        mut pace: Pace,
        fraction: f64,
        target: f64,
    ) -> Result<(f64, f64), Halt> {
        pace.merge(self.arrivals);
        let next_jump = setup.jump_times.get(setup.jump_times.partition_point(|&time| time <= self.time));
        let target = next_jump.map_or(target, |time| time.min(target));
        let allowed = (setup.settings.cfl / pace.rate).min(setup.longest_step);
        self.limiting_road = pace.road;
        if self.statistics.shortest_step.is_none_or(|(shortest, _)| allowed < shortest) {
            self.statistics.shortest_step = Some((allowed, pace.road));
        }
        let furthest = target.min(self.time + allowed * (1.0 + STRETCH));
        let stride = setup.timelines.iter().fold(furthest, |until, line| line.stride(self.time, until));
        let target = if stride < furthest { stride } else { target };
        let remaining = target - self.time;
        let dt = fraction * if remaining <= allowed * (1.0 + STRETCH) { remaining } else { allowed };
        match self.time + dt {
            _ if dt == remaining => Ok((dt, target)),
            reached if reached > self.time => Ok((dt, reached)),
            _ => Err(Halt::Stalled),
        }
    }

    pub fn complete_step(&mut self, setup: &Setup, dt: f64, reached: f64) {
        self.ends.commit(setup, dt);
        self.time = reached;
        self.statistics.steps += 1;
    }
}
