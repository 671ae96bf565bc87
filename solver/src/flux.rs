//! The Lax–Friedrichs flux and the wave speeds that it may use.

use crate::law::Law;
use crate::pressure::Pressure;
use crate::simd::Lanes;
use crate::{Model, State, WaveSpeed, theory};

/// The safety factor on the paper preset's α.
pub(crate) const GLOBAL_SPEED_FACTOR: f64 = 1.1;

/// A bound on every speed in the Riemann problem between the left state and one of velocity `right_v`.
///
/// The slowest wave is no slower than λ₁ on the left state's curve at the lower of the two velocities.
#[inline(always)]
pub(crate) fn sharp_speed<V: Lanes>(pressure: &Pressure, left_v: V, left_w: V, right_v: V) -> V {
    let slower = left_v.min(right_v);
    let backward = pressure.stiffness(left_w - slower) - slower;
    // Taking the largest without absolute values is enough: -slower ≤ backward.
    left_v.max(right_v).max(backward.abs())
}

/// |v| + γp, the paper's estimate for one state.
#[inline(always)]
pub(crate) fn standard_speed<V: Lanes>(pressure: &Pressure, v: V, w: V) -> V {
    v.abs() + pressure.stiffness(w - v).abs()
}

/// What one face asks of α, for the faces that no kernel sees.
#[inline]
pub(crate) fn face_speed(model: &Model, kind: WaveSpeed, left: State, right: State) -> f64 {
    let standard = |s: State| s.v.abs() + model.stiffness_of(s).abs();
    let sharp = || {
        let slower = left.v.min(right.v);
        let backward = model.law.stiffness_near(model.marker(left) - slower, left.rho) - slower;
        left.v.max(right.v).max(backward.abs())
    };
    match kind {
        WaveSpeed::Sharp => sharp(),
        // Near a pole, the state behind a shock can be far stiffer than either side.
        WaveSpeed::Global if model.is_formula() => standard(left).max(standard(right)).max(sharp()),
        WaveSpeed::Global => standard(left).max(standard(right)),
        WaveSpeed::Lemma => theory::alpha_max(model, left, right),
        WaveSpeed::LemmaAsPrinted => theory::alpha_max_as_printed(model, left, right),
    }
}

/// One component of ½(F⁻ + F⁺ − α(U⁺ − U⁻)), from its left and right values. It is arranged so that it
/// does not cancel beside vacuum, and is exactly F between equal states.
#[inline(always)]
pub(crate) fn lax_friedrichs<V: Lanes>(u: [V; 2], v: [V; 2], alpha: V) -> V {
    ((alpha - v[0]) * u[0] - (alpha - v[1]) * u[1]).times_plus(0.5, v[0] * u[0])
}

/// Repeats a block for ρ and y, and for z if there are labels.
macro_rules! each_component {
    ($labels:expr, $index:ident => $body:block) => {{
        {
            let $index = 0;
            $body
        }
        {
            let $index = 1;
            $body
        }
        if $labels {
            let $index = 2;
            $body
        }
    }};
}
pub(crate) use each_component;
