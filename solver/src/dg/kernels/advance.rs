//! One Runge–Kutta stage of the DG scheme, in place: fluxes, volume term and combination in one pass.

use super::volume::residual;
use super::{PieceMaximum, Under, halves, overwrite};
use crate::basis::Tables;
use crate::dg::tile::Tile;
use crate::dg::time::Stage;
use crate::ends::Ends;
use crate::flux::{each_component, lax_friedrichs, sharp_speed};
use crate::pressure::{Point, Pressure};
use crate::simd::{BLOCK, Kernel, Lanes};

/// What the tiles have in common during a stage.
#[derive(Clone, Copy)]
pub(crate) struct Euler<'a> {
    pub pressure: Pressure,
    pub ends: &'a Ends,
    pub stage: Stage,
    /// The length of the Euler step.
    pub dt: f64,
    /// The stage's α, unless each face has its own.
    pub alpha: Option<f64>,
    /// Whether OE follows, and needs its norms.
    pub damps: bool,
    /// Whether the stage begins a step.
    pub first: bool,
}

impl Euler<'_> {
    /// The flux through each cell's right face.
    #[inline(always)]
    fn flux<V: Lanes>(&self, left: &Point<V>, right: &Point<V>) -> [V; 3] {
        let alpha = match self.alpha {
            Some(alpha) => left.v.splat(alpha),
            None => sharp_speed(&self.pressure, left.v, left.w, right.v),
        };
        lax_friedrichs(left, right, alpha, self.pressure.labels)
    }

    /// Takes each road's mean through the same stage as its cells.
    #[inline(always)]
    fn advance_means(&self, tile: &mut Tile) {
        let Stage { from_start, from_kept, keep, .. } = self.stage;
        for piece in &mut tile.pieces {
            let (left, right) = (&self.ends.at(piece.ends[0]).flux, &self.ends.at(piece.ends[1]).flux);
            for i in 0..3 {
                let euler = piece.mean[i] + self.dt * piece.inverse_length * (left[i] - right[i]);
                if keep {
                    piece.kept_mean[i] = euler;
                }
                piece.mean[i] = euler + from_start * (piece.start_mean[i] - euler);
                if from_kept != 0.0 {
                    piece.mean[i] += from_kept * (piece.kept_mean[i] - euler);
                }
            }
        }
    }
}

pub(crate) struct Advance<'a>(pub &'a Euler<'a>, pub &'a mut Tile);

impl Kernel for Advance<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let (euler, tile) = (*self.0, self.1);
        let (pressure, stage, labels) = (&euler.pressure, euler.stage, euler.pressure.labels);
        if euler.damps {
            euler.advance_means(tile);
        }
        let (mut now, start, mut kept) =
            (tile.now.view_mut::<N>(), tile.start.view::<N>(), tile.kept.view_mut::<N>());
        let (mut under, mut spreads) = (Under::START, PieceMaximum([zero; 3]));
        for run in &tile.runs {
            // Each pass of the loop hands the next one its left traces and the flux behind it.
            let mut left = pressure.point(now.trace(zero, run.start, 0));
            let behind = pressure.point(now.trace(zero, run.start - V::WIDTH, 1));
            let mut flux_behind = euler.flux(&behind, &behind.next(&left));
            for at in run.clone().step_by(V::WIDTH) {
                let (mut values, ahead) = (now.nodes(zero, at), now.trace(zero, at + V::WIDTH, 0));
                for i in 0..3 {
                    values[i][0] = ahead[i];
                }
                let mut points = pressure.points(&values);
                std::mem::swap(&mut left, &mut points[0]);
                let mut outflow = euler.flux(&points[N - 1], &points[0].next(&left));
                let mut inflow = outflow;
                for i in 0..3 {
                    inflow[i] = outflow[i].previous(flux_behind[i]);
                }
                flux_behind = outflow;

                under.seek::<V>(&tile.pieces, at);
                if !under.inside {
                    for piece in &tile.pieces[under.first..under.last] {
                        overwrite(
                            &mut inflow,
                            under.road_end::<V>(piece, 0),
                            &euler.ends.at(piece.ends[0]).flux,
                        );
                        overwrite(
                            &mut outflow,
                            under.road_end::<V>(piece, 1),
                            &euler.ends.at(piece.ends[1]).flux,
                        );
                    }
                }
                let [inverse_dx, road_means @ ..] =
                    under.gather(zero, &tile.pieces, |p| [p.inverse_dx, p.mean[0], p.mean[1], p.mean[2]]);
                if euler.damps && euler.first {
                    let mean = pressure.point(now.means(zero, at));
                    let first_speed = mean.v - pressure.stiffness(mean.w - mean.v);
                    (mean.v.abs().max(first_speed.abs()) * inverse_dx)
                        .store(&mut tile.radius[at / BLOCK], at);
                }

                let ratio = inverse_dx.times(euler.dt);
                let mut spread = [zero; 3];
                each_component!(labels, i => {
                    let mut flux = [zero; N];
                    for q in 0..N {
                        flux[q] = points[q].v * points[q].u[i];
                    }
                    let (mut modes, change) = (now.load(zero, at, i), residual(&flux, inflow[i], outflow[i]));
                    for m in 0..N {
                        modes[m] = change[m].fma(ratio.times((2 * m + 1) as f64), modes[m]);
                    }
                    if stage.from_start != 0.0 {
                        let stepped = modes;
                        if stage.keep {
                            kept.store(at, i, &stepped);
                        }
                        blend(&mut modes, &stepped, &start.load(zero, at, i), stage.from_start);
                        if stage.from_kept != 0.0 {
                            blend(&mut modes, &stepped, &kept.load(zero, at, i), stage.from_kept);
                        }
                    }
                    now.store(at, i, &modes);
                    if euler.damps {
                        spread[i] = farthest_node(modes, road_means[i]);
                    }
                });
                if euler.damps {
                    let spread = (&spread, pressure.components());
                    spreads.take(&under, &mut tile.pieces, spread, |piece, i, value| piece.spread[i] = value);
                }
            }
        }
    }
}

/// Adds `weight` · (other − stepped).
#[inline(always)]
fn blend<V: Lanes, const N: usize>(modes: &mut [V; N], stepped: &[V; N], other: &[V; N], weight: f64) {
    for m in 0..N {
        modes[m] = (other[m] - stepped[m]).times_plus(weight, modes[m]);
    }
}

/// The largest |u − level| at the nodes.
#[inline(always)]
fn farthest_node<V: Lanes, const N: usize>(mut modes: [V; N], level: V) -> V {
    modes[0] = modes[0] - level;
    let mut farthest = level;
    for q in N / 2..N {
        let (even, odd) = halves(&modes, &Tables::<N>::VALUES[q]);
        let distance = if 2 * q + 1 == N { even.abs() } else { even.abs() + odd.abs() };
        farthest = if q == N / 2 { distance } else { distance.max(farthest) };
    }
    farthest
}
