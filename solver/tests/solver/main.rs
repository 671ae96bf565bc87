//! The solver through its public interface.

mod boundaries;
mod bounds;
mod conditions;
mod junctions;
mod lagrangian;
mod laws;
mod lax_hopf;
mod mixtures;
mod networks;
mod relaxation;
mod riemann;
mod roads;
mod theory;
mod traffic;

use arz_solver::formula::{Formula, Variable};
use arz_solver::{DataRange, Model, Problem, Settings, Simulation, State};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2409),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

fn models() -> impl Strategy<Value = Model> {
    let gammas = prop::sample::select(vec![0.0, 0.5, 1.0, 2.0, 3.7]);
    (gammas, 0.3..1.5, prop::sample::select(vec![0.0, 0.0, 1.5])).prop_map(|(gamma, v_ref, more)| {
        Model::new(gamma, v_ref).unwrap().with_kappa(gamma + 1.0 + more).unwrap()
    })
}

/// States whose density is as often moderate as spread over the decades down to 10^`lowest`.
fn states(lowest: f64) -> impl Strategy<Value = State> {
    let rho = prop_oneof![0.05..1.0, (lowest..0.0).prop_map(|power| 10f64.powf(power))];
    (rho, 0.0..1.0, prop_oneof![Just(1.0), 0.8..1.25]).prop_map(|(rho, v, c)| State { rho, v, c })
}

fn rho() -> Formula {
    Variable::Rho.into()
}

/// `top` − ρ.
fn room(top: f64) -> Formula {
    Formula::from(top) - rho()
}

fn solve(problem: &Problem, settings: &Settings) -> Simulation {
    let mut run = Simulation::new(problem, settings).unwrap();
    run.advance_to(problem.end_time).unwrap_or_else(|breakdown| panic!("{breakdown} with {settings:?}"));
    run
}

/// Positive density, and averages within 1e-8 V of the data's own bounds.
fn assert_in_bounds(run: &Simulation) {
    let DataRange { v, w, c, speed_scale, .. } = *run.data();
    let slack = 1e-8 * speed_scale;
    for cell in run.cells(0) {
        let (state, marker) = (run.problem().model.state(cell.average), cell.average[1] / cell.average[0]);
        assert!(state.rho > 0.0 && state.v >= v[0] - slack, "{state:?} at {}", cell.x);
        assert!((w[0] - slack..=w[1] + slack).contains(&marker), "w = {marker} at {}", cell.x);
        assert!((c[0] - 1e-8..=c[1] + 1e-8).contains(&state.c), "c = {} at {}", state.c, cell.x);
    }
}

fn densities(run: &Simulation, road: usize) -> Vec<f64> {
    run.cells(road).map(|cell| cell.average[0]).collect()
}

fn mean_distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>() / a.len() as f64
}
