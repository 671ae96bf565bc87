use std::f64::consts::TAU;

use arz_solver::{
    Boundary, Cause, Model, Preset, Problem, Profile, RiemannSolution, Road, Settings, Simulation, State,
    Variant,
};
use proptest::prelude::*;

use crate::{assert_in_bounds, densities, mean_distance, models, seeded, solve, states};

const ALL: [Variant; 6] =
    [Variant::BpOedg, Variant::NonBpOedg, Variant::BpDg, Variant::Dg, Variant::Godunov, Variant::Glimm];

fn riemann(model: Model, [left, right]: [State; 2], jump: f64, cells: usize, end_time: f64) -> Problem {
    Problem::new(
        model,
        vec![Road::new("main", [0.0, 1.0], cells, Profile::steps(vec![(jump, left)], right))],
        end_time,
    )
}

/// The nonlinear wave, with lengths, speeds and densities in the given units.
fn wave(cells: usize, [length, speed, density]: [f64; 3]) -> Problem {
    let state = move |x: f64| {
        State::new(
            density * (0.4 + 0.2 * (TAU * x / length).sin()),
            speed * (0.5 + 0.1 * (TAU * x / length).cos()),
        )
    };
    let mut road = Road::new("ring", [0.0, length], cells, Profile::smooth(state));
    road.ends = [Boundary::Periodic, Boundary::Periodic];
    Problem::new(Model::new(2.0, speed / (density * density)).unwrap(), vec![road], 0.2 * length / speed)
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn random_riemann_problems_stay_in_bounds_and_conserve(
        model in models(), left in states(-12.0), right in states(-12.0),
        jump in prop_oneof![Just(0.5), 0.3..0.7], degree in 1usize..=7,
    ) {
        let problem = riemann(model, [left, right], jump, 40, 0.1);
        let run = solve(&problem, &Settings::new(Preset::Robust, Variant::BpOedg, degree));
        assert_in_bounds(&run);
        prop_assert_eq!(run.violations(), []);
        prop_assert!(run.balance().rho < 1e-12 && run.balance().y < 1e-12, "{:?}", run.balance());
    }
}

#[test]
fn the_nonlinear_wave_has_its_known_averages() {
    let run = solve(&wave(160, [1.0; 3]), &Settings::new(Preset::Robust, Variant::BpOedg, 4));
    let quarters: Vec<f64> =
        densities(&run, 0).chunks(40).map(|part| part.iter().sum::<f64>() / 40.0).collect();
    assert!(mean_distance(&quarters, &[0.42601865109, 0.63491808402, 0.34351287495, 0.19555038994]) < 1e-11);
}

#[test]
fn the_thread_count_changes_no_bit() {
    let mut problem = wave(17_001, [1.0; 3]);
    problem
        .roads
        .extend(riemann(problem.model, [State::new(1e-9, 0.9), State::new(0.7, 0.1)], 0.3, 9_000, 1.0).roads);
    for preset in [Preset::Robust, Preset::Paper] {
        let mut settings = Settings::new(preset, Variant::BpOedg, 2);
        settings.first_bounds = arz_solver::FirstBounds::Data;
        let outcome = |threads: usize| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut run = Simulation::new(&problem, &settings).unwrap();
                run.advance_while(1.0, |run| run.statistics().steps < 20).unwrap();
                (run.cells(0).chain(run.cells(1)).collect::<Vec<_>>(), *run.statistics(), run.balance())
            })
        };
        let serial = outcome(1);
        assert!(outcome(2) == serial && outcome(5) == serial);
    }
}

#[test]
fn a_constant_state_stays_constant() {
    let state = State { rho: 0.37, v: 0.21, c: 1.1 };
    for (variant, gamma) in ALL.into_iter().zip([0.0, 0.5, 1.0, 2.0, 3.7, 2.0]) {
        for cells in [1, 9] {
            let problem = riemann(Model::new(gamma, 0.9).unwrap(), [state; 2], 0.5, cells, 3.0);
            let run = solve(&problem, &Settings::new(Preset::Robust, variant, 3));
            assert!(mean_distance(&densities(&run, 0), &vec![0.37; cells]) < 1e-14, "{variant}");
        }
    }
}

