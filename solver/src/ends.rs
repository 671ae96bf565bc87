//! The ends of roads: outside states, fluxes, and the count of what has passed.

use rayon::prelude::*;

use crate::domain::Domain;
use crate::flux::{face_speed, lax_friedrichs};
use crate::junction::{Port, Scarcity, Shares, Workspace};
use crate::pace::Pace;
use crate::setup::Setup;
use crate::simd::scalar;
use crate::sum::Sum;
use crate::{Boundary, Conserved, Coupling, Problem, State, WaveSpeed};

/// Ends in a batch, the unit of work for a thread.
const BATCH: usize = 512;
/// The least flow from a junction into a road, relative to the data's largest density times V. Without it
/// a road that receives nothing would drain until its density underflows.
const TRICKLE: f64 = 1e-18;

/// A scheme's solution at the ends of roads. Side 0 is the left.
pub(crate) trait Inside: Sync {
    fn trace(&self, road: usize, side: usize) -> Conserved;
    fn mean(&self, road: usize, side: usize) -> Conserved;
}

/// One stage's call on the ends.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub time: f64,
    /// The stage's weight in the step.
    pub weight: f64,
    /// Whether this stage begins a step.
    pub first: bool,
    /// Whether the traces are a solution in their own right, so that what follows from them may set bounds.
    pub settled: bool,
}

/// What a stage learns from the ends.
#[derive(Clone, Copy)]
pub(crate) struct Findings {
    /// The bounds of the prescribed states.
    pub reach: Domain,
    /// The bounds of the states that leave a junction.
    pub mixtures: Domain,
    pub pace: Pace,
    /// The pace that prescribed states may ask for later.
    pub arrivals: Pace,
    /// A junction, and the empty road that holds it up.
    pub blocked: Option<(usize, usize)>,
}

impl Findings {
    const NONE: Self = Self {
        reach: Domain::EMPTY,
        mixtures: Domain::EMPTY,
        pace: Pace::STILL,
        arrivals: Pace::STILL,
        blocked: None,
    };
}

#[derive(Default)]
pub(crate) struct End {
    pub flux: Conserved,
    /// The step's weighted flux of ρ and y so far.
    step_flux: [f64; 2],
    road: u32,
    side: u8,
    /// Whether the flux is the Lax–Friedrichs one, and waits for its α.
    waiting: bool,
    inverse_dx: f64,
    speed: f64,
    outside: Conserved,
    /// The outside state at the latest settled stage, for local bounds.
    pub neighbour: Conserved,
    passed: [Sum; 2],
}

impl End {
    /// The amounts of ρ and y that have passed to the right.
    pub fn passed(&self) -> [f64; 2] {
        self.passed.map(|sum| sum.value())
    }

    /// An inner and an outer value as left and right.
    fn ordered<T>(&self, inner: T, outer: T) -> (T, T) {
        if self.side == 0 { (outer, inner) } else { (inner, outer) }
    }

    /// Notes the outside state and the speed that it implies.
    #[inline]
    fn face(
        &mut self,
        setup: &Setup,
        request: &Request,
        trace: State,
        outside: (State, Conserved),
        found: &mut Findings,
    ) {
        let (left, right) = self.ordered(trace, outside.0);
        self.speed = face_speed(&setup.problem.model, setup.settings.wave_speed, left, right);
        found.pace.note(self.speed, self.inverse_dx, self.road as usize);
        self.outside = outside.1;
        if request.settled {
            self.neighbour = outside.1;
        }
    }

    /// An end that no junction takes.
    fn resolve_boundary(
        &mut self,
        setup: &Setup,
        request: &Request,
        inside: &impl Inside,
        found: &mut Findings,
    ) {
        let (model, road, side) = (&setup.problem.model, self.road as usize, usize::from(self.side));
        let trace = model.state(inside.trace(road, side));
        let outside = match &setup.problem.roads[road].ends[side] {
            Boundary::Free => inside.mean(road, side),
            Boundary::Periodic => inside.trace(road, 1 - side),
            Boundary::Prescribed(profile) => {
                // A step that starts at a jump in the data belongs to what comes after it.
                let given = setup.data.lift(profile.at(if request.first {
                    request.time.next_up()
                } else {
                    request.time
                }));
                if request.first && !(profile.is_stepwise() && setup.jump_times.is_empty()) {
                    // The step must suit the states that may arrive during it, even on a road at rest.
                    found.arrivals.note(setup.data.boundary_speed, self.inverse_dx, road);
                }
                // No wave comes back from an empty road ahead.
                let felt = if side == 1 && given.rho <= setup.data.emptiness() {
                    trace
                } else {
                    found.reach.include(&Domain::point(given.v, model.marker(given), given.c));
                    given
                };
                self.face(setup, request, trace, (felt, model.conserved(given)), found);
                self.flux = if given.check().is_ok() {
                    self.riemann_flux(setup, trace, given)
                } else {
                    [f64::NAN; 3]
                };
                return;
            }
        };
        self.face(setup, request, trace, (model.state(outside), outside), found);
        self.waiting = true;
    }

