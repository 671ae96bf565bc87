//! Solving Q(sσ)/Q(σ) = load for s, where σ is the density of the greatest flow.

/// The root where it needs no search.
#[inline]
pub(super) fn plain(load: f64, congested: bool) -> Option<f64> {
    // The root is double at the peak, where round-off in the load would move it by 1e-8.
    if !(load < 1.0 - 1e-13) {
        return Some(1.0);
    }
    (load <= 0.0 && !congested).then_some(0.0)
}

/// For a flow s(1 + room(s)) with the slope `bend` · room(s).
///
/// Newton's method converges on a concave function from any start on the right side of the peak, provided that
/// the free branch is kept above `least_free`, a lower bound on its root.
#[inline]
pub(super) fn newton(
    load: f64,
    congested: bool,
    bend: f64,
    least_free: impl Fn() -> f64,
    room: impl Fn(f64) -> f64,
) -> f64 {
    let offset = (2.0 * (1.0 - load) / bend).sqrt();
    let least = if congested { 1.0 } else { least_free() };
    let mut s = least.max(if congested { 1.0 + offset } else { 1.0 - offset });
    for _ in 0..100 {
        let room = room(s);
        let change = (s * (1.0 + room) - load) / (bend * room);
        s = least.max(s - change);
        if change.abs() <= 1e-9 * s * offset.min(1.0) + 1e-15 * s / offset {
            break;
        }
    }
    s
}
