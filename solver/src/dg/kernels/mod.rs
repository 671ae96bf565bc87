//! The kernels, each written once for every lane type and degree, and the helpers that they share.
//!
//! A kernel walks a tile's runs one vector at a time. What it does to a lane never depends on the other
//! lanes: a test over a whole vector only ever skips work that would change nothing.

pub(super) mod advance;
pub(super) mod bounds;
pub(super) mod limiter;
pub(super) mod oe;
pub(super) mod positivity;
pub(super) mod survey;
pub(super) mod volume;

use super::tile::{Coefficients, Piece};
use crate::basis::Tables;
use crate::flux::each_component;
use crate::pressure::Point;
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

/// The pieces of road under one vector.
#[derive(Clone, Copy)]
pub(super) struct Under {
    at: usize,
    pub first: usize,
    /// One past the last piece.
    pub last: usize,
    /// Whether the vector lies inside one piece, touching neither of its ends: the usual case.
    pub inside: bool,
}

impl Under {
    pub const START: Self = Self { at: 0, first: 0, last: 0, inside: false };

    /// Moves on to the vector at `at`.
    #[inline(always)]
    pub fn seek<V: Lanes>(&mut self, pieces: &[Piece], at: usize) {
        while self.first + 1 < pieces.len() && pieces[self.first].to <= at {
            self.first += 1;
        }
        let piece = &pieces[self.first];
        self.at = at;
        self.inside = piece.from < at && at + V::WIDTH < piece.to;
        self.last = self.first + usize::from(piece.to > at);
        if !self.inside {
            while self.last < pieces.len()
                && at < pieces[self.last].to
                && pieces[self.last].from < at + V::WIDTH
            {
                self.last += 1;
            }
        }
    }

    /// The lanes that hold the slots `from..to`, which must meet the vector or border on it.
    #[inline(always)]
    pub fn lanes<V: Lanes>(&self, from: usize, to: usize) -> u32 {
        (1 << to.saturating_sub(self.at).min(V::WIDTH)) - (1 << from.saturating_sub(self.at).min(V::WIDTH))
    }

    /// The lane of the piece's first cell (`side` 0) or last, if that is a road's end and in this vector.
    #[inline(always)]
    pub fn road_end<V: Lanes>(&self, piece: &Piece, side: usize) -> u32 {
        let lane = (if side == 0 { piece.from } else { piece.to - 1 }).wrapping_sub(self.at);
        if piece.at_end[side] && lane < V::WIDTH { 1 << lane } else { 0 }
    }

    /// Some numbers of each lane's piece; 0 in unused lanes.
    #[inline(always)]
    pub fn gather<V: Lanes, const K: usize>(
        &self,
        zero: V,
        pieces: &[Piece],
        get: impl Fn(&Piece) -> [f64; K],
    ) -> [V; K] {
        let mut vectors = [zero; K];
        if self.inside {
            let values = get(&pieces[self.first]);
            for k in 0..K {
                vectors[k] = zero.splat(values[k]);
            }
        } else {
            for piece in &pieces[self.first..self.last] {
                overwrite(&mut vectors, self.lanes::<V>(piece.from, piece.to), &get(piece));
            }
        }
        vectors
    }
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

/// A running maximum of non-negative numbers that is kept piece by piece. A NaN is passed over.
pub(super) struct PieceMaximum<V, const K: usize>(pub [V; K]);

impl<V: Lanes, const K: usize> PieceMaximum<V, K> {
    /// Takes in one vector of `count` quantities, and hands each piece that ends in it its maxima.
    #[inline(always)]
    pub fn take(
        &mut self,
        under: &Under,
        pieces: &mut [Piece],
        (values, count): (&[V; K], usize),
        put: impl Fn(&mut Piece, usize, f64),
    ) {
        if under.inside {
            for k in 0..K {
                self.0[k] = values[k].max(self.0[k]);
            }
            return;
        }
        let zero = values[0].splat(0.0);
        for piece in &mut pieces[under.first..under.last] {
            let mask = zero.mask(under.lanes::<V>(piece.from, piece.to));
            for k in 0..K {
                self.0[k] = V::select(mask, values[k], zero).max(self.0[k]);
                if piece.to <= under.at + V::WIDTH {
                    if k < count {
                        put(piece, k, self.0[k].largest());
                    }
                    self.0[k] = zero;
                }
            }
        }
    }
}

/// The lowest of each bounded quantity over the points, and the lanes in which every density is positive.
/// A NaN in the cell's coefficients reaches every point, and so the result.
#[inline(always)]
pub(super) fn lowest_values<V: Lanes, const N: usize>(points: &[Point<V>; N]) -> ([V; 5], V::Mask) {
    let (mut low, mut high) = (points[0], points[0]);
    for point in &points[1..] {
        (low.u[0], low.v) = (low.u[0].min(point.u[0]), low.v.min(point.v));
        (low.w, high.w) = (low.w.min(point.w), high.w.max(point.w));
        (low.c, high.c) = (low.c.min(point.c), high.c.max(point.c));
    }
    ([low.v, low.w, -high.w, low.c, -high.c], low.v.splat(0.0).lt(low.u[0]))
}
