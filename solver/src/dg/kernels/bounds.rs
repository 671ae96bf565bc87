//! The local invariant domains (Section 4.1.2).

use super::{View, end_lanes, ending_pieces, halves, overwrite};
use crate::basis::legendre;
use crate::dg::tile::{Piece, Tile};
use crate::domain::Domain;
use crate::ends::Ends;
use crate::flux::each_component;
use crate::pressure::Pressure;
use crate::simd::{BLOCK, Kernel, Lanes, Mask, Row};

/// The basis at ξ = ⅓, one of the cubic's two inner points.
const AT_A_THIRD: [f64; 9] = legendre(1.0 / 3.0).0;

/// What is needed to find a cell's local bounds.
#[derive(Clone, Copy)]
pub(crate) struct Vicinity<'a> {
    pub pressure: Pressure,
    pub ends: &'a Ends,
    /// ε₀, which keeps round-off from breaking a bound at 0, where the relative slack vanishes.
    pub slack: [f64; 5],
    /// The size below which a bound's relative slack stops shrinking.
    pub least_size: [f64; 5],
    /// The fraction of a cell's mean density below which a point is thin: 0 without the guard.
    pub thin: f64,
}

/// The parts of a tile that never change.
#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    pub pieces: &'a [Piece],
    pub road_ends: &'a [[u8; 2]],
    pub slack: &'a [Row],
}

/// The least and greatest of the cubic through `f` at ξ = −1, −⅓, ⅓ and 1, at its critical points.
#[inline(always)]
fn cubic_extremes<V: Lanes>(f: [V; 4]) -> (V, V) {
    let (zero, one) = (f[0].splat(0.0), f[0].splat(1.0));
    let (even, odd) = ((f[3] + f[0]).times(0.5), (f[3] - f[0]).times(0.5));
    let a2 = (f[2] + f[1]).times_plus(-0.5, even).times(9.0 / 8.0);
    let a3 = (f[2] - f[1]).times_plus(-1.5, odd).times(9.0 / 8.0);
    let (a0, a1) = (even - a2, odd - a3);
    let root = (a1 * a3).times_plus(-3.0, a2 * a2).max(zero).sqrt();
    let q = V::select(a2.lt(zero), root - a2, -root - a2);
    let mut values = [q / a3.times(3.0), a1 / q];
    for value in &mut values {
        // A root that is outside the cell, or is no number, becomes an end.
        let xi = value.max(-one).min(one);
        *value = a3.fma(xi, a2).fma(xi, a1).fma(xi, a0);
    }
    (values[0].min(values[1]), values[0].max(values[1]))
}

