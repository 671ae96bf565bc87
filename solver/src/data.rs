//! Sampling a problem's data: checks, ranges and scales.

use crate::domain::Domain;
use crate::{Boundary, InvalidInput, Model, Problem, Profile, RiemannSolution, State};

/// Vacuum in the data is lifted to this fraction of the largest density.
const VACUUM_FLOOR: f64 = 1e-12;
/// Below this fraction of the largest density, a pressure or a quotient may underflow: it counts as vacuum.
const VACUUM: f64 = 1e-100;
const SAMPLES_IN_ALL: usize = 100_000;
const SAMPLES_PER_CELL: usize = 8;
const SAMPLES_IN_TIME: usize = 2_000;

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
    pub vacuum_floor: Option<f64>,
    /// V, the largest |v| or |w|, against which tolerances are measured.
    pub speed_scale: f64,
    /// The bounds of the initial data alone.
    pub(crate) initial: Domain,
    /// The fastest wave of any prescribed state.
    pub(crate) boundary_speed: f64,
}

impl DataRange {
    /// Samples the data, and refuses a problem with a faulty layout or an impossible state.
    pub fn of(problem: &Problem) -> Result<Self, InvalidInput> {
        problem.check_layout()?;
        let mut range = Self::sample(problem, None)?;
        if range.rho[0] <= VACUUM * range.rho[1] {
            let largest = if range.rho[1] > 0.0 { range.rho[1] } else { 1.0 };
            range = Self::sample(problem, Some(VACUUM_FLOOR * largest))?;
        }
        let largest = range.v[1].max(range.w[1]).max(-range.w[0]);
        if !(largest * largest * range.rho[1]).is_finite() {
            return Err(InvalidInput::new("the pressure of the data overflows; check gamma, rho and c"));
        }
        range.speed_scale = if largest > 0.0 { largest } else { problem.model.v_ref };
        Ok(range)
    }

    fn sample(problem: &Problem, vacuum_floor: Option<f64>) -> Result<Self, InvalidInput> {
        let none = [f64::INFINITY, f64::NEG_INFINITY];
        let mut range = Self {
            rho: none,
            v: none,
            w: none,
            c: none,
            vacuum_floor,
            speed_scale: 0.0,
            initial: Domain::EMPTY,
            boundary_speed: 0.0,
        };
        let per_cell = SAMPLES_IN_ALL.div_ceil(problem.cells()).max(SAMPLES_PER_CELL);
        for road in &problem.roads {
            range.scan(&problem.model, &road.initial, road.domain, per_cell * road.cells).map_err(
                |(x, error)| error.within(format_args!("road `{}`, initial state at x = {x}", road.name)),
            )?;
        }
        range.initial = Domain([range.v[0], range.w[0], -range.w[1], range.c[0], -range.c[1]]);
        for road in &problem.roads {
            for (end, side) in road.ends.iter().zip(["left", "right"]) {
                let Boundary::Prescribed(profile) = end else { continue };
                let fastest = range
                    .scan(&problem.model, profile, [0.0, problem.end_time], SAMPLES_IN_TIME)
                    .map_err(|(t, error)| {
                    error.within(format_args!("road `{}`, {side} state at t = {t}", road.name))
                })?;
                range.boundary_speed = range.boundary_speed.max(fastest);
            }
        }
        Ok(range)
    }

    /// Takes in a uniform mesh of `[a, b]`, and both sides of each break. Returns the fastest wave.
    fn scan(
        &mut self,
        model: &Model,
        profile: &Profile,
        [a, b]: [f64; 2],
        intervals: usize,
    ) -> Result<f64, (f64, InvalidInput)> {
        let mut fastest = 0f64;
        let intervals = if profile.is_stepwise() { 1 } else { intervals };
        let sides = profile.breaks_between(a, b).iter().flat_map(|&x| [(x, x), (x.next_up(), x)]);
        let mesh = (0..intervals).map(|i| a + (b - a) * i as f64 / intervals as f64);
        for (x, shown) in sides.chain(mesh.chain([b]).map(|x| (x, x))) {
            let state = profile.at(x);
            state.check().map_err(|error| (shown, error))?;
            let state = self.lift(state);
            let p = model.pressure(state.rho, state.c);
            fastest = fastest.max(state.v).max(model.stiffness(p) - state.v);
            let values = [state.rho, state.v, state.v + p, state.c];
            for (range, value) in
                [&mut self.rho, &mut self.v, &mut self.w, &mut self.c].into_iter().zip(values)
            {
                *range = [range[0].min(value), range[1].max(value)];
            }
        }
        Ok(fastest)
    }

    /// The state as a run takes it.
    pub(crate) fn lift(&self, state: State) -> State {
        match self.vacuum_floor {
            Some(floor) if state.rho < floor => State { rho: floor, ..state },
            _ => state,
        }
    }

    /// The density up to which a road is as empty as the data's vacuum: 0 if they have none.
    #[inline]
    pub(crate) fn emptiness(&self) -> f64 {
        self.vacuum_floor.map_or(0.0, |floor| 2.0 * floor)
    }

    /// The exact waves between two states of a run. Lifted vacuum ahead is vacuum again, so that the
    /// velocity given for an empty road holds nobody back.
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
