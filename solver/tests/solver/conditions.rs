//! Flows, demands, velocities and densities at the ends, and limits at junctions.

use arz_solver::{
    Boundary, Condition, Junction, Model, Preset, Problem, Profile, Road, Rule, Settings, Simulation, State,
    Variant,
};

use crate::solve;

/// With p = ρ and w = 1, the capacity is 1/4.
fn road(rho: f64) -> Road {
    Road::new("main", [0.0, 1.0], 40, Profile::constant(State::new(rho, 1.0 - rho)))
}

fn timed(pieces: &[(f64, Condition)], last: Condition) -> Boundary {
    Boundary::Controlled(Profile::steps(pieces.to_vec(), last))
}

/// The same problem by a DG scheme and by a baseline.
fn runs(roads: Vec<Road>, junctions: &[Junction], end_time: f64) -> [Simulation; 2] {
    let mut problem = Problem::new(Model::new(1.0, 1.0).unwrap(), roads, end_time);
    problem.junctions = junctions.to_vec();
    [Variant::BpOedg, Variant::Godunov]
        .map(|variant| solve(&problem, &Settings::new(Preset::Robust, variant, 2)))
}

fn with_end(rho: f64, side: usize, end: Boundary, end_time: f64) -> [Simulation; 2] {
    let mut road = road(rho);
    road.ends[side] = end;
    runs(vec![road], &[], end_time)
}

#[track_caller]
fn near(found: f64, due: f64, tolerance: f64) {
    assert!((found - due).abs() <= tolerance, "{found} for {due}");
}

#[test]
fn a_right_end_lets_out_what_its_condition_allows() {
    let table = [
        (0.3, Condition::Outflow(0.1), 0.1),
        (0.3, Condition::Outflow(0.24), 0.21),
        (0.8, Condition::Outflow(9.0), 0.25),
        (0.3, Condition::Outflow(0.0), 0.0),
        (0.7, Condition::Velocity(0.1), 0.09),
        (0.7, Condition::Velocity(0.9), 0.25),
        (0.7, Condition::Density(0.8), 0.16),
        (0.7, Condition::Density(1.5), 0.0),
    ];
    for (rho, condition, flow) in table {
        // A queue that leaves at capacity does so through a fan, which the mesh resolves only roughly.
        let tolerance = if flow == 0.25 { 1e-4 } else { 1e-7 };
        with_end(rho, 1, timed(&[], condition), 0.5)
            .iter()
            .for_each(|run| near(run.passed(0)[1], 0.5 * flow, tolerance));
    }
}

#[test]
fn an_imposed_flow_enters_at_the_speed_that_it_finds() {
    for run in with_end(0.7, 0, timed(&[], Condition::Inflow(0.15)), 1.0) {
        near(run.passed(0)[0], 0.15, 1e-13);
        // Behind a contact, whose smearing leaves small waves.
        near(run.cell(0, 1).average[0], 0.5, 0.01);
        assert_eq!((run.entrance(0).turned_away, run.entrance(0).uncongested), (0.0, None));
    }
    for run in with_end(0.1, 0, timed(&[(0.25, Condition::Free)], Condition::Inflow(0.15)), 0.5) {
        assert_eq!(run.entrance(0).uncongested, Some(0.25));
    }
    // At v = 0.1, a jam's density carries 0.1.
    for run in with_end(0.9, 0, timed(&[], Condition::Inflow(0.3)), 0.5) {
        near(run.entrance(0).turned_away, 0.1, 2e-3);
        near(run.entrance(0).turned_away + run.passed(0)[0], 0.15, 1e-13);
    }
}

#[test]
fn a_demand_queues_and_then_enters_at_capacity() {
    let demand = |flow| Condition::Demand { flow, w: 1.0, c: 1.0 };
    for (time, queue) in [(1.0, 0.15), (1.5, 0.075), (3.0, 0.0)] {
        for run in with_end(0.1, 0, timed(&[(1.0, demand(0.4))], demand(0.1)), time) {
            near(run.entrance(0).queue, queue, 1e-4 * queue);
            near(run.entrance(0).queue + run.passed(0)[0], 0.3 + 0.1 * time, 1e-13);
        }
    }
}

#[test]
fn a_road_at_red_sends_nothing_and_holds_nobody_up() {
    for &rule in Rule::ALL {
        let mut roads = vec![road(0.2), road(0.2), road(0.1)];
        roads[1].ends[1] = timed(&[(0.5, Condition::Outflow(0.0))], Condition::Outflow(0.05));
        let merge = [Junction::new("merge", vec![0, 1], vec![2], rule)];
        for run in runs(roads.clone(), &merge, 0.5) {
            assert_eq!(run.passed(1)[1], 0.0);
            near(run.passed(0)[1], 0.08, 1e-9);
        }
        runs(roads, &merge, 1.0).iter().for_each(|run| near(run.passed(1)[1], 0.025, 1e-9));
    }
}
