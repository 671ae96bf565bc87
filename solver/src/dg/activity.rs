//! Finding the stretches of road that are constant, and so cannot change within a step.
//!
//! Skipping them changes no bit: the kernels leave a constant state exactly as it is.

use std::ops::Range;

use super::tile::Tile;
use crate::simd::BLOCK;

impl Tile {
    /// Sets the runs to the cells near a road's end or a change of state, for a step of `stages` stages.
    pub fn find_runs(&mut self, stages: usize) {
        // A change travels one cell a stage. Two more cells stay constant, and stand for the skipped
        // stretch in norms, wave speeds and bounds.
        let reach = stages + 2;
        let limit = self.end.next_multiple_of(BLOCK);
        let mut runs = std::mem::take(&mut self.spare_runs);
        runs.clear();
        let mut mark = |slots: Range<usize>| {
            let from = (slots.start.saturating_sub(reach) / BLOCK * BLOCK).max(BLOCK);
            let to = (slots.end + reach).next_multiple_of(BLOCK).min(limit);
            match runs.last_mut() {
                Some(last) if from <= last.end => last.end = last.end.max(to),
                _ => runs.push(from..to),
            }
        };
        let mut seams = self.pieces.iter().map(|piece| piece.from).chain([self.end - 1]).peekable();
        // Whatever lies outside the old runs was constant and has not been touched.
        for at in self.runs.iter().flat_map(|run| run.clone().step_by(BLOCK)) {
            if !self.is_constant(at) {
                mark(at..at + BLOCK);
            }
            while let Some(seam) = seams.next_if(|&seam| seam < at + BLOCK) {
                mark(seam..seam + 1);
            }
        }
        self.spare_runs = std::mem::replace(&mut self.runs, runs);
    }

    /// Whether the block's cells are flat, and equal to each other and to the cell before them.
    #[inline]
    fn is_constant(&self, at: usize) -> bool {
        let (modes, span) = (self.now.modes, self.now.span(at..at + 1));
        let (block, used) = (&self.now.rows[span.clone()], BLOCK.min(self.end - at));
        if block[1].0[0] != 0.0 {
            return false;
        }
        let before = &self.now.rows[span.start - span.len()..];
        block.chunks_exact(modes).zip(before.chunks_exact(modes)).all(|(rows, before)| {
            let level = if at == BLOCK { rows[0].0[0] } else { before[0].0[BLOCK - 1] };
            rows[0].0[..used].iter().all(|&u| u == level)
                && rows[1..].iter().all(|row| row.0[..used].iter().all(|&u| u == 0.0))
        })
    }
}
