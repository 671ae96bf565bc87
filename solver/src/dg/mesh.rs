//! The whole network as tiles, and the little that passes between them.

use std::ops::Range;

use rayon::prelude::*;

use super::kernels::oe::{RingJumps, ring_jumps};
use super::kernels::primitives::Scratch;
use super::ledger::Ledger;
use super::tile::{Piece, TILE, Tile, Whereabouts};
use crate::basis::Polynomial;
use crate::ends::{Ends, Inside};
use crate::projection::project;
use crate::setup::Setup;
use crate::simd::BLOCK;
use crate::sum::Sum;
use crate::{Boundary, Conserved, Coupling};

/// Up to this many cells times modes stay in a core's own cache, and need no fetching ahead.
const CACHED_MODES: usize = 24_000;

pub(super) struct Mesh {
    pub tiles: Vec<Tile>,
    /// Each road's places, counted as if all earlier tiles were full.
    spans: Vec<Range<usize>>,
    /// The tile and the piece at each end of each road.
    end_pieces: Vec<[(u32, u32); 2]>,
    /// Each tile's kind.
    kinds: Vec<usize>,
    /// The periodic roads.
    rings: Vec<usize>,
    /// Each tile's first and last cell after the latest sweep, and room for the next.
    edges: [Vec<[Polynomial; 2]>; 2],
    /// Of every tile, if they are worth fetching ahead.
    whereabouts: Vec<Whereabouts>,
    parallel: bool,
    backwards: bool,
}

impl Mesh {
    /// Lays the roads out, and projects their data.
    pub fn new(setup: &Setup, ends: &Ends) -> Self {
        let mut order: Vec<usize> = (0..setup.kinds.len()).collect();
        order.sort_by_key(|&road| setup.kinds[road]);
        let (mut spans, mut tiles) = (vec![0..0; order.len()], Vec::new());
        for roads in order.chunk_by(|&a, &b| setup.kinds[a] == setup.kinds[b]) {
            let (kind, first) = (setup.kinds[roads[0]] as usize, tiles.len() * TILE);
            let end = roads.iter().fold(first, |from, &road| {
                spans[road] = from..from + setup.problem.roads[road].cells;
                spans[road].end
            });
            tiles.extend((first..end).step_by(TILE).map(|from| Tile::new(setup, kind, TILE.min(end - from))));
        }
        let edges = vec![[Polynomial::default(); 2]; tiles.len()];
        let large = setup.cells * (setup.settings.degree + 1) > CACHED_MODES;
        let mut mesh = Self {
            whereabouts: tiles.iter().filter(|_| large).map(Tile::whereabouts).collect(),
            kinds: tiles.iter().map(|tile| tile.kind).collect(),
            tiles,
            end_pieces: vec![Default::default(); spans.len()],
            spans,
            rings: Vec::new(),
            edges: [edges.clone(), edges],
            parallel: setup.parallel,
            backwards: false,
        };
        let mut exits: Vec<bool> = setup
            .problem
            .roads
            .iter()
            .map(|road| matches!(road.ends[1], Boundary::Prescribed(_) | Boundary::Controlled(_)))
            .collect();
        for &road in setup.problem.junctions.iter().flat_map(|junction| &junction.incoming) {
            exits[road] = setup.settings.coupling == Coupling::Flux;
        }
        order.into_iter().for_each(|road| mesh.add_road(setup, ends, road, exits[road]));
        mesh.sweep(|_, tile, _| {
            for piece in &tile.pieces {
                let (road, model) =
                    (&setup.problem.roads[piece.road as usize], &setup.physics[tile.kind].model);
                for slot in piece.from..piece.to {
                    tile.now.set(slot, &project(model, &setup.data, road, piece.cell(slot), tile.now.modes));
                }
            }
        });
        mesh.set_means();
        mesh
    }

    fn add_road(&mut self, setup: &Setup, ends: &Ends, index: usize, exit: bool) {
        let (road, Range { start: first, end: last }) =
            (&setup.problem.roads[index], self.spans[index].clone());
        let ring = road.is_periodic().then_some(self.rings.len() as u32);
        self.rings.extend(ring.map(|_| index));
        let slack = setup.local_slack(road);
        let mut end_pieces = [(0, 0); 2];
        for tile in first / TILE..last.div_ceil(TILE) {
            let (from, to) = (first.max(tile * TILE), last.min((tile + 1) * TILE));
            end_pieces[1] = (tile as u32, self.tiles[tile].pieces.len() as u32);
            if from == first {
                end_pieces[0] = end_pieces[1];
            }
            let piece = Piece {
                from: BLOCK + from - tile * TILE,
                to: BLOCK + to - tile * TILE,
                at_end: [from == first, to == last],
                before_exit: to == last && exit,
                ends: ends.addresses(index),
                road: index as u32,
                first_cell: (from - first) as u32,
                ring,
                inverse_dx: 1.0 / road.dx(),
                inverse_length: 1.0 / road.length(),
                ..Piece::default()
            };
            self.tiles[tile].add_piece(piece, slack);
            self.tiles[tile]
                .ledgers
                .extend(setup.physics_of(index).has_source().then(<[Ledger; 3]>::default));
        }
        self.end_pieces[index] = end_pieces;
    }

