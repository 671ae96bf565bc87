//! One Runge–Kutta stage of the DG scheme, in place: for each component, its fluxes, volume term and
//! combination in one pass.

use super::primitives::Scratch;
use super::volume::residual;
use super::{end_lanes, node_range, nodes, used};
use crate::dg::tile::Tile;
use crate::ends::Ends;
use crate::flux::{lax_friedrichs, sharp_speed};
use crate::pressure::Pressure;
use crate::runge_kutta::Stage;
use crate::simd::{BLOCK, Kernel, Lanes, Row};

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
    /// Sets α at each cell's right face, from the vector before each run.
    #[inline(always)]
    fn find_speeds<V: Lanes, const N: usize>(&self, zero: V, tile: &Tile, scratch: &mut Scratch) {
        let (v, markers, [alphas, ..]) = scratch.split::<N>();
        for run in &tile.runs {
            for at in (run.start - V::WIDTH..run.end).step_by(V::WIDTH) {
                let block = at / BLOCK;
                let alpha = match self.alpha {
                    Some(alpha) => zero.splat(alpha),
                    None => {
                        let right = zero
                            .load(&v[block][0], at)
                            .next(zero.load(&v[(at + V::WIDTH) / BLOCK][0], at + V::WIDTH));
                        sharp_speed(
                            &self.pressure,
                            zero.load(&v[block][N - 1], at),
                            zero.load(&markers[block], at),
                            right,
                        )
                    }
                };
                alpha.store(&mut alphas[block], at);
            }
        }
    }

    /// Puts one component's fluxes at the roads' ends into the slots of the cells there, and takes each
    /// road's mean through the same stage as its cells.
    #[inline(always)]
    fn visit_ends(&self, tile: &mut Tile, i: usize, [inflows, outflows]: [&mut [Row]; 2]) {
        let Stage { from_start, from_kept, keep, .. } = self.stage;
        for piece in &mut tile.pieces {
            let (left, right) = (self.ends.at(piece.ends[0]).flux[i], self.ends.at(piece.ends[1]).flux[i]);
            let [first, last] = piece.end_slots();
            (inflows[first / BLOCK].0[first % BLOCK], outflows[last / BLOCK].0[last % BLOCK]) = (left, right);
            let euler = piece.mean[i] + self.dt * piece.inverse_length * (left - right);
            if keep {
                piece.kept_mean[i] = euler;
            }
            piece.mean[i] = euler + from_start * (piece.start_mean[i] - euler);
            if from_kept != 0.0 {
                piece.mean[i] += from_kept * (piece.kept_mean[i] - euler);
            }
            piece.spread[i] = 0.0;
        }
    }

    /// The stage for component `i`. For OE, it leaves each cell's lowest and highest node in spare rows.
    #[inline(always)]
    fn advance<V: Lanes, const N: usize>(&self, zero: V, tile: &mut Tile, scratch: &mut Scratch, i: usize) {
        let (stage, (v, _, [alphas, inflows, outflows, lows, highs])) = (self.stage, scratch.split::<N>());
        let (alphas, inflows, outflows, lows, highs) =
            (&alphas[..], &mut inflows[..], &mut outflows[..], &mut lows[..], &mut highs[..]);
        self.visit_ends(tile, i, [inflows, outflows]);
        let (mut now, mut start, mut kept) =
            (tile.now.view_mut::<N>(), tile.start.view_mut::<N>(), tile.kept.view_mut::<N>());
        let (upcoming, components) = (tile.upcoming, self.pressure.components());
        let (road_ends, inverse_dx) = (&tile.road_ends[..], &tile.inverse_dx[..]);
        for run in &tile.runs {
            // Only the last lane of the flux behind the run is used.
            let (at, behind) = (run.start, run.start - V::WIDTH);
            let (before, first) =
                (nodes(&now.load(zero, behind, i))[N - 1], nodes(&now.load(zero, at, i))[0]);
            let (v_before, v_first) =
                (zero.load(&v[behind / BLOCK][N - 1], behind), zero.load(&v[at / BLOCK][0], at));
            let alpha = zero.load(&alphas[behind / BLOCK], behind);
            let mut flux_behind =
                lax_friedrichs([before, before.next(first)], [v_before, v_before.next(v_first)], alpha);
            for at in run.clone().step_by(V::WIDTH) {
                let (block, ahead, mut modes) = (at / BLOCK, at + V::WIDTH, now.load(zero, at, i));
                if let Some(next) = upcoming {
                    next.now.fetch::<N>((block * components + i) * N);
                    if self.first || stage.from_start != 0.0 {
                        next.start.fetch::<N>((block * components + i) * N);
                    }
                    next.inverse_dx.fetch::<1>(block);
                }
                if self.first {
                    start.store(at, i, &modes);
                }
                let (u, speeds) = (nodes(&modes), &v[block]);
                let right_u = u[0].next(nodes(&now.load(zero, ahead, i))[0]);
                let right_v = zero.load(&speeds[0], at).next(zero.load(&v[ahead / BLOCK][0], ahead));
                let alpha = zero.load(&alphas[block], at);
                let mut outflow =
                    lax_friedrichs([u[N - 1], right_u], [zero.load(&speeds[N - 1], at), right_v], alpha);
                let mut inflow = outflow.previous(std::mem::replace(&mut flux_behind, outflow));
                let ends = end_lanes::<V>(road_ends, at);
                if ends != [0; 2] {
                    inflow = V::select(zero.mask(ends[0]), zero.load(&inflows[block], at), inflow);
                    outflow = V::select(zero.mask(ends[1]), zero.load(&outflows[block], at), outflow);
                }

                let mut flux = u;
                for q in 0..N {
                    flux[q] = zero.load(&speeds[q], at) * u[q];
                }
                let (change, rate) = (residual(&flux, inflow, outflow), zero.load(&inverse_dx[block], at));
                for m in 0..N {
                    modes[m] = change[m].fma(rate.times(self.dt * (2 * m + 1) as f64), modes[m]);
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
                if self.damps {
                    let (low, high) = node_range(&modes);
                    low.store(&mut lows[block], at);
                    high.store(&mut highs[block], at);
                }
            }
        }
        if self.damps {
            find_spreads(zero, tile, i, lows, highs);
        }
    }
}

