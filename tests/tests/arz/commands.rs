//! The interface that users' scripts depend on.

use serde_json::Value;

use crate::harness::{RIEMANN, Sandbox, column, largest_difference};

#[test]
fn every_built_in_case_can_be_printed_and_run() {
    let sandbox = Sandbox::new();
    let list = sandbox.arz("cases").exits(0).out;
    assert!(list.lines().count() >= 18);
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        sandbox.write("printed.yaml", sandbox.arz(&format!("cases {name}")).exits(0).out);
        sandbox.ok("run printed.yaml --cells 20 --reference exact");
        assert_eq!(sandbox.summary()["violations"], serde_json::json!([]), "{name}");
    }
}

#[test]
fn a_run_writes_its_files_and_its_summary_repeats_it() {
    let sandbox = Sandbox::new();
    sandbox.arz("run case.yaml --preset paper --degree 3 --set model.kappa=4 --out out").exits(0);
    assert_eq!(
        sandbox.list("out"),
        [
            ".arz-files",
            "profiles.svg",
            "report.md",
            "solution.csv",
            "space-time.svg",
            "summary.json",
            "trajectories.svg"
        ]
    );
    let (solution, summary) = (sandbox.read("out/solution.csv"), sandbox.summary());
    assert!(solution.starts_with("time,road,x,dx,rho,v,w,c\n0.2,main,0.0125,0.025,"));
    assert_eq!(
        (&summary["format"], &summary["status"], &summary["failure"]),
        (&1.into(), &"ok".into(), &Value::Null)
    );
    for key in [
        "/time",
        "/steps",
        "/retries",
        "/solve_seconds",
        "/balance/y",
        "/errors/rho/l2",
        "/errors/v/linf",
        "/errors/v/l1_averages",
    ] {
        assert!(sandbox.figure(key) >= 0.0);
    }
    sandbox.write("again.json", summary["case"].to_string());
    sandbox.ok("run again.json --threads 3 --simd off");
    assert_eq!(sandbox.read("out/solution.csv"), solution, "plots, threads and vectors change nothing");
}

#[test]
fn a_breakdown_is_status_3_in_a_run_and_a_row_elsewhere() {
    let sandbox = Sandbox::new();
    sandbox
        .arz("run example-5.1 --cells 320 --preset paper --variant nonbp-oedg --out out")
        .exits(3)
        .says(&["broke down"]);
    let summary = sandbox.summary();
    assert_eq!(
        (&summary["status"], &summary["failure"]["road"], &summary["errors"]),
        (&"failed".into(), &"main".into(), &Value::Null)
    );
    assert!(
        sandbox
            .solution()
            .iter()
            .all(|row| row.number("time") == sandbox.figure("/failure/time") && row.number("rho") > 0.0)
    );
    assert!(
        summary["violations"]
            .as_array()
            .unwrap()
            .iter()
            .any(|v| v["constraint"] == "rho" && v["at"] == "node")
    );
    sandbox.ok("converge example-5.3-t2a --variant dg --cells 20,40");
    assert!(
        sandbox
            .rows("out/convergence.csv")
            .iter()
            .all(|row| row.text("status") == "failed" && row.text("l1_rho").is_empty())
    );
    sandbox.arz("run case.yaml --set scheme.max_steps=3 --out out").exits(3).says(&["stalled"]);
}

#[test]
fn a_finer_run_that_breaks_down_says_so_as_any_run_does() {
    let sandbox = Sandbox::new();
    let endless = "exact nonlinear-wave --cells 5 --set roads.0.id=ring --set roads.0.periodic=false --set end_time=1e12";
    let message = sandbox.arz(endless).exits(1).says(&["of road `ring`, the time step stalled"]).err;
    let time = message.split_once("a finer run broke down at t = ").unwrap().1.split(',').next().unwrap();
    assert!(time.parse::<f64>().is_ok() && time.len() <= 8, "{message}");
}

#[test]
fn norms_are_integrals_over_the_road() {
    let sandbox = Sandbox::new();
    let road = "{domain: [0, 4], cells: 8, initial: {rho: 0.5, v: 0.2}, exact: {rho: 0.25}}";
    sandbox.ok(&format!("run case.yaml --set 'roads=[{road}]'"));
    let norms =
        ["l1", "l2", "linf", "l1_averages"].map(|norm| sandbox.figure(&format!("/errors/rho/{norm}")));
    assert!(
        largest_difference(&norms, &[1.0, 0.5, 0.25, 1.0]) < 1e-13
            && sandbox.summary()["errors"]["v"].is_null()
    );
}

#[test]
fn the_fourier_reference_has_the_known_averages() {
    let sandbox = Sandbox::new();
    sandbox.ok("exact nonlinear-wave --cells 4 --set output_times=[0.1]");
    let known = [0.42601865109, 0.63491808402, 0.34351287495, 0.19555038994];
    assert!(largest_difference(&column(&sandbox.solution(), "rho")[4..], &known) < 1e-11);
}

#[test]
fn the_reference_is_the_best_that_is_valid() {
    let sandbox = Sandbox::new();
    let choices = [
        ("example-5.1", "formulas"),
        ("case.yaml", "riemann"),
        ("case.yaml --set roads.0.periodic=true", "riemann"),
        ("case.yaml --set roads.0.periodic=true --set end_time=2", "lax_hopf"),
        ("case.yaml --set 'roads.0.right={rho: 0.9, v: 0.05}'", "riemann"),
        ("case.yaml --set 'roads.0.left={rho: 0.8, v: 0.1}' --set end_time=2", "lax_hopf"),
        ("nonlinear-wave --set end_time=1.5", "lax_hopf"),
        ("example-5.5", "finer_run"),
    ];
    for (case, kind) in choices {
        sandbox.ok(&format!("run {case} --cells 100"));
        assert_eq!(sandbox.summary()["reference"]["kind"], kind, "{case}");
        assert!(
            sandbox.figure("/errors/rho/l1_averages") < 6e-3,
            "{case}: {}",
            sandbox.figure("/errors/rho/l1_averages")
        );
        assert_eq!(sandbox.read("out/report.md").contains("a finer run"), kind == "finer_run");
    }
}

