//! Oscillation elimination (Section 3): each higher mode decays with the jumps at its cell's faces.

use super::primitives::Scratch;
use super::{end_lanes, ending_pieces, overwrite};
use crate::basis::{END_DERIVATIVES, MAX_MODES, Polynomial};
use crate::dg::tile::{Piece, Tile};
use crate::flux::each_component;
use crate::simd::{BLOCK, Kernel, Lanes, math};
use crate::thresholds::CONSTANT;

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

/// The left and right jumps of one component in the vector at `at`, with those across periodic seams put in.
#[cold]
#[inline(never)]
fn close_rings<V: Lanes, const N: usize>(
    mut jumps: [[V; N]; 2],
    pieces: &[Piece],
    rings: &[RingJumps],
    (at, component): (usize, usize),
) -> ([V; N], [V; N]) {
    jumps[0][0].enter(
        #[inline(always)]
        || {
            for side in 0..2 {
                for (lane, piece) in ending_pieces::<V>(pieces, at, side) {
                    if let Some(ring) = piece.ring {
                        overwrite(&mut jumps[side], lane, &rings[ring as usize][component]);
                    }
                }
            }
            jumps.into()
        },
    )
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
    pub scratch: &'a mut Scratch,
    pub rings: &'a [RingJumps],
    pub tau: f64,
    /// The sizes of 1, w and c, which with the density give each component's scale.
    pub scales: [f64; 3],
    /// The least norm of ρ or z, as a fraction of the other's.
    pub least_norm: f64,
}

impl Damp<'_> {
    /// Gives each cell one over its road's norm of each component, or 0 if the component is constant.
    #[inline(always)]
    fn spread_weights<V: Lanes>(&mut self, zero: V) {
        for (i, weights) in self.scratch.spare.iter_mut().enumerate().take(self.tile.now.components) {
            for segment in &self.tile.segments {
                let piece = &self.tile.pieces[segment.piece];
                let constant = CONSTANT * (piece.mean[0].abs() + piece.spread[0]) * self.scales[i];
                let other = [piece.spread[2] / self.scales[2], 0.0, piece.spread[0] * self.scales[2]][i];
                let norm = piece.spread[i].max(self.least_norm * other);
                let weight = zero.splat(if norm > constant { 1.0 / norm } else { 0.0 });
                // A segment may overrun its end, since the next one is written after it.
                let first = segment.from / V::WIDTH * V::WIDTH;
                let earlier = zero.mask((1 << (segment.from - first)) - 1);
                V::select(earlier, zero.load(&weights[first / BLOCK], first), weight)
                    .store(&mut weights[first / BLOCK], first);
                for at in (first + V::WIDTH..segment.to).step_by(V::WIDTH) {
                    weight.store(&mut weights[at / BLOCK], at);
                }
            }
        }
    }
}

impl Kernel for Damp<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(mut self, zero: V) {
        self.spread_weights(zero);
        let Self { tile, scratch, rings, tau, .. } = self;
        let upcoming = tile.upcoming;
        let (labels, mut now) = (tile.now.components == 3, tile.now.view_mut::<N>());
        for run in &tile.runs {
            let mut behind = [[zero; N]; 3];
            each_component!(labels, i => {
                behind[i] = jumps(&now.load(zero, run.start - V::WIDTH, i), &now.load(zero, run.start, i));
            });
            for at in run.clone().step_by(V::WIDTH) {
                let (block, ends) = (at / BLOCK, end_lanes::<V>(&tile.road_ends, at));
                if let Some(next) = upcoming {
                    each_component!(labels, i => {
                        next.now.fetch::<N>((block * (2 + usize::from(labels)) + i) * N);
                    });
                    next.radius.fetch::<1>(block);
                }
                let mut sigma = [zero; N];
                each_component!(labels, i => {
                    let mut right = jumps(&now.load(zero, at, i), &now.load(zero, at + V::WIDTH, i));
                    let mut left = right;
                    for order in 0..N {
                        left[order] = right[order].previous(behind[i][order]);
                    }
                    behind[i] = right;
                    if ends != [0; 2] {
                        // The end of a road has no jump, unless the road is periodic.
                        overwrite(&mut left, ends[0], &[0.0; N]);
                        overwrite(&mut right, ends[1], &[0.0; N]);
                        if tile.has_rings {
                            (left, right) = close_rings([left, right], &tile.pieces, rings, (at, i));
                        }
                    }
                    let weight = zero.load(&scratch.spare[i][block], at);
                    for order in 0..N {
                        let own = (left[order] + right[order]) * weight;
                        sigma[order] = if i == 0 { own } else { own.max(sigma[order]) };
                    }
                });
                let rate = zero.load(&tile.radius[block], at).times(-tau);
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
