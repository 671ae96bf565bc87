//! Every signal of the data at one time, as arcs: stretches of road on which neighbouring signals give a smooth state.
//! Arcs overlap where signals have run into a shock.

use super::TooIntricate;
use super::fit::{self, Fit, SAMPLES, extent};
use super::signal::{Arrival, Rank, Signal};
use super::start::{Driver, Start, Traffic};
use crate::State;
use crate::law::Law;

/// An arc is right to this fraction; or else its error times its share of the road is below the second.
const TOLERANCE: [f64; 2] = [3e-12, 1e-14];
/// Signals that arrive within this fraction of the road of each other make no arc.
pub(super) const SLIVER: f64 = 1e-13;
/// A fan into vacuum is followed until its density has fallen by e to this power.
const THINNEST: f64 = 100.0;
/// A smaller rise of v, relative to its scale, makes no fan.
const NO_RISE: f64 = 1e-14;
/// Setting a signal off costs as much as this many evaluations of the law.
const LAUNCH: u64 = 4;

#[derive(Clone)]
pub(super) struct Arc {
    pub piece: i64,
    /// The vehicles behind in that piece, ln ρ, v and c.
    pub fit: Fit<4>,
}

impl Arc {
    pub fn state(&self, x: f64) -> State {
        let [_, log, v, c] = self.fit.at(x);
        // Beside vacuum an arc may span many decades, and be rough within them.
        State { rho: libm::exp(log.min(self.fit.ranges[1][1] + 0.1)), v, c }
    }
}

/// Where a signal arrives, or the piece at which it is lost.
type Fate = Result<Arrival, i64>;

/// Signals that depend on one number, which is 0 or more.
#[derive(Clone, Copy)]
enum Family {
    /// From the drivers of a piece. The number is their offset, less this.
    Drivers(usize, f64),
    /// From the front of a piece, where its first driver's density falls by e to the number.
    Fan(usize, Driver),
}

pub(super) struct Tracer<'a> {
    start: &'a Start,
    time: f64,
    window: [f64; 2],
    work: u64,
    pub arcs: Vec<Arc>,
    /// On an open road, the foremost driver who is known to be left of the window.
    pub behind: Rank,
}

impl<'a> Tracer<'a> {
    pub fn new(start: &'a Start, time: f64, window: [f64; 2], work: u64) -> Self {
        Self { start, time, window, work, arcs: Vec::new(), behind: Rank(i64::MIN, 0.0) }
    }

    pub fn work_left(&self) -> u64 {
        self.work
    }

    pub fn trace_all(&mut self) -> Result<(), TooIntricate> {
        let (start, count) = (self.start, self.start.pieces.len());
        for (index, piece) in start.pieces.iter().enumerate() {
            let Some(front) = start.driver(piece, piece.length) else { continue };
            let (own, margin) = (Family::Drivers(index, 0.0), 0.01 * start.length);
            match &piece.traffic {
                Traffic::Varying(panels) => {
                    panels.iter().try_for_each(|panel| self.refine(own, panel.span))?
                }
                // Signals from further out do not reach the road.
                _ if !start.is_ring && index == 0 => {
                    let reach = front.v * self.time + margin;
                    self.refine(Family::Drivers(0, reach), [0.0, reach])?;
                }
                _ if !start.is_ring && index + 1 == count => {
                    let reach = start.model.law.stiffness_near(front.p, front.rho) * self.time;
                    return self.refine(own, [0.0, reach + margin]);
                }
                _ => self.refine(own, [0.0, piece.length])?,
            }
            let rise = start
                .driver(&start.pieces[(index + 1) % count], 0.0)
                .map_or(f64::INFINITY, |next| next.v - front.v);
            if rise > NO_RISE * start.scales[1] {
                let thinning = libm::log(front.rho / start.model.law.density_at(front.p - rise, front.c));
                self.refine(Family::Fan(index, front), [0.0, thinning.clamp(0.0, THINNEST)])?;
            }
        }
        Ok(())
    }

    fn trace(&mut self, family: Family, number: f64) -> Result<Fate, TooIntricate> {
        let start = self.start;
        let (index, offset, source, p) = match family {
            Family::Drivers(index, less) => {
                let Some(driver) = start.driver(&start.pieces[index], number) else {
                    return Ok(Err(index as i64));
                };
                (index, number - less, driver, driver.p)
            }
            Family::Fan(index, front) => (
                index,
                start.pieces[index].length,
                front,
                start.model.pressure(front.rho * libm::exp(-number), front.c),
            ),
        };
        let mut signal = Signal::new(start, source, p, self.time, self.work.saturating_sub(LAUNCH));
        let arrival = signal.run(index, offset);
        self.work = signal.work;
        if let Some(arrival) =
            arrival.ok().filter(|own| !start.is_ring && own.x <= self.window[0] && own.rank > self.behind)
        {
            self.behind = arrival.rank;
        }
        if self.work == 0 { Err(TooIntricate) } else { Ok(arrival) }
    }