#[test]
fn riemann_prints_the_waves() {
    let sandbox = Sandbox::new();
    let waves = |states: &str| -> Value {
        serde_json::from_str(
            &sandbox.arz(&format!("riemann --gamma 1 --v-ref 1 {states} --json")).exits(0).out,
        )
        .unwrap()
    };
    let shock = waves("--left 0.5,0.5 --right 0.3,0.25,1.5 --at -0.5");
    assert_eq!(
        (&shock["first_wave"], &shock["middle"]["rho"], &shock["sample"]["v"]),
        (&"shock".into(), &0.75.into(), &0.5.into())
    );
    assert!((shock["shock_speed"].as_f64().unwrap() + 0.25).abs() < 1e-15);
    let fan = waves("--left 0.5,0.5 --right 0,0 --at 0.5");
    assert_eq!(
        (&fan["first_wave"], &fan["shock_speed"], &fan["sample"]["rho"]),
        (&"rarefaction".into(), &Value::Null, &0.25.into())
    );
    assert_eq!(waves("--left 0.5,0.5 --right 0.2,0.5")["first_wave"], "none");
    sandbox.arz("riemann --gamma 1 --v-ref 1 --left -0.5,0.5 --right 0,0").exits(2).says(&["rho is -0.5"]);
}

#[test]
fn any_one_bound_can_be_switched_off() {
    let sandbox = Sandbox::new();
    // Each bound has its extreme on a plateau of its own, between two jumps.
    let plateaus = "[{until: 0.2, rho: 0.5, v: 0.3}, {until: 0.35, rho: 0.9, v: 0.6}, {until: 0.5, rho: 0.2, v: 0.35}, \
        {until: 0.65, rho: 0.5, v: 0.5, c: 0.7}, {until: 0.8, rho: 0.5, v: 0.5, c: 1.3}, {rho: 0.5, v: 0.5}]";
    let case = format!("case.yaml --set model.v_ref=1 --set end_time=0.1 --set 'roads.0.initial={plateaus}'");
    for bound in ["", "v_min", "w_min", "w_max", "c_min", "c_max"] {
        sandbox.ok(&format!("run {case} --variant bpdg --reference none --set scheme.unenforced=[{bound}]"));
        let summary = sandbox.summary();
        let mut broken: Vec<&str> = summary["violations"]
            .as_array()
            .unwrap()
            .iter()
            .map(|breach| breach["constraint"].as_str().unwrap())
            .collect();
        broken.dedup();
        assert_eq!(broken.join(" "), bound);
    }
    sandbox.ok("run example-5.3-t2b --preset paper --set model.gamma=0 --set end_time=0.0309 --set scheme.unenforced=[w_max]");
    assert!(sandbox.figure("/max_node_velocity") > 1e3);
}

#[test]
fn pictures_come_as_png_and_gif_on_request() {
    let sandbox = Sandbox::new();
    sandbox.arz("run case.yaml --cells 8 --set end_time=0.05 --plot-format png --gif --out out").exits(0);
    let starts = |name: &str, magic: &[u8]| std::fs::read(sandbox.path(name)).unwrap().starts_with(magic);
    assert!(
        starts("out/profiles.png", b"\x89PNG")
            && starts("out/space-time.png", b"\x89PNG")
            && starts("out/animation.gif", b"GIF89a")
    );
}

#[test]
fn yaml_errors_show_their_line_cut_short() {
    let sandbox = Sandbox::new();
    sandbox.write("long.yaml", RIEMANN.replace("cells: 40", &format!("cells: {}", "x".repeat(5000))));
    let reply = sandbox.arz("run long.yaml").exits(2).says(&["long.yaml: line 6", "6 |     cells: xxx"]);
    assert!(reply.err.len() < 1200);
    sandbox.write("broken.yaml", RIEMANN.replace("[0, 1]", "[0, 1"));
    sandbox.refuses("run broken.yaml", &["broken.yaml: line"]);
    sandbox.write("twice.yaml", format!("{RIEMANN}end_time: 1\n"));
    sandbox.refuses("run twice.yaml", &["duplicate", "end_time"]);
}

#[test]
fn the_schema_has_every_key_of_a_filled_case() {
    let sandbox = Sandbox::new();
    let schema: Value = serde_json::from_str(&sandbox.arz("schema").exits(0).out).unwrap();
    sandbox.ok("run case.yaml");
    let case = &sandbox.summary()["case"];
    for (keys, described) in [
        (case, &schema),
        (&case["scheme"], &schema["$defs"]["SchemeSpec"]),
        (&case["roads"][0], &schema["$defs"]["RoadSpec"]),
    ] {
        assert!(keys.as_object().unwrap().keys().all(|key| described["properties"].get(key).is_some()));
    }
}

#[test]
fn off_a_terminal_there_is_no_colour_and_quiet_is_silent() {
    let sandbox = Sandbox::new();
    let loud = sandbox.ok("run case.yaml --set scheme.cfl=0.3").says(&["warning"]);
    assert!(!format!("{}{}", loud.out, loud.err).contains(['\x1b', '\r']));
    let quiet = sandbox.ok("run case.yaml --set scheme.cfl=0.3 --quiet");
    assert_eq!((quiet.out, quiet.err), (loud.out, String::new()));
    sandbox.arz("completions zsh").exits(0).says(&["reproduce-paper"]);
}
