//! What passes between a scheme and the ends at each stage.

use crate::Conserved;
use crate::domain::Domain;
use crate::pace::Pace;

/// A scheme's solution at the ends of roads. Side 0 is the left.
pub(crate) trait Inside: Sync {
    fn trace(&self, road: usize, side: usize) -> Conserved;
    fn mean(&self, road: usize, side: usize) -> Conserved;
}

/// One stage's call on the ends.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub time: f64,
    /// The stage's weight in the step.
    pub weight: f64,
    /// Whether this stage begins a step.
    pub first: bool,
    /// Whether the traces are a solution in their own right, so that what follows from them may set bounds.
    pub settled: bool,
    /// The start of the step and its end.
    pub span: [f64; 2],
    /// Its length, which is infinite until it is planned.
    pub dt: f64,
    /// How far the stage's state is from the solution at its time, in units of Δt² ∂ₜ²U.
    pub lag: f64,
}

impl Request {
    /// The first call of a step, before its length is known.
    pub fn opening(time: f64, weight: f64) -> Self {
        Self { time, weight, first: true, settled: true, span: [time; 2], dt: f64::INFINITY, lag: 0.0 }
    }

    /// The time at which to read the data. A step that starts at a jump in them belongs to what comes after it.
    pub fn data_time(&self) -> f64 {
        if self.first { self.time.next_up() } else { self.time }
    }
}

/// What a stage learns from the ends.
#[derive(Clone, Copy)]
pub(crate) struct Findings {
    /// The bounds of the prescribed states.
    pub reach: Domain,
    /// The bounds of the states that leave a junction.
    pub mixtures: Domain,
    pub pace: Pace,
    /// The pace that prescribed states may ask for later.
    pub arrivals: Pace,
    /// A junction, and the empty road that holds it up.
    pub blocked: Option<(usize, usize)>,
}

impl Findings {
    pub(super) const NONE: Self = Self {
        reach: Domain::EMPTY,
        mixtures: Domain::EMPTY,
        pace: Pace::STILL,
        arrivals: Pace::STILL,
        blocked: None,
    };
}
