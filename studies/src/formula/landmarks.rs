//! Finding what a formula does in time, where samples alone could miss a jump or a narrow pulse.

use super::Formula;
use super::enclosure::enclose;

/// An interval hides nothing if the formula cannot leave the range of its two ends by this fraction of its size,
const HIDDEN: f64 = 2e-3;
/// and those differ by no more than this fraction, since there may be several pulses between them.
const SPREAD: f64 = 0.1;
/// The search gives up at this many open intervals.
const MOST_OPEN: usize = 400_000;

/// Times between which a formula has no jump and no hidden pulse.
#[derive(Default)]
pub struct Landmarks {
    /// At a jump, the last time that has the earlier value.
    pub times: Vec<f64>,
    /// Whether the search gave up, so that something may still hide.
    pub incomplete: bool,
}

/// Halves the interval, level by level, until interval arithmetic shows that each part is plain.
pub fn landmarks(formula: &Formula, [from, to]: [f64; 2]) -> Landmarks {
    let point = |time: f64| (time, formula.at(time, time));
    let area = |[a, b]: &[(f64, f64); 2]| 0.5 * (b.0 - a.0) * (a.1.abs() + b.1.abs());
    let (mut found, mut settled) = (Landmarks::default(), 0.0);
    let mut open = if from < to { vec![[point(from), point(to)]] } else { Vec::new() };
    while !open.is_empty() {
        // Measuring against the mean keeps the search out of a pulse's tails.
        let mean = (settled + open.iter().map(area).sum::<f64>()) / (to - from);
        found.incomplete = open.len() > MOST_OPEN;
        for [a, b] in std::mem::take(&mut open) {
            let (range, middle) = (enclose(formula, [a.0, b.0]), 0.5 * (a.0 + b.0));
            let size = a.1.abs().max(b.1.abs()).max(mean);
            let plain = (a.1 - b.1).abs() <= SPREAD * size
                && (range.high - a.1.max(b.1)).max(a.1.min(b.1) - range.low) <= HIDDEN * size;
            // A jump is followed to the last bit, unless that is lost in the run's own round-off.
            let least = if range.may_jump { f64::EPSILON * f64::EPSILON } else { f64::EPSILON } * to;
            let divisible = a.0 < middle && middle < b.0 && b.0 - a.0 > least;
            if (range.may_jump || !plain) && divisible && mean.is_finite() && !found.incomplete {
                let middle = point(middle);
                open.extend([[a, middle], [middle, b]]);
            } else {
                settled += area(&[a, b]);
                // The approach to a jump leaves many intervals in which nothing happens.
                if range.low != range.high {
                    found.times.extend([a.0, b.0]);
                }
            }
        }
    }
    found.times.sort_by(f64::total_cmp);
    found.times.dedup();
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn landmarks(text: &str, to: f64) -> (Formula, Landmarks) {
        let formula = crate::formula::parse(text, &["t"], Default::default()).unwrap();
        let found = super::landmarks(&formula, [0.0, to]);
        (formula, found)
    }

    #[test]
    fn every_jump_is_found_to_the_bit() {
        for (text, count) in
            [("step(mod(t, 60) - 59.9999)", 20), ("floor(t/100.1)", 6), ("1 + step(sin(t) - 0.999999)", 192)]
        {
            let (formula, found) = landmarks(text, 601.0);
            let jumps = found.times.iter().filter(|&&t| formula.at(0.0, t) != formula.at(0.0, t.next_up()));
            assert_eq!((jumps.count(), found.incomplete), (count, false), "{text}");
        }
    }

    #[test]
    fn a_narrow_pulse_is_found_with_few_landmarks() {
        for text in
            ["exp(-((t - 1234.5)/1e-4)^2)", "max(0, 1 - 1e5*abs(t - 77.7))", "0.5 + 0.5/cosh(1e4*(t - 9))"]
        {
            let (formula, found) = landmarks(text, 3600.0);
            assert!(found.times.iter().any(|&t| formula.at(0.0, t) > 0.99), "{text}");
            assert!(found.times.len() < 2000, "{text}: {}", found.times.len());
        }
    }

    #[test]
    fn a_search_that_cannot_end_says_so() {
        assert!(landmarks("step(sin(1e6*t))", 3600.0).1.incomplete);
    }
}