    fn set_means(&mut self) {
        let mut sums = vec![[Sum::default(); 3]; self.end_pieces.len()];
        for tile in &self.tiles {
            for piece in &tile.pieces {
                for mean in (piece.from..piece.to).map(|slot| tile.now.mean(slot)) {
                    (0..3).for_each(|i| sums[piece.road as usize][i].add(mean[i]));
                }
            }
        }
        for piece in self.tiles.iter_mut().flat_map(|tile| &mut tile.pieces) {
            let road = piece.road as usize;
            piece.mean = sums[road].map(|sum| sum.value() / self.spans[road].len() as f64);
        }
    }

    /// The tile and slot of a cell.
    fn place(&self, road: usize, cell: usize) -> (&Tile, usize) {
        let index = self.spans[road].start + cell;
        (&self.tiles[index / TILE], BLOCK + index % TILE)
    }

    fn end_place(&self, road: usize, side: usize) -> (&Tile, usize) {
        self.place(road, side * (self.spans[road].len() - 1))
    }

    /// Notes that a road's right end now has a flux from a Riemann problem.
    pub fn mark_exit(&mut self, road: usize) {
        self.sweep(|_, tile, _| {
            tile.pieces
                .iter_mut()
                .for_each(|piece| piece.before_exit |= piece.road as usize == road && piece.at_end[1]);
        });
    }

    /// The road and cell at a slot.
    pub fn locate(&self, tile: usize, slot: usize) -> (usize, usize) {
        let pieces = &self.tiles[tile].pieces;
        let piece = &pieces[pieces[1..].partition_point(|piece| piece.from <= slot)];
        (piece.road as usize, piece.cell(slot))
    }

    pub fn polynomial(&self, road: usize, cell: usize) -> Polynomial {
        let (tile, slot) = self.place(road, cell);
        tile.now.get(slot)
    }

    /// Works on every tile, with its neighbours' edge cells as the previous sweep left them.
    pub fn sweep(&mut self, work: impl Fn(usize, &mut Tile, &mut Scratch) + Sync) {
        if let [tile] = &mut self.tiles[..] {
            return Scratch::with(|scratch| work(0, tile, scratch));
        }
        // Each sweep starts where the last one ended, with the tiles that are still in the cache.
        self.backwards = !self.backwards;
        let ([before, after], kinds) = (&mut self.edges, &self.kinds);
        let visit = |(index, (tile, edges)): (usize, (&mut Tile, &mut [Polynomial; 2]))| {
            // The cells of another kind of road may mean nothing under this one's law.
            if index > 0 && kinds[index - 1] == tile.kind {
                tile.now.set(BLOCK - 1, &before[index - 1][1]);
            }
            if let Some([first, _]) = before.get(index + 1)
                && kinds[index + 1] == tile.kind
            {
                tile.now.set(tile.end, first);
            }
            tile.upcoming =
                self.whereabouts.get(if self.backwards { index.wrapping_sub(1) } else { index + 1 }).copied();
            Scratch::with(|scratch| work(index, tile, scratch));
            *edges = [tile.now.get(BLOCK), tile.now.get(tile.end - 1)];
        };
        match (self.parallel, self.backwards) {
            (true, false) => self.tiles.par_iter_mut().zip(after).enumerate().for_each(visit),
            (true, true) => self.tiles.par_iter_mut().zip(after).enumerate().rev().for_each(visit),
            (false, false) => self.tiles.iter_mut().zip(after).enumerate().for_each(visit),
            (false, true) => self.tiles.iter_mut().zip(after).enumerate().rev().for_each(visit),
        }
        self.edges.swap(0, 1);
    }

    /// The tile and the piece of each part of a road, in order.
    pub fn parts(&self, road: usize) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        let [(first, piece), (last, _)] = self.end_pieces[road];
        (first..=last).map(move |tile| (tile as usize, if tile == first { piece as usize } else { 0 }))
    }

    /// Gives every piece of a road the largest spread of any of them.
    pub fn share_spreads(&mut self) {
        let seams = 1..self.tiles.len();
        for seam in seams.clone().chain(seams.rev()) {
            let (before, after) = self.tiles.split_at_mut(seam);
            if let (Some(left), Some(right)) =
                (before[seam - 1].pieces.last_mut(), after[0].pieces.first_mut())
                && !left.at_end[1]
            {
                left.spread = [0, 1, 2].map(|i| left.spread[i].max(right.spread[i]));
                right.spread = left.spread;
            }
        }
    }

    /// OE's jumps across the seam of each periodic road.
    pub fn find_ring_jumps(&self, jumps: &mut Vec<RingJumps>) {
        jumps.clear();
        jumps.extend(self.rings.iter().map(|&road| {
            let ((left, last), (right, first)) = (self.end_place(road, 1), self.end_place(road, 0));
            ring_jumps(&left.now.get(last), &right.now.get(first), left.now.modes, left.now.components)
        }));
    }

    /// The faces at which a road passes from one tile to the next: the piece before, and both traces.
    pub fn seams(&self) -> impl Iterator<Item = (&Piece, Conserved, Conserved)> {
        self.tiles.windows(2).filter_map(|pair| {
            let (piece, traces) = pair[0].pieces.last().zip(pair[0].traces.last())?;
            (!piece.at_end[1]).then(|| (piece, traces[1], pair[1].traces[0][0]))
        })
    }
}

impl Inside for Mesh {
    #[inline]
    fn trace(&self, road: usize, side: usize) -> Conserved {
        let (tile, piece) = self.end_pieces[road][side];
        self.tiles[tile as usize].traces[piece as usize][side]
    }

    fn mean(&self, road: usize, side: usize) -> Conserved {
        let (tile, slot) = self.end_place(road, side);
        tile.now.mean(slot)
    }
}
