//! The look at a tile between steps, which sets the next step and shows the monitor its speeds.

use super::nodes::{Nodes, first_speed, lane, load};
use super::tile::{Block, CELL, FREE, Surveyed, Tile, Traffic, fixed_rows};
use crate::simd::{BLOCK, Kernel, Lanes};

/// In choosing the step, a stretch counts as at least this fraction of a uniform cell. Light traffic can be crushed
/// to nothing, and then takes implicit steps.
const NARROWEST: f64 = 0.25;

/// Makes the state `accepted` the start of each block that has moved, and surveys those that are not at rest.
pub(super) struct Survey<'a> {
    pub traffic: &'a Traffic,
    pub accepted: usize,
    /// The speed of the node ahead of the tile.
    pub ahead: f64,
    pub tile: &'a mut Tile,
}

impl Kernel for Survey<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let Self { traffic, accepted, mut ahead, tile } = self;
        let most = zero.splat(1.0 / (NARROWEST * traffic.dx));
        let (mut rate, mut slowest, mut fastest) = (zero, zero.splat(f64::INFINITY), zero);
        for (number, block) in tile.blocks.iter_mut().enumerate().rev() {
            if block.rest[0] == ahead {
                ahead = block.rest[1];
                continue;
            }
            let fixed = &tile.fixed[number * fixed_rows(N)..][..fixed_rows(N)];
            let (start, later) = tile.states[number * 4 * (N + 1)..][..4 * (N + 1)].split_at_mut(N + 1);
            if std::mem::replace(&mut block.moved, Block::UNMOVED) != Block::UNMOVED {
                start.copy_from_slice(&later[(accepted - 1) * (N + 1)..][..N + 1]);
            }
            let (first, mut rear) = (if number == 0 { tile.first } else { 0 }, zero.splat(ahead));
            for vector in (first / V::WIDTH..BLOCK / V::WIDTH).rev() {
                let at = vector * V::WIDTH;
                let nodes = Nodes::<V, N>::new(traffic, fixed, N, at, &load(zero, start, 0, at));
                // A gap may close during the step.
                let front = nodes.v[0].next(rear).min(zero.load(&fixed[CELL * N + FREE], at));
                let live = zero.mask(0xFF << first >> at);
                let stirred = (nodes.stir(traffic, front) | zero.lt(zero.load(&start[N], at))) & live;
                rate = V::select(stirred, nodes.rate(traffic, front, Some(most)).max(rate), rate);
                slowest = V::select(live, nodes.slowest.min(slowest), slowest);
                fastest = V::select(live, nodes.fastest.max(fastest), fastest);
                rear = nodes.v[0];
            }
            ahead = lane(rear, first);
        }
        let first = first_speed(zero, traffic, &tile.fixed, &tile.states[0], tile.first);
        tile.surveyed =
            Surveyed { first, rate: rate.largest(), speeds: [-(-slowest).largest(), fastest.largest()] };
    }
}
