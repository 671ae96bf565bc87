//! Looking over a finished stage: wave speeds for the next one, and cells for the monitor.

use super::primitives::Scratch;
use super::{end_lanes, used};
use crate::dg::tile::Tile;
use crate::domain::Domain;
use crate::flux::{sharp_speed, standard_speed};
use crate::pace::Pace;
use crate::pressure::Pressure;
use crate::simd::{BLOCK, Kernel, Lanes, Mask};

/// The bounds beyond which the monitor wants to see a cell.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub nodes: Domain,
    pub averages: Domain,
}

pub(crate) struct Survey<'a> {
    pub tile: &'a mut Tile,
    /// Holds the extremes of the tile's cells, and the wave speeds of a formula law.
    pub scratch: &'a mut Scratch,
    pub pressure: &'a Pressure,
    pub watch: &'a Watch,
    /// Whether to take the sharp speed at faces, and not |v| + γp at traces.
    pub sharp: bool,
}

#[inline(always)]
fn within<V: Lanes>(values: &[V; 5], domain: &[f64; 5], labels: bool) -> V::Mask {
    let mut holds = values[0].splat(domain[0]).le(values[0]);
    for i in 1..5 {
        if i < 3 || labels {
            holds = holds & values[i].splat(domain[i]).le(values[i]);
        }
    }
    holds
}

impl Survey<'_> {
    /// The fastest wave and the largest velocity.
    #[inline(always)]
    fn find_speeds<V: Lanes, const N: usize>(&mut self, zero: V) {
        let (tile, scratch, pressure) = (&mut *self.tile, &mut *self.scratch, *self.pressure);
        let (mut top_speed, mut top_rate, mut top_velocity) = (zero, zero, zero);
        for run in &tile.runs {
            let (mut behind, mut face_behind) = ((zero, zero), zero);
            for at in run.clone().step_by(V::WIDTH) {
                let (block, used) = (at / BLOCK, used::<V>(at, tile.end));
                let velocities = &scratch.velocities::<N>()[block];
                let (left, right) = (zero.load(&velocities[0], at), zero.load(&velocities[N - 1], at));
                let marker = zero.load(&scratch.markers[1][block], at);
                let mut velocity = top_velocity;
                for row in velocities {
                    velocity = zero.load(row, at).max(velocity);
                }
                top_velocity = V::select(zero.mask(used), velocity, top_velocity);
                // The face before a road is not its own, and the one before a run is like the next.
                let skipped = end_lanes::<V>(&tile.road_ends, at)[0] | u32::from(at == run.start);
                let (speed, skipped) = if pressure.written().is_some() {
                    let ahead = zero.load(&scratch.spare[0][block], at);
                    let sharp = ahead.previous(std::mem::replace(&mut face_behind, ahead));
                    let standard = if self.sharp { zero } else { zero.load(&scratch.spare[1][block], at) };
                    (standard.max(V::select(zero.mask(skipped), zero, sharp)), 0)
                } else if self.sharp {
                    (
                        sharp_speed(&pressure, right.previous(behind.0), marker.previous(behind.1), left),
                        skipped,
                    )
                } else {
                    let left = standard_speed(&pressure, left, zero.load(&scratch.markers[0][block], at));
                    (left.max(standard_speed(&pressure, right, marker)), 0)
                };
                behind = (right, marker);
                let speed = V::select(zero.mask(used & !skipped), speed, zero);
                let rate = speed * zero.load(&tile.inverse_dx[block], at);
                rate.store(&mut scratch.spare[0][block], at);
                (top_speed, top_rate) = (speed.max(top_speed), rate.max(top_rate));
            }
        }
        let (rate, mut piece) = (top_rate.largest(), 0);
        if tile.pieces.len() > 1 {
            let is_top = |slot: usize| scratch.spare[0][slot / BLOCK].0[slot % BLOCK] == rate;
            let slot = tile.runs.iter().find_map(|run| run.clone().find(|&slot| is_top(slot))).unwrap_or(0);
            piece = tile.pieces[1..].partition_point(|piece| piece.from <= slot);
        }
        tile.found.pace = Pace { speed: top_speed.largest(), rate, road: tile.pieces[piece].road as usize };
        tile.found.max_velocity = top_velocity.largest();
    }

    /// The cells that are not finite, and those that the monitor should see.
    #[inline(always)]
    fn find_suspects<V: Lanes, const N: usize>(&mut self, zero: V) {
        let (tile, watch, labels) = (&mut *self.tile, *self.watch, self.pressure.labels);
        // The domain is convex, so an average can only be out of bounds if a node is.
        let either: [f64; 5] = std::array::from_fn(|i| watch.nodes.0[i].max(watch.averages.0[i]));
        let (now, infinity) = (tile.now.view::<N>(), zero.splat(f64::INFINITY));
        for run in &tile.runs {
            for at in run.clone().step_by(V::WIDTH) {
                let ((lowest, positive), used) =
                    (self.scratch.extremes(zero, at, labels), used::<V>(at, tile.end));
                let bounded = (lowest[0].abs() + lowest[2].abs() + lowest[4].abs()).lt(infinity);
                if (!(bounded & positive & within(&lowest, &either, labels))).bits() & used == 0 {
                    continue;
                }
                let [rho, y, z] = now.trace(zero, at, 1);
                tile.found.note_fault(at, (!(rho.abs() + y.abs() + z.abs()).lt(infinity)).bits() & used);
                let mean = mean_values(self.pressure, now.means(zero, at));
                let quiet = positive
                    & within(&lowest, &watch.nodes.0, labels)
                    & within(&mean, &watch.averages.0, labels);
                let suspects = (!quiet).bits() & used;
                tile.found
                    .suspects
                    .extend((0..V::WIDTH).filter(|lane| suspects >> lane & 1 == 1).map(|lane| at + lane));
            }
        }
    }
}

#[inline(never)]
fn mean_values<V: Lanes>(pressure: &Pressure, means: [V; 3]) -> [V; 5] {
    means[0].enter(
        #[inline(always)]
        || pressure.point(means).bounded(),
    )
}

impl Kernel for Survey<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(mut self, zero: V) {
        self.find_speeds::<V, N>(zero);
        self.find_suspects::<V, N>(zero);
    }
}

/// Copies out the traces at the ends of every piece.
pub(crate) struct Traces<'a>(pub &'a mut Tile);

impl Kernel for Traces<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, _zero: V) {
        let tile = self.0;
        let (now, zero) = (tile.now.view::<N>(), crate::simd::scalar(0.0));
        for (piece, traces) in tile.pieces.iter().zip(&mut tile.traces) {
            for (side, slot) in piece.end_slots().into_iter().enumerate() {
                let [rho, y, z] = now.trace(zero, slot, side);
                traces[side] = [rho.0, y.0, if tile.now.components == 3 { z.0 } else { rho.0 }];
            }
        }
    }
}
