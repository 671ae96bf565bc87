//! `exp` and `ln` from basic operations alone, so that every machine and width rounds them alike.

use super::{Lanes, Mask};

/// ln 2 in two parts; the first has few enough bits that its product with an exponent is exact.
const LN2_HIGH: f64 = f64::from_bits(std::f64::consts::LN_2.to_bits() & !0xFFFF_FFFF);
const LN2_LOW: f64 = 4.749_325_039_031_672_6e-7;
const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// The series of 2(artanh s − s)/s³ in s².
const ARTANH_SERIES: [f64; 10] = [
    2.0 / 3.0,
    2.0 / 5.0,
    2.0 / 7.0,
    2.0 / 9.0,
    2.0 / 11.0,
    2.0 / 13.0,
    2.0 / 15.0,
    2.0 / 17.0,
    2.0 / 19.0,
    2.0 / 21.0,
];

const INVERSE_FACTORIALS: [f64; 14] = {
    let (mut terms, mut factorial, mut n) = ([1.0; 14], 1.0, 1);
    while n < 14 {
        factorial *= n as f64;
        terms[n] = 1.0 / factorial;
        n += 1;
    }
    terms
};

/// A polynomial, as its even and odd parts. Two short chains of operations run faster than one long one.
#[inline(always)]
fn polynomial<V: Lanes, const TERMS: usize>(coefficients: &[f64], x: V) -> V {
    let square = x * x;
    let mut parts = [x.splat(coefficients[TERMS - 1]), x.splat(coefficients[TERMS - 2])];
    for n in 2..TERMS {
        parts[n % 2] = parts[n % 2].fma(square, x.splat(coefficients[TERMS - 1 - n]));
    }
    parts[TERMS % 2].fma(x, parts[(TERMS + 1) % 2])
}

/// The Taylor polynomial of e^x, with `TERMS` terms after the 1.
#[inline(always)]
fn taylor<V: Lanes, const TERMS: usize>(x: V) -> V {
    polynomial::<V, TERMS>(&INVERSE_FACTORIALS[1..], x).fma(x, x.splat(1.0))
}

/// e^x, with x clamped to ±700.
#[inline(always)]
pub(crate) fn exp<V: Lanes>(x: V) -> V {
    let x = x.splat(700.0).min(x.splat(-700.0).max(x));
    // Adding this rounds to an integer, and leaves the biased exponent in the lowest bits.
    let shift = x.splat(1.5 * TWO_TO_52 + 1023.0);
    let shifted = x.times_plus(std::f64::consts::LOG2_E, shift);
    let power = shifted - shift;
    let rest = power.times_plus(-LN2_LOW, power.times_plus(-LN2_HIGH, x));
    taylor::<V, 13>(rest) * shifted.into_exponent()
}

/// Replaces each x by e^x, where 0 ≥ x₀ ≥ x₁ ≥ … lane by lane. It is cheaper where all are small, as OE's
/// exponents are on smooth data.
#[inline(always)]
pub(crate) fn decay<V: Lanes>(values: &mut [V]) {
    let last = values[values.len() - 1];
    let large = last.lt(last.splat(-1.0 / 64.0));
    if large.any() {
        for x in values {
            *x = V::select(large, exp(*x), taylor::<V, 6>(*x));
        }
    } else {
        for x in values {
            *x = taylor::<V, 6>(*x);
        }
    }
}

/// ln x for a normal number; NaN unless x is positive.
#[inline(always)]
pub(crate) fn ln<V: Lanes>(x: V) -> V {
    // Split x into 2^power times a mantissa between √½ and √2.
    let root_half = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    let offset = 1f64.to_bits() - root_half;
    let power = x.rebit(offset, 52, !0, TWO_TO_52.to_bits()) - x.splat(TWO_TO_52 + 1023.0);
    let mantissa = x.rebit(offset, 0, (1 << 52) - 1, 0).add_bits(root_half);
    // ln m = 2 artanh s.
    let s = (mantissa - x.splat(1.0)) / (mantissa + x.splat(1.0));
    let square = s * s;
    let series = polynomial::<V, 10>(&ARTANH_SERIES, square);
    let small = (series * square).fma(s, power.times(LN2_LOW));
    let value = power.times_plus(LN2_HIGH, s.times_plus(2.0, small));
    V::select(x.splat(0.0).lt(x), value, x.splat(f64::NAN))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::scalar;

    fn decay<V: Lanes>(x: V) -> V {
        let mut values = [x];
        super::decay(&mut values);
        values[0]
    }

    #[test]
    fn agree_with_libm_to_a_few_units_of_round_off() {
        for i in -60_000..60_000 {
            let x = f64::from(i) * 0.011_3;
            let y = libm::exp(x);
            assert!((exp(scalar(x)).0 / y - 1.0).abs() < 5e-16, "exp {x}");
            assert!((ln(scalar(y)).0 - libm::log(y)).abs() <= 5e-16 * x.abs(), "ln {y}");
            let small = -(x * 1e-4).abs();
            assert!((decay(scalar(small)).0 / libm::exp(small) - 1.0).abs() < 5e-16, "decay {small}");
        }
    }

    #[test]
    fn nan_is_never_dropped() {
        assert!(exp(scalar(f64::NAN)).0.is_nan() && decay(scalar(f64::NAN)).0.is_nan());
        assert!([f64::NAN, 0.0, -1.0].iter().all(|&x| ln(scalar(x)).0.is_nan()));
    }
}
