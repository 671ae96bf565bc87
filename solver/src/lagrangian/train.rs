//! The cells of one road, from the rear to the front, and their steps.

use rayon::prelude::*;

use super::mesh::{Mesh, Seed};
use super::one_speed;
use super::stage::Stage;
use super::survey::Survey;
use super::tile::{
    BLOCKS, Block, CELL, FREE, LOOSE, MARKER, MASS, Step, TIGHT, Tile, Traffic, column, fixed_rows,
    written_by,
};
use crate::basis::{MAX_MODES, RULES};
use crate::law::Law;
use crate::packet::Packet;
use crate::setup::Setup;
use crate::simd::{BLOCK, Unit};
use crate::sum::Sum;
use crate::{Constraint, InvalidInput};

const TILE: usize = BLOCKS * BLOCK;
/// Speeds within this many roundings of the data's scale are the same.
const SAME: f64 = 4.0;
/// The passes round a ring after which its first cell must move as its last has assumed.
const LAPS: usize = 4;

/// A cell is known by its *slot*, which counts from the rear. The first few slots may hold none.
pub(super) struct Train {
    traffic: Traffic,
    tiles: Vec<Tile>,
    pub slots: std::ops::Range<usize>,
    /// The first slot that was on the road at the start.
    pub entrance: usize,
    /// By slot and node, the mass and c, if c varies.
    labels: Vec<[f64; 2]>,
    /// v_min and v_max.
    bounds: [f64; 2],
    /// The speed of the vehicle that started at the right end; `None` on a ring.
    pub lead: Option<f64>,
    /// The place of the rear face, and how far it moves in the step that is being tried.
    pub rear: Sum,
    travel: f64,
    pub time: f64,
    /// The rate at which steps would let the data's traffic pass one cell each.
    least_rate: f64,
    last_stage: usize,
    unit: Unit,
    parallel: bool,
}

impl Train {
    pub fn new(
        setup: &Setup,
        mesh: &Mesh,
        bounds: [f64; 2],
        horizon: f64,
        unit: Unit,
    ) -> Result<Self, InvalidInput> {
        let (model, nodes, dx, waiting) = (mesh.model, mesh.nodes, mesh.road.dx(), mesh.waiting(horizon)?);
        let behind = waiting.map_or(0, |(_, count)| count);
        let end = (behind + mesh.cells()).next_multiple_of(BLOCK);
        let first = end - behind - mesh.cells();
        let tile = |from: usize| Tile::new(nodes, (end - from).min(TILE) / BLOCK, first.saturating_sub(from));
        let steepening =
            model.law.straight_stiffness().map_or(2.0, |[slope, _]| (0.5 + 0.5 * slope).max(1.0));
        let mut train = Self {
            traffic: Traffic {
                model,
                nodes,
                dx,
                same: SAME * f64::EPSILON * setup.data.speed_scale,
                steepening,
            },
            tiles: (0..end).step_by(TILE).map(tile).collect(),
            slots: first..end,
            entrance: first + behind,
            labels: vec![[0.0; 2]; if setup.labels { end * nodes } else { 0 }],
            bounds,
            lead: (!mesh.road.is_periodic()).then(|| mesh.lead()),
            rear: Sum::default(),
            travel: 0.0,
            time: 0.0,
            least_rate: 0.0,
            last_stage: 0,
            unit,
            parallel: setup.parallel,
        };
        train.rear.add(mesh.rear());
        train.rear.add(-(behind as f64) * dx);
        // A bound that is left alone still has to keep the stretches positive.
        let enforces = |constraint| setup.settings.enforces(constraint);
        let limits = [
            bounds[0] - if enforces(Constraint::VMin) { 0.0 } else { setup.data.speed_scale },
            if enforces(Constraint::VMax) { bounds[1] } else { f64::INFINITY },
        ];
        let seeds = || {
            waiting.into_iter().flat_map(|(seed, count)| std::iter::repeat_n(seed, count)).chain(mesh.seeds())
        };
        let filling = seeds().take(1).flat_map(|seed| std::iter::repeat_n(seed, first));
        for (slot, seed) in filling.chain(seeds()).enumerate() {
            train.place(slot, &seed, limits);
        }
        // The first survey finds the speeds that the second has ahead of each tile.
        (0..2).for_each(|_| train.survey(|tile| tile.surveyed.first));
        train.least_rate = setup.settings.cfl * train.speeds()[1] / dx;
        Ok(train)
    }

