//! How moving cells are stored: in blocks of eight, as rows of numbers.

use crate::Model;
use crate::basis::MAX_MODES;
use crate::runge_kutta::Tableau;
use crate::simd::{BLOCK, Row};

/// Blocks in a tile, which is a thread's unit of work.
pub(super) const BLOCKS: usize = 128;

/// A block's fixed rows. For each node: its mass, scaled so that the law needs no label; its w; and its stretch at
/// v_min and at v_max.
pub(super) const MASS: usize = 0;
pub(super) const MARKER: usize = 1;
pub(super) const TIGHT: usize = 2;
pub(super) const LOOSE: usize = 3;
/// For the cell, as a fifth group: one over its mass, the free speed of its front, and its width at either bound.
pub(super) const CELL: usize = 4;
pub(super) const FREE: usize = 1;

pub(super) const fn fixed_rows(nodes: usize) -> usize {
    4 * nodes + 4
}

/// A block has four states, each the nodes' stretches and the gap ahead: that at the start of the step, two that
/// the stages write in turn, and one that a stage keeps for a later one.
pub(super) const START: usize = 0;
pub(super) const KEPT: usize = 3;

pub(super) const fn written_by(stage: usize) -> usize {
    1 + stage % 2
}

/// What the cells of a road share.
#[derive(Clone, Copy)]
pub(super) struct Traffic {
    pub model: Model,
    pub nodes: usize,
    /// The width of a cell of the road's uniform mesh.
    pub dx: f64,
    /// Speeds that differ by no more are the same but for round-off.
    pub same: f64,
    /// A shock that slows traffic by Δv runs back through it at no more than ρp′ plus this many times Δv.
    pub steepening: f64,
}

/// An attempt at a step.
pub(super) struct Step {
    pub tableau: &'static Tableau,
    pub dt: f64,
    /// Whether only the last stage is limited.
    pub trial: bool,
    /// The CFL number beyond which a cell needs an implicit step.
    pub stable: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// Bit i is set if the drivers of cell i differ in w.
    pub mixed: u8,
    /// The first stage of this step that changed it.
    pub moved: u8,
    /// A speed of the face ahead at which its start does not change, and the speed of its own rear; NaN if unknown.
    pub rest: [f64; 2],
}

impl Block {
    pub const UNMOVED: u8 = u8::MAX;
}

/// What the latest stage found in a tile.
#[derive(Clone, Copy, Default)]
pub(super) struct Staged {
    /// The speeds of the face ahead of it, and of its rear face.
    pub ahead: f64,
    pub rear: f64,
    /// The speed of its first node afterwards.
    pub first: f64,
    pub limited: u32,
    /// The slot of a cell that cannot go on.
    pub failed: Option<usize>,
}

/// What a tile holds between steps, as far as it has changed.
#[derive(Clone, Copy, Default)]
pub(super) struct Surveyed {
    /// The speed of its first node.
    pub first: f64,
    /// The fastest wave, in cells for each unit of time.
    pub rate: f64,
    /// The least and the greatest speed of a node.
    pub speeds: [f64; 2],
}

pub(super) struct Tile {
    pub fixed: Vec<Row>,
    pub states: Vec<Row>,
    pub blocks: Vec<Block>,
    /// The slots before this one only fill the first block.
    pub first: usize,
    pub staged: Staged,
    pub surveyed: Surveyed,
}

impl Tile {
    pub fn new(nodes: usize, blocks: usize, first: usize) -> Self {
        Self {
            fixed: vec![Row::default(); blocks * fixed_rows(nodes)],
            states: vec![Row::default(); blocks * 4 * (nodes + 1)],
            blocks: vec![Block { mixed: 0, moved: Block::UNMOVED, rest: [f64::NAN; 2] }; blocks],
            first,
            staged: Staged::default(),
            surveyed: Surveyed::default(),
        }
    }

    pub fn fixed_of(&self, nodes: usize, slot: usize) -> &[Row] {
        &self.fixed[slot / BLOCK * fixed_rows(nodes)..][..fixed_rows(nodes)]
    }

    /// The rows of its start.
    pub fn start_of(&self, nodes: usize, slot: usize) -> &[Row] {
        &self.states[slot / BLOCK * 4 * (nodes + 1)..][..nodes + 1]
    }
}

/// One cell's numbers in a group of rows.
pub(super) fn column(rows: &[Row], nodes: usize, group: usize, slot: usize) -> [f64; MAX_MODES] {
    std::array::from_fn(|i| if i < nodes { rows[group * nodes + i].0[slot % BLOCK] } else { 0.0 })
}
