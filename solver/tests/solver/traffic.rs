//! Seeded networks in metres and seconds, with empty roads, jams, signals, and inflows that start and stop.

use arz_solver::{
    Boundary, Bounds, Coupling, Junction, Limit, Model, Preset, Problem, Profile, Road, Rule, Settings,
    Simulation, State, Variant,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rayon::prelude::*;

struct Planner {
    random: Pcg64,
    model: Model,
    jam: f64,
    end_time: f64,
    /// What is written for an empty road.
    empty: State,
}

impl Planner {
    fn new(seed: u64, empty: State) -> Self {
        let mut random = Pcg64::seed_from_u64(seed);
        let gamma: f64 = [0.0, 0.5, 1.0, 2.0, 3.0][random.random_range(0..5)];
        let (free, jam): (f64, f64) = (random.random_range(14.0..38.0), random.random_range(0.12..0.2));
        let v_ref = if gamma == 0.0 { free / 3.0 } else { gamma * free / libm::pow(jam, gamma) };
        let end_time = random.random_range(30.0..150.0);
        Self { random, model: Model::new(gamma, v_ref).unwrap(), jam, end_time, empty }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())]
    }

    fn traffic(&mut self) -> State {
        let rho = self.jam * self.random.random_range(0.03..0.95);
        let usual = self.model.pressure(self.jam, 1.0) - self.model.pressure(rho, 1.0);
        State::new(rho, usual * self.random.random_range(0.5..1.1))
    }

    fn state(&mut self) -> State {
        match self.random.random_range(0..20) {
            0..6 => self.empty,
            6..9 => State::new(self.jam, 0.0),
            9 => State { v: 0.0, ..self.traffic() },
            10 => State { rho: 1e-6, ..self.traffic() },
            _ => self.traffic(),
        }
    }

    /// Two states that take turns.
    fn signal(&mut self, states: [State; 2]) -> Profile {
        let (period, first) = (self.random.random_range(5.0..40.0), self.random.random_range(0..2));
        Profile::steps((1..32).map(|k| (k as f64 * period, states[(k + first) % 2])).collect(), states[0])
    }

    fn entrance(&mut self) -> Boundary {
        let (cars, empty, period) = (self.traffic(), self.empty, self.random.random_range(10.0..60.0));
        Boundary::Prescribed(match self.random.random_range(0..6) {
            0 => return Boundary::Free,
            1 | 2 => Profile::constant(self.state()),
            3 => Profile::smooth(move |t| match libm::sin(6.0 * t / period) {
                wave if wave > 0.0 => State { rho: cars.rho * wave, ..cars },
                _ => empty,
            }),
            _ => self.signal([cars, empty]),
        })
    }

    fn exit(&mut self) -> Boundary {
        let (red, green) = (State::new(self.jam, 0.0), [self.empty, self.traffic()]);
        let green = self.pick(&green);
        Boundary::Prescribed(match self.random.random_range(0..5) {
            0 | 1 => return Boundary::Free,
            2 => Profile::constant(self.state()),
            _ => self.signal([red, green]),
        })
    }

    fn road(&mut self, index: usize) -> Road {
        let length = self.random.random_range(150.0..900.0);
        let cells = (length / self.random.random_range(25.0..140.0)) as usize;
        let pieces =
            (0..self.pick(&[0, 0, 1, 2])).map(|_| (self.random.random_range(0.0..length), self.state()));
        Road::new(format!("r{index}"), [0.0, length], cells, Profile::steps(pieces.collect(), self.state()))
    }

    fn shares(&mut self, count: usize, may_vanish: bool) -> Vec<f64> {
        let mut shares: Vec<f64> = (0..count).map(|_| self.random.random_range(0.1..1.0)).collect();
        if may_vanish && count > 1 && self.random.random_range(0..6) == 0 {
            shares[0] = 0.0;
        }
        shares.iter().map(|share| share / shares.iter().sum::<f64>()).collect()
    }

    fn network(&mut self) -> Problem {
        let (junctions, rule) = (self.random.random_range(1..4), self.pick(Rule::ALL));
        // Where each road starts and ends; `junctions` stands for the outside.
        let mut links = Vec::new();
        for junction in 0..junctions {
            for side in [0, 1] {
                for _ in 0..self.pick(&[1, 1, 2]) {
                    let mut link = [self.random.random_range(0..2 * junctions + 2).min(junctions); 2];
                    link[side] = junction;
                    links.push(link);
                }
            }
        }
        let mut problem = Problem::new(self.model, Vec::new(), self.end_time);
        for (index, link) in links.iter().enumerate() {
            let mut road = self.road(index);
            if link[0] == junctions {
                road.ends[0] = self.entrance();
            }
            if link[1] == junctions {
                road.ends[1] = self.exit();
            }
            problem.roads.push(road);
        }
        for index in 0..junctions {
            let at = |side: usize| (0..links.len()).filter(|&road| links[road][side] == index).collect();
            let mut junction = Junction::new(format!("j{index}"), at(1), at(0), rule);
            let (ins, outs) = (junction.incoming.len(), junction.outgoing.len());
            junction.priority = self.shares(ins, false);
            junction.turning = (0..ins).map(|_| self.shares(outs, true)).collect();
            problem.junctions.push(junction);
        }
        problem
    }

    fn scheme(&mut self, variants: &[Variant]) -> Settings {
        let preset = if self.random.random_range(0..8) == 0 { Preset::Paper } else { Preset::Robust };
        let degree =
            self.pick(if preset == Preset::Paper { &[1, 2, 2, 3] } else { &[1, 2, 2, 2, 3, 4, 5, 7] });
        let mut settings = Settings::new(preset, self.pick(variants), degree);
        settings.bounds = self.pick(&[Bounds::Local, Bounds::Local, Bounds::Global]);
        settings.limit = self.pick(&[settings.limit, settings.limit, Limit::Stage]);
        // The paper's coupling does not conserve.
        settings.coupling = Coupling::Flux;
        settings.max_steps = 300_000;
        settings
    }
}

