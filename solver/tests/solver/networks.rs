use arz_solver::{
    Coupling, Junction, Model, Preset, Problem, Profile, Road, Rule, Settings, Simulation, State, Variant,
};

use crate::{densities, mean_distance, solve};

fn network(gamma: f64, roads: &[(f64, usize, State)], junctions: Vec<Junction>, end_time: f64) -> Problem {
    let road = |(index, &(length, cells, state))| {
        Road::new(format!("r{index}"), [0.0, length], cells, Profile::constant(state))
    };
    let mut problem =
        Problem::new(Model::new(gamma, 0.9).unwrap(), (0..).zip(roads).map(road).collect(), end_time);
    problem.junctions = junctions;
    problem
}

fn take_steps(problem: &Problem, settings: &Settings, steps: u64) -> Simulation {
    let mut run = Simulation::new(problem, settings).unwrap();
    run.advance_while(problem.end_time, |run| run.statistics().steps < steps).unwrap();
    assert_eq!(run.statistics().steps, steps);
    run
}

#[test]
fn a_closed_network_with_a_nearly_empty_road_conserves() {
    for &rule in Rule::ALL {
        for gamma in [0.0, 1.0, 2.0] {
            let roads = [
                (1.0, 20, State::new(0.6, 0.3)),
                (0.7, 11, State::new(1e-10, 0.6)),
                (1.3, 17, State::new(0.3, 0.5)),
            ];
            let junctions = vec![
                Junction::new("A", vec![0], vec![1, 2], rule),
                Junction::new("B", vec![1, 2], vec![0], rule),
            ];
            let run = take_steps(&network(gamma, &roads, junctions, 1e3), &Settings::default(), 10_000);
            let balance = run.balance();
            println!("{} γ = {gamma}: {balance:?}", rule.name());
            assert!(balance.rho < 1e-12 && balance.y < 1e-12, "{balance:?}");
            assert_eq!(run.violations(), []);
        }
    }
}

#[test]
fn a_cut_road_agrees_with_the_uncut_one() {
    // A shock, a fan and a contact, each of which passes x = 0.5.
    let waves = [
        (0.3, State::new(0.1, 0.91), State::new(0.4, 0.64)),
        (0.55, State::new(0.95, 0.1), State::new(0.65, 0.37)),
        (0.3, State { rho: 0.2, v: 0.5, c: 1.1 }, State::new(0.6, 0.5)),
    ];
    for (jump, left, right) in waves {
        let (model, profile) = (Model::new(1.0, 0.9).unwrap(), Profile::steps(vec![(jump, left)], right));
        let whole = Problem::new(model, vec![Road::new("whole", [0.0, 1.0], 200, profile.clone())], 0.6);
        let uncut = solve(&whole, &Settings::default());
        let exact = arz_solver::RiemannSolution::new(model, left, right);
        let average =
            |x: f64| exact.integral((x - 0.0025 - jump) / 0.6, (x + 0.0025 - jump) / 0.6)[0] * 0.6 / 0.005;
        let error = mean_distance(
            &densities(&uncut, 0),
            &uncut.cells(0).map(|cell| average(cell.x)).collect::<Vec<_>>(),
        );
        for &rule in Rule::ALL {
            let halves =
                [[0.0, 0.5], [0.5, 1.0]].map(|domain| Road::new("half", domain, 100, profile.clone()));
            let mut problem = Problem::new(model, halves.to_vec(), 0.6);
            problem.junctions.push(Junction::new("cut", vec![0], vec![1], rule));
            let cut = solve(&problem, &Settings::default());
            let distance =
                mean_distance(&[densities(&cut, 0), densities(&cut, 1)].concat(), &densities(&uncut, 0));
            println!("{}: {distance:e} apart, against an error of {error:e}", rule.name());
            assert!(distance < error, "{distance} against {error}");
        }
    }
}

#[test]
fn awkward_junctions_conserve_with_every_scheme() {
    let (cars, empty, jam) = (State::new(0.3, 0.5), State::new(1e-12, 0.5), State::new(0.9, 0.0));
    for (&rule, gamma) in Rule::ALL.iter().flat_map(|rule| [(rule, 0.0), (rule, 2.0)]) {
        let mut no_turn = Junction::new("A", vec![0], vec![1, 2], rule);
        no_turn.turning = vec![vec![1.0, 0.0]];
        let merge = Junction::new("A", vec![0, 1], vec![2], rule);
        let cases = [
            ([cars; 3], no_turn),
            ([empty, empty, cars], merge.clone()),
            ([cars, cars, jam], merge),
            ([cars; 3], Junction::new("A", vec![0, 1], vec![1, 2], rule)),
        ];
        for (states, junction) in cases {
            let roads = [(1.0, 8, states[0]), (0.2, 1, states[1]), (1.0, 9, states[2])];
            let problem = network(gamma, &roads, vec![junction], 1e4);
            for (variant, degree) in
                [(Variant::BpOedg, 2), (Variant::BpOedg, 4), (Variant::BpDg, 1), (Variant::Godunov, 1)]
            {
                let run = take_steps(&problem, &Settings::new(Preset::Robust, variant, degree), 3000);
                assert!(
                    run.balance().rho < 1e-12 && run.balance().y < 1e-12,
                    "{variant}: {:?}",
                    run.balance()
                );
            }
        }
    }
}

#[test]
fn outside_states_in_the_flux_lose_vehicles() {
    let roads =
        [(1.0, 30, State::new(0.5, 0.4)), (1.0, 30, State::new(0.7, 0.6)), (1.0, 30, State::new(0.3, 0.5))];
    let problem = network(2.0, &roads, vec![Junction::new("A", vec![0, 1], vec![2], Rule::HB)], 0.3);
    let mut settings = Settings::default();
    assert!(solve(&problem, &settings).balance().rho < 1e-14);
    settings.coupling = Coupling::Ghost;
    assert!(solve(&problem, &settings).balance().rho > 1e-5);
}

#[test]
fn a_very_short_road_is_named_as_limiting_the_step() {
    let cars = State::new(0.3, 0.5);
    let junctions =
        vec![Junction::new("A", vec![0], vec![1], Rule::HB), Junction::new("B", vec![1], vec![2], Rule::HB)];
    let run = take_steps(
        &network(1.0, &[(1.0, 5, cars), (1e-3, 1, cars), (1.0, 5, cars)], junctions, 1.0),
        &Settings::default(),
        50,
    );
    assert_eq!(run.statistics().shortest_step.unwrap().1, 1);
    assert!((densities(&run, 1)[0] - 0.3).abs() < 1e-13);
}

#[test]
fn an_empty_road_with_priority_is_reported_as_blocking() {
    let roads =
        [(1.0, 5, State::new(0.3, 0.5)), (1.0, 5, State::new(1e-10, 0.5)), (1.0, 5, State::new(0.3, 0.5))];
    let blocked = |rule| {
        let problem = network(1.0, &roads, vec![Junction::new("A", vec![0, 1], vec![2], rule)], 0.1);
        solve(&problem, &Settings::default()).statistics().blockage.map(|blockage| blockage.road)
    };
    assert_eq!((blocked(Rule::GHMW), blocked(Rule::HB)), (Some(1), None));
}
