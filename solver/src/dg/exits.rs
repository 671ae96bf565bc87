//! Keeping a false jump out of the last cell before an exit, for the variants without OE.
//!
//! A queue leaves at capacity, where λ₁ = 0. If the last cell overshoots into free flow at its right trace, no
//! flux pulls it back: the cell settles on a jump that breaks the entropy condition, and throttles the exit.

use super::tile::Tile;
use crate::Model;
use crate::basis::evaluate;

impl Tile {
    /// Scales each such cell until its right trace is about sonic, or flattens it if its average flows freely.
    pub fn open_exits(&mut self, model: &Model) {
        for slot in self.pieces.iter().filter(|piece| piece.before_exit).map(|piece| piece.to - 1) {
            let mut cell = self.now.get(slot);
            let [left, right] =
                [-1.0, 1.0].map(|xi| model.first_speed(model.state(evaluate(&cell, self.now.modes, xi))));
            let mean = model.first_speed(model.state(cell.map(|u| u[0])));
            if left.min(mean) < 0.0 && right > 0.0 {
                let theta = if mean < 0.0 { mean / (mean - right) } else { 0.0 };
                cell.iter_mut().for_each(|u| u[1..].iter_mut().for_each(|mode| *mode *= theta));
                self.now.set(slot, &cell);
            }
        }
    }
}
