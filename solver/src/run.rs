//! What every scheme shares while it runs, and the interface through which a scheme is driven.

use crate::basis::Polynomial;
use crate::domain::Domain;
use crate::ends::{Ends, Findings};
use crate::monitor::Monitor;
use crate::plain::Plain;
use crate::pressure::Pressure;
use crate::thresholds::LEAST_NORM;
use crate::timeline::Timeline;
use crate::{
    Blockage, Boundary, Breakdown, DataRange, InvalidInput, Problem, Road, Settings, Slack, Statistics,
};

/// ε₀ of Section 4.1.1, by which sampled bounds are relaxed.
const BOUND_SLACK: f64 = 1e-9;
/// A junction's state this little beyond a bound, relative to the data, is on it but for round-off.
const MIXTURE_NOISE: f64 = 1e-10;
/// A step this little short of its target is stretched to reach it, so that no sliver is left.
const STRETCH: f64 = 1e-6;
/// A smaller change at a break of a prescribed state, relative to the data, is a kink and not a jump.
const JUMP: f64 = 1e-6;
/// Smaller runs stay off the thread pool, whose hand-overs would cost more than they save.
const PARALLEL_CELLS: usize = 16_000;

/// A way of advancing the solution.
pub(crate) trait Method: Send + Sync {
    /// Takes one step, no further than `target`. After a breakdown the state is that before the step.
    fn step(&mut self, setup: &Setup, run: &mut Run, target: f64) -> Result<(), Halt>;
    fn polynomial(&self, road: usize, cell: usize) -> Polynomial;
    fn modes(&self) -> usize;
}

/// Why a step was not taken.
pub(crate) enum Halt {
    Broke(Breakdown),
    /// The step is too short to change the time.
    Stalled,
}

/// What stays fixed during a run.
pub(crate) struct Setup {
    pub problem: Problem,
    pub settings: Settings,
    pub data: DataRange,
    pub pressure: Pressure,
    /// ε₀ for each bound.
    pub slack: [f64; 5],
    /// The times at which a prescribed state jumps, in order. Steps stop at them.
    pub jump_times: Vec<f64>,
    /// Of the prescribed states that change between their jumps.
    pub timelines: Vec<Timeline>,
    pub cells: usize,
    pub parallel: bool,
}

impl Setup {
    pub fn new(problem: Problem, settings: Settings) -> Result<Self, InvalidInput> {
        let (data, timelines) = DataRange::with_timelines(&problem)?;
        let labels = data.c != [1.0; 2] || problem.junctions.iter().any(|j| j.changes_labels(&problem.model));
        let slack = match settings.slack {
            Slack::Relative => data.relative(BOUND_SLACK),
            Slack::Absolute => [BOUND_SLACK; 5],
        };
        let (cells, jump_times) = (problem.cells(), jump_times(&problem, &data));
        let parallel = cells >= PARALLEL_CELLS && rayon::current_num_threads() > 1;
        Ok(Self {
            pressure: Pressure::new(problem.model, labels),
            problem,
            settings,
            data,
            slack,
            jump_times,
            timelines,
            cells,
            parallel,
        })
    }

    /// The fraction by which a road's local bounds are relaxed, √Δx in the paper.
    pub fn local_slack(&self, road: &Road) -> f64 {
        match self.settings.slack {
            Slack::Relative => (1.0 / road.cells as f64).sqrt(),
            Slack::Absolute => road.dx().sqrt(),
        }
    }

    /// For each bound, the size below which that slack stops shrinking.
    ///
    /// For γ = 0 the zero of w is an accident of the unit of density. A slack that vanished there would make the
    /// limiter act on smooth flow, and leave first order.
    pub fn least_sizes(&self) -> [f64; 5] {
        let (model, relative) = (self.problem.model, self.settings.slack == Slack::Relative);
        let w = if relative && model.gamma == 0.0 { model.v_ref } else { 0.0 };
        [0.0, w, w, 0.0, 0.0]
    }

    /// For OE, the least norm of ρ or z, as a fraction of the other's.
    pub fn least_norm(&self) -> f64 {
        if self.pressure.labels && self.settings.slack == Slack::Relative { LEAST_NORM } else { 0.0 }
    }

    /// Sampled bounds, relaxed by ε₀ but never to a negative velocity.
    pub fn relaxed(&self, sampled: &Domain) -> Domain {
        let mut domain = sampled.widened(self.slack);
        domain.0[0] = domain.0[0].max(0.0);
        domain
    }
}

fn jump_times(problem: &Problem, data: &DataRange) -> Vec<f64> {
    let mut times = Vec::new();
    for end in problem.roads.iter().flat_map(|road| &road.ends) {
        let Boundary::Prescribed(profile) = end else { continue };
        times.extend(profile.breaks_between(0.0, problem.end_time).iter().filter(|&&time| {
            let (a, b) = (data.lift(profile.at(time)), data.lift(profile.at(time.next_up())));
            (a.rho - b.rho).abs() / data.rho[1] + (a.v - b.v).abs() / data.speed_scale + (a.c - b.c).abs()
                > JUMP
        }));
    }
    times.sort_by(f64::total_cmp);
    times
}

/// What changes during a run, apart from the solution.
pub(crate) struct Run {
    pub time: f64,
    /// The global invariant domain.
    pub domain: Domain,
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
            domain: setup.relaxed(&setup.data.initial),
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
        // A junction hands on traces that lie on the bounds. Relaxing those again would let the bounds creep.
        let (relaxed, noise) = (setup.relaxed(&found.mixtures), setup.data.relative(MIXTURE_NOISE));
        for (i, bound) in self.domain.0.iter_mut().enumerate() {
            if found.mixtures.0[i] < *bound {
                let is_new = found.mixtures.0[i] < *bound - noise[i];
                *bound = if is_new { relaxed.0[i] } else { relaxed.0[i].max(found.mixtures.0[i]) };
            }
        }
        self.arrivals = found.arrivals;
        if let Some((junction, road)) = found.blocked {
            self.statistics.blockage.get_or_insert(Blockage { time: self.time, junction, road });
        }
    }

    /// Before a stage, finds the local bounds that the monitor will watch after it, if it watches any.
    pub fn gather_local_bounds(&mut self, setup: &Setup, method: &impl Method, first: bool) {
        for (road, local) in self.monitor.local.iter_mut().enumerate() {
            let cells: Vec<_> =
                (0..setup.problem.roads[road].cells).map(|j| method.polynomial(road, j)).collect();
            if first {
                local.clear();
            }
            let outside = [0, 1].map(|side| self.ends.of(road, side).neighbour);
            Plain::new(setup, road).gather_bounds(&cells, outside, &self.domain, local);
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
        let allowed = setup.settings.cfl / pace.rate;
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

/// The largest wave speed seen, and the largest α/Δx with the first road that has it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    pub speed: f64,
    pub rate: f64,
    pub road: usize,
}

impl Pace {
    pub const STILL: Self = Self { speed: 0.0, rate: 0.0, road: 0 };

    #[inline]
    pub fn note(&mut self, speed: f64, inverse_dx: f64, road: usize) {
        self.merge(Self { speed, rate: speed * inverse_dx, road });
    }

    #[inline]
    pub fn merge(&mut self, other: Self) {
        if other.speed > self.speed {
            self.speed = other.speed;
        }
        if other.rate > self.rate {
            (self.rate, self.road) = (other.rate, other.road);
        }
    }
}