fn check(seed: u64) -> Result<(), String> {
    let mut planner = Planner::new(seed, State::new(0.0, 0.0));
    let (problem, settings) = (planner.network(), planner.scheme(&[Variant::BpOedg, Variant::BpDg]));
    let mut run = Simulation::new(&problem, &settings).unwrap();
    let fail = |what: String| {
        let (gamma, rule) = (problem.model.gamma(), problem.junctions[0].rule.name());
        let Settings { variant, degree, bounds, limit, wave_speed, .. } = settings;
        Err(format!(
            "seed {seed} (γ = {gamma}, {rule}, {variant} {degree}, {bounds}, {limit}, {wave_speed}): {what}"
        ))
    };
    if let Err(breakdown) = run.advance_to(problem.end_time) {
        return fail(format!("{breakdown} after {} steps", run.statistics().steps));
    }
    if !(run.violations().is_empty() && run.balance().rho < 1e-12 && run.balance().y < 1e-12) {
        return fail(format!("{:?}, {:?}", run.violations(), run.balance()));
    }
    // Junctions widen the monitor's bounds, but may only mix the data's drivers.
    let (w, slack) = (run.data().w, 1e-7 * run.data().speed_scale);
    let sampled = settings.first_bounds == arz_solver::FirstBounds::Projection;
    for cell in (0..problem.roads.len()).flat_map(|road| run.cells(road)) {
        let (state, marker) = (problem.model.state(cell.average), cell.average[1] / cell.average[0]);
        if !(state.rho > 0.0
            && state.v >= -slack
            && (sampled || (w[0] - slack..=w[1] + slack).contains(&marker)))
        {
            return fail(format!("{state:?} has w = {marker}, for the data's {w:?}"));
        }
    }
    Ok(())
}

fn check_all(seeds: std::ops::Range<u64>) {
    let failures: Vec<String> = seeds.into_par_iter().filter_map(|seed| check(seed).err()).collect();
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn networks_finish_in_bounds_and_conserve() {
    check_all(0..300);
}

#[test]
#[ignore = "takes a minute"]
fn five_thousand_networks() {
    check_all(0..5000);
}

#[test]
fn what_is_written_for_an_empty_road_changes_no_bit() {
    let variants = [Variant::BpOedg, Variant::BpDg, Variant::NonBpOedg, Variant::Godunov, Variant::Glimm];
    let outcome = |seed: u64, empty: State| {
        let mut planner = Planner::new(seed, empty);
        let (problem, mut settings) = (planner.network(), planner.scheme(&variants));
        settings.coupling = planner.pick(&[Coupling::Flux, Coupling::Ghost]);
        let mut run = Simulation::new(&problem, &settings).unwrap();
        let end = run.advance_while(problem.end_time, |run| run.statistics().steps < 300);
        let cells: Vec<_> = (0..problem.roads.len()).flat_map(|road| run.cells(road)).collect();
        (run.data().vacuum_floor.is_some(), format!("{:?}", (end, cells, run.statistics(), run.violations())))
    };
    let mut with_vacuum = 0;
    for seed in 0..100 {
        let standing = outcome(seed, State::new(0.0, 0.0));
        with_vacuum += usize::from(standing.0);
        assert!(outcome(seed, State { rho: 0.0, v: 77.0, c: 3.0 }) == standing, "seed {seed}");
    }
    assert!(with_vacuum > 70, "{with_vacuum}");
}