    fn place(&mut self, slot: usize, seed: &Seed, limits: [f64; 2]) {
        let (law, nodes, tile) = (&self.traffic.model.law, self.traffic.nodes, &mut self.tiles[slot / TILE]);
        let (block, lane) = (slot % TILE / BLOCK, slot % BLOCK);
        let fixed = &mut tile.fixed[block * fixed_rows(nodes)..][..fixed_rows(nodes)];
        let mut cell = [0.0; 4];
        for (i, state) in seed.states[..nodes].iter().enumerate() {
            let (p, has_label) =
                (law.pressure(state.rho, state.c), state.c != 1.0 && law.label_exponent() != 0.0);
            let factor = if has_label { law.density_at(law.pressure(1.0, state.c), 1.0) } else { 1.0 };
            let mass = factor * state.rho * seed.width;
            let [tight, loose] = limits.map(|v| mass / law.density_at(p + (state.v - v), 1.0));
            let values =
                [mass, state.v + p, tight.min(seed.width).max(f64::MIN_POSITIVE), loose.max(seed.width)];
            for group in [MASS, MARKER, TIGHT, LOOSE] {
                fixed[group * nodes + i].0[lane] = values[group];
                cell[group] += 0.5 * RULES[nodes][i].1 * values[group];
            }
            if let Some(label) = self.labels.get_mut(slot * nodes + i) {
                *label = [state.rho * seed.width, state.c];
            }
        }
        let markers = column(fixed, nodes, MARKER, lane);
        (cell[MASS], cell[FREE]) = (1.0 / cell[MASS], markers[nodes - 1] - law.vacuum_pressure());
        cell.into_iter().enumerate().for_each(|(row, value)| fixed[CELL * nodes + row].0[lane] = value);
        let is_mixed = markers[..nodes].iter().any(|w| (w - markers[0]).abs() > 0.25 * self.traffic.same);
        tile.blocks[block].mixed |= u8::from(is_mixed) << lane;
        for (index, row) in tile.states[block * 4 * (nodes + 1)..][..4 * (nodes + 1)].iter_mut().enumerate() {
            row.0[lane] = if index % (nodes + 1) < nodes { seed.width } else { seed.gap };
        }
    }

    /// The speed ahead of a tile, given that of each tile's rear.
    fn ahead_of(&self, tile: usize, rear: fn(&Tile) -> f64) -> f64 {
        self.tiles.get(tile + 1).map(rear).or(self.lead).unwrap_or_else(|| rear(&self.tiles[0]))
    }

    /// Does `work` on each tile, with the speed ahead that `rear` gave before any was touched.
    fn each_tile(&mut self, rear: fn(&Tile) -> f64, work: impl Fn(&Traffic, f64, &mut Tile) + Sync) {
        for tile in 0..self.tiles.len() {
            self.tiles[tile].staged.ahead = self.ahead_of(tile, rear);
        }
        let work = |tile: &mut Tile| work(&self.traffic, tile.staged.ahead, tile);
        if self.parallel {
            self.tiles.par_iter_mut().for_each(work)
        } else {
            self.tiles.iter_mut().for_each(work)
        }
    }

    fn survey(&mut self, first: fn(&Tile) -> f64) {
        let (unit, accepted) = (self.unit, written_by(self.last_stage));
        self.each_tile(first, |traffic, ahead, tile| {
            unit.run(traffic.nodes, Survey { traffic, accepted, ahead, tile })
        });
    }

