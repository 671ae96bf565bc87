//! Prescribed states that change within a step.

use std::f64::consts::{PI, TAU};

use arz_solver::{Boundary, Model, Preset, Problem, Profile, Road, Settings, Simulation, State, Variant};

use crate::solve;

const END: f64 = 60.0;

fn road(cells: usize, initial: State, side: usize, state: Profile) -> Problem {
    let mut road = Road::new("main", [0.0, 1e4], cells, Profile::constant(initial));
    road.ends[side] = Boundary::Prescribed(state);
    // Drivers with w = 20 stand at ρ = 0.15.
    Problem::new(Model::new(1.0, 20.0 / 0.15).unwrap(), vec![road], END)
}

fn assert_delivers(name: &str, initial: State, side: usize, state: &Profile, vehicles: f64) {
    let schemes = [
        (Variant::BpOedg, 2),
        (Variant::BpOedg, 3),
        (Variant::BpDg, 1),
        (Variant::Godunov, 1),
        (Variant::Glimm, 1),
    ];
    for ((variant, degree), cells) in
        schemes.into_iter().flat_map(|scheme| [1, 20, 300].map(|cells| (scheme, cells)))
    {
        for preset in [Preset::Robust, Preset::Paper] {
            let run =
                solve(&road(cells, initial, side, state.clone()), &Settings::new(preset, variant, degree));
            let passed = run.passed(0)[side];
            assert!(
                (passed / vehicles - 1.0).abs() < 0.005,
                "{name}, {variant} {degree}, {cells} cells: {passed}"
            );
        }
    }
}

#[test]
fn inflows_deliver_their_vehicles_on_any_mesh() {
    let light = |shape: fn(f64) -> f64| Profile::smooth(move |t| State::new(0.03 * shape(t), 16.0));
    let spike = |t: f64| State::new(0.03 * (1.0 - (t - 20.001).abs() / 1e-3).max(0.0), 16.0);
    let inflows = [
        ("a bump", light(|t| (-((t - 21.3) / 0.2).powi(2)).exp()), 0.48 * 0.2 * PI.sqrt()),
        ("undeclared jumps", light(|t| f64::from(t % 7.0 < 0.3)), 0.48 * 0.3 * 9.0),
        ("a spike between breaks", Profile::piecewise(vec![20.0, 20.001, 20.002], spike), 0.48e-3),
        (
            "two ramps",
            Profile::smooth(|t| State::new(0.02 * t / END, 12.0 + 6.0 * t / END)),
            0.02 * END * 8.0,
        ),
    ];
    for (name, state, vehicles) in inflows {
        assert_delivers(name, State::new(0.0, 0.0), 0, &state, vehicles);
    }
}

#[test]
fn a_wave_is_seen_although_every_first_sample_falls_on_a_zero() {
    let wave = Profile::smooth(|t| State::new(0.03 * (PI * t * 2000.0 / END).sin().powi(2), 16.0));
    let run =
        solve(&road(1, State::new(0.0, 0.0), 0, wave), &Settings::new(Preset::Robust, Variant::Godunov, 1));
    assert!((run.passed(0)[0] / (0.24 * END) - 1.0).abs() < 0.005, "{:?}", run.passed(0));
}

#[test]
fn a_queue_leaves_at_the_speed_that_its_exit_allows() {
    // The outflow is v(20 − v) · 0.15/20, as long as that speed is below 10.
    let exit = |speed: fn(f64) -> f64| Profile::smooth(move |t| State::new(0.15, speed(t)));
    let exits = [
        ("a ramp", exit(|t| 9.0 * t / END), 0.0075 * END * (90.0 - 27.0)),
        ("a short green", exit(|t| 8.0 * f64::from((31.0..31.5).contains(&t))), 0.0075 * 96.0 * 0.5),
        ("a wave", exit(|t| 4.0 + 4.0 * (TAU * t / 3.0).sin()), 0.0075 * END * (80.0 - 24.0)),
    ];
    for (name, state, vehicles) in exits {
        assert_delivers(name, State::new(0.15, 0.0), 1, &state, vehicles);
    }
}

#[test]
fn a_state_that_the_steps_resolve_costs_no_step() {
    let steps = |state: Profile| {
        solve(&road(300, State::new(0.03, 16.0), 0, state), &Settings::default()).statistics().steps
    };
    let slow = Profile::smooth(|t| State::new(0.03 - 0.002 * (t / 30.0).sin(), 16.0));
    assert!(steps(slow).abs_diff(steps(Profile::constant(State::new(0.03, 16.0)))) <= 1);
}

#[test]
fn a_state_too_fast_to_follow_is_refused() {
    let noise = Profile::smooth(|t| State::new(0.02 + 0.01 * (1e9 * t).sin(), 16.0));
    let error =
        Simulation::new(&road(5, State::new(0.03, 16.0), 0, noise), &Settings::default()).err().unwrap();
    assert!(error.to_string().contains("left state: it changes too fast"), "{error}");
}
