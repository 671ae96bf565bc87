//! One velocity on its way back through the drivers.

use std::ops::ControlFlow::{self, Break, Continue};

use super::start::{Driver, Panel, Piece, Start, Traffic, integral, vehicles};
use crate::State;
use crate::law::Law;

/// Gauss quadrature is exact on a stretch where ρ · ρp′ varies by less than this factor.
const EVEN: f64 = 1.6;
/// A stretch of this fraction of the road has one kind of driver.
const POINT: f64 = 1e-15;

/// A driver's place in the order of all: a piece, counted on round a ring, and the vehicles behind it in that piece.
/// Light traffic keeps its digits so.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Rank(pub i64, pub f64);

/// Where a signal is when its time is up.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub x: f64,
    pub rank: Rank,
    pub state: State,
    /// ρp′.
    pub stiffness: f64,
}

/// How a driver takes a signal.
#[derive(Clone, Copy)]
struct Response {
    state: State,
    stiffness: f64,
    /// The room that its neighbourhood then takes, per length at the start.
    room: f64,
    /// The time that the signal needs for that length.
    delay: f64,
}

pub(super) struct Signal<'a> {
    start: &'a Start,
    /// The signal is the velocity at which this driver has the pressure `p`. Beside vacuum, v would lose that.
    source: Driver,
    p: f64,
    time_left: f64,
    /// Of the drivers that it has passed.
    room: f64,
    /// Evaluations of the law that it may still take.
    pub work: u64,
}

/// A signal's end: at a driver with this many vehicles behind in its piece; or nowhere, before one who cannot follow.
type End = Option<(f64, Response)>;

impl<'a> Signal<'a> {
    pub fn new(start: &'a Start, source: Driver, p: f64, time: f64, work: u64) -> Self {
        Self { start, source, p, time_left: time, room: 0.0, work }
    }

    fn speed(&self) -> f64 {
        self.source.v + (self.source.p - self.p)
    }

    /// `None` if the signal is faster than the driver would be on an empty road.
    fn response(&mut self, driver: &Driver) -> Option<Response> {
        self.work = self.work.checked_sub(1)?;
        let (law, source) = (&self.start.model.law, &self.source);
        let is_alike = driver.v == source.v && driver.p == source.p;
        let p = if is_alike { self.p } else { driver.p + (driver.v - source.v) - (source.p - self.p) };
        let rho = if p == driver.p { driver.rho } else { law.density_at(p, driver.c) };
        let (stiffness, room) = (law.stiffness_near(p, rho), driver.rho / rho);
        let state = State { rho, v: self.speed(), c: driver.c };
        (rho > 0.0 && stiffness > 0.0).then_some(Response { state, stiffness, room, delay: room / stiffness })
    }

    /// Follows it from an offset in a piece. The error is the piece at which it finds nobody who can follow.
    pub fn run(&mut self, first: usize, offset: f64) -> Result<Arrival, i64> {
        let (start, time) = (self.start, self.time_left);
        let (mut index, mut front) = (first as i64, offset);
        let (behind, response) = loop {
            let piece = start.piece(index);
            let is_endless = index == 0 && !start.is_ring;
            let passage = match &piece.traffic {
                Traffic::None if is_endless => return Err(index),
                Traffic::Uniform(driver) if is_endless || front > 0.0 => {
                    let width = if is_endless { f64::INFINITY } else { front };
                    self.pass_uniform(driver, width)
                        .map_break(|end| end.map(|(gone, own)| (driver.rho * (front - gone), own)))
                }
                Traffic::Varying(panels) => {
                    let count = panels.partition_point(|panel| panel.span[0] < front);
                    panels[..count].iter().rev().try_for_each(|panel| self.pass_panel(piece, panel, front))
                }
                _ => Continue(()),
            };
            if let Break(end) = passage {
                break end.ok_or(index)?;
            }
            index -= 1;
            front = start.piece(index).length;
        };
        let x = start.pieces[first].start + offset + self.speed() * time - self.room;
        let arrival =
            Arrival { x, rank: Rank(index, behind), state: response.state, stiffness: response.stiffness };
        if x.is_finite() { Ok(arrival) } else { Err(index) }
    }

