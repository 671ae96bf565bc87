//! Exact solutions of piecewise constant data: one Riemann problem at each jump, until their waves meet.

use std::cell::OnceCell;

use arz_solver::{Condition, Conserved, DataRange, FirstWave, Model, Problem, RiemannSolution, Road, State};

use super::{Choice, Kind, REFLECTION, Reference, Roughness};
use crate::field::{Field, Jump};
use crate::text::short;

/// The waves that start at one point.
#[derive(Clone)]
struct Fan {
    origin: f64,
    solution: RiemannSolution,
    /// The speeds of its slowest and fastest edges on the road.
    span: [f64; 2],
}

impl Fan {
    fn new(model: Model, origin: f64, left: State, right: State) -> Self {
        let solution = RiemannSolution::new(model, left, right);
        let edges = solution.edges();
        Self {
            origin,
            solution,
            span: [edges.first(), edges.last()].map(|edge| edge.copied().unwrap_or(0.0)),
        }
    }

    fn is_still(&self) -> bool {
        self.solution.edges().is_empty()
    }
}

/// The fans of a road from left to right, and the time at which two first meet. An end that is not free
/// has a fan even if it is still, since a wave that reaches it changes what the end does.
fn road_fans(model: Model, road: &Road, outside: [Option<State>; 2], time: f64) -> (Vec<Fan>, f64) {
    let ([a, b], data) = (road.domain, &road.initial);
    let inner =
        data.breaks_between(a, b).iter().map(|&x| Fan::new(model, x, data.at(x), data.at(x.next_up())));
    let seam = road.is_periodic().then(|| Fan::new(model, b, data.at(b), data.at(a)));
    let mut fans: Vec<Fan> = inner.chain(seam).filter(|fan| !fan.is_still()).collect();
    if let (true, Some(first)) = (road.is_periodic(), fans.first()) {
        // Three turns of the ring cover the road, wherever the waves have drifted.
        let turns = ((a - first.origin) / road.length() - first.span[0] * time / road.length()).floor();
        let turn = |k: f64| {
            fans.iter()
                .map(move |fan| Fan { origin: fan.origin + (turns + k) * road.length(), ..fan.clone() })
        };
        fans = [0.0, 1.0, 2.0].into_iter().flat_map(turn).collect();
    }
    if let Some(state) = outside[0] {
        let fan = Fan::new(model, a, state, data.at(a));
        fans.insert(0, Fan { span: fan.span.map(|speed| speed.max(0.0)), ..fan });
    }
    if let Some(state) = outside[1] {
        let fan = Fan::new(model, b, data.at(b), state);
        fans.push(Fan { span: fan.span.map(|speed| speed.min(0.0)), ..fan });
    }
    if fans.is_empty() {
        fans.push(Fan::new(model, a, data.at(a), data.at(a)));
    }
    let meeting =
        |pair: &[Fan]| (pair[1].origin - pair[0].origin) / (pair[0].span[1] - pair[1].span[0]).max(0.0);
    let valid_until = fans.windows(2).map(meeting).fold(f64::INFINITY, f64::min);
    (fans, valid_until)
}

/// What holds at each end, if that and the initial data are piecewise constant and nothing is added on a road.
fn conditions(problem: &Problem) -> Option<Vec<[Condition; 2]>> {
    let of_road = |road: &Road| {
        let has_jumps = !road.initial.breaks_between(road.domain[0], road.domain[1]).is_empty();
        let has_source = road.relaxation.is_some() || road.forcing.is_some();
        if has_source || !road.initial.is_stepwise() || (has_jumps && !problem.junctions.is_empty()) {
            return None;
        }
        let [left, right] = road.ends.each_ref().map(|end| {
            let Some(profile) = end.schedule() else { return Some(Condition::Free) };
            (profile.is_stepwise() && profile.breaks_between(0.0, problem.end_time).is_empty())
                .then(|| profile.at(0.0))
        });
        Some([left?, right?])
    };
    problem.roads.iter().map(of_road).collect()
}

