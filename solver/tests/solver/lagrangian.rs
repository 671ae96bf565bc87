//! The scheme whose cells move with the traffic, against the exact solution and its own bounds.

use arz_solver::{
    Boundary, Constraint, Limit, Model, Preset, Problem, Profile, Road, Settings, Simulation, State,
    TimeScheme, Variant,
};
use proptest::prelude::*;

use crate::lax_hopf::{carry, integral, pieces, traffic};
use crate::{seeded, solve};

fn settings(degree: usize) -> Settings {
    Settings::new(Preset::Robust, Variant::Lagrangian, degree)
}

fn problem(model: Model, initial: Profile, cells: usize, is_ring: bool, time: f64) -> Problem {
    let mut road = Road::new("main", [0.0, 1.0], cells, initial);
    if is_ring {
        road.ends = [Boundary::Periodic, Boundary::Periodic];
    }
    Problem::new(model, vec![road], time)
}

fn two(gamma: f64, [left, right]: [(f64, f64); 2], cells: usize, time: f64) -> Problem {
    let initial = Profile::steps(vec![(0.5, State::new(left.0, left.1))], State::new(right.0, right.1));
    problem(Model::new(gamma, 1.0).unwrap(), initial, cells, false, time)
}

/// The error of the count of vehicles on the road, and the L1 error of ρ.
fn errors(run: &Simulation) -> [f64; 2] {
    let road = &run.problem().roads[0];
    let exact = carry(run.problem().model, road.initial.clone(), road.is_periodic(), run.time());
    let cuts = [exact.knots(), run.cells(0).map(|cell| cell.faces[0]).collect()].concat();
    let miss = |x: f64| {
        let cell = run.cell_at(0, x);
        cell.at(2.0 * (x - cell.x) / cell.dx)[0] - exact.state(x).rho
    };
    let on_road: f64 = run.cells(0).map(|cell| cell.dx * cell.average[0]).sum();
    [(on_road - integral(exact.knots(), |x| exact.state(x).rho)).abs(), integral(cuts, |x| miss(x).abs())]
}

/// v_min and v_max of constant pieces.
fn bounds(model: &Model, initial: &Profile, is_ring: bool) -> [f64; 2] {
    let mut states: Vec<State> =
        initial.breaks_between(0.0, 1.0).iter().chain(&[1.0]).map(|&x| initial.at(x)).collect();
    states.push(states[if is_ring { 0 } else { states.len() - 1 }]);
    let reach = |own: State, ahead: State| {
        if ahead.rho > 0.0 { own.v } else { model.marker(own) - model.pressure(0.0, own.c) }
    };
    let pairs = states.array_windows().filter(|[own, _]| own.rho > 0.0);
    pairs.fold([f64::INFINITY, 0.0], |[low, high], &[own, ahead]| {
        [low.min(own.v), high.max(reach(own, ahead))]
    })
}

