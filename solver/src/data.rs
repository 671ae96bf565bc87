//! Sampling a problem's data: checks, ranges and scales.

use crate::domain::Domain;
use crate::timeline::Timeline;
use crate::{Boundary, InvalidInput, Model, Problem, Profile, RiemannSolution, Road, State};

/// Vacuum in the data is lifted to this fraction of the largest density.
const VACUUM_FLOOR: f64 = 1e-12;
/// Below this fraction of the largest density, a pressure or a quotient may underflow: it counts as vacuum.
const VACUUM: f64 = 1e-100;
const SAMPLES_IN_ALL: usize = 100_000;
const SAMPLES_PER_CELL: usize = 8;
const SIDES: [&str; 2] = ["left", "right"];

/// The smallest and largest values in a problem's initial and boundary data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DataRange {
    /// Of the density.
    pub rho: [f64; 2],
    /// Of the velocity.
    pub v: [f64; 2],
    /// Of the marker w.
    pub w: [f64; 2],
    /// Of the label c.
    pub c: [f64; 2],
    /// The density to which a run lifts vacuum, if the data have any. The ranges are those after lifting.
    /// Whatever velocity the data give it, lifted vacuum has the w of the fastest drivers.
    pub vacuum_floor: Option<f64>,
    /// V, the largest |v| or |w|, against which tolerances are measured.
    pub speed_scale: f64,
    /// The bounds of the initial data alone.
    pub(crate) initial: Domain,
    /// The fastest wave of any prescribed state.
    pub(crate) boundary_speed: f64,
    /// What stands in for vacuum.
    vacuum: Option<State>,
}

/// The ends with a prescribed state: the road, the side, and the state's timeline unless it is stepwise.
type Prescribed<'a> = Vec<(&'a Road, usize, &'a Profile, Option<Timeline>)>;

fn prescribed(problem: &Problem) -> Result<Prescribed<'_>, InvalidInput> {
    let mut ends = Vec::new();
    for road in &problem.roads {
        for (side, end) in road.ends.iter().enumerate() {
            let Boundary::Prescribed(profile) = end else { continue };
            let line = (!profile.is_stepwise()).then(|| Timeline::new(profile, problem.end_time)).transpose();
            let line = line
                .map_err(|error| error.within(format_args!("road `{}`, {} state", road.name, SIDES[side])))?;
            ends.push((road, side, profile, line));
        }
    }
    Ok(ends)
}

/// A uniform mesh of `[a, b]` and both sides of each break, each with the place to name in a message.
fn places(profile: &Profile, [a, b]: [f64; 2], intervals: usize) -> impl Iterator<Item = (f64, f64)> {
    let intervals = if profile.is_stepwise() { 1 } else { intervals };
    let sides = profile.breaks_between(a, b).iter().flat_map(|&x| [(x, x), (x.next_up(), x)]);
    let mesh = (0..intervals).map(move |i| a + (b - a) * i as f64 / intervals as f64);
    sides.chain(mesh.chain([b]).map(|x| (x, x)))
}

impl DataRange {
    /// Samples the data, and refuses a problem with a faulty layout or an impossible state.
    pub fn of(problem: &Problem) -> Result<Self, InvalidInput> {
        Self::with_timelines(problem).map(|(range, _)| range)
    }

    /// The range, and the timelines of the prescribed states that are not stepwise.
    pub(crate) fn with_timelines(problem: &Problem) -> Result<(Self, Vec<Timeline>), InvalidInput> {
        problem.check_layout()?;
        let ends = prescribed(problem)?;
        let mut range = Self::sample(problem, &ends, None)?;
        if range.rho[0] <= VACUUM * range.rho[1] {
            let largest = if range.rho[1] > 0.0 { range.rho[1] } else { 1.0 };
            range = Self::sample(problem, &ends, Some(VACUUM_FLOOR * largest))?;
        }
        let largest = range.v[1].max(range.w[1]).max(-range.w[0]);
        if !(largest * largest * range.rho[1]).is_finite() {
            return Err(InvalidInput::new("the pressure of the data overflows; check gamma, rho and c"));
        }
        range.speed_scale = if largest > 0.0 { largest } else { problem.model.v_ref() };
        Ok((range, ends.into_iter().filter_map(|end| end.3).collect()))
    }