    /// Adds the arcs of the signals between two numbers.
    fn refine(&mut self, family: Family, whole: [f64; 2]) -> Result<(), TooIntricate> {
        let mut open = vec![whole];
        while let Some([a, b]) = open.pop() {
            let (numbers, mut arrivals) = (fit::places([a, b]), [Err(0); SAMPLES]);
            for (arrival, number) in arrivals.iter_mut().zip(numbers) {
                *arrival = self.trace(family, number)?;
            }
            if self.are_beyond(&arrivals) {
                continue;
            }
            let changes = (1..SAMPLES).filter(|&i| piece_of(arrivals[i - 1]) != piece_of(arrivals[i]));
            if let Some(i) = changes.min_by_key(|i| i.abs_diff(SAMPLES / 2)) {
                let [last, first] =
                    self.find_change(family, [numbers[i - 1], numbers[i]], piece_of(arrivals[i - 1]))?;
                open.extend([[first, b], [a, last]]);
            } else if let Ok(first) = arrivals[0]
                && !self.settle(&arrivals.map(|arrival| arrival.unwrap_or(first)))
                && a.next_up() < b
            {
                open.extend([[0.5 * (a + b), b], [a, 0.5 * (a + b)]]);
            }
        }
        Ok(())
    }

    /// Whether all are well to the right of the window, where they have no bearing on it.
    fn are_beyond(&self, arrivals: &[Fate; SAMPLES]) -> bool {
        let [low, high] = extent(arrivals.map(|arrival| arrival.map_or(f64::NEG_INFINITY, |own| own.x)));
        !self.start.is_ring && low - (high - low) > self.window[1]
    }

    /// Neighbouring numbers whose signals end in different pieces. Halving their bits finds those of any size:
    /// a queue may follow the last 1e-22 of the light traffic ahead.
    fn find_change(
        &mut self,
        family: Family,
        [mut a, mut b]: [f64; 2],
        piece: Result<i64, i64>,
    ) -> Result<[f64; 2], TooIntricate> {
        while a.next_up() < b {
            let middle = f64::from_bits(a.to_bits().midpoint(b.to_bits()));
            *(if piece_of(self.trace(family, middle)?) == piece { &mut a } else { &mut b }) = middle;
        }
        Ok([a, b])
    }

    /// Keeps these signals as an arc or drops them, unless more must be sampled between them.
    fn settle(&mut self, arrivals: &[Arrival; SAMPLES]) -> bool {
        let (start, x) = (self.start, arrivals.map(|arrival| arrival.x));
        let [low, high] = extent(x);
        let width = high - low;
        let is_elsewhere =
            !start.is_ring && (high + 0.1 * width < self.window[0] || low - 0.1 * width > self.window[1]);
        // Signals that arrive in reverse order have crossed, which only those within a shock do.
        if is_elsewhere || width <= SLIVER * start.length.max(high.abs()) || x.is_sorted_by(|a, b| a >= b) {
            return true;
        }
        if !x.is_sorted_by(|a, b| a < b) {
            return false;
        }
        let fit = Fit::new(
            &x,
            &arrivals.map(|own| [own.rank.1, libm::log(own.state.rho), own.state.v, own.state.c]),
        );
        let (densest, stiffest) =
            (libm::exp(fit.ranges[1][1]), arrivals.iter().map(|own| own.stiffness).fold(0.0, f64::max));
        let noise = 50.0 * f64::EPSILON;
        let counted = start.piece(arrivals[0].rank.0).vehicles().max(fit.ranges[0][1]).max(-fit.ranges[0][0]);
        // Far from x = 0, the rounding of places shows in whatever has a slope.
        let blur = noise * low.abs().max(high.abs()) / width;
        let misses: [f64; 4] =
            std::array::from_fn(|k| fit.errors[k] - blur * (fit.ranges[k][1] - fit.ranges[k][0]));
        let miscount = (misses[0] - noise * counted) / (densest * start.length);
        let errors = [
            // The rounding of v shows in a density whose pressure is small, and that of a formula in a small density.
            (misses[1] - noise * (start.scales[1] / stiffest + start.scales[0] / densest))
                * (densest / start.scales[0]).sqrt().clamp(1e-6, 1.0),
            misses[2] / start.scales[1],
            misses[3] / start.scales[2],
        ];
        let is_right = miscount <= TOLERANCE[0]
            && errors
                .iter()
                .all(|&error| error <= TOLERANCE[0] || error * width <= TOLERANCE[1] * start.length);
        self.arcs.extend(is_right.then_some(Arc { piece: arrivals[0].rank.0, fit }));
        is_right
    }
}

fn piece_of(arrival: Fate) -> Result<i64, i64> {
    arrival.map(|arrival| arrival.rank.0)
}
