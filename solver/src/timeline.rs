//! Resolving a prescribed state in time, so that no step passes over what it does.
//!
//! The mesh sets a step from the waves alone. A timeline shortens it until the state changes little and
//! evenly within it, which is what any scheme's rule in time needs to count the vehicles.

use crate::{Condition, InvalidInput, Profile};

/// Equal intervals of the run in which a state is first sampled, besides at its breaks.
const INTERVALS: usize = 2_000;
/// Within a step, a quantity may leave the straight line between its ends by this fraction of its size. The
/// midpoint rule is then off by half as much at worst.
const BEND: f64 = 2e-3;
/// Within a step, a quantity may change by this fraction of its size, since the flux is not linear in it.
const CHANGE: f64 = 0.1;
/// An interval is split here and not in half, where a periodic state might repeat its ends.
const SPLIT: f64 = 0.47;
/// The samples that may be added, and how many more for each break. A state that needs more is refused.
const MOST_SAMPLES: (usize, usize) = (4_000_000, 32);

/// A condition's values at one time.
#[derive(Clone, Copy)]
struct Sample {
    time: f64,
    values: [f64; 4],
}

/// Adds each quantity's integral from `a` to `b`, by the trapezoidal rule.
fn integrate(totals: &mut [f64; 4], a: &Sample, b: &Sample) {
    (0..4).for_each(|i| totals[i] += 0.5 * (b.time - a.time) * (a.values[i] + b.values[i]));
}

/// The times between which a prescribed state is nearly linear.
pub(crate) struct Timeline {
    profile: Profile<Condition>,
    pub times: Vec<f64>,
    /// Each quantity's mean over the run. Its size never counts as less, or every zero would be resolved.
    means: [f64; 4],
    /// Intervals this short are a few roundings of the time, and hold nothing.
    instant: f64,
}

impl Timeline {
    pub fn new(profile: &Profile<Condition>, end_time: f64) -> Result<Self, InvalidInput> {
        let breaks = profile.breaks_between(0.0, end_time);
        let uniform = (0..INTERVALS).map(|i| end_time * i as f64 / INTERVALS as f64).chain([end_time]);
        let mut first: Vec<f64> = breaks.iter().flat_map(|&t| [t, t.next_up()]).chain(uniform).collect();
        first.sort_by(f64::total_cmp);
        first.dedup();
        let instant = 8.0 * f64::EPSILON * end_time;
        let mut line = Self { profile: profile.clone(), times: vec![0.0], means: [0.0; 4], instant };
        let first: Vec<Sample> = first.into_iter().map(|time| line.sample(time)).collect();
        // The means that guide the refinement also take a point inside each interval, in case the first
        // samples all fall on zeros. The refinement then finds better ones.
        let mut totals = [0.0; 4];
        for [a, b] in first.array_windows() {
            let inner = line.between(a, b);
            integrate(&mut totals, a, &inner);
            integrate(&mut totals, &inner, b);
        }
        line.means = std::mem::take(&mut totals).map(|total| total / end_time);
        let most = first.len() + MOST_SAMPLES.0 + MOST_SAMPLES.1 * breaks.len();
        for [a, b] in first.array_windows() {
            line.refine([a, b], &mut totals, most)?;
        }
        line.means = totals.map(|total| total / end_time);
        Ok(line)
    }

    fn between(&self, a: &Sample, b: &Sample) -> Sample {
        self.sample(a.time + SPLIT * (b.time - a.time))
    }

    fn sample(&self, time: f64) -> Sample {
        Sample { time, values: self.profile.at(time).values() }
    }

    /// Adds the times after `a`, up to `b`, and the integrals between the two.
    fn refine(
        &mut self,
        [a, b]: [&Sample; 2],
        totals: &mut [f64; 4],
        most: usize,
    ) -> Result<(), InvalidInput> {
        if b.time - a.time > self.instant {
            let inner = self.between(a, b);
            if self.bends(a, &inner, b) {
                self.refine([a, &inner], totals, most)?;
                return self.refine([&inner, b], totals, most);
            }
        }
        self.times.push(b.time);
        integrate(totals, a, b);
        if self.times.len() > most {
            return Err(InvalidInput::new(format!(
                "it changes too fast to follow: {most} samples reach only t = {}",
                b.time
            )));
        }
        Ok(())
    }

    /// The size of quantity `i` over an interval. An impossible state is refused later, with its time, so
    /// until then its tests pass.
    fn size(&self, i: usize, a: &Sample, b: &Sample) -> f64 {
        let size = a.values[i].abs().max(b.values[i].abs()).max(self.means[i].abs());
        if self.means[i].is_finite() { size } else { f64::INFINITY }
    }

    fn bends(&self, a: &Sample, inner: &Sample, b: &Sample) -> bool {
        let weight = (inner.time - a.time) / (b.time - a.time);
        (0..4).any(|i| {
            let straight = a.values[i] + weight * (b.values[i] - a.values[i]);
            (inner.values[i] - straight).abs() > BEND * self.size(i, a, b)
        })
    }

    /// The time, `until` at the latest, up to which a step that starts at `from` may go.
    pub fn stride(&self, from: f64, mut until: f64) -> f64 {
        let start = self.sample(from.next_up());
        let later = &self.times[self.times.partition_point(|&time| time <= start.time)..];
        while until - from > self.instant.max(8.0 * f64::EPSILON * from) {
            let (end, inside) = (self.sample(until), &later[..later.partition_point(|&time| time < until)]);
            let changes =
                |i: usize| (end.values[i] - start.values[i]).abs() > CHANGE * self.size(i, &start, &end);
            if !(0..4).any(changes)
                && !inside.iter().any(|&time| self.bends(&start, &self.sample(time), &end))
            {
                break;
            }
            until = inside.get(inside.len() / 2).copied().unwrap_or(0.5 * (from + until));
        }
        until
    }
}
