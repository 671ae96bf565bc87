//! A tile: consecutive cells of the network, few enough to stay in the cache through several kernels.
//!
//! Roads with the same equations follow one another with no gap, so short roads fill vectors as a long one does. A cell's place
//! in its tile is its *slot*. One block before the cells and one after hold the neighbouring tiles' edge
//! cells, so kernels read neighbours without a special case.

use std::ops::Range;

use super::ledger::Ledger;
use crate::Conserved;
use crate::basis::{MAX_MODES, Polynomial};
use crate::domain::Domain;
use crate::ends::Address;
use crate::law::Law;
use crate::pace::Pace;
use crate::runge_kutta::Tableau;
use crate::setup::Setup;
use crate::simd::{BLOCK, Hint, Row};

/// Cells in a full tile.
pub(crate) const TILE: usize = 1024;

/// The part of a road that lies in one tile.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    /// Its slots.
    pub from: usize,
    pub to: usize,
    /// Whether its left and right ends are the road's.
    pub at_end: [bool; 2],
    /// Whether its right end has a flux from an exact Riemann problem or a junction's rule.
    pub before_exit: bool,
    pub ends: [Address; 2],
    pub road: u32,
    /// The place on the road of its first cell.
    pub first_cell: u32,
    /// For a periodic road, its place in the list of such roads.
    pub ring: Option<u32>,
    pub inverse_dx: f64,
    pub inverse_length: f64,
    /// The whole road's mean state. It follows from the fluxes at the road's ends, so it needs no sum over
    /// cells and is known before the cells are updated. It leaves out what sources add, which is in the ledgers.
    pub mean: Conserved,
    pub start_mean: Conserved,
    pub kept_mean: Conserved,
    /// The largest |u − mean| at nodes: OE's norm.
    pub spread: [f64; 3],
}

impl Piece {
    /// The place on the road of the cell in a slot.
    pub fn cell(&self, slot: usize) -> usize {
        self.first_cell as usize + slot - self.from
    }

    /// The slots of its first and last cells.
    #[inline(always)]
    pub fn end_slots(&self) -> [usize; 2] {
        [self.from, self.to - 1]
    }
}

/// The slots of a piece that lie in one run.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub piece: usize,
    pub from: usize,
    pub to: usize,
}

/// Legendre coefficients by block, then component, then mode.
#[derive(Clone, Default)]
pub(crate) struct Coefficients {
    pub rows: Vec<Row>,
    pub components: usize,
    pub modes: usize,
}

impl Coefficients {
    /// Flat cells with every component at `level`: a harmless state, as unused slots keep.
    pub fn new(blocks: usize, components: usize, modes: usize, level: f64) -> Self {
        let row = |index: usize| Row([if index.is_multiple_of(modes) { level } else { 0.0 }; BLOCK]);
        Self { rows: (0..blocks * components * modes).map(row).collect(), components, modes }
    }

    /// The rows of the blocks that hold these slots.
    pub fn span(&self, slots: Range<usize>) -> Range<usize> {
        let stride = self.components * self.modes;
        slots.start / BLOCK * stride..slots.end.div_ceil(BLOCK) * stride
    }

    /// The rows of one component in the block that holds `slot`; z is ρ when it is not stored.
    #[inline]
    fn component(&self, slot: usize, component: usize) -> &[Row] {
        let stored = if component < self.components { component } else { 0 };
        &self.rows[(slot / BLOCK * self.components + stored) * self.modes..][..self.modes]
    }

    pub fn get(&self, slot: usize) -> Polynomial {
        let mut cell = [[0.0; MAX_MODES]; 3];
        for (component, u) in cell.iter_mut().enumerate() {
            u.iter_mut().zip(self.component(slot, component)).for_each(|(u, row)| *u = row.0[slot % BLOCK]);
        }
        cell
    }

    pub fn set(&mut self, slot: usize, cell: &Polynomial) {
        let span = self.span(slot..slot + 1);
        for (rows, u) in self.rows[span].chunks_exact_mut(self.modes).zip(cell) {
            rows.iter_mut().zip(u).for_each(|(row, &u)| row.0[slot % BLOCK] = u);
        }
    }

    pub fn mean(&self, slot: usize) -> Conserved {
        [0, 1, 2].map(|component| self.component(slot, component)[0].0[slot % BLOCK])
    }
}

/// What the latest kernels have found in a tile.
#[derive(Default)]
pub(crate) struct Found {
    /// The first slot whose cell cannot be accepted.
    pub fault: Option<usize>,
    /// Slots for the monitor to look at.
    pub suspects: Vec<usize>,
    pub limited: u64,
    pub max_velocity: f64,
    pub pace: Pace,
    /// The largest |V − v|/Δx.
    pub drift: f64,
    /// The bounds of the states beyond the global ones to which relaxation leads.
    pub relaxed: Domain,
}

impl Found {
    /// Notes the first of the lanes `bits` of the vector at `at` as a fault.
    #[inline(always)]
    pub fn note_fault(&mut self, at: usize, bits: u32) {
        if bits != 0 {
            let slot = at + bits.trailing_zeros() as usize;
            self.fault = Some(self.fault.map_or(slot, |earlier| earlier.min(slot)));
        }
    }
}

/// Where a tile's larger arrays lie.
#[derive(Clone, Copy)]
pub(crate) struct Whereabouts {
    pub now: Hint,
    pub start: Hint,
    pub inverse_dx: Hint,
    pub radius: Hint,
}

