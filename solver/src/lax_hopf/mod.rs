//! The exact solution for any initial data on one road, by the Lax–Hopf formula.
//!
//! Drivers keep their w and c, and velocities travel backwards through them. A *signal* leaves the driver who
//! started at b with a velocity v, and passes the drivers behind, each of whom it finds at the density that suits v.
//! When its time is up it has reached some driver, and says where that driver can be at the furthest. The solution
//! at x is that of the signal there which has reached the foremost driver. `docs/exact-solution.md` has the formulas.

mod arcs;
mod envelope;
mod fit;
mod signal;
mod start;

use self::arcs::Tracer;
use self::envelope::Segment;
use self::start::Start;
use crate::{DataRange, Model, Road, State};

/// Why there is no [`LaxHopf`] solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the data are too intricate, or the run too long, for the Lax–Hopf formula")]
pub struct TooIntricate;

/// A road's initial data, ready to be carried to any time. Relaxation and forcing are left out.
///
/// ```
/// use arz_solver::{DataRange, LaxHopf, Model, Problem, Profile, Road, State};
///
/// // A platoon runs into a standing one, while its own rear moves on.
/// let pieces = vec![(0.1, State::new(0.0, 0.0)), (0.5, State::new(0.25, 0.5))];
/// let road = Road::new("main", [0.0, 1.0], 1, Profile::steps(pieces, State::new(0.5, 0.0)));
/// let problem = Problem::new(Model::new(1.0, 1.0)?, vec![road], 2.0);
/// let mut solver = LaxHopf::new(problem.model, &problem.roads[0], &DataRange::of(&problem)?, [None; 2], 1_000_000)?;
/// let solution = solver.solve(2.0, [0.0, 1.0])?;
/// assert!((solution.state(0.4).rho - 0.75).abs() < 1e-12 && solution.state(0.36).rho == 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct LaxHopf {
    start: Start,
    work: u64,
}

/// A [`LaxHopf`] solution at one time.
pub struct ExactProfile {
    /// From left to right. Between them the road is empty.
    segments: Vec<Segment>,
    window: [f64; 2],
}

impl LaxHopf {
    /// Unless the road is a ring, it continues beyond each end in the state `outside`, or else as it is there.
    /// `work` bounds the evaluations of the pressure law that all its solutions may take together.
    pub fn new(
        model: Model,
        road: &Road,
        data: &DataRange,
        outside: [Option<State>; 2],
        work: u64,
    ) -> Result<Self, TooIntricate> {
        Ok(Self { start: Start::new(model, road, data, outside)?, work })
    }

    /// The solution at a time above 0, on a part of the road.
    pub fn solve(&mut self, time: f64, window: [f64; 2]) -> Result<ExactProfile, TooIntricate> {
        let mut tracer = Tracer::new(&self.start, time, window, self.work);
        tracer.trace_all()?;
        self.work = tracer.work_left();
        Ok(ExactProfile { segments: envelope::of(&self.start, tracer.arcs, tracer.behind, window), window })
    }
}

impl ExactProfile {
    /// The state at a point; at a jump, that on its left. In vacuum v is NaN.
    pub fn state(&self, x: f64) -> State {
        let x = x.clamp(self.window[0].next_up(), self.window[1]);
        let segment = self.segments.get(self.segments.partition_point(|segment| segment.span[1] < x));
        segment
            .filter(|segment| segment.span[0] < x)
            .map_or(State::new(0.0, f64::NAN), |segment| segment.state(x))
    }

    /// Points in order, between which it is smooth enough for 8-point Gauss quadrature. Every jump is among them.
    pub fn knots(&self) -> Vec<f64> {
        let mut knots: Vec<f64> =
            self.segments.iter().flat_map(|segment| segment.span).chain(self.window).collect();
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        knots
    }

    /// An estimate of its L1 error in ρ, from the polynomials in which it is held.
    pub fn uncertainty(&self) -> f64 {
        self.segments.iter().map(Segment::uncertainty).sum()
    }
}
