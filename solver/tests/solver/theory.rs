use arz_solver::theory::{alpha_max, generalised_splitting, gql_form};
use proptest::prelude::*;

use crate::{models, seeded, states};

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn theorem_2_6_the_generalised_splitting_stays_in_the_domain(
        model in models(), a in states(-6.0), b in states(-6.0), excess in 1.0..3.0
    ) {
        let u = generalised_splitting(&model, a, b, excess * alpha_max(&model, a, b));
        let (state, w) = (model.state(u), [a, b].map(|s| model.marker(s)));
        prop_assert!(state.rho > 0.0 && state.v >= a.v.min(b.v) - 1e-12);
        prop_assert!((w[0].min(w[1]) - 1e-12..=w[0].max(w[1]) + 1e-12).contains(&(u[1] / u[0])));
        prop_assert!((a.c.min(b.c) - 1e-12..=a.c.max(b.c) + 1e-12).contains(&state.c));
    }

    #[test]
    fn the_gql_form_is_smallest_at_the_state_itself(model in models(), state in states(-6.0), star in states(-6.0)) {
        let form = |star| gql_form(&model, model.conserved(state), star, 0.25);
        prop_assert!((form(state) - state.rho * (state.v - 0.25)).abs() < 1e-13);
        prop_assert!(form(star) >= form(state) - 1e-13);
    }
}
