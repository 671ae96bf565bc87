//! The count of what has passed an end.

use crate::Conserved;
use crate::sum::Sum;

#[derive(Default)]
pub(crate) struct Tally {
    /// The step's weighted flux of ρ and y so far.
    step_flux: [f64; 2],
    passed: [Sum; 2],
}

impl Tally {
    /// Takes in a stage's flux. The `first` of a step drops those of any rejected attempt.
    #[inline]
    pub fn note(&mut self, flux: Conserved, weight: f64, first: bool) {
        let before = if first { [0.0; 2] } else { self.step_flux };
        self.step_flux = [0, 1].map(|i| before[i] + weight * flux[i]);
    }

    /// Books an accepted step.
    #[inline]
    pub fn commit(&mut self, dt: f64) {
        (0..2).for_each(|i| self.passed[i].add(dt * self.step_flux[i]));
    }

    /// The amounts of ρ and y that have passed to the right.
    pub fn passed(&self) -> [f64; 2] {
        self.passed.map(|sum| sum.value())
    }
}
