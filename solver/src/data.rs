//! Sampling a problem's data: checks, ranges and scales.

use crate::domain::Domain;
use crate::imposed::Imposed;
use crate::law::Law;
use crate::timeline::Timeline;
use crate::{InvalidInput, Model, Problem, Profile, Relaxation, RiemannSolution, State, physics, reach};

/// Vacuum in the data is lifted to this fraction of the largest density.
const VACUUM_FLOOR: f64 = 1e-12;
/// Below this fraction of the largest density, a pressure or a quotient may underflow: it counts as vacuum.
const VACUUM: f64 = 1e-100;
/// The least flow into a road, relative to the largest density times V.
const TRICKLE: f64 = 1e-18;
const SAMPLES_IN_ALL: usize = 100_000;
const SAMPLES_PER_CELL: usize = 8;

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
    /// The least and the greatest velocity that the initial traffic's own waves can bring about. Drivers who face
    /// a gap reach their free speed w − p(0), which may be infinite.
    pub speeds: [f64; 2],
    /// The bounds of the initial data alone.
    pub(crate) initial: Domain,
    /// The fastest wave of any prescribed state.
    pub(crate) boundary_speed: f64,
    /// The largest w on the roads without a v_max, and the largest w/v_max on the others.
    keenest: [f64; 2],
    /// What stands in for vacuum.
    vacuum: Option<StandIn>,
}

/// A few of the fastest drivers: they hold nobody back, and widen none of the traffic's bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
struct StandIn {
    rho: f64,
    c: f64,
    keenest: [f64; 2],
    /// The traffic's least v and greatest w; `None` if there is no traffic.
    traffic: Option<[f64; 2]>,
}

/// The w of the fastest drivers on a road with this law.
fn fastest(model: &Model, w_max: f64, [w, fraction]: [f64; 2]) -> f64 {
    model.v_max().map_or(w_max, |v_max| w.max(fraction * v_max))
}

impl StandIn {
    fn on(&self, model: &Model) -> State {
        let Self { rho, c, keenest, traffic } = *self;
        let v = |[slowest, w_max]: [f64; 2]| {
            (fastest(model, w_max, keenest) - model.pressure(rho, c)).max(slowest)
        };
        State { rho, v: traffic.map_or_else(|| model.usual_speed(), v), c }
    }
}

/// A uniform mesh of `[a, b]` and both sides of each break, each with the place to name in a message.
fn places<T: Copy + Send + Sync + 'static>(
    profile: &Profile<T>,
    [a, b]: [f64; 2],
    intervals: usize,
) -> impl Iterator<Item = (f64, f64)> {
    let intervals = if profile.is_stepwise() { 1 } else { intervals };
    let sides = profile.breaks_between(a, b).iter().flat_map(|&x| [(x, x), (x.next_up(), x)]);
    let mesh = (0..intervals).map(move |i| a + (b - a) * i as f64 / intervals as f64);
    sides.chain(mesh.chain([b]).map(|x| (x, x)))
}

fn samples_per_cell(problem: &Problem) -> usize {
    SAMPLES_IN_ALL.div_ceil(problem.cells()).max(SAMPLES_PER_CELL)
}

impl DataRange {
    /// Samples the data, and refuses a problem with a faulty layout or an impossible state.
    pub fn of(problem: &Problem) -> Result<Self, InvalidInput> {
        Self::with_timelines(problem).map(|(range, _)| range)
    }

    /// The range, and the timelines of the prescribed states that are not stepwise.
    pub(crate) fn with_timelines(problem: &Problem) -> Result<(Self, Vec<Timeline>), InvalidInput> {
        problem.check_layout()?;
        let ends = Imposed::all(problem)?;
        let mut range = Self::sample(problem, &ends, None)?;
        if range.rho[0] <= VACUUM * range.rho[1] {
            let largest = if range.rho[1] > 0.0 { range.rho[1] } else { 1.0 };
            range = Self::sample(problem, &ends, Some(VACUUM_FLOOR * largest))?;
            range.speeds = range.speeds_beside_gaps(problem);
        }
        let largest = range.v[1].max(range.w[1]).max(-range.w[0]);
        if !(largest * largest * range.rho[1]).is_finite() {
            return Err(InvalidInput::new("the pressure of the data overflows; check gamma, rho and c"));
        }
        range.speed_scale = if largest > 0.0 { largest } else { problem.model_of(0).usual_speed() };
        range.check_laws(problem)?;
        Ok((range, ends.into_iter().filter_map(|end| end.line).collect()))
    }