/// The state beyond each end that is not free, if all are constant.
fn outside_states(problem: &Problem) -> Option<Result<Vec<[Option<State>; 2]>, String>> {
    let (conditions, data) = (conditions(problem)?, OnceCell::new());
    let mut outside = vec![[None; 2]; problem.roads.len()];
    for (index, road) in problem.roads.iter().enumerate() {
        for side in 0..2 {
            outside[index][side] = match conditions[index][side] {
                Condition::Free => None,
                Condition::State(state) => Some(state),
                condition => {
                    let data = data.get_or_init(|| DataRange::of(problem).ok()).as_ref()?;
                    let model = problem.model_of(index);
                    let state = data.outside(model, condition, road.initial.at(road.domain[side]));
                    if matches!(condition, Condition::Inflow(flow) if flow > 0.0)
                        && model.first_speed(state?) > 0.0
                    {
                        let reason = format!(
                            "the flow into road `{}` is not congested, so it does not determine the solution",
                            road.name
                        );
                        return Some(Err(reason));
                    }
                    state
                }
            };
        }
    }
    for junction in &problem.junctions {
        let (models, incoming) = (problem.models_at(junction), junction.incoming.len());
        let roads: Vec<usize> = junction.incoming.iter().chain(&junction.outgoing).copied().collect();
        let mut states: Vec<State> =
            roads.iter().map(|&r| problem.roads[r].initial.at(problem.roads[r].domain[0])).collect();
        let limit = |&road: &usize| {
            if let Condition::Outflow(most) = conditions[road][1] { most } else { f64::INFINITY }
        };
        let limits: Vec<f64> = junction.incoming.iter().map(limit).collect();
        let passages = junction.solve_with(&models, &states, &limits);
        for (index, (passage, state)) in passages.iter().zip(&mut states).enumerate() {
            outside[roads[index]][usize::from(index < incoming)] = Some(passage.outside);
            *state = match index < incoming {
                true => RiemannSolution::new(models[index], *state, passage.outside).sample(-1e-300),
                false => RiemannSolution::new(models[index], passage.outside, *state).sample(1e-300),
            };
        }
        let scale = passages.iter().map(|passage| passage.flow).fold(0.0, f64::max);
        if junction
            .solve_with(&models, &states, &limits)
            .iter()
            .zip(&passages)
            .any(|(a, b)| !((a.flow - b.flow).abs() <= 1e-9 * scale))
        {
            return Some(Err(format!(
                "the rule at junction `{}` does not reproduce its own output",
                junction.name
            )));
        }
    }
    Some(Ok(outside))
}

/// The exact solution at `time`; `None` if the data are not of this kind.
pub fn solve(problem: &Problem, time: f64) -> Option<Choice> {
    let outside = match outside_states(problem).filter(|_| time > 0.0)? {
        Ok(outside) => outside,
        Err(reason) => return Some(Err(reason)),
    };
    let (kind, name) = match problem.junctions.is_empty() {
        true => (Kind::Riemann, "the exact Riemann solution"),
        false => (Kind::Junction, "the exact junction solution"),
    };
    let (roads, valid): (Vec<_>, Vec<_>) = problem
        .roads
        .iter()
        .zip(&outside)
        .enumerate()
        .map(|(index, (road, &outside))| road_fans(*problem.model_of(index), road, outside, time))
        .unzip();
    let valid_until = valid.into_iter().fold(f64::INFINITY, f64::min);
    if time > valid_until {
        return Some(Err(format!(
            "waves meet each other or an end at t = {}, where the closed form stops",
            short(valid_until)
        )));
    }
    let waves = Waves { problem: problem.clone(), roads, time };
    let (mut roughness, mut escaped) = (Roughness::Smooth, false);
    for (index, road) in problem.roads.iter().enumerate() {
        for (x, kind) in waves.edges(index) {
            if (road.domain[0]..=road.domain[1]).contains(&x) {
                roughness = roughness.max(kind);
            } else {
                escaped |= !road.is_periodic() && outside[index][usize::from(x > road.domain[1])].is_none();
            }
        }
    }
    let caveat = if escaped { REFLECTION } else { "" };
    Some(Ok(Reference {
        kind,
        description: format!("{name}{caveat}"),
        roughness,
        uncertainty: 0.0,
        field: Box::new(waves),
    }))
}