    /// Takes every stage of a step, which [`accept`](Self::accept) or [`reject`](Self::reject) must follow. The error
    /// is the slot of a cell that cannot go on.
    pub fn try_step(&mut self, step: &Step, limited: &mut u64) -> Result<(), usize> {
        let (unit, stages) = (self.unit, step.tableau.stages);
        (self.travel, self.last_stage) = (0.0, stages.len() - 1);
        if self.slots.is_empty() {
            return Ok(());
        }
        for index in 0..stages.len() {
            let stage = |traffic: &Traffic, ahead: f64, tile: &mut Tile| {
                unit.run(traffic.nodes, Stage { traffic, step, index, ahead, tile });
            };
            // A tile's rear moves with its first node, unless that cell turns out to need an implicit step. Then the
            // tile behind is done again.
            self.each_tile(
                if index == 0 { |tile| tile.surveyed.first } else { |tile| tile.staged.first },
                stage,
            );
            for lap in 0.. {
                let mut settled = true;
                for tile in (0..self.tiles.len()).rev() {
                    let ahead = self.ahead_of(tile, |tile| tile.staged.rear);
                    if ahead != self.tiles[tile].staged.ahead {
                        settled = false;
                        stage(&self.traffic, ahead, &mut self.tiles[tile]);
                    }
                }
                match lap {
                    _ if settled => break,
                    LAPS => return Err(self.slots.start),
                    _ => {}
                }
            }
            for (number, tile) in self.tiles.iter().enumerate() {
                *limited += u64::from(tile.staged.limited);
                tile.staged.failed.map_or(Ok(()), |slot| Err(number * TILE + slot))?;
            }
            self.travel += stages[index].weight * step.dt * self.tiles[0].staged.rear;
        }
        Ok(())
    }

    pub fn accept(&mut self, time: f64) {
        self.rear.add(self.travel);
        self.time = time;
        self.survey(|tile| tile.staged.first);
    }

    pub fn reject(&mut self) {
        self.tiles
            .iter_mut()
            .flat_map(|tile| &mut tile.blocks)
            .for_each(|block| block.moved = Block::UNMOVED);
    }

    /// What sets the step. However calm the traffic, probes and plots must see it pass.
    pub fn rate(&self) -> f64 {
        self.tiles.iter().map(|tile| tile.surveyed.rate).fold(self.least_rate, f64::max)
    }

    /// The least and the greatest speed of the nodes that are not at rest.
    pub fn speeds(&self) -> [f64; 2] {
        let speeds = self.tiles.iter().map(|tile| tile.surveyed.speeds);
        speeds.fold([f64::INFINITY, 0.0], |all, own| [all[0].min(own[0]), all[1].max(own[1])])
    }

    /// The slot of the slowest node, for `side` 0, or of the fastest.
    pub fn extreme(&self, side: usize) -> usize {
        let lead = |slot: &usize| {
            self.packet(*slot).v[..self.traffic.nodes].iter().map(|v| [-v, *v][side]).fold(f64::MIN, f64::max)
        };
        self.slots.clone().max_by(|a, b| lead(a).total_cmp(&lead(b))).unwrap_or(0)
    }

    /// The width of a cell, and the gap ahead of it.
    #[inline]
    pub fn extent(&self, slot: usize) -> [f64; 2] {
        let (nodes, lane) = (self.traffic.nodes, slot % BLOCK);
        let rows = self.tiles[slot / TILE].start_of(nodes, slot % TILE);
        // As a change from the first, a uniform cell's width has no round-off.
        let rest = (1..nodes).map(|i| 0.5 * RULES[nodes][i].1 * (rows[i].0[lane] - rows[0].0[lane]));
        [rows[0].0[lane] + rest.sum::<f64>(), rows[nodes].0[lane]]
    }

    /// The speed at which a cell's drivers fill it.
    pub fn speed(&self, slot: usize) -> f64 {
        let fixed = self.tiles[slot / TILE].fixed_of(self.traffic.nodes, slot % TILE);
        one_speed::solve(&self.traffic, (fixed, slot), self.extent(slot)[0], [0.0; 2]).0
    }

    pub fn packet(&self, slot: usize) -> Packet {
        let (Traffic { model, nodes, .. }, tile) = (self.traffic, &self.tiles[slot / TILE]);
        let [mut mass, w] =
            [MASS, MARKER].map(|group| column(tile.fixed_of(nodes, slot % TILE), nodes, group, slot));
        let (stretch, mut v, mut c) =
            (column(tile.start_of(nodes, slot % TILE), nodes, 0, slot), w, [1.0; MAX_MODES]);
        for i in 0..nodes {
            v[i] -= model.pressure(mass[i] / stretch[i], 1.0);
            self.labels.get(slot * nodes + i).into_iter().for_each(|&label| [mass[i], c[i]] = label);
        }
        Packet { model, nodes, mass, stretch, v, w, c, bounds: self.bounds }
    }
}
