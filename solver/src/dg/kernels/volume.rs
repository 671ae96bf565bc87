//! The right-hand side of the semi-discrete DG scheme (Section 3) for one component.

use crate::basis::Tables;
use crate::simd::Lanes;

/// ∫ F Pₘ′ dξ + (−1)^m F̂_left − F̂_right for each mode m, from the flux at the Lobatto nodes.
///
/// The first node's flux is subtracted throughout. That changes nothing but the round-off, and makes the
/// result exactly 0 for a constant state.
#[inline(always)]
pub(crate) fn residual<V: Lanes, const N: usize>(flux: &[V; N], left: V, right: V) -> [V; N] {
    let base = flux[0];
    let (even, odd) = (left - right, (base - left) + (base - right));
    let mut result = [even; N];
    for m in 1..N {
        if m % 2 == 1 {
            result[m] = odd;
        }
    }
    for q in N / 2..N {
        // Pₘ′ is even for odd m, and odd for even m.
        let (own, mirror) = (flux[q] - base, flux[N - 1 - q] - base);
        let centre = 2 * q + 1 == N;
        let (sum, difference) = if centre || q == N - 1 { (own, own) } else { (own + mirror, own - mirror) };
        for m in 1..N {
            let weight = Tables::<N>::WEIGHTED_SLOPES[q][m];
            if m % 2 == 1 {
                result[m] = sum.times_plus(weight, result[m]);
            } else if !centre {
                result[m] = difference.times_plus(weight, result[m]);
            }
        }
    }
    result
}
