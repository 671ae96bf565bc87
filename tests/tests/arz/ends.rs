//! Flows and queues at the ends of roads, and models and limits at junctions.

use crate::harness::{Sandbox, column, largest_difference};

/// With p = ρ and w = 1, the capacity is 1/4.
const QUEUE: &str = "model: {gamma: 1, v_max: 1, rho_max: 1}\nend_time: 0.5\nroads: [{domain: [0, 1], cells: 40, initial: {rho: 0.7, q: 0.21}}]\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("queue.yaml", QUEUE);
    sandbox
}

#[test]
fn imposed_flows_give_their_known_averages() {
    let sandbox = Sandbox::new();
    assert!(!sandbox.ok("run stop-and-go --reference none").err.contains("warning"));
    let fifths: Vec<f64> =
        column(&sandbox.solution(), "rho").chunks(40).map(|part| part.iter().sum::<f64>() / 40.0).collect();
    assert!(
        largest_difference(&fifths, &[0.126691, 0.122615, 0.116256, 0.122396, 0.124774]) < 1e-5,
        "{fifths:?}"
    );
}

#[test]
fn the_lane_drop_has_its_known_queue_and_flow() {
    let sandbox = Sandbox::new();
    for (command, tolerance) in [("exact", 1e-6), ("run", 1e-4)] {
        sandbox.ok(&format!("{command} lane-drop")).says(&["exact junction solution"]);
        let last = &sandbox.solution()[199];
        let found = [last.number("rho"), last.number("rho") * last.number("v")];
        assert!(largest_difference(&found, &[0.236603, 1.5]) < tolerance, "{found:?}");
    }
}

#[test]
fn runs_converge_to_the_exact_solution_of_each_constant_condition() {
    let sandbox = sandbox();
    let ends = [
        "left.q=0.15",
        "left={q: 0.1, w: 1}",
        "left={q: 0.4, w: 1.2}",
        "right.q=0",
        "right.q=0.3",
        "right.v=0.1",
        "right.rho=0.4",
    ];
    let lines = ends.map(|end| format!("queue.yaml --set 'roads.main.{end}'"));
    let limits =
        ["junctions.drop.limit.wide=1", "roads.narrow.model.v_max=20 --set roads.narrow.initial.w=20"]
            .map(|key| format!("lane-drop --set {key}"));
    for line in lines.iter().chain(&limits) {
        sandbox.ok(&format!("converge {line} --cells 100,400")).says(&["Reference: the exact"]);
        let errors = column(&sandbox.rows("out/convergence.csv"), "l1_rho");
        assert!(1e-6 < errors[1] && errors[1] < 0.5 * errors[0], "{line}: {errors:?}");
    }
}

#[test]
fn queues_and_flows_that_do_not_fit_are_reported() {
    let sandbox = sandbox();
    sandbox
        .ok("run queue.yaml --set 'roads.0.left={q: 0.31, w: 1}'")
        .says(&["vehicles waiting to enter road main  0.05"]);
    assert!(
        (sandbox.figure("/queues/0/vehicles") - 0.05).abs() < 1e-12
            && sandbox.summary()["queues"][0]["road"] == "main"
    );
    sandbox.ok("run queue.yaml --set roads.0.left.q=0.5").says(&["no room for 0.", "turned away"]);
    assert_eq!(sandbox.summary()["queues"], serde_json::json!([]));
    sandbox.ok("run queue.yaml --set roads.0.left.q=0.01").says(&["not congested"]);
    sandbox
        .arz("exact queue.yaml --set roads.0.left.q=0.01 --reference exact")
        .exits(1)
        .says(&["not congested"]);
}

