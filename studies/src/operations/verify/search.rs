//! The value of one number that makes an error least.

/// The first step of a search, as a fraction of its scale. A smaller difference is not reported.
const STEP: f64 = 0.02;
/// The scale of a search by factors, as a logarithm.
const FACTORS: f64 = 2.0;

/// The value of least error near `given` and that error, unless it is hardly another value. Without a scale, the
/// search goes by factors.
pub fn best(given: f64, scale: Option<f64>, error: impl Fn(f64) -> f64) -> Option<(f64, f64)> {
    // A search by factors runs over a logarithm, shifted to where the search allows it.
    let (start, span) = scale.map_or((10.0 * FACTORS, FACTORS), |scale| (given, scale));
    let value = |place: f64| if scale.is_some() { place } else { given * libm::exp(place - start) };
    let (place, least) = minimise(start, span, |place| error(value(place)));
    ((place - start).abs() >= 0.9 * STEP * span).then(|| (value(place), least))
}

/// The value of least error near `start`: doubling steps downhill, then narrowing in by golden sections.
fn minimise(start: f64, scale: f64, error: impl Fn(f64) -> f64) -> (f64, f64) {
    let at = |value: f64| (value.max(0.0), error(value.max(0.0)));
    let (mut behind, up, down) = (at(start), at(start + STEP * scale), at(start - STEP * scale));
    let mut best = if up.1 < down.1 { up } else { down };
    if !(best.1 < behind.1) {
        return behind;
    }
    let mut ahead = at(best.0 + 2.0 * (best.0 - behind.0));
    while ahead.1 < best.1 && (ahead.0 - start).abs() < 1.5 * scale {
        (behind, best, ahead) = (best, ahead, at(ahead.0 + 2.0 * (ahead.0 - best.0)));
    }
    for _ in 0..14 {
        if (behind.0 - best.0).abs() > (ahead.0 - best.0).abs() {
            std::mem::swap(&mut behind, &mut ahead);
        }
        let trial = at(best.0 + 0.382 * (ahead.0 - best.0));
        if trial.1 < best.1 { (behind, best) = (best, trial) } else { ahead = trial }
    }
    best
}