#[test]
fn the_initial_mass_is_exact_wherever_the_jump_lies() {
    for jump in [0.3, 0.312_345, 0.65] {
        let problem = riemann(
            Model::new(2.0, 0.9).unwrap(),
            [State::new(0.8, 0.1), State::new(1e-12, 0.3)],
            jump,
            20,
            0.0,
        );
        let run = solve(&problem, &Settings::default());
        assert!(
            (densities(&run, 0).iter().sum::<f64>() / 20.0 - 0.8 * jump - 1e-12 * (1.0 - jump)).abs() < 1e-15
        );
        assert_eq!((run.statistics().steps, densities(&run, 0)[13]), (0, 1e-12));
    }
}

#[test]
fn a_whole_number_of_steps_leaves_no_sliver() {
    // α = 0.5, so Δt = 0.16 · 0.1 / 0.5 = 0.032.
    let problem = riemann(Model::new(1.0, 1.0).unwrap(), [State::new(0.1, 0.5); 2], 0.5, 10, 32.0);
    assert_eq!(solve(&problem, &Settings::default()).statistics().steps, 1000);
}

#[test]
fn a_fan_across_zero_speed_leaves_no_standing_jump() {
    let (model, states) = (Model::new(1.0, 1.0).unwrap(), [State::new(0.9, 0.1), State::new(0.1, 0.9)]);
    let exact = RiemannSolution::new(model, states[0], states[1]);
    for variant in [Variant::BpOedg, Variant::Godunov, Variant::Glimm] {
        let run = solve(&riemann(model, states, 0.5, 400, 0.3), &Settings::new(Preset::Robust, variant, 2));
        for cell in run.cells(0).filter(|cell| (cell.x - 0.5).abs() < 0.05) {
            assert!(
                (cell.average[0] - exact.sample((cell.x - 0.5) / 0.3).rho).abs() < 0.03,
                "{variant} at {}",
                cell.x
            );
        }
    }
}

#[test]
fn other_units_give_the_same_solution() {
    let plain = densities(&solve(&wave(30, [1.0; 3]), &Settings::default()), 0);
    for units in [[5000.0, 30.0, 0.15], [5.0, 108.0, 150.0]] {
        let scaled: Vec<f64> = densities(&solve(&wave(30, units), &Settings::default()), 0)
            .iter()
            .map(|rho| rho / units[2])
            .collect();
        assert!(mean_distance(&plain, &scaled) < 1e-12);
    }
}

#[test]
fn a_boundary_state_in_time_keeps_the_order() {
    // With w constant and γ = 1, ρ = (a + b x)/(1 − 2bt) − w b t/(1 − 2bt) is exact, and linear in x.
    let exact = |x: f64, t: f64| {
        let rho = (0.1 + 0.1 * x - 0.1 * t) / (1.0 - 0.2 * t);
        State::new(rho, 1.0 - rho)
    };
    let error = |cells: usize| {
        let mut road = Road::new("main", [0.0, 1.0], cells, Profile::smooth(move |x| exact(x, 0.0)));
        road.ends = [0.0, 1.0].map(|x| Boundary::Prescribed(Profile::smooth(move |t| exact(x, t))));
        let run = solve(&Problem::new(Model::new(1.0, 1.0).unwrap(), vec![road], 0.5), &Settings::default());
        run.cells(0).map(|cell| cell.dx * (cell.average[0] - exact(cell.x, 0.5).rho).abs()).sum::<f64>()
    };
    assert!((error(10) / error(20)).log2() > 2.7, "{} {}", error(10), error(20));
}

#[test]
fn a_queue_enters_from_downstream() {
    let (model, free, queue) = (Model::new(1.0, 1.0).unwrap(), State::new(0.4, 0.6), State::new(0.9, 0.1));
    let mut problem = riemann(model, [free; 2], 0.5, 100, 1.0);
    problem.roads[0].ends[1] = Boundary::Prescribed(Profile::constant(queue));
    for variant in [Variant::BpOedg, Variant::Godunov] {
        // The shock runs back at 0.3.
        let rho = densities(&solve(&problem, &Settings::new(Preset::Robust, variant, 2)), 0);
        assert!((rho[65] - 0.4).abs() < 1e-3 && (rho[75] - 0.9).abs() < 1e-3, "{variant}");
    }
}

