//! Kinds of input that have broken other solvers. Those that need no file are in the solver's own tests.

use crate::harness::{RIEMANN, Sandbox, column, largest_difference};

#[test]
fn an_end_time_of_zero_gives_the_projected_data() {
    let sandbox = Sandbox::new();
    sandbox.arz("run case.yaml --set end_time=0 --cells 5 --out out").exits(0);
    assert!(largest_difference(&column(&sandbox.solution(), "rho"), &[0.8, 0.8, 0.65, 0.5, 0.5]) < 1e-15);
    assert!(sandbox.figure("/steps") == 0.0 && sandbox.figure("/errors/rho/l1_averages") < 1e-14);
}

#[test]
fn each_output_time_is_hit_exactly_once() {
    let sandbox = Sandbox::new();
    for command in ["run", "exact"] {
        sandbox.ok(&format!(
            "{command} case.yaml --cells 1 --set output_times=[0.13,0,0.05,0.13,0.0500000001,0.2]"
        ));
        assert_eq!(column(&sandbox.solution(), "time"), [0.0, 0.05, 0.0500000001, 0.13, 0.2]);
    }
    sandbox.refuses("run case.yaml --set output_times=[0.3]", &["output_times.0", "outside the run"]);
}

#[test]
fn vacuum_is_exact_in_a_reference_and_lifted_in_a_run() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.yaml", RIEMANN.replace("rho: 0.5", "rho: 0"));
    sandbox.ok("exact empty.yaml");
    let last = sandbox.solution().pop().unwrap();
    assert_eq!((last.text("rho"), last.text("v")), ("0", ""));
    for gamma in [0, 2] {
        sandbox
            .ok(&format!("run empty.yaml --set model.gamma={gamma}"))
            .says(&["lifted to a floor of rho = 8e-13"]);
        assert!(
            column(&sandbox.solution(), "rho").iter().all(|&rho| rho > 0.0)
                && sandbox.figure("/errors/rho/l1") < 0.02
        );
    }
}

#[test]
fn impossible_values_are_refused_by_key_and_place() {
    let sandbox = Sandbox::new();
    let refusals: [(&str, &[&str]); 14] = [
        ("roads.0.initial.1.rho=-0.1", &["rho is -0.1", "road `main`", "from 0.5 to 1"]),
        ("roads.0.initial.1.v=0.7-x", &["v is -", "road `main`", "x = 0.7"]),
        ("roads.0.initial.0.c=0", &["c is 0"]),
        ("roads.0.initial.0.rho=sqrt(x-0.2)", &["rho is NaN", "x = 0"]),
        ("roads.0.left={rho: 0.5, v: 0.1 - t}", &["left state at t = 0.1", "v is -"]),
        ("roads.0.initial.0.w=1", &["only one of v, w and y"]),
        ("roads.0.initial.0.until=1.5", &["until", "inside the road"]),
        ("roads.0.cells=2.5", &["cells", "whole number"]),
        ("model.gamma=-1", &["model.gamma", "0 or more"]),
        ("model.kappa=2.9", &["model.kappa", "gamma + 1 = 3"]),
        ("model.v_ref=0", &["model.v_ref", "above 0"]),
        ("scheme.degree=8", &["degree", "1 to 7"]),
        ("scheme.cfl=.nan", &["cfl"]),
        ("end_time=-1", &["end_time"]),
    ];
    for (change, phrases) in refusals {
        for command in ["run", "exact", "compare"] {
            sandbox.refuses(&format!("{command} case.yaml --set '{change}'"), phrases);
        }
    }
}

#[test]
fn a_misspelt_word_gets_the_nearest_valid_one() {
    let sandbox = Sandbox::new();
    sandbox.write("typo.yaml", RIEMANN.replace("until", "untill"));
    sandbox.refuses("run typo.yaml", &["typo.yaml: line 8", "did you mean `until`?"]);
    sandbox.refuses("run case.yaml --set model.gama=1", &["did you mean `gamma`?"]);
    sandbox.refuses("run case.yaml --set scheme.bounds=globel", &["did you mean `global`?"]);
    sandbox.refuses("run nonlinear-wav", &["`nonlinear-wave`"]);
}

