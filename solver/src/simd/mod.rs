//! Lanes of doubles, and the run-time choice of instruction set.
//!
//! Every operation here rounds each lane as IEEE 754 says, and no kernel adds across lanes, so a result
//! does not depend on the width. Code generic over [`Lanes`] must be `#[inline(always)]` up to an
//! [`enter`](Lanes::enter): a call that is not inlined loses the instruction set.

pub(crate) mod math;
mod prefetch;
mod scalar;
mod vector;

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::Level;
pub(crate) use prefetch::Hint;
pub(crate) use scalar::scalar;

/// Cells in a block of storage: the widest vector.
pub(crate) const BLOCK: usize = 8;

/// One number for each cell of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Row(pub [f64; BLOCK]);

/// A truth value for each lane.
pub(crate) trait Mask:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// Lane `i` as bit `i`.
    fn bits(self) -> u32;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }
}

/// A vector of doubles. Any value is also the proof that its instruction set is present, which is why
/// constructors take `self`.
pub(crate) trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    const WIDTH: usize;
    type Mask: Mask;

    /// Runs `work` with this instruction set enabled.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    fn splat(self, value: f64) -> Self;
    fn mask(self, bits: u32) -> Self::Mask;
    /// The vector of `row` that starts at `slot`, which is taken modulo the block.
    fn load(self, row: &Row, slot: usize) -> Self;
    fn store(self, row: &mut Row, slot: usize);
    /// `self * factor + term`, rounded once.
    fn fma(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    fn lt(self, other: Self) -> Self::Mask;
    fn le(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// Each lane's right neighbour, the last one taken from `ahead`.
    fn next(self, ahead: Self) -> Self;
    /// Each lane's left neighbour, the first one taken from `behind`.
    fn previous(self, behind: Self) -> Self;
    /// The largest lane. No lane may be NaN.
    fn largest(self) -> f64;
    /// `(bits + add) >> shift & keep | set`, the integer steps that split a double into its parts.
    fn rebit(self, add: u64, shift: u32, keep: u64, set: u64) -> Self;
    /// Adds to the bit pattern.
    fn add_bits(self, add: u64) -> Self;
    /// The double whose exponent field is this one's lowest bits.
    fn into_exponent(self) -> Self;

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * self.splat(factor)
    }

    /// `self * factor + term` for a constant factor.
    #[inline(always)]
    fn times_plus(self, factor: f64, term: Self) -> Self {
        self.fma(self.splat(factor), term)
    }
}

/// Work written once for every lane type and every number of modes `N`.
pub(crate) trait Kernel {
    fn run<V: Lanes, const N: usize>(self, zero: V);
}

/// The instruction set that kernels run on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unit {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    /// One lane, with the fused multiply-add that comes with AVX2.
    #[cfg(target_arch = "x86_64")]
    ScalarFma(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Scalar,
}

impl Unit {
    /// Every unit of this processor, widest first.
    pub fn available() -> Vec<Self> {
        #[allow(unused_variables, reason = "other processors have the scalar unit alone")]
        let level = Level::new();
        let found = [
            #[cfg(target_arch = "x86_64")]
            level.as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Self::ScalarFma),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Self::Neon),
            Some(Self::Scalar),
        ];
        found.into_iter().flatten().collect()
    }

    /// The fastest unit, or the fastest with one lane.
    pub fn choose(vectors: bool) -> Self {
        let fits = |unit: &Self| vectors || unit.name() == Self::Scalar.name();
        Self::available().into_iter().find(fits).unwrap_or(Self::Scalar)
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "AVX2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "NEON",
            _ => "scalar",
        }
    }

    /// Runs a kernel for polynomials of `modes` coefficients, 2 to 8.
    pub fn run<K: Kernel>(self, modes: usize, kernel: K) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => by_modes(vector::Vector::zero(token), modes, kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(token) => by_modes(vector::Vector::zero(token), modes, kernel),
            #[cfg(target_arch = "x86_64")]
            Self::ScalarFma(token) => by_modes(scalar::One(0.0, scalar::With(token)), modes, kernel),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(token) => by_modes(vector::Vector::zero(token), modes, kernel),
            Self::Scalar => by_modes(scalar(0.0), modes, kernel),
        }
    }
}

fn by_modes<V: Lanes, K: Kernel>(witness: V, modes: usize, kernel: K) {
    fn enter<V: Lanes, K: Kernel, const N: usize>(witness: V, kernel: K) {
        witness.enter(
            #[inline(always)]
            || kernel.run::<V, N>(witness.splat(0.0)),
        );
    }
    match modes {
        2 => enter::<V, K, 2>(witness, kernel),
        3 => enter::<V, K, 3>(witness, kernel),
        4 => enter::<V, K, 4>(witness, kernel),
        5 => enter::<V, K, 5>(witness, kernel),
        6 => enter::<V, K, 6>(witness, kernel),
        7 => enter::<V, K, 7>(witness, kernel),
        8 => enter::<V, K, 8>(witness, kernel),
        _ => unreachable!("the degree was checked to be 1 to 7"),
    }
}