#[test]
fn a_signal_is_the_same_as_pieces_a_formula_or_a_limit() {
    let sandbox = sandbox();
    for end in ["[{until: 0.3*v_max, q: 0}, {q: 0.1}]", "{q: 0.1*step(t - 0.3)}"] {
        sandbox.ok(&format!("run queue.yaml --set 'roads.0.right={end}'"));
        assert!((sandbox.figure("/vehicles/0/left") - 0.02).abs() < 1e-12, "{end}");
    }
    sandbox.ok("run queue.yaml --set 'roads.0.right=[{until: 0.2, free: true}, {until: 0.3, q: 0}, free]'");
    // The road's own flow, then none, then its capacity.
    assert!((sandbox.figure("/vehicles/0/left") - (0.2 * 0.21 + 0.2 * 0.25)).abs() < 5e-4);
    for end in ["left=[{until: 0.2, q: 0}, free]", "right=[{until: 0.2, v: 0}, free]"] {
        sandbox.ok(&format!("run queue.yaml --set 'roads.0.{end}'")).says(&["`free` keeps it so"]);
    }
    sandbox.write("meter.csv", "time,flow\n0,0\n20,0.5\n");
    for limit in ["0.25", "0.5*step(t - 10)", "[{until: 5, q: 1}, {q: 0}]", "{file: meter.csv}"] {
        sandbox.ok(&format!("run lane-drop --cells 20 --set 'junctions.drop.limit.wide={limit}'"));
        assert!((sandbox.rows("out/junctions.csv")[0].number("vehicles") - 5.0).abs() < 1e-9, "{limit}");
    }
}

#[test]
fn detector_files_may_give_the_flow() {
    let sandbox = sandbox();
    let solve = |side: &str, text: &str| {
        sandbox.write("end.csv", text);
        let reply = sandbox.ok(&format!("run queue.yaml --set roads.0.{side}.file=end.csv"));
        (column(&sandbox.solution(), "rho"), reply)
    };
    let known = solve("right", "t,rho,v\n0,0.8,0.1\n1,0.8,0.2\n").0;
    let others = [
        "t,rho,v,flow\n0,0.8,0.1,n/a\n1,0.8,0.2,\n",
        "t,density,q\n0,0.8,0.08\n1,0.8,0.16\n",
        "Time,Flow,Speed\n0,0.08,0.1\n1,0.16,0.2\n",
        "t,v\n0,0.1\n1,0.2\n",
    ];
    for (text, tolerance) in others.into_iter().zip([0.0, 1e-13, 1e-13, 1e-4]) {
        assert!(largest_difference(&solve("right", text).0, &known) <= tolerance, "{text}");
    }
    solve("left", "t,q,sped\n0,0.1,0.3\n1,0.2,0.3\n").1.says(&["q is imposed alone"]);
    assert!((sandbox.figure("/vehicles/0/entered") - 0.0625).abs() < 1e-12);
    solve("right", "t,q,v\n0,0.1,0.2\n1,1,0.2\n").1.says(&["line 3: rho is 5, far above rho_max"]);
    sandbox.write("end.csv", "t,q,v\n0,0.1,0.2\n1,0,0\n");
    sandbox
        .refuses("run queue.yaml --set roads.0.left.file=end.csv", &["line 3", "does not tell the density"]);
    sandbox.write("seen.csv", "t,flow,speed\n0.1,0.24,0.3\n0.2,0,0\n");
    sandbox.ok("run queue.yaml --set 'probes=[{x: 0.5, file: seen.csv}]'");
    assert!(
        largest_difference(
            &["rho", "v"].map(|name| sandbox.figure(&format!("/probes/0/mae_{name}"))),
            &[0.1, 0.15]
        ) < 1e-12
    );
}

#[test]
fn conditions_that_do_not_suit_their_place_are_refused() {
    let sandbox = sandbox();
    let table = [
        ("roads.0.left={v: 0.1}", "a left end also takes a flow q alone"),
        ("roads.0.right={q: 0.1, w: 1}", "only a left end takes a demand"),
        ("roads.0.initial={q: 0.1}", "missing key `rho`"),
        ("roads.0.initial.v=0.3", "give only one of"),
        ("roads.0.right={q: 0.1, c: 2}", "takes no label"),
        ("roads.0.right={q: 0.1 - t}", "q is -"),
        ("roads.0.left={q: 0.1, w: 0}", "for these drivers to move"),
        ("roads.0.right=[{until: 0.1, free: true, q: 1}, free]", "takes no values"),
        ("roads.0.initial=[{until: 0.1, rho: 0}, free]", "only an end can be free"),
    ];
    table
        .into_iter()
        .for_each(|(change, reason)| sandbox.refuses(&format!("run queue.yaml --set '{change}'"), &[reason]));
    sandbox.refuses("run lane-drop --set roads.wide.right.q=1", &["use `limit`"]);
    sandbox.refuses("run lane-drop --set junctions.drop.limit.narrow=1", &["not one of its incoming roads"]);
    sandbox.refuses("run lane-drop --set 'junctions.drop.limit.wide={v: 1}'", &["the flow q alone"]);
}
