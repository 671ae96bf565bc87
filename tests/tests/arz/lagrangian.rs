//! The variant whose cells move with the traffic, from the command line.

use crate::harness::{Sandbox, column};

const VARIANT: &str = "--variant lagrangian";

#[test]
fn its_errors_are_as_small_as_they_were_designed_to_be() {
    let sandbox = Sandbox::new();
    let table = [
        ("platoons", [2.2e-3, 5.5e-4]),
        ("convoy", [2.2e-3, 4.8e-4]),
        ("ripples", [6.5e-4, 8.7e-5]),
        ("example-5.3-t3 --set model.gamma=0", [9.2e-4, 2.3e-4]),
        ("example-5.2 --set model.v_ref=1", [5.5e-4, 1.4e-4]),
        ("breaking-wave", [4.1e-4, 1.5e-4]),
    ];
    for (case, known) in table {
        sandbox.ok(&format!("converge {case} --cells 100,400 {VARIANT}"));
        let rows = sandbox.rows("out/convergence.csv");
        let errors = column(&rows, "l1_averages_rho");
        println!("{case}: {errors:?}, {:?}", column(&rows, "l1_rho"));
        assert!(errors[0] <= 1.5 * known[0] && errors[1] <= 1.5 * known[1], "{case}: {errors:?}");
        assert_eq!(column(&rows, "violations"), [0.0; 2]);
        assert!(!case.contains("t3") || (0.95..1.05).contains(&rows[1].number("order_l1_rho")));
    }
}

#[test]
fn it_has_its_order_on_the_smooth_wave() {
    let sandbox = Sandbox::new();
    for (degree, cells, least) in [(1, 80, 1.8), (2, 80, 2.7), (3, 40, 3.5), (4, 20, 3.7), (5, 20, 3.7)] {
        sandbox.ok(&format!(
            "converge nonlinear-wave --degree {degree} --cells {cells},{} {VARIANT}",
            2 * cells
        ));
        let order = sandbox.rows("out/convergence.csv")[1].number("order_l1_rho");
        println!("degree {degree}: {order}");
        assert!(order >= least, "degree {degree}: {order}");
    }
}

#[test]
fn the_standing_queue_stands_and_its_shock_runs_back() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run standing-queue {VARIANT}"));
    let rows = sandbox.solution();
    let shock = rows.iter().find(|row| row.number("rho") > 0.85).unwrap().number("x");
    assert!((shock - 0.451).abs() < 0.002, "{shock}");
    assert!(
        rows.iter().filter(|row| row.number("x") > 0.5).all(|row| (row.number("rho") - 0.1).abs() < 1e-13)
    );
}

#[test]
fn its_rows_tile_the_road_and_a_gap_is_one_of_them() {
    let sandbox = Sandbox::new();
    let initial =
        "{until: 0.3, rho: 0.5, v: 0.2}, {until: 0.5, rho: 0, v: 0}, {rho: \"0.4 + 0.2*x\", v: 0.9}";
    let road = format!("{{domain: [0, 1], cells: 50, initial: [{initial}]}}");
    sandbox.write(
        "gap.yaml",
        format!("model: {{gamma: 1, v_ref: 1}}\nend_time: 0.2\nprobes: [{{x: 0.55}}]\nroads: [{road}]"),
    );
    let reply = sandbox.arz("run gap.yaml --variant lagrangian --out out").exits(0);
    assert!(!reply.err.contains("lifted") && sandbox.read("out/trajectories.svg").contains("polyline"));
    let (rows, mut face) = (sandbox.solution(), 0.0);
    for row in &rows {
        assert!((row.number("x") - 0.5 * row.number("dx") - face).abs() < 1e-12);
        face += row.number("dx");
    }
    let gap: Vec<_> = rows.iter().filter(|row| row.number("rho") == 0.0).collect();
    assert!(gap.len() == 1 && (gap[0].number("x") - 0.56).abs() < 1e-12 && (face - 1.0).abs() < 1e-12);
    let probed = column(&sandbox.rows("out/probes.csv"), "rho");
    assert!((probed[0] - 0.51).abs() < 1e-12 && probed[probed.len() - 1] == 0.0);
    // Its own file is a solution to verify, and one to start from.
    sandbox.write("mine.csv", sandbox.read("out/solution.csv"));
    sandbox.ok("verify gap.yaml mine.csv");
    sandbox.ok(&format!("run gap.yaml {VARIANT} --set 'roads.0.initial={{file: mine.csv}}'"));
    assert!(sandbox.figure("/errors/rho/l1") < 0.01);
}

#[test]
fn what_it_cannot_solve_is_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    let table = [
        ("run example-5.5", "junction"),
        ("converge relaxing-wave", "relaxation"),
        ("run manufactured", "manufactured sources"),
        ("run case.yaml --set 'roads.0.left={rho: 0.5, v: 0.1}'", "prescribed left end"),
        ("run case.yaml --set 'roads.0.right={q: 0.1}'", "prescribed right end"),
        ("run case.yaml --set scheme.watch=local", "global bounds"),
        ("run case.yaml --set end_time=1e9 --reference none", "would need"),
    ];
    for (command, reason) in table {
        sandbox.arz(&format!("{command} {VARIANT}")).exits(2).says(&["lagrangian", reason]);
    }
    sandbox.arz("compare stop-and-go --variants dg,lagrangian").exits(2).says(&["lagrangian"]);
}

#[test]
fn an_overshoot_gets_a_note_only_where_it_could_be_avoided() {
    let sandbox = Sandbox::new();
    sandbox.ok("run platoons").says(&["above 0.6", "lagrangian"]);
    let released = "example-5.3-t3 --set roads.0.initial.1.rho=0";
    for quiet in ["shock", "nonlinear-wave", released, "platoons --set 'roads.0.left={rho: 0.3, v: 0.6}'"] {
        assert!(!sandbox.ok(&format!("run {quiet}")).err.contains("lagrangian"), "{quiet}");
    }
}

/// The light traffic that leaves on the right goes on holding back the platoon behind it, unless it is forgotten.
#[test]
fn it_keeps_the_exact_reference_where_free_ends_spoil_it_for_the_others() {
    let sandbox = Sandbox::new();
    let initial = "{until: 0.5, rho: 0.9, v: 0.5}, {until: 0.95, rho: 0.15, v: 0.5}, {rho: 0.2, v: 0.3}";
    let road = format!("{{domain: [0, 1], cells: 100, initial: [{initial}]}}");
    sandbox.write("held.yaml", format!("model: {{gamma: 1, v_ref: 1}}\nend_time: 3\nroads: [{road}]"));
    sandbox
        .ok("compare held.yaml --variants bp-oedg,lagrangian")
        .says(&["a finer run", "lagrangian solves another problem"]);
    sandbox.write("study.yaml", "case: held.yaml\nvary: {scheme.variant: [bp-oedg, lagrangian]}");
    let compared = sandbox.rows("out/comparison.csv")[1].number("l1_rho");
    sandbox.ok("study study.yaml");
    assert!(compared < 1e-3 && sandbox.rows("out/results.csv")[1].number("l1_rho") == compared);
}