    /// The range once an end of the problem has been changed to this constant one. The scales stay.
    pub(crate) fn admit(mut self, problem: &Problem, end: &Imposed) -> Result<Self, InvalidInput> {
        let (model, before) = (problem.model_of(end.road), self);
        let traffic = end.traffic(model, 0.0).map_err(|error| error.within(end.name(problem)))?;
        if let Some(state) = traffic.filter(|state| state.rho > self.emptiness()) {
            self.boundary_speed = self.boundary_speed.max(self.take_in(model, state));
            problem.roads[end.road]
                .relaxation
                .iter()
                .try_for_each(|relaxation| relaxation.check(state.rho))?;
        }
        if !(self.v[1].max(self.w[1]).powi(2) * self.rho[1]).is_finite() {
            return Err(InvalidInput::new("the pressure of that state overflows"));
        }
        if self.has_labels(problem) != before.has_labels(problem) {
            return Err(InvalidInput::new(
                "c is 1 throughout this problem, so it cannot be changed during the run",
            ));
        }
        if (0..problem.roads.len()).any(|road| problem.model_of(road).is_formula()) {
            self.check_laws(problem)?;
        }
        Ok(self)
    }

    /// Whether a state is true vacuum, which holds nobody back.
    pub(crate) fn is_gap(&self, state: State) -> bool {
        self.vacuum_floor.is_some_and(|floor| state.rho <= VACUUM / VACUUM_FLOOR * floor)
    }

    fn speeds_beside_gaps(&self, problem: &Problem) -> [f64; 2] {
        let mut speeds = [f64::INFINITY, 0f64];
        for (index, road) in problem.roads.iter().enumerate() {
            let ([a, b], model) = (road.domain, problem.model_of(index));
            let points = places(&road.initial, [a.next_up(), b], samples_per_cell(problem) * road.cells);
            let mut points: Vec<f64> = points.map(|(x, _)| x).collect();
            points.sort_by(f64::total_cmp);
            points.push(if road.is_periodic() { points[0] } else { b });
            let states: Vec<State> = points.into_iter().map(|x| road.initial.at(x)).collect();
            for &[own, ahead] in states.array_windows().filter(|[own, _]| !self.is_gap(*own)) {
                let reach = if self.is_gap(ahead) { model.free_speed(own) } else { own.v };
                speeds = [speeds[0].min(own.v), speeds[1].max(reach)];
            }
        }
        [speeds[0].min(speeds[1]), speeds[1]]
    }

    /// Whether c can differ from 1.
    pub(crate) fn has_labels(&self, problem: &Problem) -> bool {
        self.c != [1.0; 2]
            || problem.roads.iter().filter_map(|road| road.forcing.as_ref()).any(|forcing| forcing.labels)
            || problem
                .junctions
                .iter()
                .any(|junction| junction.changes_labels(problem.model_of(junction.incoming[0])))
    }

    /// Checks the equations on each road against the range of the data.
    fn check_laws(&self, problem: &Problem) -> Result<(), InvalidInput> {
        let (labels, is_plain) = (self.has_labels(problem), reach::is_plain(problem));
        let (all, kinds) = physics::sort(problem, labels);
        for (physics, kind) in all.iter().zip(0..) {
            let checked = match labels && physics.model.is_formula() {
                true => Err(InvalidInput::new(
                    "a formula law has no label, so no road may have c or a ghmw merge",
                )),
                false => reach::check(physics, self.v, [self.w[0], self.fastest(&physics.model)], is_plain),
            };
            checked.map_err(|error| {
                let road = &problem.roads[kinds.iter().position(|&own| own == kind).unwrap_or(0)];
                error.within(format_args!("road `{}`", road.name))
            })?;
        }
        Ok(())
    }

