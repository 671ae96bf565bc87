//! Looking over a finished stage: wave speeds for the next one, and cells for the monitor.

use super::{PieceMaximum, Under, lowest_values, used};
use crate::dg::tile::Tile;
use crate::domain::Domain;
use crate::flux::{sharp_speed, standard_speed};
use crate::pressure::Pressure;
use crate::run::Pace;
use crate::simd::{Kernel, Lanes, Mask};

/// The bounds beyond which the monitor wants to see a cell.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub nodes: Domain,
    pub averages: Domain,
}

pub(crate) struct Survey<'a> {
    pub tile: &'a mut Tile,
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

impl Kernel for Survey<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let (tile, pressure, watch) = (self.tile, *self.pressure, *self.watch);
        // The domain is convex, so an average can only be out of bounds if a node is.
        let either: [f64; 5] = std::array::from_fn(|i| watch.nodes.0[i].max(watch.averages.0[i]));
        let (now, mut under) = (tile.now.view::<N>(), Under::START);
        let (mut speeds, mut fastest) = (PieceMaximum([zero]), zero);
        for run in &tile.runs {
            let mut behind = (zero, zero);
            for at in run.clone().step_by(V::WIDTH) {
                under.seek::<V>(&tile.pieces, at);
                let (points, used) = (pressure.points(&now.nodes(zero, at)), used::<V>(at, tile.end));
                let (left, right) = (&points[0], &points[N - 1]);
                let mut speed = if self.sharp {
                    sharp_speed(&pressure, right.v.previous(behind.0), right.w.previous(behind.1), left.v)
                } else {
                    standard_speed(&pressure, left).max(standard_speed(&pressure, right))
                };
                behind = (right.v, right.w);
                if self.sharp && (!under.inside || at == run.start) {
                    // The face before a piece is not its own, and the one before a run is like the next.
                    let mut skipped = u32::from(at == run.start);
                    for piece in &tile.pieces[under.first..under.last] {
                        skipped |= under.lanes::<V>(piece.from, piece.from + 1);
                    }
                    speed = V::select(zero.mask(skipped), zero, speed);
                }
                speeds.take(&under, &mut tile.pieces, (&[speed], 1), |piece, _, speed| piece.speed = speed);

                let mut velocity = fastest;
                for point in &points {
                    velocity = point.v.max(velocity);
                }
                fastest = if under.inside { velocity } else { V::select(zero.mask(used), velocity, fastest) };

                let (lowest, positive) = lowest_values(&points);
                let size = right.u[0].abs() + right.u[1].abs() + right.u[2].abs();
                let finite = size.lt(zero.splat(f64::INFINITY));
                if (!(finite & positive & within(&lowest, &either, pressure.labels))).bits() & used == 0 {
                    continue;
                }
                tile.found.note_fault(at, (!finite).bits() & used);
                let mean = pressure.point(now.means(zero, at)).bounded();
                let quiet = positive
                    & within(&lowest, &watch.nodes.0, pressure.labels)
                    & within(&mean, &watch.averages.0, pressure.labels);
                let suspects = (!quiet).bits() & used;
                tile.found
                    .suspects
                    .extend((0..V::WIDTH).filter(|lane| suspects >> lane & 1 == 1).map(|lane| at + lane));
            }
        }
        tile.found.max_velocity = fastest.largest();
        tile.found.pace = Pace::default();
        for piece in &tile.pieces {
            tile.found.pace.note(piece.speed, piece.inverse_dx, piece.road as usize);
        }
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
            for (side, slot) in [piece.from, piece.to - 1].into_iter().enumerate() {
                let [rho, y, z] = now.trace(zero, slot, side);
                traces[side] = [rho.0, y.0, if tile.now.components == 3 { z.0 } else { rho.0 }];
            }
        }
    }
}
