//! The kernels, each written once for every lane type and degree, and the helpers that they share.
//!
//! A kernel walks a tile's runs one vector at a time. What it does to a lane never depends on the other
//! lanes: a test over a whole vector only ever skips work that would change nothing.

pub(super) mod advance;
pub(super) mod bounds;
pub(super) mod level;
pub(super) mod limiter;
pub(super) mod oe;
pub(super) mod positivity;
pub(super) mod primitives;
pub(super) mod source;
pub(super) mod speeds;
pub(super) mod survey;
pub(super) mod volume;

use super::tile::{Coefficients, Piece};
use crate::basis::Tables;
use crate::flux::each_component;
use crate::simd::{BLOCK, Lanes, Row};

/// Three components by `N` modes or nodes. Without labels the third is not used.
pub(super) type Cells<V, const N: usize> = [[V; N]; 3];

/// A tile's coefficients, with the number of modes known to the compiler.
pub(super) struct View<R> {
    rows: R,
    components: usize,
}

impl Coefficients {
    #[inline(always)]
    pub(super) fn view<const N: usize>(&self) -> View<&[[Row; N]]> {
        View { rows: self.rows.as_chunks().0, components: self.components }
    }

    #[inline(always)]
    pub(super) fn view_mut<const N: usize>(&mut self) -> View<&mut [[Row; N]]> {
        View { rows: self.rows.as_chunks_mut().0, components: self.components }
    }
}

impl<const N: usize, R: std::ops::Deref<Target = [[Row; N]]>> View<R> {
    #[inline(always)]
    pub fn load<V: Lanes>(&self, zero: V, at: usize, component: usize) -> [V; N] {
        let rows = &self.rows[at / BLOCK * self.components + component];
        let mut modes = [zero; N];
        for m in 0..N {
            modes[m] = zero.load(&rows[m], at);
        }
        modes
    }

    /// Every stored component at the nodes.
    #[inline(always)]
    pub fn nodes<V: Lanes>(&self, zero: V, at: usize) -> Cells<V, N> {
        let mut values = [[zero; N]; 3];
        each_component!(self.components == 3, i => {
            values[i] = nodes(&self.load(zero, at, i));
        });
        values
    }

    /// Every stored component at the left trace (`side` 0) or the right.
    #[inline(always)]
    pub fn trace<V: Lanes>(&self, zero: V, at: usize, side: usize) -> [V; 3] {
        let mut values = [zero; 3];
        each_component!(self.components == 3, i => {
            let (even, odd) = halves(&self.load(zero, at, i), &Tables::<N>::VALUES[N - 1]);
            values[i] = if side == 0 { even - odd } else { even + odd };
        });
        values
    }

    #[inline(always)]
    pub fn means<V: Lanes>(&self, zero: V, at: usize) -> [V; 3] {
        let mut values = [zero; 3];
        each_component!(self.components == 3, i => {
            values[i] = self.load(zero, at, i)[0];
        });
        values
    }
}

impl<const N: usize> View<&mut [[Row; N]]> {
    #[inline(always)]
    pub fn shared(&self) -> View<&[[Row; N]]> {
        View { rows: self.rows, components: self.components }
    }

    #[inline(always)]
    pub fn store<V: Lanes>(&mut self, at: usize, component: usize, modes: &[V; N]) {
        let rows = &mut self.rows[at / BLOCK * self.components + component];
        for m in 0..N {
            modes[m].store(&mut rows[m], at);
        }
    }

    /// Multiplies each mode of one component but its mean.
    #[inline(always)]
    pub fn scale<V: Lanes>(&mut self, at: usize, component: usize, factors: &[V; N]) {
        let rows = &mut self.rows[at / BLOCK * self.components + component];
        for m in 1..N {
            (factors[m].load(&rows[m], at) * factors[m]).store(&mut rows[m], at);
        }
    }
}

/// The even and odd parts of a polynomial at a point with these basis values. The mirror point has their
/// difference, so one call serves two nodes.
#[inline(always)]
pub(super) fn halves<V: Lanes, const N: usize>(modes: &[V; N], basis: &[f64]) -> (V, V) {
    let (mut even, mut odd) = (modes[0], modes[1].times(basis[1]));
    for m in 2..N {
        if m % 2 == 0 {
            even = modes[m].times_plus(basis[m], even);
        } else {
            odd = modes[m].times_plus(basis[m], odd);
        }
    }
    (even, odd)
}

/// A polynomial at the Gauss–Lobatto nodes.
#[inline(always)]
pub(super) fn nodes<V: Lanes, const N: usize>(modes: &[V; N]) -> [V; N] {
    let mut values = *modes;
    for q in N / 2..N {
        let (even, odd) = halves(modes, &Tables::<N>::VALUES[q]);
        if 2 * q + 1 == N {
            values[q] = even;
        } else {
            (values[N - 1 - q], values[q]) = (even - odd, even + odd);
        }
    }
    values
}

/// The lowest and highest values at the nodes.
#[inline(always)]
pub(super) fn node_range<V: Lanes, const N: usize>(modes: &[V; N]) -> (V, V) {
    let (mut low, mut high) = (modes[0], modes[0]);
    for q in N / 2..N {
        let (even, odd) = halves(modes, &Tables::<N>::VALUES[q]);
        let pair = if 2 * q + 1 == N { (even, even) } else { (even - odd.abs(), even + odd.abs()) };
        (low, high) = if q == N / 2 { pair } else { (low.min(pair.0), high.max(pair.1)) };
    }
    (low, high)
}

/// The lanes of the vector at `at` whose cells begin a road, and those whose cells end one.
#[inline(always)]
pub(super) fn end_lanes<V: Lanes>(road_ends: &[[u8; 2]], at: usize) -> [u32; 2] {
    let [first, last] = road_ends[at / BLOCK];
    let lanes = |bits: u8| u32::from(bits) >> (at % BLOCK / V::WIDTH * V::WIDTH) & ((1 << V::WIDTH) - 1);
    [lanes(first), lanes(last)]
}

/// The pieces with a road's end on this side in the vector at `at`, each with that end's lane as a bit.
#[inline(always)]
pub(super) fn ending_pieces<V: Lanes>(
    pieces: &[Piece],
    at: usize,
    side: usize,
) -> impl Iterator<Item = (u32, &Piece)> {
    let first = pieces.partition_point(|piece| piece.end_slots()[side] < at);
    let inside = pieces[first..].iter().take_while(move |piece| piece.end_slots()[side] < at + V::WIDTH);
    inside
        .filter(move |piece| piece.at_end[side])
        .map(move |piece| (1 << (piece.end_slots()[side] - at), piece))
}

/// Sets the lanes `bits` of each vector.
#[inline(always)]
pub(super) fn overwrite<V: Lanes, const K: usize>(vectors: &mut [V; K], bits: u32, values: &[f64]) {
    let mask = vectors[0].mask(bits);
    for k in 0..K {
        vectors[k] = V::select(mask, vectors[k].splat(values[k]), vectors[k]);
    }
}

/// The lanes of the vector at `at` that lie before the slot `end`.
#[inline(always)]
pub(super) fn used<V: Lanes>(at: usize, end: usize) -> u32 {
    (1 << end.saturating_sub(at).min(V::WIDTH)) - 1
}