    fn riemann_flux(&self, setup: &Setup, trace: State, outside: State) -> Conserved {
        let (model, (left, right)) = (setup.problem.model, self.ordered(trace, outside));
        model.flux(setup.data.waves(model, left, right).sample(0.0))
    }

    #[inline]
    fn finish(&mut self, setup: &Setup, request: &Request, inside: &impl Inside, alpha: Option<f64>) {
        if std::mem::take(&mut self.waiting) {
            self.flux = self.two_point_flux(setup, inside.trace(self.road as usize, self.side.into()), alpha);
        }
        let before = if request.first { [0.0; 2] } else { self.step_flux };
        self.step_flux = [0, 1].map(|i| before[i] + request.weight * self.flux[i]);
    }

    /// The scheme's own flux between the trace and the outside state.
    fn two_point_flux(&self, setup: &Setup, trace: Conserved, alpha: Option<f64>) -> Conserved {
        if setup.settings.variant.is_baseline() {
            let model = &setup.problem.model;
            return self.riemann_flux(setup, model.state(trace), model.state(self.outside));
        }
        let point = |u: Conserved| setup.pressure.point(u.map(scalar));
        let (left, right) = self.ordered(point(trace), point(self.outside));
        let alpha = scalar(alpha.unwrap_or(self.speed));
        [0, 1, 2].map(|i| lax_friedrichs([left.u[i], right.u[i]], [left.v, right.v], alpha).0)
    }
}

/// Ends that are resolved together: one at a boundary, or all those of a junction.
struct Group {
    ends: usize,
    junction: Option<(usize, Shares)>,
}

struct Batch {
    groups: Vec<Group>,
    ends: Vec<End>,
    space: Workspace,
    found: Findings,
}

impl Batch {
    fn resolve(&mut self, setup: &Setup, request: &Request, inside: &impl Inside) {
        let (model, settings) = (&setup.problem.model, &setup.settings);
        let least_flow = TRICKLE * setup.data.rho[1] * setup.data.speed_scale;
        let scarcity = Scarcity { least_flow, w: setup.data.w, emptiness: setup.data.emptiness() };
        let (ghost, own_speed) =
            (settings.coupling == Coupling::Ghost, settings.wave_speed == WaveSpeed::Sharp);
        let mut found = Findings::NONE;
        let mut rest = &mut self.ends[..];
        for group in &self.groups {
            let ends;
            (ends, rest) = rest.split_at_mut(group.ends);
            if let Some((index, shares)) = &group.junction {
                self.space.ports.clear();
                self.space.ports.extend(ends.iter().map(|end| {
                    let [rho, y, z] = inside.trace(end.road as usize, end.side.into());
                    let (w, c) = (y / rho, if setup.pressure.labels { z / rho } else { 1.0 });
                    Port::new(State { rho, v: w - model.pressure(rho, c), c }, w)
                }));
                if let Some(port) = self.space.find_flows(model, shares, setup.pressure.labels, scarcity)
                    && request.first
                {
                    found.blocked.get_or_insert((*index, ends[port].road as usize));
                }
                for (end, port) in ends.iter_mut().zip(&self.space.ports) {
                    end.flux = [port.flow, port.flow * port.w, port.flow * port.c];
                    end.waiting = ghost;
                    if request.settled || ghost || !own_speed {
                        let state = port.outside(model, end.side == 1);
                        let outside = (state, [state.rho, state.rho * port.w, state.rho * state.c]);
                        end.face(setup, request, port.trace, outside, &mut found);
                        if request.settled {
                            found.mixtures.include(&Domain::point(state.v, port.w, state.c));
                        }
                    }
                }
            } else {
                ends[0].resolve_boundary(setup, request, inside, &mut found);
            }
            if own_speed {
                ends.iter_mut().for_each(|end| end.finish(setup, request, inside, None));
            }
        }
        self.found = found;
    }
}