impl Vicinity<'_> {
    /// The lower bound `i`, moved down by a fraction of its size.
    #[inline(always)]
    pub(super) fn relax<V: Lanes>(&self, i: usize, bound: V, fraction: V) -> V {
        (-fraction).fma(bound.abs().max(bound.splat(self.least_size[i])), bound)
    }

    /// Ω* for the vector of cells at `at`: the range of their nodes, of the cubic through four points, and
    /// of their neighbours' traces, relaxed.
    #[inline(always)]
    pub(super) fn bounds<V: Lanes, const N: usize>(
        &self,
        zero: V,
        cells: &View<&[[Row; N]]>,
        layout: &Layout,
        at: usize,
    ) -> [V; 5] {
        match self.pressure.labels {
            true => self.find::<V, N, true>(zero, cells, layout, at),
            false => self.find::<V, N, false>(zero, cells, layout, at),
        }
    }

    /// Compiled with labels and without, since the copy without them is faster.
    #[inline(never)]
    fn find<V: Lanes, const N: usize, const LABELS: bool>(
        &self,
        zero: V,
        cells: &View<&[[Row; N]]>,
        layout: &Layout,
        at: usize,
    ) -> [V; 5] {
        zero.enter(
            #[inline(always)]
            || {
                let (labels, zero, mut pressure) = (LABELS, zero.splat(0.0), self.pressure);
                pressure.labels = LABELS;
                let cells = View { components: pressure.components(), ..*cells };
                let values = cells.nodes(zero, at);
                let mut sides = [cells.trace(zero, at - V::WIDTH, 1), cells.trace(zero, at + V::WIDTH, 0)];
                for i in 0..3 {
                    sides[0][i] = values[i][N - 1].previous(sides[0][i]);
                    sides[1][i] = values[i][0].next(sides[1][i]);
                }
                if end_lanes::<V>(layout.road_ends, at) != [0; 2] {
                    for side in 0..2 {
                        for (lane, piece) in ending_pieces::<V>(layout.pieces, at, side) {
                            overwrite(&mut sides[side], lane, &self.ends.at(piece.ends[side]).neighbour);
                        }
                    }
                }
                let mut others = [[zero; 4]; 3];
                each_component!(labels, i => {
                    let (even, odd) = halves(&cells.load(zero, at, i), &AT_A_THIRD);
                    others[i] = [even - odd, even + odd, sides[0][i], sides[1][i]];
                });
                let (nodes, others) = (pressure.points(&values), pressure.points(&others));
                let mut bounds = nodes[0].bounded();
                for q in 1..N {
                    for (bound, value) in bounds.iter_mut().zip(nodes[q].bounded()) {
                        *bound = value.min(*bound);
                    }
                }
                // For each of the four, the lanes in which it counts for the floors of v and w, and for the rest.
                let (mut counts, thin) = ([[zero.lt(zero); 2]; 4], cells.means(zero, at)[0].times(self.thin));
                for q in 0..4 {
                    let sound = zero.lt(others[q].u[0]) & zero.lt(others[q].c);
                    counts[q] = [sound, if q < 2 { sound & thin.lt(others[q].u[0]) } else { sound }];
                    for (i, value) in others[q].bounded().into_iter().enumerate() {
                        bounds[i] = V::select(counts[q][usize::from(i > 1)], value.min(bounds[i]), bounds[i]);
                    }
                }
                let through = [nodes[0].bounded(), others[0].bounded(), others[1].bounded(), nodes[N - 1].bounded()];
                let cubic = [counts[0][0] & counts[1][0], counts[0][1] & counts[1][1]];
                each_component!(labels, quantity => {
                    let i = [0, 1, 3][quantity];
                    let (low, high) = cubic_extremes([through[0][i], through[1][i], through[2][i], through[3][i]]);
                    bounds[i] = V::select(cubic[usize::from(i > 1)], low.min(bounds[i]), bounds[i]);
                    if i > 0 {
                        bounds[i + 1] = V::select(cubic[1], (-high).min(bounds[i + 1]), bounds[i + 1]);
                    }
                });
                let slack = zero.load(&layout.slack[at / BLOCK], at);
                // The bounds that the slack moves out from. In a thin cell, only the average and dense nodes count.
                let (mut firm, mut dense, mut all) = (bounds, [cubic[1]; N], cubic[1]);
                for q in 0..N {
                    dense[q] = thin.lt(nodes[q].u[0]);
                    all = all & dense[q];
                }
                if self.thin > 0.0 && (!all).any() {
                    let [rho, y, z] = cells.means(zero, at);
                    let (w, c) = (y / rho, if labels { z / rho } else { zero.splat(1.0) });
                    for (i, mut of_dense) in [(2, -w), (3, c), (4, -c)] {
                        if i > 2 && !labels {
                            break;
                        }
                        let mut of_all = of_dense;
                        for q in 2..4 {
                            of_all = V::select(counts[q][1], others[q].bounded()[i].min(of_all), of_all);
                        }
                        for q in 0..N {
                            of_dense = V::select(dense[q], nodes[q].bounded()[i].min(of_dense), of_dense);
                            of_all = nodes[q].bounded()[i].min(of_all);
                        }
                        (firm[i], bounds[i]) = (V::select(all, firm[i], of_dense), V::select(all, bounds[i], of_all));
                    }
                }
                for i in 0..5 {
                    bounds[i] = self.relax(i, firm[i], slack).min(bounds[i]) - zero.splat(self.slack[i]);
                }
                bounds
            },
        )
    }
}

/// Before a stage that will be limited: Ω_j becomes Ω ∩ (Ω_j ∪ Ω*), or Ω ∩ Ω* at the first stage.
pub(crate) struct UpdateBounds<'a> {
    pub tile: &'a mut Tile,
    pub vicinity: &'a Vicinity<'a>,
    pub global: &'a Domain,
    pub first: bool,
}

impl Kernel for UpdateBounds<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let tile = self.tile;
        tile.local.resize(tile.radius.len(), Default::default());
        let now = tile.now.view::<N>();
        let layout = Layout { pieces: &tile.pieces, road_ends: &tile.road_ends, slack: &tile.slack };
        for run in &tile.runs {
            for at in run.clone().step_by(V::WIDTH) {
                let fresh = self.vicinity.bounds(zero, &now, &layout, at);
                for (i, row) in tile.local[at / BLOCK].iter_mut().enumerate() {
                    let union = if self.first { fresh[i] } else { fresh[i].min(zero.load(row, at)) };
                    union.max(zero.splat(self.global.0[i])).store(row, at);
                }
            }
        }
    }
}