#[test]
fn a_word_that_is_no_misspelling_gets_the_choices_and_no_guess() {
    let sandbox = Sandbox::new();
    let strangers = [
        ("run case.yaml --set roads.0.lanes=2", "left, right"),
        ("run case.yaml --set roads.0.initial.0.flow=2", "rho, v, w"),
        ("run case.yaml --set scheme.unenforced=[rho_max]", "v_min, w_min"),
        ("run example-5.9 --set junctions.C.incoming=[9]", "1, 2, 3"),
        ("run example-5.11", "`arz cases`"),
        ("cases motorway", "shock"),
    ];
    for (line, choices) in strangers {
        let message = sandbox.arz(line).exits(2).says(&[choices]).err;
        assert!(!message.contains("did you mean") && !message.contains("nearest"), "{message}");
    }
}

#[test]
fn any_gamma_and_kappa_converge() {
    let sandbox = Sandbox::new();
    for model in [
        "{gamma: 0.5, v_ref: 1}",
        "{gamma: 3.7, v_ref: 1}",
        "{gamma: 2, v_ref: 1, kappa: 5}",
        "{gamma: 0, v_ref: 0.3}",
    ] {
        sandbox.ok(&format!("converge nonlinear-wave --cells 40,80 --degree 3 --set 'model={model}' --set 'roads.0.initial.c=1+0.1*sin(2*pi*x)'"));
        assert!(sandbox.rows("out/convergence.csv")[1].number("order_l1_rho") > 3.3, "{model}");
    }
}

#[test]
fn a_periodic_mismatch_and_an_unstable_cfl_number_are_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.ok("run case.yaml --set roads.0.periodic=true").says(&["warning", "rho jumps by 0.3"]);
    sandbox.ok("run case.yaml --set scheme.cfl=0.9").says(&["warning", "0.209"]);
    assert_eq!(sandbox.summary()["violations"], serde_json::json!([]));
    assert!(!sandbox.ok("run nonlinear-wave").err.contains("warning"));
}

#[test]
fn the_velocity_and_label_of_an_empty_end_of_a_ring_are_no_mismatch() {
    let sandbox = Sandbox::new();
    let warnings = |last: &str| {
        let initial = format!("[{{until: 0.2, rho: 0, v: 0}}, {{until: 0.8, rho: 0.5, v: 0.2}}, {last}]");
        sandbox.ok(&format!("exact case.yaml --set end_time=0 --set roads.0.periodic=true --set 'roads.0.initial={initial}'")).err
    };
    assert_eq!(warnings("{rho: 0, v: 1, c: 2}").matches("jumps").count(), 0);
    let one_empty = warnings("{rho: 0.1, v: 1, c: 2}");
    assert!(one_empty.contains("rho jumps") && one_empty.matches("jumps").count() == 1, "{one_empty}");
    sandbox.ok("run case.yaml --set roads.0.periodic=true").says(&["v jumps by 0.1"]);
}

#[test]
fn an_empty_road_meant_as_a_red_light_is_warned_of_and_the_advice_closes_it() {
    let sandbox = Sandbox::new();
    // Whether there is a warning, and how many of the 0.2 vehicles are left.
    let run = |right: &str| {
        let initial = "[{until: 0.5, rho: 0, v: 0.5}, {rho: 0.4, v: 0.5}]";
        let reply = sandbox.ok(&format!(
            "run case.yaml --reference none --set end_time=1 --set 'roads.0.initial={initial}' --set 'roads.0.right={right}'"
        ));
        let warned = reply.err.contains("to close the road, give `v: 0` with any density above 0");
        (warned, column(&sandbox.solution(), "rho").iter().sum::<f64>() / 40.0)
    };
    for open in [
        "{rho: 0, v: 0}",
        "[{until: 0.3, rho: 0.1, v: 1}, {until: 0.301, rho: 0, v: 0}, {rho: 0.1, v: 1}]",
        "{rho: 0, v: step(t - 0.2)}",
    ] {
        let (warned, left) = run(open);
        assert!(warned && left < 0.05, "{open}: {left}");
    }
    for closed in ["{rho: 1, v: 0}", "{rho: 0.001, v: 0}", "[{until: 2, rho: 1, v: 0}, {rho: 0, v: 0}]"] {
        let (warned, left) = run(closed);
        assert!(!warned && (left - 0.2).abs() < 1e-9, "{closed}: {left}");
    }
    assert!(!run("{rho: 0, v: 1}").0);
}

