//! The Lax–Hopf solution as a reference, and when a road's ends let it be one.

use arz_solver::{Boundary, DataRange, ExactProfile, LaxHopf, Model, Problem, RiemannSolution, Road, State};

use super::{Choice, Kind, REFLECTION, Reference, Roughness};
use crate::case::Case;
use crate::field::{Field, Jump};
use crate::text::short;

/// Evaluations of the pressure law that a solution may take: for a sketch, some seconds, and half a minute.
pub const QUICK: u64 = 2_000_000;
pub const CHEAP: u64 = 10_000_000;
pub const PATIENT: u64 = 100_000_000;
/// The times at which the ends are looked at.
const LOOKS: u32 = 40;
/// Flows through an end differ if they do so by this fraction of the data's scale.
const SAME_FLOW: f64 = 1e-8;
/// Smaller changes of ρ or v, relative to the data, are no jump; nor is a stretch this narrow, relative to the road.
const NO_JUMP: f64 = 1e-7;

struct Carried {
    problem: Problem,
    /// For each road.
    profiles: Vec<(ExactProfile, Vec<f64>)>,
    scales: [f64; 2],
}

impl Field for Carried {
    fn model(&self, road: usize) -> &Model {
        self.problem.model_of(road)
    }

    fn state(&self, road: usize, x: f64) -> State {
        self.profiles[road].0.state(x)
    }

    fn cuts(&self, road: usize, a: f64, b: f64, cuts: &mut Vec<f64>) {
        let knots = &self.profiles[road].1;
        cuts.extend(knots[knots.partition_point(|&x| x <= a)..].iter().take_while(|&&x| x < b));
    }

    fn jumps(&self, road: usize) -> Vec<Jump> {
        let ((profile, knots), [a, b]) = (&self.profiles[road], self.problem.roads[road].domain);
        let mut jumps: Vec<Jump> = Vec::new();
        // Light traffic that has been crushed to nothing is part of the jump beside it.
        for close in knots.chunk_by(|x, next| next - x < NO_JUMP * (b - a)) {
            let (x, last) = (close[0], close[close.len() - 1]);
            let [left, right] = [x, last.next_up()].map(|x| profile.state(x));
            // The edge of a fan may be steep, but is no jump.
            let steepness =
                (profile.state(x - NO_JUMP * (b - a)).rho - left.rho).abs() * (1 + close.len()) as f64;
            if a < x && last < b && (left.rho - right.rho).abs() > NO_JUMP * self.scales[0] + steepness {
                let is_shock = left.v - right.v > NO_JUMP * self.scales[1];
                jumps.push(Jump { x, is_shock, drop: left.rho - right.rho, clearance: 0.0 });
            }
        }
        let places: Vec<f64> = [a].into_iter().chain(jumps.iter().map(|jump| jump.x)).chain([b]).collect();
        for (jump, &[before, x, after]) in jumps.iter_mut().zip(places.array_windows()) {
            jump.clearance = (x - before).min(after - x);
        }
        jumps
    }
}

/// The state beyond each end of a road, or `None` for a free one; if the formula can apply to the road.
fn outside_states(road: &Road, end_time: f64) -> Option<[Option<State>; 2]> {
    let [left, right] = road.ends.each_ref().map(|end| match end {
        Boundary::Free | Boundary::Periodic => Some(None),
        Boundary::Prescribed(profile)
            if profile.is_stepwise() && profile.breaks_between(0.0, end_time).is_empty() =>
        {
            Some(Some(profile.at(0.0)))
        }
        _ => None,
    });
    (road.relaxation.is_none() && road.forcing.is_none()).then_some([left?, right?])
}

/// The solution at the end time; `None` if the problem has junctions, sources or ends that vary.
pub fn solve(case: &Case, data: &DataRange, work: u64) -> Option<Choice> {
    let problem = &case.problem;
    let outsides: Vec<_> =
        problem.roads.iter().map(|road| outside_states(road, problem.end_time)).collect::<Option<_>>()?;
    let share = work / problem.roads.len() as u64;
    let carry = |(road, outside)| carry(case, road, data, outside, share);
    let profiles = problem
        .junctions
        .is_empty()
        .then(|| outsides.into_iter().enumerate().map(carry).collect::<Result<Vec<_>, _>>())?;
    Some(profiles.map(|profiles| {
        let uncertainty = profiles.iter().map(ExactProfile::uncertainty).sum();
        let profiles = profiles
            .into_iter()
            .map(|profile| (profile.knots(), profile))
            .map(|(knots, profile)| (profile, knots))
            .collect();
        let field = Carried { problem: problem.clone(), profiles, scales: [data.rho[1], data.speed_scale] };
        let jumps = (0..problem.roads.len()).flat_map(|road| field.jumps(road));
        let roughness =
            jumps.map(|jump| if jump.is_shock { Roughness::Shock } else { Roughness::Contact }).max();
        let has_left = |(index, road): (usize, &Road)| {
            let has_changed =
                |x: f64| (field.state(index, x).rho - road.initial.at(x).rho).abs() > NO_JUMP * data.rho[1];
            road.ends.iter().zip(road.domain).any(|(end, x)| matches!(end, Boundary::Free) && has_changed(x))
        };
        let caveat = if problem.roads.iter().enumerate().any(has_left) { REFLECTION } else { "" };
        Reference {
            kind: Kind::LaxHopf,
            description: format!("the exact Lax–Hopf solution{caveat}"),
            // Even smooth data have a kink where they are continued beyond an end.
            roughness: roughness.unwrap_or(Roughness::Fan),
            uncertainty,
            field: Box::new(field),
        }
    }))
}

fn carry(
    case: &Case,
    index: usize,
    data: &DataRange,
    outside: [Option<State>; 2],
    work: u64,
) -> Result<ExactProfile, String> {
    let problem = &case.problem;
    let (road, model, end_time) = (&problem.roads[index], *problem.model_of(index), problem.end_time);
    let mut solver = LaxHopf::new(model, road, data, outside, work).map_err(|error| error.to_string())?;
    let profile = solver.solve(end_time, road.domain).map_err(|error| error.to_string())?;
    for side in (0..2).filter(|_| !road.is_periodic() && !case.is_endless()) {
        let (x, inward) = (road.domain[side], [1e-9, -1e-9][side] * road.length());
        let mut earlier = road.initial.at([x.next_up(), x][side]);
        for time in (1..=LOOKS).map(|look| end_time * f64::from(look) / f64::from(LOOKS)) {
            let window = [x.min(x + 2.0 * inward), x.max(x + 2.0 * inward)];
            let now = solver.solve(time, window).map_err(|error| error.to_string())?.state(x + inward);
            // A free end holds on to the state that it had.
            if !lets_stand(model, data, side, [now, outside[side].unwrap_or(earlier)]) {
                let (end, time) = (["left", "right"][side], short(time));
                return Err(format!(
                    "by t = {time}, waves that have left through the {end} end of road `{}` would come back on a longer road",
                    road.name
                ));
            }
            earlier = now;
        }
    }
    Ok(profile)
}

/// Whether an end that has the second state beyond it passes the flow of the first, which an endless road has there.
fn lets_stand(model: Model, data: &DataRange, side: usize, states: [State; 2]) -> bool {
    let [inner, outer] = states.map(|state| if state.rho > 0.0 { state } else { State::new(0.0, 0.0) });
    let [left, right] = if side == 0 { [outer, inner] } else { [inner, outer] };
    let passing = RiemannSolution::new(model, left, right).sample(0.0);
    (model.flux(passing)[0] - model.flux(inner)[0]).abs() <= SAME_FLOW * data.rho[1] * data.speed_scale
}