#[derive(Default)]
pub(crate) struct Tile {
    /// The place in `Setup::physics` of the equations that all its roads have.
    pub kind: usize,
    pub now: Coefficients,
    /// The state at the start of the step, valid on the runs and one block beyond.
    pub start: Coefficients,
    /// The Euler step that SSPRK(10,4) keeps.
    pub kept: Coefficients,
    /// 1/Δx by block; 0 in unused slots, which so never change.
    pub inverse_dx: Vec<Row>,
    /// The relative slack of local bounds, √Δx in the paper, by block.
    pub slack: Vec<Row>,
    /// For each block, as bits: the cells that begin a road, and those that end one.
    pub road_ends: Vec<[u8; 2]>,
    /// Whether any of its roads is periodic.
    pub has_rings: bool,
    /// θ_j/Δx, from the averages at the start of the step, by block.
    pub radius: Vec<Row>,
    /// v, w and c of the same averages, by block.
    pub old_means: [Vec<Row>; 3],
    /// The local bounds by block, while every stage is limited.
    pub local: Vec<[Row; 5]>,
    /// The vectors that were levelled before the latest limiting: each one's first slot, and its lanes as bits.
    pub levelled: Vec<(usize, u32)>,
    pub pieces: Vec<Piece>,
    /// With a source, each piece's account of each component.
    pub ledgers: Vec<[Ledger; 3]>,
    /// With relaxation, how far it may move v and w down and up in this step, by block.
    pub leeway: Vec<[Row; 2]>,
    /// The drift that the last accepted step found.
    pub drift: f64,
    /// For each piece, the left trace of its first cell and the right trace of its last.
    pub traces: Vec<[Conserved; 2]>,
    /// One past the last slot in use.
    pub end: usize,
    /// The slots that can change in this step, in whole blocks and in order.
    pub runs: Vec<Range<usize>>,
    pub spare_runs: Vec<Range<usize>>,
    /// The runs, cut where pieces end.
    pub segments: Vec<Segment>,
    /// The tile that the sweep visits next, if the network is too large for the cache.
    pub upcoming: Option<Whereabouts>,
    pub found: Found,
}

impl Tile {
    pub fn new(setup: &Setup, kind: usize, cells: usize) -> Self {
        let (physics, modes) = (&setup.physics[kind], setup.settings.degree + 1);
        let keeps = Tableau::of(setup.settings.time_scheme).stages.iter().any(|stage| stage.keep);
        let components = physics.pressure.components();
        let blocks = cells.div_ceil(BLOCK) + 2;
        let now = Coefficients::new(blocks, components, modes, 1f64.min(0.5 * physics.model.law.ceiling()));
        let rows = |needed: bool| vec![Row::default(); if needed { blocks } else { 0 }];
        Self {
            kind,
            leeway: vec![Default::default(); if physics.relaxation.is_some() { blocks } else { 0 }],
            start: now.clone(),
            kept: if keeps { now.clone() } else { Coefficients::default() },
            now,
            inverse_dx: rows(true),
            slack: rows(true),
            road_ends: vec![[0; 2]; blocks],
            radius: rows(true),
            old_means: [rows(true), rows(true), rows(components == 3)],
            end: BLOCK + cells,
            runs: std::iter::once(BLOCK..(blocks - 1) * BLOCK).collect(),
            ..Self::default()
        }
    }

    pub fn whereabouts(&self) -> Whereabouts {
        let [now, start, inverse_dx, radius] =
            [&self.now.rows, &self.start.rows, &self.inverse_dx, &self.radius].map(|rows| Hint::of(rows));
        Whereabouts { now, start, inverse_dx, radius }
    }

    /// Adds the next piece, whose local bounds have this slack.
    pub fn add_piece(&mut self, piece: Piece, slack: f64) {
        for slot in piece.from..piece.to {
            self.inverse_dx[slot / BLOCK].0[slot % BLOCK] = piece.inverse_dx;
            self.slack[slot / BLOCK].0[slot % BLOCK] = slack;
        }
        for (side, slot) in piece.end_slots().into_iter().enumerate() {
            self.road_ends[slot / BLOCK][side] |= u8::from(piece.at_end[side]) << (slot % BLOCK);
        }
        self.has_rings |= piece.ring.is_some();
        self.segments.push(Segment { piece: self.pieces.len(), from: piece.from, to: piece.to });
        self.traces.push(Default::default());
        self.pieces.push(piece);
    }

    /// Begins the copy of the state that a rejected step returns to. The first stage copies the runs
    /// themselves, as it reads them.
    pub fn remember(&mut self) {
        for beside in self.runs.iter().flat_map(|run| [run.start - 1, run.end]) {
            let span = self.now.span(beside..beside + 1);
            self.start.rows[span.clone()].copy_from_slice(&self.now.rows[span]);
        }
        self.pieces.iter_mut().for_each(|piece| piece.start_mean = piece.mean);
        self.leeway.fill(Default::default());
    }

    pub fn restore(&mut self) {
        for run in &self.runs {
            let span = self.now.span(run.clone());
            self.now.rows[span.clone()].copy_from_slice(&self.start.rows[span]);
        }
        self.pieces.iter_mut().for_each(|piece| piece.mean = piece.start_mean);
        self.ledgers.as_flattened_mut().iter_mut().for_each(|ledger| ledger.close(false));
    }
}
