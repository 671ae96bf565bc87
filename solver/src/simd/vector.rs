//! The processor's native vectors.
#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::prelude::*;

use super::{BLOCK, Lanes, Mask, Row};

#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd>(S::f64s);

#[derive(Clone, Copy)]
pub(crate) struct VectorMask<S: Simd>(S::mask64s);

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn zero(token: S) -> Self {
        Self(S::f64s::splat(token, 0.0))
    }

    /// Where in a row the vector that holds `slot` lies.
    #[inline(always)]
    fn span(slot: usize) -> std::ops::Range<usize> {
        let first = slot % BLOCK / Self::WIDTH * Self::WIDTH;
        first..first + Self::WIDTH
    }
}

macro_rules! operators {
    ($type:ident: $($operator:ident $method:ident),*; $unary:ident $unary_method:ident) => {
        $(impl<S: Simd> $operator for $type<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        })*
        impl<S: Simd> $unary for $type<S> {
            type Output = Self;
            #[inline(always)]
            fn $unary_method(self) -> Self {
                Self(self.0.$unary_method())
            }
        }
    };
}
operators!(Vector: Add add, Sub sub, Mul mul, Div div; Neg neg);
operators!(VectorMask: BitAnd bitand, BitOr bitor; Not not);

impl<S: Simd> Mask for VectorMask<S> {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.0.to_bitmask() as u32
    }
}

/// Whether the hardware's minimum and maximum treat NaN and signed zero as [`Lanes`] promises.
const NATIVE_ORDER: bool = cfg!(target_arch = "x86_64");

impl<S: Simd> Lanes for Vector<S> {
    const WIDTH: usize = S::f64s::LEN;
    type Mask = VectorMask<S>;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.token().vectorize(work)
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(S::f64s::splat(self.0.token(), value))
    }
    #[inline(always)]
    fn mask(self, bits: u32) -> Self::Mask {
        VectorMask(S::mask64s::from_bitmask(self.0.token(), u64::from(bits)))
    }
    #[inline(always)]
    fn load(self, row: &Row, slot: usize) -> Self {
        Self(S::f64s::from_slice(self.0.token(), &row.0[Self::span(slot)]))
    }
    #[inline(always)]
    fn store(self, row: &mut Row, slot: usize) {
        self.0.store_slice(&mut row.0[Self::span(slot)]);
    }
    #[inline(always)]
    fn fma(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add_precise(factor.0, term.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if NATIVE_ORDER { Self(self.0.min(other.0)) } else { Self::select(self.lt(other), self, other) }
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if NATIVE_ORDER { Self(self.0.max(other.0)) } else { Self::select(other.lt(self), self, other) }
    }
    #[inline(always)]
    fn lt(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_lt(other.0))
    }
    #[inline(always)]
    fn le(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_le(other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.0.select(yes.0, no.0))
    }
    #[inline(always)]
    fn next(self, ahead: Self) -> Self {
        Self(self.0.slide::<1>(ahead.0))
    }
    #[inline(always)]
    fn previous(self, behind: Self) -> Self {
        Self(match Self::WIDTH {
            8 => behind.0.slide::<7>(self.0),
            4 => behind.0.slide::<3>(self.0),
            _ => behind.0.slide::<1>(self.0),
        })
    }
    #[inline(always)]
    fn largest(self) -> f64 {
        self.0.reduce_max()
    }
    #[inline(always)]
    fn rebit(self, add: u64, shift: u32, keep: u64, set: u64) -> Self {
        Self(S::f64s::from_bits(((self.0.to_bits() + add) >> shift) & keep | set))
    }
    #[inline(always)]
    fn add_bits(self, add: u64) -> Self {
        Self(S::f64s::from_bits(self.0.to_bits() + add))
    }
    #[inline(always)]
    fn into_exponent(self) -> Self {
        Self(S::f64s::from_bits(self.0.to_bits() << 52))
    }
}