/// Where an end is kept.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Address {
    batch: u32,
    index: u32,
}

/// Every end of every road.
pub(crate) struct Ends {
    batches: Vec<Batch>,
    addresses: Vec<[Address; 2]>,
}

impl Ends {
    pub fn new(problem: &Problem) -> Self {
        let mut ends = Self { batches: Vec::new(), addresses: vec![Default::default(); problem.roads.len()] };
        let mut open = vec![[true; 2]; problem.roads.len()];
        for (index, junction) in problem.junctions.iter().enumerate() {
            junction.ends().for_each(|(road, side)| open[road][side] = false);
            ends.add(problem, junction.ends(), Some((index, junction.normalised())));
        }
        for (road, sides) in open.into_iter().enumerate() {
            for side in (0..2).filter(|&side| sides[side]) {
                ends.add(problem, [(road, side)].into_iter(), None);
            }
        }
        ends
    }

    fn add(
        &mut self,
        problem: &Problem,
        ends: impl Iterator<Item = (usize, usize)>,
        junction: Option<(usize, Shares)>,
    ) {
        if self.batches.last().is_none_or(|batch| batch.ends.len() >= BATCH) {
            let space = Workspace::default();
            self.batches.push(Batch { groups: Vec::new(), ends: Vec::new(), space, found: Findings::NONE });
        }
        let last = self.batches.len() - 1;
        let batch = &mut self.batches[last];
        let before = batch.ends.len();
        for (road, side) in ends {
            self.addresses[road][side] = Address { batch: last as u32, index: batch.ends.len() as u32 };
            let inverse_dx = 1.0 / problem.roads[road].dx();
            batch.ends.push(End { road: road as u32, side: side as u8, inverse_dx, ..End::default() });
        }
        batch.groups.push(Group { ends: batch.ends.len() - before, junction });
    }

    pub fn addresses(&self, road: usize) -> [Address; 2] {
        self.addresses[road]
    }

    #[inline(always)]
    pub fn at(&self, address: Address) -> &End {
        &self.batches[address.batch as usize].ends[address.index as usize]
    }

    pub fn of(&self, road: usize, side: usize) -> &End {
        self.at(self.addresses[road][side])
    }

    fn each_batch(&mut self, setup: &Setup, work: impl Fn(&mut Batch) + Send + Sync) {
        if setup.parallel && self.batches.len() > 1 {
            self.batches.par_iter_mut().for_each(work);
        } else {
            self.batches.iter_mut().for_each(work);
        }
    }

    /// Finds the outside states. With the sharp wave speed it finds the fluxes too; any other needs the
    /// stage's α first, and then [`finish`](Self::finish).
    pub fn resolve(&mut self, setup: &Setup, request: &Request, inside: &impl Inside) -> Findings {
        self.each_batch(setup, |batch| batch.resolve(setup, request, inside));
        let mut all = Findings::NONE;
        for Batch { found, .. } in &self.batches {
            all.reach.include(&found.reach);
            all.mixtures.include(&found.mixtures);
            all.pace.merge(found.pace);
            all.arrivals.merge(found.arrivals);
            all.blocked = all.blocked.or(found.blocked);
        }
        all
    }

    pub fn finish(&mut self, setup: &Setup, request: &Request, inside: &impl Inside, alpha: f64) {
        self.each_batch(setup, |batch| {
            batch.ends.iter_mut().for_each(|end| end.finish(setup, request, inside, Some(alpha)));
        });
    }

    /// Books the fluxes of an accepted step.
    pub fn commit(&mut self, setup: &Setup, dt: f64) {
        self.each_batch(setup, |batch| {
            for end in &mut batch.ends {
                (0..2).for_each(|i| end.passed[i].add(dt * end.step_flux[i]));
            }
        });
    }

    /// The net amounts of ρ and y that came in through each end that no junction takes.
    pub fn inflows(&self) -> impl Iterator<Item = [f64; 2]> {
        self.batches.iter().flat_map(|batch| {
            let mut first = 0;
            batch.groups.iter().filter_map(move |group| {
                let end = &batch.ends[first];
                first += group.ends;
                group.junction.is_none().then(|| end.passed().map(|u| if end.side == 0 { u } else { -u }))
            })
        })
    }
}
