//! The vehicles that an entrance does not let in.

use crate::Entrance;
use crate::sum::Sum;

/// A queue this small, beside what it was and what arrived in a step, is round-off.
const NOISE: f64 = 1e-14;

/// What one stage finds.
#[derive(Clone, Copy, Default)]
pub(super) struct Rates {
    /// A demand's flow.
    pub arriving: f64,
    /// The growth of its queue.
    pub queueing: f64,
    pub turned_away: f64,
    /// The time, if a flow is imposed on traffic that is not congested.
    pub uncongested: Option<f64>,
}

#[derive(Default)]
pub(crate) struct Gate {
    /// The weighted rates of the step so far.
    step: Rates,
    queue: Sum,
    turned_away: Sum,
    uncongested: Option<f64>,
}

impl Gate {
    /// Takes in a stage. The `first` of a step drops those of any rejected attempt.
    pub(super) fn note(&mut self, rates: Rates, weight: f64, first: bool) {
        let before = if first { Rates::default() } else { self.step };
        self.step = Rates {
            arriving: before.arriving + weight * rates.arriving,
            queueing: before.queueing + weight * rates.queueing,
            turned_away: before.turned_away + weight * rates.turned_away,
            uncongested: if first { rates.uncongested } else { before.uncongested },
        };
    }

    /// Books an accepted step.
    pub(super) fn commit(&mut self, dt: f64) {
        let scale = self.queue.value() + dt * self.step.arriving;
        self.queue.add(dt * self.step.queueing);
        if self.queue.value() <= NOISE * scale {
            self.queue = Sum::default();
        }
        self.turned_away.add(dt * self.step.turned_away);
        self.uncongested = self.uncongested.or(self.step.uncongested);
    }

    pub fn entrance(&self) -> Entrance {
        Entrance {
            queue: self.queue.value(),
            turned_away: self.turned_away.value(),
            uncongested: self.uncongested,
        }
    }
}