    /// An end is given by its distance from the front.
    fn pass_uniform(&mut self, driver: &Driver, width: f64) -> ControlFlow<End> {
        let Some(own) = self.response(driver) else { return Break(None) };
        if own.delay * width >= self.time_left {
            self.room += own.stiffness * self.time_left;
            return Break(Some((self.time_left / own.delay, own)));
        }
        (self.time_left, self.room) = (self.time_left - own.delay * width, self.room + own.room * width);
        Continue(())
    }

    fn pass_panel(&mut self, piece: &Piece, panel: &Panel, front: f64) -> ControlFlow<End> {
        let ([back, own_front], start) = (panel.span, self.start);
        let (front, nodes) = if front < own_front { (front, None) } else { (own_front, Some(panel.nodes)) };
        self.pass_stretch(piece, front, front - back, nodes).map_break(|end| {
            let (width, own) = end.map(|(gone, own)| (front - back - gone, own))?;
            Some((panel.behind + vehicles(&start.nodes(piece, back + width, width), width), own))
        })
    }

    fn responses(&mut self, nodes: &[Driver; 8]) -> Option<[Response; 8]> {
        let mut all = [self.response(&nodes[0])?; 8];
        for (own, driver) in all.iter_mut().zip(nodes).skip(1) {
            *own = self.response(driver)?;
        }
        Some(all)
    }

    /// An end is given by its distance from the front.
    fn pass_stretch(
        &mut self,
        piece: &Piece,
        front: f64,
        width: f64,
        nodes: Option<[Driver; 8]>,
    ) -> ControlFlow<End> {
        if width <= POINT * self.start.length || self.work == 0 {
            return self.pass_uniform(&self.start.varying(piece, front), width);
        }
        let is_even = |all: &[Response; 8]| {
            let loads = all.map(|own| own.state.rho * own.stiffness);
            loads.into_iter().fold(0.0, f64::max) < EVEN * loads.into_iter().fold(f64::INFINITY, f64::min)
        };
        let Some(all) =
            self.responses(&nodes.unwrap_or_else(|| self.start.nodes(piece, front, width))).filter(is_even)
        else {
            let half = 0.5 * width;
            self.pass_stretch(piece, front, half, None)?;
            return self
                .pass_stretch(piece, front - half, half, None)
                .map_break(|end| end.map(|(gone, own)| (half + gone, own)));
        };
        let delay = integral(all.map(|own| own.delay), width);
        if delay >= self.time_left {
            return Break(self.stop_within(piece, front, width, width * self.time_left / delay));
        }
        (self.time_left, self.room) =
            (self.time_left - delay, self.room + integral(all.map(|own| own.room), width));
        Continue(())
    }

    /// Finds how far the time lasts, by Newton's method within a bracket.
    fn stop_within(&mut self, piece: &Piece, front: f64, width: f64, mut gone: f64) -> End {
        let mut bracket = [0.0, width];
        for turn in 0.. {
            let all = self.responses(&self.start.nodes(piece, front, gone))?;
            let own = self.response(&self.start.varying(piece, front - gone))?;
            let spare = self.time_left - integral(all.map(|own| own.delay), gone);
            if spare.abs() <= 1e-8 * self.time_left.min(own.delay * width) || turn == 60 {
                self.room += integral(all.map(|own| own.room), gone) + spare * own.stiffness;
                gone = (gone + spare / own.delay).max(bracket[0]).min(bracket[1]);
                break;
            }
            bracket[usize::from(spare < 0.0)] = gone;
            gone += spare / own.delay;
            if !(bracket[0] < gone && gone <= bracket[1]) {
                gone = 0.5 * (bracket[0] + bracket[1]);
            }
        }
        Some((gone, self.response(&self.start.varying(piece, front - gone))?))
    }
}
