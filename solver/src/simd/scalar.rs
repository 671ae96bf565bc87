//! One lane: the baseline of `--simd off`, and the way scalar code shares a kernel's formula.

use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::Simd;

use super::{BLOCK, Lanes, Mask, Row};

/// The instructions that one lane may use.
pub(crate) trait Features: Copy {
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
}

impl Features for () {
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

/// The scalar instructions of a vector extension.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct With<S>(pub S);

impl<S: Simd> Features for With<S> {
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct One<F>(pub f64, pub F);

pub(crate) fn scalar(value: f64) -> One<()> {
    One(value, ())
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<F> $operator for One<F> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                One(self.0.$method(other.0), self.1)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<F> Neg for One<F> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        One(-self.0, self.1)
    }
}

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u32 {
        u32::from(self)
    }
}

impl<F: Features> Lanes for One<F> {
    const WIDTH: usize = 1;
    type Mask = bool;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.1.enter(work)
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        One(value, self.1)
    }
    #[inline(always)]
    fn mask(self, bits: u32) -> bool {
        bits & 1 == 1
    }
    #[inline(always)]
    fn load(self, row: &Row, slot: usize) -> Self {
        self.splat(row.0[slot % BLOCK])
    }
    #[inline(always)]
    fn store(self, row: &mut Row, slot: usize) {
        row.0[slot % BLOCK] = self.0;
    }
    #[inline(always)]
    fn fma(self, factor: Self, term: Self) -> Self {
        self.splat(self.0.mul_add(factor.0, term.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        self.splat(self.0.abs())
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        self.splat(self.0.sqrt())
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(self.0 < other.0, self, other)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(self.0 > other.0, self, other)
    }
    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self.0 < other.0
    }
    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self.0 <= other.0
    }
    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
    #[inline(always)]
    fn next(self, ahead: Self) -> Self {
        ahead
    }
    #[inline(always)]
    fn previous(self, behind: Self) -> Self {
        behind
    }
    #[inline(always)]
    fn largest(self) -> f64 {
        self.0
    }
    #[inline(always)]
    fn rebit(self, add: u64, shift: u32, keep: u64, set: u64) -> Self {
        self.splat(f64::from_bits((self.0.to_bits().wrapping_add(add) >> shift) & keep | set))
    }
    #[inline(always)]
    fn add_bits(self, add: u64) -> Self {
        self.splat(f64::from_bits(self.0.to_bits().wrapping_add(add)))
    }
    #[inline(always)]
    fn into_exponent(self) -> Self {
        self.splat(f64::from_bits(self.0.to_bits() << 52))
    }
}