fn schemes() -> impl Strategy<Value = Settings> {
    (1usize..=7, 0..8).prop_map(|(degree, kind)| {
        let mut settings = Settings::new(
            if kind == 0 { Preset::Paper } else { Preset::Robust },
            Variant::Lagrangian,
            degree,
        );
        match kind {
            1 => settings.limit = Limit::Stage,
            2 => settings.time_scheme = if degree > 2 { TimeScheme::Ssprk3 } else { TimeScheme::Ssprk104 },
            _ => return settings,
        }
        settings.cfl = settings.default_cfl(Preset::Robust);
        settings
    })
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn random_pieces_keep_both_bounds_and_their_vehicles(
        (model, states) in traffic::<6>(), places in prop::array::uniform6(0.0..1.0), count in 2usize..=6,
        settings in schemes(), cells in 1usize..40, is_ring in any::<bool>(), time in 0.01..0.6,
    ) {
        let initial = pieces(places, std::array::from_fn(|i| states[if i < count { i } else { 0 }]));
        let ([low, high], problem) = (bounds(&model, &initial, is_ring), problem(model, initial.clone(), cells, is_ring, time));
        let mut run = Simulation::new(&problem, &settings).unwrap();
        let (slack, mut speeds) = (2e-12 * run.data().speed_scale, [f64::INFINITY, 0f64]);
        let ended = run.advance_while(time, |run| {
            let seen = run.cells(0).filter(|_| run.statistics().steps % 16 == 1 || run.time() == time);
            for v in seen.map(|cell| cell.state(&model).v).filter(|v| !v.is_nan()) {
                speeds = [speeds[0].min(v), speeds[1].max(v)];
            }
            true
        });
        prop_assert!(ended.is_ok() && run.violations().is_empty(), "{ended:?} {:?}", run.violations());
        prop_assert!(speeds[0] >= low - slack && speeds[1].max(run.statistics().max_velocity) <= high + slack, "{speeds:?} for {low}, {high}");
        prop_assert!(run.statistics().steps < 50_000, "{:?}", run.statistics());
        prop_assert!((run.cells(0).map(|cell| cell.dx).sum::<f64>() - 1.0).abs() < 1e-13);
        prop_assert!(run.cells(0).all(|cell| cell.faces[0] < cell.faces[1] && cell.average[0] >= 0.0));
        prop_assert!(run.balance().rho < 1e-12 && run.balance().y < 1e-12, "{:?}", run.balance());
        for (i, scale) in [1.0, run.data().speed_scale].into_iter().enumerate().filter(|_| is_ring) {
            let due = integral(places.to_vec(), |x| model.conserved(initial.at(x))[i]);
            let found: f64 = run.cells(0).map(|cell| cell.dx * cell.average[i]).sum();
            prop_assert!((found - due).abs() <= 1e-12 * scale * run.data().rho[1], "{found} for {due}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn random_pieces_come_near_the_exact_solution(
        (model, states) in traffic::<4>(), places in prop::array::uniform4(0.0..1.0), degree in 1usize..=4,
        is_ring in any::<bool>(), time in 0.05..0.8,
    ) {
        let run = solve(&problem(model, pieces(places, states), 200, is_ring, time), &settings(degree));
        let ([count, error], size) = (errors(&run), run.data().rho[1]);
        prop_assert!(count < 0.005 * size && error < 0.02 * size, "{count}, {error} of {size}");
    }
}

#[test]
fn a_contact_is_exact() {
    for (gamma, degree) in
        [0.0, 0.5, 2.0].into_iter().flat_map(|gamma| (1..=7).map(move |degree| (gamma, degree)))
    {
        let run = solve(&two(gamma, [(0.8, 0.5), (1e-7, 0.5)], 33, 0.37), &settings(degree));
        assert!(errors(&run)[1] < 1e-14 && (run.statistics().max_velocity - 0.5).abs() < 1e-14);
        assert!(
            (run.passed(0)[0] - 0.4 * 0.37).abs() < 1e-14
                && (run.passed(0)[1] / 0.185e-7 - 1.0).abs() < 1e-13
        );
    }
}

/// Neither state is on a bound, since there is faster traffic ahead and slower on another road, so only damping can do it.
#[test]
fn a_shock_between_the_bounds_hardly_oscillates() {
    let states = [(0.6, State::new(0.5, 0.6)), (0.98, State::new(0.7, 0.3))];
    let initial = Profile::steps(states.to_vec(), State::new(0.01, 0.9));
    let mut problem = problem(Model::new(2.0, 1.0).unwrap(), initial, 200, false, 0.5);
    problem.roads.push(Road::new("standing", [0.0, 1.0], 1, Profile::constant(State::new(0.5, 0.0))));
    for degree in 1..=4 {
        let run = solve(&problem, &settings(degree));
        let speeds: Vec<f64> =
            run.cells(0).filter(|cell| cell.x < 0.7).map(|cell| cell.state(&problem.model).v).collect();
        let variation: f64 = speeds.array_windows().map(|[a, b]| (a - b).abs()).sum();

        assert!((0.3 - 1e-6..0.3 * 1.05).contains(&variation), "{variation} at degree {degree}");
    }
}

#[test]
fn the_monitor_sees_a_bound_that_is_left_alone() {
    for (constraint, states) in
        [(Constraint::VMax, [(0.8, 0.1), (0.5, 0.3)]), (Constraint::VMin, [(0.5, 0.3), (0.8, 0.1)])]
    {
        let (problem, mut settings) = (two(2.0, states, 50, 0.3), settings(2));
        assert!(solve(&problem, &settings).violations().is_empty());
        settings.unenforced = vec![constraint];
        let run = solve(&problem, &settings);
        let [breach] = run.violations() else { panic!("{:?}", run.violations()) };
        assert!(breach.constraint == constraint && (24..=25).contains(&breach.cell), "{breach:?}");
    }
}

#[test]
fn a_jump_or_a_gap_within_a_formula_gets_a_face() {
    let at = |x: f64| match x {
        ..0.3137 => State::new(0.7 + 0.1 * x, 0.4),
        ..0.55 => State::new(0.2, 0.4),
        _ => State::new((x - 0.7).max(0.0), 0.4),
    };
    let run =
        solve(&problem(Model::new(2.0, 1.0).unwrap(), Profile::smooth(at), 40, false, 0.0), &settings(2));
    let gap = run.cells(0).find(|cell| cell.average[0] == 0.0).unwrap();
    assert!(run.cells(0).any(|cell| (cell.faces[0] - 0.3137).abs() < 1e-14));
    assert!((gap.faces[0] - 0.55).abs() < 1e-14 && (gap.faces[1] - 0.7).abs() < 1e-14, "{:?}", gap.faces);
    assert!((run.invariant_domain(0, 0).v_max - 0.42).abs() < 1e-8);
}

#[test]
fn traffic_goes_on_entering_after_the_end_time() {
    let mut run = solve(&two(2.0, [(0.4, 0.6), (0.8, 0.35)], 100, 0.05), &settings(2));
    run.advance_to(1.2).unwrap();
    assert!(errors(&run)[1] < 2e-3 && (run.passed(0)[0] - 0.24 * 1.2).abs() < 1e-12, "{:?}", errors(&run));
}

#[test]
fn traffic_fans_out_into_an_empty_road_under_the_logarithmic_law() {
    let hump = Profile::smooth(|x| State::new(2.0 * x * (1.0 - x), 0.5));
    let queue = Profile::steps(vec![(0.3, State::new(0.8, 0.1))], State::new(0.0, 0.0));
    for (initial, v_ref, most) in [(hump, 1.0, 1e-3), (queue, 0.3, 5e-3)] {
        let run = solve(&problem(Model::new(0.0, v_ref).unwrap(), initial, 100, false, 0.3), &settings(2));
        assert!(errors(&run)[1] < most && run.balance().rho < 1e-13, "{:?}", errors(&run));
    }
}
