use insta::assert_snapshot;

use crate::harness::{Sandbox, column};

#[test]
fn all_examples_finish_in_bounds_in_both_presets() {
    let (sandbox, mut listing) = (Sandbox::new(), String::new());
    for example in ["5.5", "5.6 --set model.gamma=0", "5.6", "5.7-hb", "5.7-ghmw", "5.8", "5.9", "5.10"] {
        for preset in ["paper", "robust"] {
            sandbox.ok(&format!(
                "compare example-{example} --preset {preset} --variants bp-oedg --reference exact"
            ));
            let row = &sandbox.rows("out/comparison.csv")[0];
            assert_eq!((row.text("status"), row.text("violations")), ("ok", "0"), "{example}");
            let defect = row.number("balance_rho");
            assert_eq!(defect < 1e-12, preset == "robust", "{example}: only the junction flux conserves");
            let (variation, defect) =
                (row.number("total_variation"), if defect < 1e-12 { 0.0 } else { defect });
            listing += &format!(
                "{example} {preset}: variation {variation:.5}, defect {defect:.2e}, {} steps\n",
                row.text("steps")
            );
        }
    }
    assert_snapshot!(listing);
}

#[test]
fn example_5_7_converges_to_the_exact_junction_solution() {
    let sandbox = Sandbox::new();
    for (rule, variant) in [("hb", "bp-oedg"), ("ghmw", "bp-oedg"), ("ghmw", "godunov"), ("hb", "glimm")] {
        sandbox
            .ok(&format!("converge example-5.7-{rule} --variant {variant} --cells 40,320"))
            .says(&["exact junction solution"]);
        assert!(sandbox.rows("out/convergence.csv")[1].number("order_l1_rho") > 0.45, "{rule}, {variant}");
    }
}

#[test]
fn no_exact_solution_is_claimed_where_the_rule_does_not_reproduce_itself() {
    let sandbox = Sandbox::new();
    // Road 2 is free and must queue, which raises its demand to its capacity.
    sandbox
        .ok("run example-5.7-hb --cells 10 --set 'roads.2.initial={rho: 1, w: 6}'")
        .says(&["finer run", "does not reproduce"]);
}

#[test]
fn the_vehicles_through_a_junction_are_counted_by_road() {
    let sandbox = Sandbox::new();
    sandbox.ok("run example-5.5 --cells 50 --set 'junctions.A.turning={1: {2: 0.25, 3: 0.75}}'");
    let rows = sandbox.rows("out/junctions.csv");
    assert_eq!(
        rows.iter().map(|row| (row.text("from"), row.text("to"))).collect::<Vec<_>>(),
        [("1", "2"), ("1", "3")]
    );
    // The flow is 0.09 throughout.
    assert!(
        crate::harness::largest_difference(
            &column(&rows, "vehicles"),
            &[0.09 * 0.25 * 0.25, 0.09 * 0.25 * 0.75]
        ) < 1e-14
    );
}

#[test]
fn the_summary_names_the_limiting_road_and_a_blocking_one() {
    let sandbox = Sandbox::new();
    sandbox.ok("run example-5.7-ghmw --cells 4 --set end_time=1e-3 --set roads.3.domain=[0,0.001] --set 'roads.2.initial={rho: 0, v: 1}'")
        .says(&["road `2` is empty", "junction `A`"]);
    assert_eq!(sandbox.summary()["limiting_road"], "3");
}

#[test]
fn a_faulty_network_is_refused_by_junction_and_road() {
    let sandbox = Sandbox::new();
    let refusals: [(&str, &[&str]); 11] = [
        ("junctions.A.turning={2: {1: 0.6, 3: 0.3}}", &["junction `A`", "road `2`", "sum to 0.9"]),
        ("junctions.A.turning={2: {1: 1.5, 3: -0.5}}", &["junction `A`", "road `3`", "-0.5"]),
        ("junctions.A.turning={2: {5: 1}}", &["junction `A`", "road `5`", "outgoing"]),
        ("junctions.B.priority={3: 0.5, 6: 0.6}", &["junction `B`", "`3`, `6`", "sum to 1.1"]),
        ("junctions.B.priority={3: 1}", &["junction `B`", "road `6`"]),
        ("junctions.C.incoming=[9]", &["junction `C`", "unknown road `9`"]),
        ("junctions.C.incoming=[5, 5]", &["junction `C`", "road `5`", "twice"]),
        ("junctions.C.incoming=[3]", &["junction `C`", "road `3`", "junction `B`"]),
        ("roads.5.right={rho: 0.1, v: 1}", &["junction `C`", "road `5`", "prescribed"]),
        ("junctions.C.rule=ghwm", &["junction `C`", "did you mean `ghmw`"]),
        ("roads.7.id=6", &["two roads are named `6`"]),
    ];
    for (change, phrases) in refusals {
        sandbox.refuses(&format!("run example-5.9 --set '{change}'"), phrases);
    }
}
