//! Changing the ends of a run between its pieces.

use arz_studies::{Case, Error, Options, Steering, run};

use crate::harness::largest_difference;

#[test]
fn changed_ends_give_what_the_same_pieces_in_a_case_give() {
    for scheme in
        ["scheme.variant=bp-oedg", "scheme.variant=bpdg", "scheme.variant=godunov", "scheme.preset=paper"]
    {
        let case = Case::load("stop-and-go", &["cells=50", "end_time=20", scheme]).unwrap();
        let mut road = Steering::new(&case).unwrap();
        road.advance(10.0, || true).unwrap();
        road.set_end("main", "right", &[("q", 0.6)]).unwrap();
        road.advance(20.0, || true).unwrap();
        let density = |case: &Case| run(case, &Options::default()).unwrap().solution().roads.remove(0).rho;
        let planned = density(&case.with(&["roads.0.right=[{until: 10, q: 1.2}, {q: 0.6}]"]).unwrap());
        let steered = road.solution().roads.remove(0).rho;
        assert!(largest_difference(&steered, &planned) < 1e-4, "{scheme}");
        assert!(largest_difference(&steered, &density(&case)) > 1e-2, "{scheme}");
        assert!(
            (road.simulation().passed(0)[1] - 18.0).abs() < 1e-10 && road.outcome().balance.rho.abs() < 1e-12
        );
    }
}

#[test]
fn a_state_beyond_the_datas_range_keeps_the_bounds() {
    let mut road = Steering::new(&Case::load("shock", &["cells=50"]).unwrap()).unwrap();
    road.set_end("main", "left", &[("rho", 0.1), ("v", 2.0)]).unwrap();
    road.advance(0.2, || true).unwrap();
    assert!(road.outcome().violations.is_empty());
    assert!((road.simulation().passed(0)[0] - 0.04).abs() < 1e-3);
}

#[test]
fn what_cannot_be_done_is_refused() {
    let start = |name: &str, change: &str| Steering::new(&Case::load(name, &[change]).unwrap()).unwrap();
    let mut road = start("shock", "cells=20");
    for (result, reason) in [
        (road.set_end("other", "left", &[]), "road"),
        (road.set_end("main", "top", &[]), "left"),
        (road.set_end("main", "left", &[("q", f64::NAN)]), "NaN"),
        (road.advance(-1.0, || true), "cannot advance"),
        (start("nonlinear-wave", "cells=20").set_end("main", "left", &[("q", 0.1)]), "periodic"),
        (start("shock", "scheme.variant=lagrangian").set_end("main", "left", &[("q", 0.1)]), "lagrangian"),
    ] {
        assert!(
            matches!(&result, Err(Error::BadInput(message)) if message.contains(reason)),
            "{reason}: {result:?}"
        );
    }
}
