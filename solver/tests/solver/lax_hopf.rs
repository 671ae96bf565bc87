//! The Lax–Hopf solution, against Riemann solutions, conservation, and itself.

use arz_solver::formula::{Formula, Unary};
use arz_solver::{
    Boundary, DataRange, ExactProfile, GAUSS_RULE, LaxHopf, Model, Problem, Profile, RiemannSolution, Road,
    State,
};
use proptest::prelude::*;

use crate::{models, rho, room, seeded, states};

pub fn carry(model: Model, initial: Profile, is_ring: bool, time: f64) -> ExactProfile {
    let mut road = Road::new("main", [0.0, 1.0], 1, initial);
    if is_ring {
        road.ends = [Boundary::Periodic, Boundary::Periodic];
    }
    let data = DataRange::of(&Problem::new(model, vec![road.clone()], time)).unwrap();
    LaxHopf::new(model, &road, &data, [None; 2], 100_000_000).unwrap().solve(time, [0.0, 1.0]).unwrap()
}

/// The integral over the road, which is cut at these places too.
pub fn integral(mut cuts: Vec<f64>, of: impl Fn(f64) -> f64) -> f64 {
    cuts.extend((0..=200).map(|i| f64::from(i) / 200.0));
    cuts.retain(|x| (0.0..=1.0).contains(x));
    cuts.sort_by(f64::total_cmp);
    let part = |&[a, b]: &[f64; 2]| {
        GAUSS_RULE
            .iter()
            .map(|(xi, weight)| 0.5 * (b - a) * weight * of(0.5 * (a + b + (b - a) * xi)))
            .sum::<f64>()
    };
    cuts.array_windows().map(part).sum()
}

/// A law, with states that suit it: some are empty, some nearly so, and some share their velocity.
pub fn traffic<const N: usize>() -> impl Strategy<Value = (Model, [State; N])> {
    let written = [rho() + rho().pow(2.0), Formula::unary(Unary::Sqrt, rho() / room(1.1)) * 0.4];
    let written = prop::sample::select(written.map(|law| Model::from_formula(&law).unwrap()).to_vec());
    let state = || {
        (states(-12.0), 0..10).prop_map(|(state, kind)| match kind {
            0 => State { rho: 0.0, ..state },
            1 => State { v: 0.0, ..state },
            2 | 3 => State { v: 0.5, ..state },
            _ => state,
        })
    };
    (prop_oneof![5 => models(), 1 => written], std::array::from_fn(|_| state())).prop_map(
        |(model, states): (Model, [State; N])| {
            (model, states.map(|state| if model.is_formula() { State { c: 1.0, ..state } } else { state }))
        },
    )
}

pub fn pieces<const N: usize>(mut places: [f64; N], states: [State; N]) -> Profile {
    places.sort_by(f64::total_cmp);
    Profile::steps(places.into_iter().zip(states).skip(1).collect(), states[0])
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn it_is_the_riemann_solution_of_two_states((model, [left, right]) in traffic(), time in 0.01..1.0) {
        let (solution, exact) = (carry(model, Profile::steps(vec![(0.4, left)], right), false, time), RiemannSolution::new(model, left, right));
        let cuts = [solution.knots(), exact.edges().iter().map(|speed| 0.4 + speed * time).collect()].concat();
        let pair = |x: f64| [solution.state(x), exact.sample((x - 0.4) / time)];
        let errors = [0, 1, 2].map(|i| integral(cuts.clone(), |x| (model.conserved(pair(x)[0])[i] - model.conserved(pair(x)[1])[i]).abs()));
        let size = integral(cuts.clone(), |x| pair(x)[1].rho).max(left.rho).max(right.rho).max(1e-3);
        prop_assert!(errors[0] <= 1e-10 * size && errors[1] <= 1e-8 * size && errors[2] <= 1e-9 * size, "{errors:?}");
        // Light traffic has its velocity too.
        let miss = integral(cuts, |x| if pair(x)[1].rho > 1e-30 { (pair(x)[0].v - pair(x)[1].v).abs().min(1.0) } else { 0.0 });
        prop_assert!(miss < 1e-8, "{miss}");
    }

    #[test]
    fn it_conserves_on_a_ring((model, states) in traffic::<6>(), places in prop::array::uniform6(0.0..1.0), time in 0.01..3.0) {
        let initial = pieces(places, states);
        let solution = carry(model, initial.clone(), true, time);
        for i in 0..3 {
            let due = integral(places.to_vec(), |x| model.conserved(initial.at(x))[i]);
            let found = integral(solution.knots(), |x| model.conserved(solution.state(x))[i]);
            prop_assert!((found - due).abs() < [1e-10, 1e-8, 1e-9][i], "component {i}: {found} for {due}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    /// The second half starts from shocks, fans, kinks and the edges of vacuum, as a formula with no breaks.
    #[test]
    fn two_halves_of_the_time_make_the_whole(
        (model, states) in traffic::<3>(), places in prop::array::uniform3(0.0..1.0), time in 0.01..0.5, bump in 0.0..0.3
    ) {
        let steps = pieces(places, states.map(|state| State { rho: 0.05 + 0.7 * state.rho, ..state }));
        let initial = Profile::piecewise(places.to_vec(), move |x| {
            let (state, wave) = (steps.at(x), 1.0 + bump * libm::sin(9.0 * x));
            State { rho: state.rho * wave, v: (state.v + 0.1) / wave, c: state.c }
        });
        let (half, whole) = (carry(model, initial.clone(), true, time), carry(model, initial, true, 2.0 * time));
        let middle = Profile::smooth(move |x| if half.state(x).rho > 0.0 { half.state(x) } else { State::new(0.0, 0.0) });
        let twice = carry(model, middle, true, time);
        let error = integral([whole.knots(), twice.knots()].concat(), |x| (whole.state(x).rho - twice.state(x).rho).abs());
        prop_assert!(error < 1e-8, "{error}");
    }
}

/// At x = 0 such a formula gives densities down to the least double.
#[test]
fn data_that_rise_from_vacuum_are_carried_along() {
    for gamma in [1.0, 2.0] {
        let hump = |x: f64| (2.0 * x * (1.0 - x)).max(0.0);
        let solution = carry(
            Model::new(gamma, 1.0).unwrap(),
            Profile::smooth(move |x| State::new(hump(x), 0.5)),
            false,
            0.3,
        );
        let error = integral(solution.knots(), |x| (solution.state(x).rho - hump(x - 0.15)).abs());
        assert!(error < 1e-10, "{error}");
    }
}
