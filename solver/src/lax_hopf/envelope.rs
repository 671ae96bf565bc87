//! At each x, the arc that has reached the foremost driver. Where two change places there is a shock.

use super::arcs::{Arc, SLIVER};
use super::signal::Rank;
use super::start::Start;
use crate::State;

/// A wider hole between arcs, as a fraction of the road, is a true gap.
const WIDEST_HOLE: f64 = 1e-4;

/// A part of an arc, moved round a ring by whole laps.
#[derive(Clone)]
pub(super) struct Segment {
    pub span: [f64; 2],
    arc: std::sync::Arc<Arc>,
    shift: f64,
    piece: i64,
}

impl Segment {
    pub fn state(&self, x: f64) -> State {
        self.arc.state(x - self.shift)
    }

    fn rank(&self, x: f64) -> Rank {
        Rank(self.piece, self.arc.fit.at(x - self.shift)[0])
    }

    /// That of its density, and that of its count, which moves a shock beside it.
    pub fn uncertainty(&self) -> f64 {
        let fit = &self.arc.fit;
        fit.errors[1] * libm::exp(fit.ranges[1][1]) * (self.span[1] - self.span[0]) + fit.errors[0]
    }

    /// How far its count may be off at an end that is known to within a sliver.
    fn count_error(&self, sliver: f64) -> f64 {
        let (fit, [low, high]) = (&self.arc.fit, self.arc.fit.ranges[0]);
        4.0 * fit.errors[0] + 1e-13 * high.max(-low) + sliver * libm::exp(fit.ranges[1][1])
    }

    fn on(&self, span: [f64; 2]) -> Option<Self> {
        (span[0] < span[1]).then(|| Self { span, ..self.clone() })
    }
}

/// The segments within the window, in order. `behind` is a driver who is left of it.
pub(super) fn of(start: &Start, arcs: Vec<Arc>, behind: Rank, [from, to]: [f64; 2]) -> Vec<Segment> {
    // Whoever leaves a gap on a ring is within a lap of it.
    let first = if start.is_ring { from - start.length } else { from };
    let mut candidates = Vec::new();
    for arc in arcs.into_iter().map(std::sync::Arc::new) {
        let [a, b] = arc.fit.span();
        let laps =
            if start.is_ring { [(first - b) / start.length, (to - a) / start.length] } else { [0.0; 2] };
        for lap in laps[0].ceil() as i64..=laps[1].floor() as i64 {
            let (shift, piece) = (lap as f64 * start.length, arc.piece + lap * start.pieces.len() as i64);
            candidates.push(Segment {
                span: [(a + shift).max(first), (b + shift).min(to)],
                arc: arc.clone(),
                shift,
                piece,
            });
        }
    }
    candidates.retain(|segment| segment.span[0] < segment.span[1]);
    // So that each insertion is near the end.
    candidates.sort_by(|a, b| a.span[0].total_cmp(&b.span[0]));
    let mut best = Vec::new();
    candidates.iter().for_each(|segment| insert(&mut best, segment));
    let whole = close(start, best, behind, [first, to]);
    whole.iter().filter_map(|segment| segment.on([segment.span[0].max(from), segment.span[1]])).collect()
}

/// Puts a segment wherever it beats those that are there.
fn insert(best: &mut Vec<Segment>, new: &Segment) {
    let rivals = best.partition_point(|old| old.span[1] <= new.span[0])
        ..best.partition_point(|old| old.span[0] < new.span[1]);
    let (mut merged, mut from) = (Vec::new(), new.span[0]);
    for old in &best[rivals.clone()] {
        let (low, high) = (old.span[0].max(new.span[0]), old.span[1].min(new.span[1]));
        let wins = |x: f64| new.rank(x) > old.rank(x);
        // Two arcs cross once at most.
        let (wins_first, mut bracket) = (wins(low), [low, high]);
        let crosses = wins_first != wins(high);
        while crosses && bracket[1] - bracket[0] > 4.0 * f64::EPSILON * high.abs().max(low.abs()) {
            let middle = 0.5 * (bracket[0] + bracket[1]);
            bracket[usize::from(wins(middle) != wins_first)] = middle;
        }
        let won = if wins_first { [low, bracket[1]] } else { [bracket[1], high] };
        // What the new one holds runs on from `from`, until the old one keeps a part.
        let kept = if won[0] < won[1] {
            [[old.span[0], won[0]], [won[1], old.span[1]]]
        } else {
            [old.span, [0.0; 2]]
        };
        for part in kept.into_iter().filter_map(|span| old.on(span)) {
            merged.extend(new.on([from, part.span[0]]));
            from = from.max(part.span[1]);
            merged.push(part);
        }
    }
    merged.extend(new.on([from, new.span[1]]));
    best.splice(rivals, merged);
}

/// Drops the segments that lie in a gap, and closes the holes that are none.
fn close(start: &Start, best: Vec<Segment>, mut foremost: Rank, window: [f64; 2]) -> Vec<Segment> {
    let sliver = 100.0 * SLIVER * start.length.max(window[0].abs()).max(window[1].abs());
    let mut kept: Vec<Segment> = Vec::new();
    for mut segment in best {
        let [a, b] = segment.span;
        let Rank(piece, count) = segment.rank(a);
        let doubt = kept.last().into_iter().chain([&segment]).map(|own| own.count_error(sliver)).sum::<f64>();
        // Its drivers are already further left.
        if Rank(piece, count + doubt) < foremost {
            continue;
        }
        match kept.last_mut() {
            Some(last) if a - last.span[1] <= sliver => last.span[1] = a,
            // The rounding of v leaves out some signals that have crossed light traffic. The counts show how many
            // vehicles are then missing on each side.
            Some(last) if a - last.span[1] <= WIDEST_HOLE * start.length => {
                let whole = if piece == foremost.0 { count } else { start.piece(foremost.0).vehicles() };
                let room = |vehicles: f64, own: &Segment| vehicles.max(0.0) / own.state(a).rho + sliver;
                last.span[1] = a.min(last.span[1] + room(whole - foremost.1, last));
                segment.span[0] = last.span[1].max(a - room(count, &segment));
            }
            Some(_) => {}
            None if a - window[0] <= sliver => segment.span[0] = window[0],
            None => {}
        }
        foremost = segment.rank(b);
        kept.push(segment);
    }
    kept.last_mut()
        .filter(|last| window[1] - last.span[1] <= sliver)
        .into_iter()
        .for_each(|last| last.span[1] = window[1]);
    kept
}