    fn sample(problem: &Problem, ends: &[Imposed], vacuum_floor: Option<f64>) -> Result<Self, InvalidInput> {
        let none = [f64::INFINITY, f64::NEG_INFINITY];
        let mut range = Self {
            rho: none,
            v: none,
            w: none,
            c: none,
            vacuum_floor,
            speed_scale: 0.0,
            speeds: none,
            initial: Domain::EMPTY,
            boundary_speed: 0.0,
            keenest: [f64::NEG_INFINITY; 2],
            vacuum: None,
        };
        let per_cell = samples_per_cell(problem);
        // The roads that hold vacuum at the start, and those that are fed it.
        let (mut start_empty, mut fed_nothing) = (Vec::new(), Vec::new());
        for (index, road) in problem.roads.iter().enumerate() {
            let (model, relaxation) = (problem.model_of(index), road.relaxation.as_ref());
            let traffic = |x: f64| {
                let state = road.initial.at(x);
                model.check(state).map(|()| Some(state))
            };
            let points = places(&road.initial, road.domain, per_cell * road.cells);
            let (_, empty) = range.scan((model, relaxation), traffic, points).map_err(|(x, error)| {
                error.within(format_args!("road `{}`, initial state at x = {x}", road.name))
            })?;
            start_empty.extend(empty.then_some(index));
        }
        range.speeds = range.v;
        range.initial = Domain([range.v[0], range.w[0], -range.w[1], range.c[0], -range.c[1]]);
        for end in ends {
            let (model, relaxation) =
                (problem.model_of(end.road), problem.roads[end.road].relaxation.as_ref());
            let traffic = |time: f64| end.traffic(model, time);
            let (fastest, empty) = match &end.line {
                Some(line) => range.scan((model, relaxation), traffic, line.times.iter().map(|&t| (t, t))),
                None => {
                    range.scan((model, relaxation), traffic, places(&end.profile, [0.0, problem.end_time], 1))
                }
            }
            .map_err(|(t, error)| error.within(format_args!("{} at t = {t}", end.name(problem))))?;
            range.boundary_speed = range.boundary_speed.max(fastest);
            fed_nothing.extend((empty && end.side == 0).then_some(end.road));
        }
        if let Some(rho) = vacuum_floor {
            let traffic = (range.rho[0] <= range.rho[1]).then_some([range.v[0], range.w[1]]);
            let c = if traffic.is_some() { range.c[0] } else { 1.0 };
            let stand_in = *range.vacuum.insert(StandIn { rho, c, keenest: range.keenest, traffic });
            for model in (0..problem.roads.len()).map(|road| problem.model_of(road)) {
                range.take_in(model, stand_in.on(model));
            }
            for model in start_empty.into_iter().map(|road| problem.model_of(road)) {
                let vacuum = stand_in.on(model);
                range.initial.include(&Domain::point(vacuum.v, model.marker(vacuum), c));
            }
            for model in fed_nothing.into_iter().map(|road| problem.model_of(road)) {
                range.boundary_speed = range.boundary_speed.max(range.take_in(model, stand_in.on(model)));
            }
        }
        Ok(range)
    }

    /// Takes in the traffic at these places. Returns its fastest wave, and whether any place is empty.
    fn scan(
        &mut self,
        (model, relaxation): (&Model, Option<&Relaxation>),
        traffic: impl Fn(f64) -> Result<Option<State>, InvalidInput>,
        places: impl Iterator<Item = (f64, f64)>,
    ) -> Result<(f64, bool), (f64, InvalidInput)> {
        let (mut fastest, mut empty) = (0f64, false);
        for (x, shown) in places {
            let Some(state) = traffic(x).map_err(|error| (shown, error))? else { continue };
            if let Some(relaxation) = relaxation.filter(|_| state.rho > 0.0) {
                relaxation.check(state.rho).map_err(|error| (shown, error))?;
            }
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
        let (slot, scale) = model.v_max().map_or((0, 1.0), |v_max| (1, v_max));
        self.keenest[slot] = self.keenest[slot].max((state.v + p) / scale);
        state.v.max(model.law.stiffness_near(p, state.rho) - state.v)
    }

    /// The state as a run takes it.
    pub(crate) fn lift(&self, model: &Model, state: State) -> State {
        self.vacuum.filter(|vacuum| state.rho < vacuum.rho).map_or(state, |vacuum| vacuum.on(model))
    }

    /// The w of the data's fastest drivers, on a road with this law.
    pub(crate) fn fastest(&self, model: &Model) -> f64 {
        fastest(model, self.w[1], self.keenest)
    }

    /// The density up to which a road is as empty as the data's vacuum: 0 if they have none.
    #[inline]
    pub(crate) fn emptiness(&self) -> f64 {
        self.vacuum_floor.map_or(0.0, |floor| 2.0 * floor)
    }

    /// The least flow into a road. Without it one that receives nothing would drain until its density underflows.
    pub(crate) fn trickle(&self) -> f64 {
        TRICKLE * self.rho[1] * self.speed_scale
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
