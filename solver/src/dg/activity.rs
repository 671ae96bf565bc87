//! Finding the stretches of road that are constant, and so cannot change within a step.
//!
//! Skipping them changes no bit: the kernels leave a constant state exactly as it is.

use std::ops::Range;

use super::tile::{Segment, Tile};
use crate::simd::{BLOCK, Row};

/// Higher modes below this fraction of their cell's mean are round-off.
const NOISE: f64 = 4.0 * f64::EPSILON;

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
        if self.runs != self.spare_runs {
            self.cut_runs();
        }
    }

    fn cut_runs(&mut self) {
        self.segments.clear();
        for run in &self.runs {
            let first = self.pieces.partition_point(|piece| piece.to <= run.start);
            let inside =
                self.pieces.iter().enumerate().skip(first).take_while(|(_, piece)| piece.from < run.end);
            self.segments.extend(inside.map(|(piece, p)| Segment {
                piece,
                from: p.from.max(run.start),
                to: p.to.min(run.end),
            }));
        }
    }

    /// Flattens the blocks whose higher modes are all round-off. Such ripples would otherwise run ahead of
    /// every wave and keep the whole road busy. Averages stay as they are.
    pub fn flatten_noise(&mut self) {
        let modes = self.now.modes;
        // The next tiles have already read the first and last blocks.
        for at in self
            .runs
            .iter()
            .flat_map(|run| (run.start.max(2 * BLOCK)..run.end.min(self.end - BLOCK)).step_by(BLOCK))
        {
            let span = self.now.span(at..at + 1);
            let block = &mut self.now.rows[span];
            let is_noise = |rows: &[Row], lane: usize| {
                rows[1..].iter().all(|row| row.0[lane].abs() <= NOISE * rows[0].0[lane].abs())
            };
            if is_noise(&block[..2], 0)
                && block.chunks_exact(modes).all(|rows| (0..BLOCK).all(|lane| is_noise(rows, lane)))
            {
                block.chunks_exact_mut(modes).for_each(|rows| rows[1..].fill(Row::default()));
            }
        }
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
