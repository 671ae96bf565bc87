//! Relaxation, from weak to stiff.

use arz_solver::formula::Formula;
use arz_solver::{
    Boundary, Model, Preset, Problem, Profile, Relaxation, Road, Settings, Simulation, State, Variant,
};

use crate::{densities, mean_distance, rho, room, solve};

const VARIANTS: [Variant; 6] =
    [Variant::BpOedg, Variant::NonBpOedg, Variant::BpDg, Variant::Dg, Variant::Godunov, Variant::Glimm];

fn relaxing(mut road: Road, time: f64, speed: &Formula, end_time: f64) -> Problem {
    road.relaxation = (time > 0.0).then(|| Relaxation::new(time, speed).unwrap());
    Problem::new(Model::new(1.0, 1.0).unwrap(), vec![road], end_time)
}

/// The road is long enough to have constant stretches that a run without sources would skip.
#[test]
fn uniform_traffic_relaxes_exponentially() {
    let mut road = Road::new("ring", [0.0, 20.0], 2100, Profile::constant(State::new(0.3, 0.1)));
    road.ends = [Boundary::Periodic, Boundary::Periodic];
    for (variant, preset) in
        VARIANTS.into_iter().flat_map(|variant| [(variant, Preset::Robust), (variant, Preset::Paper)])
    {
        for (time, tolerance) in [(1.0, 1e-9), (0.02, 1e-4), (1e-3, 1e-9), (1e-9, 1e-14)] {
            let run =
                solve(&relaxing(road.clone(), time, &room(1.0), 0.05), &Settings::new(preset, variant, 2));
            let due = 0.7 - 0.6 * libm::exp(-0.05 / time);
            for state in run.cells(0).map(|cell| run.problem().model.state(cell.average)) {
                assert!(
                    (state.v - due).abs() < tolerance,
                    "{variant}, {preset}, τ = {time}: {} for {due}",
                    state.v
                );
            }
            assert!(
                run.balance().y < 1e-13 && run.violations().is_empty(),
                "{variant}, {preset}, τ = {time}"
            );
        }
    }
}

#[test]
fn a_negative_equilibrium_speed_counts_as_standing() {
    let road = Road::new("main", [0.0, 1.0], 8, Profile::constant(State::new(0.9, 0.3)));
    let run = solve(&relaxing(road, 0.01, &room(0.5), 1.0), &Settings::default());
    assert!(run.cells(0).all(|cell| run.problem().model.state(cell.average).v.abs() < 1e-12));
}

/// V = 0.8 − 0.5ρ, so the limit has the flux ρV, and waves of speed 0.8 − ρ.
#[test]
fn stiff_relaxation_gives_the_lwr_solution_in_as_few_steps() {
    let speed = Formula::from(0.8) - rho() * 0.5;
    for (left, right) in [(0.1, 0.6), (0.9, 0.2)] {
        let exact = |xi: f64| match left < right {
            true if xi < 0.8 - 0.5 * (left + right) => left,
            true => right,
            false => (0.8 - xi).clamp(right, left),
        };
        // Far from equilibrium at the start.
        let data = Profile::steps(vec![(0.0, State::new(left, 0.3))], State::new(right, 0.6));
        // The shock needs the limiter. The fan needs OE, or a jump stays at its sonic point, with relaxation or without.
        let variants = [
            Variant::BpOedg,
            if left < right { Variant::BpDg } else { Variant::NonBpOedg },
            Variant::Godunov,
        ];

        for (variant, preset) in variants
            .map(|variant| (variant, Preset::Robust))
            .into_iter()
            .chain([(Variant::BpOedg, Preset::Paper)])
        {
            let settings = Settings::new(preset, variant, 2);
            let on = |cells: usize, time: f64| {
                solve(
                    &relaxing(Road::new("main", [-0.5, 0.5], cells, data.clone()), time, &speed, 0.4),
                    &settings,
                )
            };
            let error = |run: &Simulation| {
                let average = |x: f64, dx: f64| {
                    (0..50).map(|i| exact((x + dx * (f64::from(i) - 24.5) / 50.0) / 0.4)).sum::<f64>() / 50.0
                };
                mean_distance(
                    &densities(run, 0),
                    &run.cells(0).map(|cell| average(cell.x, cell.dx)).collect::<Vec<_>>(),
                )
            };
            let (coarse, fine, plain) = (on(100, 1e-7), on(400, 1e-7), on(400, 0.0));
            let (errors, steps) =
                ([&coarse, &fine].map(error), [&fine, &plain].map(|run| run.statistics().steps));
            println!("{left} | {right}, {variant}: errors {errors:?}, steps {steps:?}");
            assert!(
                errors[1] < 0.4 * errors[0] && errors[1] < 4e-3 && error(&plain) > 0.03,
                "{variant}: {errors:?}"
            );
            assert!(steps[0] <= 2 * steps[1], "{variant}: {steps:?}");
        }
    }
}
