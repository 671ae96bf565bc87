//! Seeded problems that mix laws, relaxation times, conditions at the ends, and networks.

use arz_solver::formula::{Formula, Unary};
use arz_solver::{
    Boundary, Bounds, Cause, Condition, Coupling, Junction, Model, Preset, Problem, Profile, Relaxation,
    Road, Rule, Settings, Simulation, State, Variant,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rayon::prelude::*;

use crate::{rho, room};

const END_TIME: f64 = 0.6;

/// A road's law, and the density and speed that suit it.
#[derive(Clone, Copy)]
struct Kind {
    model: Model,
    jam: f64,
    free: f64,
}

struct Planner(Pcg64);

impl Planner {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    fn kind(&mut self, family: usize) -> Kind {
        let (jam, free) = (self.pick(&[1.0, 1.0, 0.6, 1.5]), self.pick(&[1.0, 1.0, 0.5, 1.4]));
        let share = || rho() / jam;
        let formula = match family {
            0..4 => {
                let model = Model::with_limits([0.5, 1.0, 2.0, 3.0][family], free, jam).unwrap();
                return Kind { model, jam, free };
            }
            4 => (share() + share().pow(2.0)) * 0.5,
            5 => (Formula::unary(Unary::Exp, share() * 2.0) - 1.0) / 6.4,
            6 => Formula::unary(Unary::Sqrt, rho() / room(jam)) * 0.4,
            7 => share().pow(0.2) / (room(jam) / jam).pow(0.1) * 0.8,
            8 => rho() / room(jam) * 0.2,
            9 => return Kind { model: Model::new(0.0, 0.4).unwrap(), jam: 1.0, free: 1.0 },
            _ => {
                let model = Model::from_formula(&(Formula::unary(Unary::Ln, rho()) * 0.2 + rho())).unwrap();
                return Kind { model, jam: 1.0, free: 1.0 };
            }
        };
        Kind { model: Model::from_formula(&(formula * free)).unwrap().with_v_max(free).unwrap(), jam, free }
    }

    fn relaxation(&mut self, Kind { model, jam, free }: Kind) -> Option<Relaxation> {
        let time = self.pick(&[0.0, 0.0, 10.0, 1.0, 0.1, 1e-2, 1e-3, 1e-5, 1e-9]);
        let speed = match self.0.random_range(0..4) {
            0 => Formula::from(model.pressure(0.9 * jam, 1.0)) - model.formula(&(rho() + 1e-3), &1.0.into()),
            1 => room(jam) * (free / jam),
            2 => Formula::unary(Unary::Exp, (rho() / jam).pow(2.0) * -6.0) * free,
            _ => (Formula::from(1.0) - Formula::unary(Unary::Tanh, (rho() / jam - 0.4) * 6.0)) * (0.5 * free),
        };
        (time > 0.0).then(|| Relaxation::new(time, &speed).unwrap())
    }

    fn state(&mut self, kind: Kind) -> State {
        let (rho, v) = (kind.jam * self.0.random_range(0.02..0.9), kind.free * self.0.random_range(0.0..1.0));
        let usual = State::new(rho, v * (1.0 - rho / kind.jam));
        match self.0.random_range(0..12) {
            0 => State::new(0.0, v),
            1 => State::new(1e-8, v),
            2 => State::new(rho, 0.0),
            _ => usual,
        }
    }

    fn condition(&mut self, kind: Kind, side: usize, is_limit: bool) -> Condition {
        let flow = self.pick(&[0.0, 0.03, 0.1, 0.2, 0.6]) * kind.jam * kind.free;
        let traffic = State::new(0.3 * kind.jam, kind.free * self.0.random_range(0.1..0.8));
        match (self.0.random_range(0..6), side) {
            (0, _) => Condition::Free,
            _ if is_limit => Condition::Outflow(flow),
            (1, _) => Condition::State(self.state(kind)),
            (2 | 3, 0) => Condition::Inflow(flow),
            (_, 0) => Condition::Demand { flow, w: kind.model.marker(traffic), c: 1.0 },
            (2 | 3, _) => Condition::Outflow(flow),
            (4, _) => Condition::Velocity(self.state(kind).v),
            _ => Condition::Density(self.state(kind).rho),
        }
    }

    fn end(&mut self, kind: Kind, side: usize, is_limit: bool) -> Boundary {
        let pieces = (0..self.pick(&[0, 0, 1, 3]))
            .map(|_| (self.0.random_range(0.0..END_TIME), self.condition(kind, side, is_limit)));
        Boundary::Controlled(Profile::steps(pieces.collect(), self.condition(kind, side, is_limit)))
    }

    fn problem(&mut self) -> Problem {
        let (family, [ins, outs]) =
            (self.0.random_range(0..11), self.pick(&[[1, 0], [1, 0], [1, 1], [2, 1], [1, 2], [2, 2]]));
        let (mut problem, is_mixed) = (
            Problem::new(self.kind(family).model, Vec::new(), END_TIME),
            family < 9 && self.0.random_bool(0.4),
        );
        for index in 0..ins + outs {
            let own = if is_mixed { self.0.random_range(0..9) } else { family };
            let kind = self.kind(own);
            let pieces = (0..self.pick(&[0, 1, 2]))
                .map(|_| (self.0.random_range(0.0..1.0), self.state(kind)))
                .collect();
            let initial = Profile::steps(pieces, self.state(kind));
            let mut road = Road::new(format!("r{index}"), [0.0, 1.0], self.0.random_range(3..20), initial);
            (road.model, road.relaxation) = (Some(kind.model), self.relaxation(kind));
            road.ends = match index < ins {
                _ if outs == 0 && self.0.random_bool(0.25) => [Boundary::Periodic, Boundary::Periodic],
                true => [self.end(kind, 0, false), self.end(kind, 1, outs > 0)],
                false => [Boundary::Free, self.end(kind, 1, false)],
            };
            problem.roads.push(road);
        }
        if outs > 0 {
            let rule = if (family < 4 || family == 9) && !is_mixed { self.pick(Rule::ALL) } else { Rule::HB };
            problem.junctions.push(Junction::new("j", (0..ins).collect(), (ins..ins + outs).collect(), rule));
        }
        problem
    }

    fn scheme(&mut self) -> Settings {
        let preset = if self.0.random_bool(0.1) { Preset::Paper } else { Preset::Robust };
        let degree = self.pick(if preset == Preset::Paper { &[1, 2, 3] } else { &[1, 2, 2, 2, 3, 4, 6] });
        let variant =
            self.pick(&[Variant::BpOedg, Variant::BpOedg, Variant::BpOedg, Variant::BpDg, Variant::Godunov]);
        let mut settings = Settings::new(preset, variant, degree);
        settings.bounds = self.pick(&[Bounds::Local, Bounds::Local, Bounds::Global]);
        // The paper's coupling does not conserve.
        (settings.coupling, settings.max_steps) = (Coupling::Flux, 60_000);
        settings
    }
}

/// What is followed on a road from step to step.
#[derive(Clone, Copy, Default)]
struct Account {
    time: f64,
    entered: f64,
    /// The vehicles that demands have brought, less those that entered during them.
    waiting: f64,
}

impl Account {
    fn audit(&mut self, run: &Simulation, road: usize) -> Result<(), String> {
        let (model, now, entered) = (run.problem().model_of(road), run.time(), run.passed(road)[0]);
        for state in run.cells(road).map(|cell| model.state(cell.average)) {
            let is_below = model.jam_density().is_none_or(|jam| state.rho < jam);
            if !(state.rho > 0.0 && is_below && state.v >= -1e-11 * run.data().speed_scale) {
                return Err(format!("{state:?} on road {road} at t = {now}"));
            }
        }
        if let Some(Condition::Demand { flow, .. }) =
            run.problem().roads[road].ends[0].schedule().map(|own| own.at(now))
        {
            self.waiting += flow * (now - self.time) - (entered - self.entered);
        }
        (self.time, self.entered) = (now, entered);
        match run.entrance(road).queue {
            queue if (queue - self.waiting).abs() < 1e-12 * (queue + entered).max(0.01) => Ok(()),
            queue => Err(format!("{queue} vehicles wait for road {road} at t = {now}, of {}", self.waiting)),
        }
    }
}

/// Whether it stalled, as it may; or what is wrong.
fn check(seed: u64) -> Result<bool, String> {
    let mut planner = Planner(Pcg64::seed_from_u64(seed));
    let (problem, settings) = (planner.problem(), planner.scheme());
    let fail = |what: String| {
        let Settings { variant, degree, bounds, limit, .. } = settings;
        format!("seed {seed} ({variant} {degree}, {bounds}, {limit}): {what}")
    };
    let mut run = Simulation::new(&problem, &settings).map_err(|error| fail(error.to_string()))?;
    let (mut accounts, mut audit) = (vec![Account::default(); problem.roads.len()], Ok(()));
    let ending = run.advance_while(END_TIME, |run| {
        audit = accounts.iter_mut().enumerate().try_for_each(|(road, account)| account.audit(run, road));
        audit.is_ok()
    });
    audit.map_err(fail)?;
    if let Err(breakdown) = ending {
        let (road, jam) = (breakdown.road, problem.model_of(breakdown.road).jam_density());
        let is_jam = jam.is_some_and(|jam| run.cells(road).any(|cell| cell.average[0] > 0.99 * jam));
        if !(breakdown.cause == Cause::Stalled && problem.roads[road].relaxation.is_some() && is_jam) {
            return Err(fail(format!("{breakdown} after {} steps", run.statistics().steps)));
        }
    }
    if !(run.violations().is_empty() && run.balance().rho < 1e-12 && run.balance().y < 1e-12) {
        return Err(fail(format!("{:?}, {:?}", run.violations(), run.balance())));
    }
    Ok(ending.is_err())
}

fn check_all(seeds: std::ops::Range<u64>) {
    let results: Vec<_> = seeds.into_par_iter().map(check).collect();
    let failures: Vec<&str> =
        results.iter().filter_map(|result| result.as_ref().err()).map(String::as_str).collect();
    let stalls = results.iter().filter(|result| **result == Ok(true)).count();
    println!("{stalls} of {} stalled in a jam", results.len());
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
    assert!(50 * stalls < results.len());
}

#[test]
fn mixed_problems_keep_their_bounds_and_their_vehicles() {
    check_all(0..2000);
}

#[test]
#[ignore = "takes minutes"]
fn twenty_thousand_more() {
    check_all(2000..22_000);
}
