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
