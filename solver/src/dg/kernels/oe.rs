//! Oscillation elimination (Section 3): each higher mode decays with the jumps at its cell's faces.

use super::{Under, overwrite};
use crate::basis::{END_DERIVATIVES, MAX_MODES, Polynomial};
use crate::dg::tile::{Piece, Tile};
use crate::flux::each_component;
use crate::simd::{BLOCK, Kernel, Lanes, math};

/// A component counts as constant on a road if it varies by less than this fraction of its scale.
const CONSTANT: f64 = 1e-12;

/// For each component and order of derivative, the size of its jump across a periodic road's seam.
pub(crate) type RingJumps = [[f64; MAX_MODES]; 3];

pub(crate) fn ring_jumps(
    last: &Polynomial,
    first: &Polynomial,
    modes: usize,
    components: usize,
) -> RingJumps {
    let mut jumps = RingJumps::default();
    for i in 0..components {
        for order in 0..modes {
            let term = |m: usize| {
                if (m + order).is_multiple_of(2) {
                    first[i][m] - last[i][m]
                } else {
                    -first[i][m] - last[i][m]
                }
            };
            jumps[i][order] = (order..modes).map(|m| END_DERIVATIVES[order][m] * term(m)).sum::<f64>().abs();
        }
    }
    jumps
}

/// The size of the jump of each derivative in ξ, from a cell to the one on its right.
#[inline(always)]
fn jumps<V: Lanes, const N: usize>(own: &[V; N], ahead: &[V; N]) -> [V; N] {
    let (mut sums, mut differences) = (*own, *own);
    for m in 0..N {
        let right = own[m].next(ahead[m]);
        (sums[m], differences[m]) = (own[m] + right, own[m] - right);
    }
    let mut jumps = *own;
    for order in 0..N {
        let mut jump = differences[order].times(END_DERIVATIVES[order][order]);
        for m in 0..N {
            if m > order {
                let term = if (m + order) % 2 == 0 { differences[m] } else { sums[m] };
                jump = term.times_plus(END_DERIVATIVES[order][m], jump);
            }
        }
        jumps[order] = jump.abs();
    }
    jumps
}

struct Factors<const N: usize>;

impl<const N: usize> Factors<N> {
    /// The constant in σ^i, (2i + 1) 2^i / (2 (2k − 1) i!), where 2^i turns ∂ξ into Δx ∂x.
    const OF_ORDER: [f64; N] = {
        let (mut factors, mut scale, mut i) = ([0.0; N], 0.5 / (2 * N - 3) as f64, 0);
        while i < N {
            factors[i] = (2 * i + 1) as f64 * scale;
            i += 1;
            scale *= 2.0 / i as f64;
        }
        factors
    };
}

pub(crate) struct Damp<'a> {
    pub tile: &'a mut Tile,
    pub rings: &'a [RingJumps],
    pub tau: f64,
    /// The sizes of 1, w and c, which with the density give each component's scale.
    pub scales: [f64; 3],
}

impl Damp<'_> {
    #[inline(always)]
    fn invert_spreads(piece: &mut Piece, scales: &[f64; 3]) {
        let density = CONSTANT * (piece.mean[0].abs() + piece.spread[0]);
        for i in 0..3 {
            piece.inverse_spread[i] =
                if piece.spread[i] > density * scales[i] { 1.0 / piece.spread[i] } else { 0.0 };
        }
    }
}

impl Kernel for Damp<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let Self { tile, rings, tau, scales } = self;
        for piece in &mut tile.pieces {
            Self::invert_spreads(piece, &scales);
        }
        let (labels, pieces) = (tile.now.components == 3, &tile.pieces[..]);
        let (mut now, mut under) = (tile.now.view_mut::<N>(), Under::START);
        for run in &tile.runs {
            let mut behind = [[zero; N]; 3];
            each_component!(labels, i => {
                behind[i] = jumps(&now.load(zero, run.start - V::WIDTH, i), &now.load(zero, run.start, i));
            });
            for at in run.clone().step_by(V::WIDTH) {
                under.seek::<V>(pieces, at);
                let weights = under.gather(zero, pieces, |piece| piece.inverse_spread);
                let (mut ends, mut ring) = ([0; 2], false);
                if !under.inside {
                    for piece in &pieces[under.first..under.last] {
                        ends = [
                            ends[0] | under.road_end::<V>(piece, 0),
                            ends[1] | under.road_end::<V>(piece, 1),
                        ];
                        ring |= piece.ring.is_some();
                    }
                }
                let mut sigma = [zero; N];
                each_component!(labels, i => {
                    let mut right = jumps(&now.load(zero, at, i), &now.load(zero, at + V::WIDTH, i));
                    let mut left = right;
                    for order in 0..N {
                        left[order] = right[order].previous(behind[i][order]);
                    }
                    behind[i] = right;
                    if !under.inside {
                        // The end of a road has no jump, unless the road is periodic.
                        overwrite(&mut left, ends[0], &[0.0; N]);
                        overwrite(&mut right, ends[1], &[0.0; N]);
                        for piece in &pieces[under.first..if ring { under.last } else { under.first }] {
                            if let Some(ring) = piece.ring {
                                overwrite(&mut left, under.road_end::<V>(piece, 0), &rings[ring as usize][i]);
                                overwrite(&mut right, under.road_end::<V>(piece, 1), &rings[ring as usize][i]);
                            }
                        }
                    }
                    for order in 0..N {
                        let own = (left[order] + right[order]) * weights[i];
                        sigma[order] = if i == 0 { own } else { own.max(sigma[order]) };
                    }
                });
                let rate = zero.load(&tile.radius[at / BLOCK], at).times(-tau);
                let (mut total, mut factors) = (sigma[0].times(Factors::<N>::OF_ORDER[0]), [zero; N]);
                for m in 1..N {
                    total = sigma[m].times_plus(Factors::<N>::OF_ORDER[m], total);
                    factors[m] = rate * total;
                }
                math::decay(&mut factors[1..]);
                each_component!(labels, i => {
                    now.scale(at, i, &factors);
                });
            }
        }
    }
}