/// Needs the scratch rows of [`Primitives`](super::primitives::Primitives), and under a formula law
/// those of [`FormulaSpeeds`](super::speeds::FormulaSpeeds).
pub(crate) struct Advance<'a>(pub &'a Euler<'a>, pub &'a mut Tile, pub &'a mut Scratch);

impl Kernel for Advance<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let Self(&euler, tile, scratch) = self;
        if euler.alpha.is_some() || euler.pressure.written().is_none() {
            euler.find_speeds::<V, N>(zero, tile, scratch);
        }
        for component in 0..tile.now.components {
            euler.advance::<V, N>(zero, tile, scratch, component);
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

/// Sets each piece's largest |u − mean| at the nodes, for component `i`. A NaN is passed over.
#[inline(always)]
fn find_spreads<V: Lanes>(zero: V, tile: &mut Tile, i: usize, lows: &[Row], highs: &[Row]) {
    for segment in &tile.segments {
        let piece = &mut tile.pieces[segment.piece];
        let (mean, mut farthest) = (zero.splat(piece.mean[i]), zero.splat(piece.spread[i]));
        for at in (segment.from / V::WIDTH * V::WIDTH..segment.to).step_by(V::WIDTH) {
            let distance =
                (zero.load(&highs[at / BLOCK], at) - mean).max(mean - zero.load(&lows[at / BLOCK], at));
            let own = zero.mask(used::<V>(at, segment.to) & !used::<V>(at, segment.from));
            farthest = V::select(own, distance, zero).max(farthest);
        }
        piece.spread[i] = farthest.largest();
    }
}
