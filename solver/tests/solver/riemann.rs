use arz_solver::{FirstWave, Model, RiemannSolution, State};
use proptest::prelude::*;

use crate::{models, seeded, states};

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn waves_meet_the_jump_and_entropy_conditions(model in models(), left in states(-12.0), right in states(-12.0)) {
        let solution = RiemannSolution::new(model, left, right);
        let middle = solution.middle();
        match solution.first_wave() {
            FirstWave::Shock { speed } => {
                let (u, f) = ([left, middle].map(|s| model.conserved(s)), [left, middle].map(|s| model.flux(s)));
                for i in 0..3 {
                    let defect = f[1][i] - f[0][i] - speed * (u[1][i] - u[0][i]);
                    prop_assert!(defect.abs() <= 1e-12 * (u[1][i].abs() + middle.rho), "component {i}");
                }
                prop_assert!(model.first_speed(left) >= speed - 1e-12 && speed >= model.first_speed(middle) - 1e-12);
            }
            FirstWave::Rarefaction { from, to } => {
                prop_assert!(from <= to && to <= right.v + 1e-12);
                let xi = 0.5 * (from + to);
                let inside = solution.sample(xi);
                prop_assert!((model.first_speed(inside) - xi).abs() < 1e-12);
                prop_assert!((model.marker(inside) - model.marker(left)).abs() < 1e-12);
            }
            FirstWave::None => prop_assert_eq!(left.v, right.v),
        }
    }

    #[test]
    fn integrals_conserve_and_agree_with_samples(model in models(), left in states(-3.0), right in states(-3.0)) {
        let solution = RiemannSolution::new(model, left, right);
        let (u, f) = ([left, right].map(|s| model.conserved(s)), [left, right].map(|s| model.flux(s)));
        let total = solution.integral(-20.0, 20.0);
        for i in 0..3 {
            prop_assert!((total[i] - 20.0 * (u[0][i] + u[1][i]) - f[0][i] + f[1][i]).abs() < 1e-11);
        }
        if let FirstWave::Rarefaction { from, to } = solution.first_wave() && to - from > 1e-2 {
            let xi = 0.7 * from + 0.3 * to;
            prop_assert!((solution.integral(xi - 1e-5, xi + 1e-5)[0] / 2e-5 / solution.sample(xi).rho - 1.0).abs() < 1e-5);
        }
    }
}

#[test]
fn vacuum_on_either_side_or_between() {
    let (model, cars, nobody) = (Model::new(2.0, 1.0).unwrap(), State::new(0.8, 0.1), State::new(0.0, 0.05));
    let behind = RiemannSolution::new(model, nobody, cars);
    assert_eq!((behind.first_wave(), behind.edges()), (FirstWave::None, vec![0.1]));
    assert_eq!((behind.sample(0.09).rho, behind.sample(0.11).rho), (0.0, 0.8));
    // The fan runs to w = 0.42 whatever the empty side's velocity says.
    let ahead = RiemannSolution::new(model, cars, nobody);
    assert!(ahead.sample(0.41).rho > 0.0 && ahead.sample(0.43).rho == 0.0);
    let apart = RiemannSolution::new(model, cars, State::new(0.5, 0.9));
    assert_eq!((apart.sample(0.6).rho, apart.sample(0.91).rho), (0.0, 0.5));
    assert_eq!(RiemannSolution::new(model, nobody, nobody).integral(-1.0, 1.0), [0.0; 3]);
    let endless = RiemannSolution::new(Model::new(0.0, 1.0).unwrap(), cars, nobody);
    assert!((endless.sample(5.0).rho - 0.8 * (-5.9f64).exp()).abs() < 1e-15);
}

#[test]
fn degenerate_problems_have_no_spurious_waves() {
    let (model, state) = (Model::new(1.0, 1.0).unwrap(), State::new(0.5, 0.2));
    assert!(RiemannSolution::new(model, state, state).edges().is_empty());
    assert_eq!(RiemannSolution::new(model, state, State { c: 1.1, ..state }).edges(), [0.2]);
    let only_shock = RiemannSolution::new(model, state, State::new(0.6, 0.1));
    assert!(matches!(only_shock.edges()[..], [speed] if (speed + 0.4).abs() < 1e-14));
}
