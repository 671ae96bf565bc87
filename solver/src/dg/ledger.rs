//! What sources have added to a piece of road. With the fluxes at the road's ends, that gives OE its mean and
//! the balance its terms.

use crate::runge_kutta::Stage;
use crate::simd::{BLOCK, Row};
use crate::sum::Sum;

/// The account of one component, as a sum of cell averages.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ledger {
    /// In the step so far.
    pending: f64,
    kept: f64,
    booked: Sum,
    /// The least and greatest value at the nodes, after the latest stage's sources.
    pub range: [f64; 2],
}

impl Ledger {
    /// Takes the account through a stage whose Euler step adds `gain`.
    pub fn step(&mut self, stage: &Stage, gain: f64) {
        let euler = self.pending + gain;
        if stage.keep {
            self.kept = euler;
        }
        self.pending = stage.own() * euler + stage.from_kept * self.kept;
    }

    /// Takes in what is added after a stage.
    pub fn add(&mut self, gain: f64) {
        self.pending += gain;
    }

    /// Ends a step, which was `accepted` or not.
    pub fn close(&mut self, accepted: bool) {
        self.booked.add(if accepted { self.pending } else { 0.0 });
        (self.pending, self.kept) = (0.0, 0.0);
    }

    pub fn total(&self) -> f64 {
        self.booked.value() + self.pending
    }
}

/// The sum over these slots of the rows `stride` apart. Its order does not depend on the vector width.
#[inline(always)]
pub(super) fn sum_slots(rows: &[Row], stride: usize, from: usize, to: usize) -> f64 {
    let mut lanes = [0.0; BLOCK];
    for block in from / BLOCK..to.div_ceil(BLOCK) {
        let row = &rows[block * stride].0;
        for lane in 0..BLOCK {
            lanes[lane] += if (from..to).contains(&(block * BLOCK + lane)) { row[lane] } else { 0.0 };
        }
    }
    lanes.iter().sum()
}
