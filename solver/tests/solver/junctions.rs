use arz_solver::{Junction, Model, RiemannSolution, Rule, State};
use proptest::prelude::*;

use crate::{models, seeded, states};

fn with_markers(model: &Model, states: &[(f64, f64)]) -> Vec<State> {
    states.iter().map(|&(rho, w)| State::new(rho, w - model.pressure(rho, 1.0))).collect()
}

fn assert_close(found: &[f64], expected: &[f64]) {
    for (a, b) in found.iter().zip(expected) {
        assert!((a - b).abs() <= 1e-8 * b.abs().max(1.0), "{found:?} is not {expected:?}");
    }
}

#[test]
fn the_merge_of_example_5_7() {
    // Both inflows, W, C, and the outside densities: outgoing first.
    let table = [
        (1.0, 1.0, Rule::HB, [5.44, 21.76, 10.8, 1.0, 6.8, 4.88679623, 9.77359245]),
        (1.0, 1.0, Rule::GHMW, [80.0 / 9.0, 80.0 / 9.0, 9.0, 1.125, 40.0 / 9.0, 10.0 / 3.0, 11.2068331]),
        (2.0, 0.5, Rule::HB, [6.08822291, 17.2200948, 10.4327768, 1.0, 4.66166354, 4.27884799, 6.05120486]),
        (2.0, 0.5, Rule::GHMW, [9.56585247, 9.56585247, 9.0, 1.09283009, 3.82634099, 3.69314995, 6.48868693]),
    ];
    for (gamma, v_ref, rule, expected) in table {
        let model = Model::new(gamma, v_ref).unwrap();
        let states = with_markers(&model, &[(4.0, 6.0), (6.0, 12.0), (2.0, 6.0)]);
        let [a, b, out] = Junction::new("A", vec![0, 1], vec![2], rule).solve(&model, &states)[..] else {
            panic!()
        };
        let label = out.outside.c.powf(gamma + 1.0);
        assert_close(
            &[a.flow, b.flow, out.w, label, out.outside.rho, a.outside.rho, b.outside.rho],
            &expected,
        );
    }
}

#[test]
fn two_in_and_two_out() {
    let model = Model::new(1.0, 1.0).unwrap();
    let states = with_markers(&model, &[(4.0, 6.0), (6.0, 12.0), (2.0, 6.0), (5.0, 6.0)]);
    for (rule, expected) in
        [(Rule::HB, [3.82716049, 15.30864198, 8.80246914, 31.0 / 3.0]), (Rule::GHMW, [9.0, 9.0, 9.9, 8.1])]
    {
        let mut junction = Junction::new("A", vec![0, 1], vec![2, 3], rule);
        junction.turning = vec![vec![0.7, 0.3], vec![0.4, 0.6]];
        assert_close(&junction.solve(&model, &states).iter().map(|p| p.flow).collect::<Vec<_>>(), &expected);
    }
}

#[test]
fn the_diverge_of_example_5_5() {
    let model = Model::new(1.0, 1.0).unwrap();
    let passages = Junction::new("A", vec![0], vec![1, 2], Rule::GHMW)
        .solve(&model, &with_markers(&model, &[(0.1, 1.0); 3]));
    assert_close(
        &[passages[0].flow, passages[1].outside.rho, passages[2].outside.rho],
        &[0.09, 0.0472307431, 0.0472307431],
    );
}

#[test]
fn empty_roads_and_a_jammed_exit_give_no_flow() {
    for (gamma, &rule) in
        [0.0, 2.0].into_iter().flat_map(|gamma| Rule::ALL.iter().map(move |rule| (gamma, rule)))
    {
        let (model, junction) =
            (Model::new(gamma, 1.0).unwrap(), Junction::new("A", vec![0, 1], vec![2], rule));
        let (empty, cars) = (State::new(0.0, 0.5), State::new(0.3, 0.5));
        for states in [[empty, empty, cars], [cars, cars, State::new(0.9, 0.0)]] {
            for passage in junction.solve(&model, &states) {
                assert!(
                    passage.flow == 0.0 && passage.outside.rho.is_finite() && passage.outside.v.is_finite()
                );
            }
        }
    }
}

fn shares(count: usize) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(prop_oneof![1 => Just(0.0), 4 => 0.01..1.0], count)
        .prop_filter("some share is positive", |shares| shares.iter().sum::<f64>() > 0.0)
        .prop_map(|shares| shares.iter().map(|share| share / shares.iter().sum::<f64>()).collect())
}

fn junctions() -> impl Strategy<Value = (Junction, Vec<State>)> {
    (1usize..4, 1usize..4, prop::sample::select(Rule::ALL)).prop_flat_map(|(ins, outs, rule)| {
        let numbers = (
            shares(ins),
            prop::collection::vec(shares(outs), ins),
            prop::collection::vec(states(-8.0), ins + outs),
        );
        numbers.prop_map(move |(priority, turning, states)| {
            let mut junction = Junction::new("A", (0..ins).collect(), (ins..ins + outs).collect(), rule);
            (junction.priority, junction.turning) = (priority, turning);
            (junction, states)
        })
    })
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_junction_conserves_and_respects_demand_supply_and_shares(model in models(), (junction, states) in junctions()) {
        let passages = junction.solve(&model, &states);
        let (inflows, outflows) = passages.split_at(junction.incoming.len());
        let total: f64 = inflows.iter().map(|p| p.flow).sum();
        for (j, out) in outflows.iter().enumerate() {
            let parts = inflows.iter().zip(&junction.turning).map(|(p, row)| (row[j] * p.flow, p.w));
            prop_assert!((parts.clone().map(|(q, _)| q).sum::<f64>() - out.flow).abs() <= 1e-14 * total);
            prop_assert!((parts.map(|(q, w)| q * w).sum::<f64>() - out.flow * out.w).abs() <= 1e-13 * total);
        }
        // A flow is within demand or supply exactly when the road's own Riemann problem carries it.
        for (index, (passage, &state)) in passages.iter().zip(&states).enumerate() {
            let (left, right) = if index < inflows.len() { (state, passage.outside) } else { (passage.outside, state) };
            let carried = model.flux(RiemannSolution::new(model, left, right).sample(0.0))[0];
            prop_assert!(passage.flow >= 0.0 && (carried - passage.flow).abs() <= 1e-9 * total + 1e-15, "road {index}: {carried} {passage:?}");
        }
    }
}
