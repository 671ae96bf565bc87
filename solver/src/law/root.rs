//! Roots: of Q(sσ)/Q(σ) = load, where σ is the density of the greatest flow, and of any rising function.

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

/// The density between `low` and `high` at which a rising function is 0, or the nearer of the two if there is
/// none. `at` gives its value and ρ times its slope; a NaN counts as too high.
///
/// Newton's method is used while it halves its step. Otherwise the bits of the bracket are halved, which
/// closes it within 64 turns whatever the root's size.
pub(crate) fn rising([mut low, mut high]: [f64; 2], guess: f64, at: impl Fn(f64) -> [f64; 2]) -> f64 {
    let middle = |low: f64, high: f64| f64::from_bits(low.to_bits().midpoint(high.to_bits()));
    let mut rho = if low < guess && guess < high { guess } else { middle(low, high) };
    let mut changes = [f64::INFINITY; 2];
    loop {
        let [value, slope] = at(rho);
        *(if value < 0.0 { &mut low } else { &mut high }) = rho;
        let step = value / slope;
        if step.abs() <= 1e-13 && slope.is_finite() {
            return (rho - rho * step).clamp(low, high);
        }
        let newton = rho - rho * step;
        let trusted = low < newton && newton < high && (rho * step).abs() <= 0.5 * changes[0];
        let next = if trusted { newton } else { middle(low, high) };
        if next == low || next == high {
            return low;
        }
        (changes, rho) = ([changes[1], (next - rho).abs()], next);
    }
}
