//! The problems that the benchmarks share.
#![allow(dead_code, reason = "each benchmark uses some of them")]

use std::f64::consts::TAU;
use std::time::Instant;

use arz_solver::formula::{Formula, Unary, Variable};
use arz_solver::{
    Boundary, Junction, Model, Preset, Problem, Profile, Relaxation, Road, Rule, Settings, Simulation, State,
    Variant,
};
use rayon::ThreadPool;

/// Long enough that no benchmark reaches it.
const END_TIME: f64 = 1e3;

fn model(gamma: f64) -> Model {
    Model::new(gamma, 1.0).expect("gamma is not negative")
}

fn wave_profile(phase: f64, amplitude: f64) -> Profile {
    Profile::smooth(move |x| {
        let (sin, cos) = libm::sincos(TAU * (x + phase));
        State::new(0.4 + amplitude * sin, 0.5 + 0.5 * amplitude * cos)
    })
}

fn ring(cells: usize, gamma: f64, profile: Profile) -> Problem {
    let mut road = Road::new("ring", [0.0, 1.0], cells, profile);
    road.ends = [Boundary::Periodic, Boundary::Periodic];
    Problem::new(model(gamma), vec![road], END_TIME)
}

/// The nonlinear wave. No stretch of it is constant, so none is skipped.
pub fn wave(cells: usize, gamma: f64) -> Problem {
    ring(cells, gamma, wave_profile(0.0, 0.2))
}

/// The same with a label that varies, so that z must be computed too, as on a network with GHMW merges.
pub fn labelled_wave(cells: usize) -> Problem {
    let plain = wave_profile(0.0, 0.2);
    ring(cells, 2.0, Profile::smooth(move |x| State { c: 1.0 + 0.05 * libm::cos(TAU * x), ..plain.at(x) }))
}

/// The nonlinear wave, relaxing to V = 1 − ρ in this time, if that is above 0; with the jamiton's law if `jams`.
pub fn wider_wave(cells: usize, time: f64, jams: bool) -> Problem {
    let (mut problem, rho) = (wave(cells, 2.0), || Formula::from(Variable::Rho));
    let room = Formula::from(1.0) - rho();
    problem.roads[0].relaxation = Relaxation::new(time, &room).ok();
    let law = Formula::unary(Unary::Sqrt, rho() / room) * 0.4;
    problem.roads[0].model = jams.then(|| Model::from_formula(&law).expect("the law is sound"));
    problem
}

/// Platoons with near vacuum between them, which keep the limiter busy.
pub fn platoons(cells: usize, gamma: f64) -> Problem {
    let state = move |x: f64| {
        State::new(
            1e-10 + 0.6 * libm::sin(TAU * x * cells as f64 / 80.0).max(0.0),
            0.5 + 0.2 * libm::cos(TAU * x),
        )
    };
    ring(cells, gamma, Profile::smooth(state))
}

/// A one-way grid on a torus: twice `columns` times `rows` roads of 20 cells, each with a wave of its own.
pub fn grid(columns: usize, rows: usize, rule: Rule) -> Problem {
    let road = |index: usize| {
        Road::new(index.to_string(), [0.0, 1.0], 20, wave_profile((0.618 * index as f64).fract(), 0.1))
    };
    let mut problem = Problem::new(model(2.0), (0..2 * columns * rows).map(road).collect(), END_TIME);
    let eastward = |i: usize, j: usize| 2 * (j % rows * columns + i % columns);
    for (i, j) in (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j))) {
        let incoming = vec![eastward(i + columns - 1, j), eastward(i, j + rows - 1) + 1];
        problem.junctions.push(Junction::new(
            format!("{i},{j}"),
            incoming,
            vec![eastward(i, j), eastward(i, j) + 1],
            rule,
        ));
    }
    problem
}

pub fn robust(variant: Variant, degree: usize) -> Settings {
    Settings::new(Preset::Robust, variant, degree)
}

pub fn pool(threads: usize) -> ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can be started")
}

/// A run that is timed a few steps at a time.
pub struct Timed {
    problem: Problem,
    settings: Settings,
    pool: ThreadPool,
    run: Simulation,
}

impl Timed {
    pub fn new(problem: Problem, settings: Settings, threads: usize) -> Self {
        let pool = pool(threads);
        let run = pool.install(|| Simulation::new(&problem, &settings)).expect("the problem is sound");
        Self { problem, settings, pool, run }
    }

    /// The seconds that `steps` more steps take. It starts afresh, untimed, before a wave can steepen.
    pub fn seconds(&mut self, steps: u64) -> f64 {
        self.pool.install(|| {
            let mut seconds = 0.0;
            let mut left = steps;
            while left > 0 {
                if self.run.time() > 0.2 {
                    self.run = Simulation::new(&self.problem, &self.settings).expect("the problem is sound");
                }
                let start = Instant::now();
                let go_on = |run: &Simulation| {
                    left -= 1;
                    left > 0 && run.time() <= 0.2
                };
                self.run.advance_while(END_TIME, go_on).expect("the scheme holds");
                seconds += start.elapsed().as_secs_f64();
            }
            seconds
        })
    }
}