    fn sample(problem: &Problem, ends: &Prescribed, vacuum_floor: Option<f64>) -> Result<Self, InvalidInput> {
        let (model, none) = (&problem.model, [f64::INFINITY, f64::NEG_INFINITY]);
        let mut range = Self {
            rho: none,
            v: none,
            w: none,
            c: none,
            vacuum_floor,
            speed_scale: 0.0,
            initial: Domain::EMPTY,
            boundary_speed: 0.0,
            vacuum: None,
        };
        let per_cell = SAMPLES_IN_ALL.div_ceil(problem.cells()).max(SAMPLES_PER_CELL);
        let (mut starts_empty, mut fed_nothing) = (false, false);
        for road in &problem.roads {
            let points = places(&road.initial, road.domain, per_cell * road.cells);
            let (_, empty) = range.scan(model, &road.initial, points).map_err(|(x, error)| {
                error.within(format_args!("road `{}`, initial state at x = {x}", road.name))
            })?;
            starts_empty |= empty;
        }
        range.initial = Domain([range.v[0], range.w[0], -range.w[1], range.c[0], -range.c[1]]);
        for (road, side, profile, line) in ends {
            let (fastest, empty) = match line {
                Some(line) => range.scan(model, profile, line.times.iter().map(|&t| (t, t))),
                None => range.scan(model, profile, places(profile, [0.0, problem.end_time], 1)),
            }
            .map_err(|(t, error)| {
                error.within(format_args!("road `{}`, {} state at t = {t}", road.name, SIDES[*side]))
            })?;
            range.boundary_speed = range.boundary_speed.max(fastest);
            fed_nothing |= empty && *side == 0;
        }
        if let Some(floor) = vacuum_floor {
            let vacuum = *range.vacuum.insert(range.stand_in(model, floor));
            let speed = range.take_in(model, vacuum);
            if starts_empty {
                range.initial.include(&Domain::point(vacuum.v, model.marker(vacuum), vacuum.c));
            }
            if fed_nothing {
                range.boundary_speed = range.boundary_speed.max(speed);
            }
        }
        Ok(range)
    }

    /// A few of the fastest drivers: they hold nobody back, and widen none of the traffic's bounds.
    fn stand_in(&self, model: &Model, floor: f64) -> State {
        if self.rho[0] > self.rho[1] {
            return State::new(floor, model.v_ref());
        }
        let c = self.c[0];
        State { rho: floor, v: (self.w[1] - model.pressure(floor, c)).max(self.v[0]), c }
    }

    /// Takes in the traffic at these places. Returns its fastest wave, and whether any place is empty.
    fn scan(
        &mut self,
        model: &Model,
        profile: &Profile,
        places: impl Iterator<Item = (f64, f64)>,
    ) -> Result<(f64, bool), (f64, InvalidInput)> {
        let (mut fastest, mut empty) = (0f64, false);
        for (x, shown) in places {
            let state = profile.at(x);
            state.check().map_err(|error| (shown, error))?;
            if self.vacuum_floor.is_some_and(|floor| state.rho < floor) {
                empty = true;
            } else {
                fastest = fastest.max(self.take_in(model, state));
            }
        }
        Ok((fastest, empty))
    }

    /// Widens the ranges to hold a state, and returns its fastest wave.
    fn take_in(&mut self, model: &Model, state: State) -> f64 {
        let p = model.pressure(state.rho, state.c);
        let values = [state.rho, state.v, state.v + p, state.c];
        for (range, value) in [&mut self.rho, &mut self.v, &mut self.w, &mut self.c].into_iter().zip(values) {
            *range = [range[0].min(value), range[1].max(value)];
        }
        state.v.max(model.stiffness(p) - state.v)
    }

    /// The state as a run takes it.
    pub(crate) fn lift(&self, state: State) -> State {
        self.vacuum.filter(|vacuum| state.rho < vacuum.rho).unwrap_or(state)
    }

    /// The density up to which a road is as empty as the data's vacuum: 0 if they have none.
    #[inline]
    pub(crate) fn emptiness(&self) -> f64 {
        self.vacuum_floor.map_or(0.0, |floor| 2.0 * floor)
    }

    /// The exact waves between two states of a run. Lifted vacuum ahead is vacuum again.
    pub(crate) fn waves(&self, model: Model, left: State, mut right: State) -> RiemannSolution {
        if right.rho <= self.emptiness() && left.rho > self.emptiness() {
            right.rho = 0.0;
        }
        RiemannSolution::new(model, left, right)
    }

    /// `fraction` of the scale of each bound of a [`Domain`].
    pub(crate) fn relative(&self, fraction: f64) -> [f64; 5] {
        let (speed, label) = (fraction * self.speed_scale, fraction * self.c[1]);
        [speed, speed, speed, label, label]
    }
}