#[test]
fn orders_come_from_the_real_ratio_of_widths_with_their_sign() {
    let sandbox = Sandbox::new();
    for case in ["nonlinear-wave", "shock --variant glimm"] {
        sandbox.ok(&format!("converge {case} --cells 40,10,15,11,10"));
        let rows = sandbox.rows("out/convergence.csv");
        assert_eq!(
            (column(&rows, "cells"), rows[0].text("order_l1_rho")),
            (vec![10.0, 11.0, 15.0, 40.0], "")
        );
        // Glimm's errors scatter, so one of them grows.
        assert_eq!(
            column(&rows[1..], "order_l1_rho").iter().any(|&order| order < 0.0),
            case.contains("glimm")
        );
        for pair in rows.windows(2) {
            let ratio = |name: &str| (pair[0].number(name) / pair[1].number(name)).ln();
            assert!((pair[1].number("order_l1_rho") - ratio("l1_rho") / ratio("dx")).abs() < 1e-12);
        }
    }
}

#[test]
fn an_error_at_round_off_has_no_order() {
    let sandbox = Sandbox::new();
    sandbox
        .arz("converge case.yaml --cells 10,20 --set 'roads.0.initial={rho: 0.3, v: 0.7}' --out out")
        .exits(0)
        .says(&["round-off"]);
    assert_eq!(sandbox.rows("out/convergence.csv")[1].text("order_l1_rho"), "");
    for name in ["convergence.csv", "convergence.tex", "report.md", "convergence.svg", "profiles.svg"] {
        let text = sandbox.read(&format!("out/{name}")).replace("linf", "");
        assert!(!text.contains("NaN") && !text.contains("inf"), "{name}");
    }
}

#[test]
fn awkward_road_names_stay_text() {
    let (sandbox, names) = (Sandbox::new(), ["../a", "a,\"b", "a|b", "<b>", "=1+1"]);
    let roads = names
        .map(|name| format!("{{id: '{name}', domain: [0, 1], cells: 4, initial: {{rho: 0.3, v: 0.5}}}}"))
        .join(", ");
    let junction = "{id: '<i>', incoming: ['../a', 'a,\"b'], outgoing: ['a|b', '<b>', '=1+1']}";
    sandbox.write(
        "names.yaml",
        format!("model: {{gamma: 2, v_ref: 1}}\nend_time: 0.1\nroads: [{roads}]\njunctions: [{junction}]\n"),
    );
    sandbox.arz("run names.yaml --out deep/out").exits(0);
    assert_eq!(sandbox.list("deep"), ["out"]);
    let written: Vec<String> = sandbox
        .rows("deep/out/solution.csv")
        .iter()
        .step_by(4)
        .map(|row| row.text("road").to_owned())
        .collect();
    assert_eq!(written, ["../a", "a,\"b", "a|b", "<b>", "'=1+1"]);
    assert!(sandbox.read("deep/out/report.md").contains("| a\\|b |"));
    for name in ["report.md", "network.svg", "profiles.svg", "space-time.svg"] {
        let text = sandbox.read(&format!("deep/out/{name}"));
        assert!(text.contains("&lt;b") && !text.contains("<b>") && !text.contains("<i>"), "{name}");
    }
    sandbox.ok("verify names.yaml deep/out/solution.csv");
}
