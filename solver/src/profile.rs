//! Data along a road, or in time.

use std::sync::Arc;

use crate::State;

/// A state, or another value, as a function of one variable: position for initial data, time for a boundary.
#[derive(Clone)]
pub struct Profile<T = State> {
    breaks: Arc<[f64]>,
    state: Arc<dyn Fn(f64) -> T + Send + Sync>,
    stepwise: bool,
}

impl<T: Copy + Send + Sync + 'static> Profile<T> {
    /// A smooth function.
    pub fn smooth(state: impl Fn(f64) -> T + Send + Sync + 'static) -> Self {
        Self::piecewise(Vec::new(), state)
    }

    /// A function that is smooth between `breaks`. At a break it takes its value from the left.
    pub fn piecewise(mut breaks: Vec<f64>, state: impl Fn(f64) -> T + Send + Sync + 'static) -> Self {
        breaks.sort_by(f64::total_cmp);
        Self { breaks: breaks.into(), state: Arc::new(state), stepwise: false }
    }

    /// One state everywhere.
    pub fn constant(state: T) -> Self {
        Self::steps(Vec::new(), state)
    }

    /// Constant states, each up to its own position, and then `last`.
    pub fn steps(mut pieces: Vec<(f64, T)>, last: T) -> Self {
        pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
        let breaks = pieces.iter().map(|piece| piece.0).collect();
        let state = move |x: f64| pieces.get(pieces.partition_point(|p| p.0 < x)).map_or(last, |p| p.1);
        Self { stepwise: true, ..Self::piecewise(breaks, state) }
    }

    /// The state at a position or time.
    pub fn at(&self, x: f64) -> T {
        (self.state)(x)
    }

    /// Another function with the same breaks, each of whose values follows from this one's.
    pub fn map<U>(&self, change: impl Fn(T) -> U + Send + Sync + 'static) -> Profile<U> {
        let state = self.state.clone();
        Profile {
            breaks: self.breaks.clone(),
            state: Arc::new(move |x| change(state(x))),
            stepwise: self.stepwise,
        }
    }

    /// The breaks strictly between `a` and `b`.
    pub fn breaks_between(&self, a: f64, b: f64) -> &[f64] {
        let from = self.breaks.partition_point(|&x| x <= a);
        &self.breaks[from..self.breaks.partition_point(|&x| x < b).max(from)]
    }

    /// Whether it is known to be constant between its breaks.
    pub fn is_stepwise(&self) -> bool {
        self.stepwise
    }
}