struct Waves {
    problem: Problem,
    roads: Vec<Vec<Fan>>,
    time: f64,
}

impl Waves {
    /// Where a fan hands over to the next.
    fn reach(&self, fan: &Fan) -> f64 {
        fan.origin + fan.span[1] * self.time
    }

    /// The fans from the one that governs `x`.
    fn fans_from(&self, road: usize, x: f64) -> &[Fan] {
        let fans = &self.roads[road];
        &fans[fans[..fans.len() - 1].partition_point(|fan| self.reach(fan) < x)..]
    }

    /// Every wave's edges, in order.
    fn edges(&self, road: usize) -> impl Iterator<Item = (f64, Roughness)> {
        self.roads[road].iter().flat_map(|fan| {
            let first = match fan.solution.first_wave() {
                FirstWave::None => vec![],
                FirstWave::Shock { speed } => vec![(speed, Roughness::Shock)],
                FirstWave::Rarefaction { from, to } => vec![(from, Roughness::Fan), (to, Roughness::Fan)],
            };
            // Data given by w leave a first wave of round-off size beside a contact.
            let strong = (fan.solution.sample(f64::MIN).v - fan.solution.middle().v).abs()
                > 1e-13 * fan.solution.middle().v.min(1e200);
            let contact = fan.solution.contact_speed().map(|speed| (speed, Roughness::Contact));
            first
                .into_iter()
                .filter(move |_| strong)
                .chain(contact)
                .map(|(speed, kind)| (fan.origin + speed * self.time, kind))
        })
    }
}

impl Field for Waves {
    fn model(&self, road: usize) -> &Model {
        self.problem.model_of(road)
    }

    fn state(&self, road: usize, x: f64) -> State {
        let fan = &self.fans_from(road, x)[0];
        fan.solution.sample((x - fan.origin) / self.time)
    }

    fn cuts(&self, road: usize, a: f64, b: f64, cuts: &mut Vec<f64>) {
        for fan in self.fans_from(road, a).iter().take_while(|fan| fan.origin + fan.span[0] * self.time < b) {
            cuts.extend(
                fan.solution
                    .edges()
                    .iter()
                    .map(|speed| fan.origin + speed * self.time)
                    .filter(|&x| a < x && x < b),
            );
        }
    }

    fn average(&self, road: usize, a: f64, b: f64) -> Conserved {
        let (fans, mut from, mut total, mut width) = (self.fans_from(road, a), a, [0.0; 3], 0.0);
        for (index, fan) in fans.iter().enumerate() {
            let to = if index + 1 == fans.len() { b } else { self.reach(fan).clamp(from, b) };
            let [low, high] = [from, to].map(|x| (x - fan.origin) / self.time);
            total.iter_mut().zip(fan.solution.integral(low, high)).for_each(|(total, part)| *total += part);
            (width, from) = (width + (high - low), to);
            if to == b {
                break;
            }
        }
        total.map(|u| u / width)
    }

    fn jumps(&self, road: usize) -> Vec<Jump> {
        let [a, b] = self.problem.roads[road].domain;
        let edges: Vec<_> = self.edges(road).filter(|&(x, _)| a < x && x < b).collect();
        let jump = |(index, &(x, kind)): (usize, &(f64, Roughness))| {
            let (before, after) =
                (index.checked_sub(1).map_or(a, |i| edges[i].0), edges.get(index + 1).map_or(b, |e| e.0));
            let clearance = (x - before).min(after - x);
            let drop = self.state(road, x - 0.5 * clearance).rho - self.state(road, x + 0.5 * clearance).rho;
            (kind != Roughness::Fan).then_some(Jump {
                x,
                is_shock: kind == Roughness::Shock,
                drop,
                clearance,
            })
        };
        edges.iter().enumerate().filter_map(jump).collect()
    }
}