#[test]
fn an_unstable_cfl_number_still_keeps_the_bounds() {
    let problem =
        riemann(Model::new(2.0, 0.9).unwrap(), [State::new(0.8, 0.1), State::new(0.01, 0.3)], 0.5, 50, 0.3);
    let mut settings = Settings::default();
    settings.cfl = 3.0;
    let run = solve(&problem, &settings);
    assert_in_bounds(&run);
    assert!(run.statistics().retries > 0);
}

#[test]
fn breakdowns_say_when_where_and_why_and_keep_the_last_good_state() {
    let problem =
        riemann(Model::new(2.0, 0.9).unwrap(), [State::new(1e-12, 0.4), State::new(0.8, 0.1)], 0.5, 50, 0.1);
    let mut stalling = Settings::default();
    stalling.cfl = 1e-12;
    let cases =
        [(Settings::new(Preset::Robust, Variant::Dg, 2), Cause::NodeDensity), (stalling, Cause::Stalled)];
    for (settings, cause) in cases {
        let mut run = Simulation::new(&problem, &settings).unwrap();
        let breakdown = run.advance_while(0.1, |run| run.statistics().steps < 20_000).unwrap_err();
        assert_eq!((breakdown.cause, breakdown.time), (cause, run.time()));
        assert!(cause == Cause::Stalled || breakdown.cell.abs_diff(25) <= 2);
        assert!(densities(&run, 0).iter().all(|&rho| rho > 0.0) && run.balance().rho < 1e-12);
    }
}

#[test]
fn the_velocity_given_for_an_empty_road_holds_nobody_back() {
    let (model, cars, empty) = (Model::new(2.0, 1.0).unwrap(), State::new(0.3, 0.5), State::new(0.0, 0.0));
    let with_ends = |states: [State; 2], ends: [Option<State>; 2]| {
        let mut problem = riemann(model, states, 0.5, 100, 0.5);
        problem.roads[0].ends = ends
            .map(|end| end.map_or(Boundary::Free, |state| Boundary::Prescribed(Profile::constant(state))));
        problem
    };
    for variant in [Variant::BpOedg, Variant::Godunov, Variant::Glimm] {
        let run = |problem: Problem| solve(&problem, &Settings::new(Preset::Robust, variant, 2));
        assert!(
            (densities(&run(with_ends([empty; 2], [Some(cars), None])), 0)[5] - 0.3).abs() < 1e-3,
            "{variant}"
        );
        assert!(
            (densities(&run(with_ends([cars; 2], [None, Some(empty)])), 0)[99] - 0.3).abs() < 1e-3,
            "{variant}"
        );
        assert!(
            (densities(&run(with_ends([cars, empty], [None; 2])), 0)[55] - 0.3).abs() < 1e-3,
            "{variant}"
        );
        let mut joined = with_ends([cars; 2], [None; 2]);
        joined.roads.push(Road::new("empty", [0.0, 1.0], 100, Profile::constant(empty)));
        joined.junctions.push(arz_solver::Junction::new("A", vec![0], vec![1], arz_solver::Rule::HB));
        assert!((run(joined).passed(1)[0] - 0.075).abs() < 1e-6, "{variant}");
    }
}

#[test]
fn a_pulse_of_inflow_into_a_road_at_rest_is_not_stepped_over() {
    let (cars, empty) = (State::new(0.3, 0.5), State::new(0.0, 0.0));
    let steps = Profile::steps(vec![(0.1, empty), (0.3, cars)], empty);
    let bump = Profile::smooth(|t| {
        let height = (-((t - 0.2) / 0.03).powi(2)).exp();
        State::new(0.3 * height, 0.5 * height)
    });
    for (profile, vehicles, tolerance) in
        [(steps, 0.03, 1e-9), (bump, 0.15 * 0.03 * (TAU / 4.0).sqrt(), 1e-3)]
    {
        let mut problem = riemann(Model::new(2.0, 1.0).unwrap(), [empty; 2], 0.5, 200, 1.0);
        problem.roads[0].ends[0] = Boundary::Prescribed(profile);
        for variant in [Variant::BpOedg, Variant::Godunov] {
            let entered = solve(&problem, &Settings::new(Preset::Robust, variant, 2)).passed(0)[0];
            assert!((entered - vehicles).abs() < tolerance, "{variant}: {entered}");
        }
    }
}
