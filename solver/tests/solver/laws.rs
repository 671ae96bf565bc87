//! Pressure laws that are formulas, and laws that differ from road to road.

use std::f64::consts::TAU;

use arz_solver::formula::{Formula, Unary};
use arz_solver::{
    Boundary, DataRange, FirstWave, Junction, Model, Preset, Problem, Profile, RiemannSolution, Road, Rule,
    Settings, State, Variant,
};
use proptest::prelude::*;

use crate::{densities, rho, room, seeded, solve};

fn infinite() -> Model {
    Model::from_formula(&(Formula::unary(Unary::Sqrt, rho() / room(1.0)) * 8.0)).unwrap()
}

#[test]
fn a_power_law_as_a_formula_gives_the_built_in_results() {
    let wave =
        Profile::smooth(|x| State::new(0.4 + 0.2 * libm::sin(TAU * x), 0.5 + 0.1 * libm::cos(TAU * x)));
    let mut ring = Road::new("ring", [0.0, 1.0], 40, wave);
    ring.ends = [Boundary::Periodic, Boundary::Periodic];
    let mut largest = 0f64;
    for gamma in [0.0, 0.5, 1.0, 2.0, 3.7] {
        let built_in = Model::new(gamma, 0.9).unwrap();
        let written = if gamma == 0.0 {
            Formula::unary(Unary::Ln, rho()) * 0.9
        } else {
            rho().pow(gamma) * (0.9 / gamma)
        };
        let written = Model::from_formula(&written).unwrap();
        let variants = [
            Variant::BpOedg,
            Variant::NonBpOedg,
            Variant::BpDg,
            Variant::Dg,
            Variant::Godunov,
            Variant::Glimm,
        ];
        for (variant, preset) in
            variants.into_iter().flat_map(|variant| [(variant, Preset::Robust), (variant, Preset::Paper)])
        {
            for degree in 1..=if variant.is_baseline() { 1 } else { 3 } {
                let settings = Settings::new(preset, variant, degree);
                let [a, b] = [built_in, written].map(|model| {
                    densities(&solve(&Problem::new(model, vec![ring.clone()], 0.2), &settings), 0)
                });
                let difference = a.iter().zip(&b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
                assert!(difference < 1e-10, "γ = {gamma}, {variant} {degree}, {preset}: {difference:e}");
                largest = largest.max(difference);
            }
        }
    }
    println!("they differ by {largest:e} at most");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn riemann_solutions_of_a_formula_law_conserve_and_obey_lax(
        [left, right] in [(0.0..0.95, 0.0..20.0), (0.0..0.95, 0.0..20.0)]
    ) {
        let (model, [left, right]) = (infinite(), [left, right].map(|(rho, v)| State::new(rho, v)));
        let solution = RiemannSolution::new(model, left, right);
        let reach = 1.0 + solution.edges().iter().fold(0.0, |most: f64, speed| most.max(speed.abs()));
        let total = solution.integral(-reach, reach);
        for i in 0..2 {
            let due = reach * (model.conserved(left)[i] + model.conserved(right)[i]) + model.flux(left)[i] - model.flux(right)[i];
            prop_assert!((total[i] - due).abs() < 1e-10 * due.abs(), "{} for {due}", total[i]);
        }
        match solution.first_wave() {
            FirstWave::Shock { speed } => prop_assert!(model.first_speed(left) > speed && speed > model.first_speed(solution.middle())),
            FirstWave::Rarefaction { from, to } => {
                let xi = 0.7 * from + 0.3 * to;
                prop_assert!((model.first_speed(solution.sample(xi)) - xi).abs() < 1e-10 * reach);
            }
            FirstWave::None => prop_assert_eq!(left.v, right.v),
        }
    }
}

#[test]
fn a_law_is_refused_only_where_its_traffic_can_break_it() {
    let refusal = |law: &Formula, left: State, right: State| {
        let road = Road::new("main", [0.0, 1.0], 10, Profile::steps(vec![(0.5, left)], right));
        DataRange::of(&Problem::new(Model::from_formula(law).unwrap(), vec![road], 1.0))
            .err()
            .map(|error| error.to_string())
    };
    // (ρp)″ = 2 − 6ρ.
    let (bent, slow) = (rho() - rho().pow(2.0), State::new(0.2, 0.1));
    assert_eq!(refusal(&bent, slow, State::new(0.1, 0.12)), None);
    let message = refusal(&bent, State::new(0.2, 0.17), slow).unwrap();
    assert!(message.contains("rho = 0.33333") && message.contains("convex"), "{message}");
    let message = refusal(&(rho() / room(1.0)), slow, State::new(1.0, 0.0)).unwrap();
    assert!(message.contains("below 1, where the pressure is infinite"), "{message}");
    // Newell's law underflows near vacuum.
    let newell = Formula::unary(Unary::Exp, Formula::from(-0.2) / rho());
    assert_eq!(refusal(&newell, slow, State::new(0.0, 0.0)), None);
    assert!(Model::from_formula(&room(1.0)).unwrap_err().to_string().contains("does not rise"));
}

#[test]
fn a_lower_speed_limit_slows_the_drivers_down() {
    let [fast, slow] = [30.0, 15.0].map(|v_max| Model::with_limits(1.0, v_max, 0.2).unwrap());
    let mut roads = [(0.02, 27.0), (0.0, 0.0)]
        .map(|(rho, v)| Road::new("r", [0.0, 200.0], 20, Profile::constant(State::new(rho, v))));
    roads[1].model = Some(slow);
    let mut problem = Problem::new(fast, roads.to_vec(), 200.0);
    problem.junctions.push(Junction::new("sign", vec![0], vec![1], Rule::HB));
    let run = solve(&problem, &Settings::default());
    // The flow 0.54 at w = 15, on the free branch.
    let (state, due) = (slow.state(run.cell(1, 10).average), 0.1 * (1.0 - 0.28f64.sqrt()));
    assert!((state.rho - due).abs() < 1e-6 && (slow.marker(state) - 15.0).abs() < 1e-6, "{state:?}");
    assert!(run.balance().y < 1e-13);
}
