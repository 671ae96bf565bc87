//! Pressure laws, relaxation, constants and jamitons, against values that were computed apart from `arz`.

use serde_json::{Value, json};

use crate::harness::{Sandbox, column, largest_difference};

const RING: &str = "model: {pressure: 8*sqrt(rho/(1 - rho)), relaxation: {time: 3, speed: 20*(1 - rho)}}\nend_time: 0.5\nroads:\n\
    - {domain: [0, 50], cells: 40, periodic: true, initial: {rho: 0.3 + 0.05*sin(2*pi*x/50), v: 13 + cos(2*pi*x/50)}}\n";

#[test]
fn the_relaxing_wave_has_its_known_averages() {
    let sandbox = Sandbox::new();
    let known = [0.450767809, 0.608408157, 0.340389836, 0.200434198];
    for (command, cells) in [("exact relaxing-wave", 4), ("run relaxing-wave --degree 4", 80)] {
        sandbox.ok(&format!("{command} --cells {cells}")).says(&["Fourier"]);
        let [rho, w] = ["rho", "w"].map(|name| column(&sandbox.solution(), name));
        let quarters: Vec<f64> =
            rho.chunks(cells / 4).map(|part| part.iter().sum::<f64>() / part.len() as f64).collect();
        assert!(largest_difference(&quarters, &known) < 1e-9, "{quarters:?}");
        let y = rho.iter().zip(w).map(|(rho, w)| rho * w).sum::<f64>() / cells as f64;
        assert!((y - 0.386593599).abs() < 1e-9, "{y}");
    }
}

#[test]
fn a_formula_law_with_relaxation_keeps_each_degrees_order() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.yaml", RING);
    for (degree, least) in [(1, 1.8), (2, 2.7), (3, 3.5), (4, 3.7)] {
        sandbox.ok(&format!("converge ring.yaml --degree {degree} --cells 80,160")).says(&["Fourier"]);
        assert!(sandbox.rows("out/convergence.csv")[1].number("order_l1_rho") >= least, "degree {degree}");
    }
}

#[test]
fn steps_that_do_not_resolve_the_relaxation_get_a_warning() {
    let sandbox = Sandbox::new();
    for (time, cfl, warns) in [(0.005, 0.16, true), (0.005, 0.04, false), (1e-9, 0.16, false)] {
        let reply = sandbox
            .ok(&format!("run relaxing-wave --set 'model.relaxation={{time: {time}, speed: 0.8 - 0.5*rho}}' --set scheme.cfl={cfl}"));
        assert_eq!(reply.err.contains("too long to resolve"), warns, "{}", reply.err);
        assert!(time < 1e-3 || (sandbox.figure("/errors/rho/l1") > 2e-5) == warns, "{}", reply.out);
    }
}

#[test]
fn the_jamiton_has_its_known_constants_and_first_order() {
    let sandbox = Sandbox::new();
    sandbox.ok("run jamiton");
    let reference = &sandbox.summary()["reference"];
    let words = reference["description"].as_str().unwrap().split([' ', ',']);
    let constants: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
    assert!(largest_difference(&constants, &[10.259121882, 1.122263435, 0.401843740, 31.808116482]) < 1e-9);
    assert_eq!(reference["kind"], "jamiton");
    assert!(sandbox.figure("/errors/rho/l1") < 0.0035 * sandbox.figure("/vehicles/0/on_road"));
    // In mid lap, and with a power law.
    let other = "--set 'model={gamma: 1, v_ref: 10, relaxation: {time: 1, speed: 20*(1 - rho)}}' --set roads.0.initial.jamiton.lowest=0.25";
    for changes in ["", "--set end_time=1", other] {
        sandbox.ok(&format!("converge jamiton --cells 100,200,400 {changes}"));
        let order = sandbox.rows("out/convergence.csv")[2].number("order_l1_rho");
        assert!((0.8..1.3).contains(&order), "{changes}: {order}");
    }
}

#[test]
fn the_three_spellings_of_a_law_agree() {
    let sandbox = Sandbox::new();
    let spellings = [
        "gamma: 2, v_ref: 1.25",
        "gamma: 2, v_max: 2.5, rho_max: 2",
        "gamma: 2, v_max: 2.5, pressure: v_max*(rho/2)^gamma",
    ];
    for command in ["run nonlinear-wave", "exact case.yaml"] {
        let [first, others @ ..] = spellings.map(|keys| {
            sandbox.ok(&format!("{command} --set 'model={{{keys}}}'"));
            column(&sandbox.solution(), "rho")
        });
        assert!(others.iter().all(|other| largest_difference(&first, other) < 1e-12), "{command}");
    }
    let middles = ["--gamma 2 --v-ref 1.25", "--gamma 2 --v-max 2.5 --rho-max 2", "--pressure 0.625*rho^2"]
        .map(|law| {
            let reply = sandbox.arz(&format!("riemann {law} --left 0.4,0.5 --right 0.1,0.2 --json")).exits(0);
            serde_json::from_str::<Value>(&reply.out).unwrap()["middle"]["rho"].as_f64().unwrap()
        });
    assert!(largest_difference(&middles, &[0.8; 3]) < 1e-14, "{middles:?}");
    sandbox
        .arz("riemann --pressure 'rho - rho^2' --left 0.2,0.5 --right 0.1,0.2")
        .exits(2)
        .says(&["rho = 0.33333"]);
}

#[test]
fn a_road_takes_what_it_does_not_give_from_the_case() {
    let sandbox = Sandbox::new();
    let own = [
        "{}",
        "{rho_max: 2}",
        "{v_ref: 3}",
        "{pressure: v_max*rho^3}",
        "{relaxation: none}",
        "{relaxation: {time: 1e9}}",
    ];
    let road = |(id, model): (usize, &&str)| {
        format!("- {{id: {id}, domain: [0, 1], cells: 1, model: {model}, initial: {{rho: 0.5, v: 0.1}}}}\n")
    };
    let roads: String = own.iter().enumerate().map(road).collect();
    sandbox.write("own.yaml", format!("model: {{gamma: 1, v_max: 4, rho_max: 1, relaxation: {{time: 1e-9, speed: 0.25}}}}\nend_time: 0.01\nroads:\n{roads}"));
    sandbox.ok("run own.yaml --reference none");
    assert!(
        largest_difference(&column(&sandbox.solution(), "w"), &[2.25, 1.25, 1.75, 0.75, 2.1, 2.1]) < 1e-9
    );
}

#[test]
fn constants_reach_every_formula_and_a_study_varies_them() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "named.yaml",
        "constants: {b: 2*a, a: 0.1, top: 3}\nmodel: {gamma: 1, v_max: top, rho_max: 10*a, relaxation: {time: a/1e9}}\nend_time: 0.01\n\
         roads: [{domain: [0, 1], cells: 2, periodic: true, initial: {rho: b, v: v_max/4}}]\n",
    );
    assert!(!sandbox.ok("run named.yaml --set constants.top=5").err.contains("warning"));
    assert!(largest_difference(&column(&sandbox.solution(), "v"), &[4.0; 2]) < 1e-12);
    sandbox.ok("run named.yaml --set constants.tpo=5").says(&["no formula uses the constant `tpo`"]);
    sandbox.write("study.yaml", "case: named.yaml\nvary: {constants.top: [5, 10]}\n");
    sandbox.ok("study study.yaml");
    assert!(largest_difference(&column(&sandbox.rows("out/results.csv"), "max_v"), &[4.0, 8.0]) < 1e-12);
}

#[test]
fn every_new_case_runs_with_every_variant_and_reloads_from_its_summary() {
    let sandbox = Sandbox::new();
    for name in ["relaxing-wave", "jamiton", "stop-and-go", "lane-drop", "ramp-meter", "manufactured"] {
        for preset in ["robust", "paper"] {
            sandbox.ok(&format!("compare {name} --cells 24 --preset {preset} --variants bp-oedg,nonbp-oedg,bpdg,dg,godunov,glimm"));
            for row in sandbox.rows("out/comparison.csv") {
                let is_safe = !["nonbp-oedg", "dg"].contains(&row.text("variant"));
                // Without the limiter, a red light or a shock may end a run.
                let is_smooth = ["relaxing-wave", "stop-and-go", "manufactured"].contains(&name);
                assert!(!is_smooth || row.text("status") == "ok", "{name}, {preset}: {row:?}");
                assert!(
                    !is_safe || (row.text("status"), row.text("violations")) == ("ok", "0"),
                    "{name}, {preset}: {row:?}"
                );
            }
        }
        sandbox.ok(&format!("run {name} --cells 24 --reference none"));
        let (solution, case) = (sandbox.solution(), sandbox.summary()["case"].clone());
        sandbox.write("again.yaml", json!(case).to_string());
        sandbox.ok("run again.yaml --reference none");
        assert!(sandbox.solution() == solution && sandbox.summary()["case"] == case, "{name}");
    }
}

#[test]
fn verify_passes_sound_solutions_of_the_wider_model_and_fails_a_wrong_relaxation() {
    let sandbox = Sandbox::new();
    let judge = |name: &str, changes: &str| {
        for cells in [100, 200] {
            sandbox.ok(&format!("run {name} --cells {cells} --reference none {changes}"));
            sandbox.write(&format!("{cells}.csv"), sandbox.read("out/solution.csv"));
        }
        sandbox.arz(&format!("verify {name} 100.csv 200.csv --no-plots --out verdict"))
    };
    for name in ["relaxing-wave", "jamiton", "stop-and-go", "lane-drop", "manufactured"] {
        judge(name, "--variant godunov").exits(0);
    }
    judge("relaxing-wave", "--set model.relaxation=none").exits(1).says(&["Verdict: FAIL"]);
    judge("relaxing-wave", "--set model.relaxation.time=0.05")
        .exits(1)
        .says(&["wrong relaxation time", "with about 0.0500 for 0.5"]);
}

#[test]
fn what_the_model_cannot_do_is_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    let law = "--set 'model={pressure: rho + rho^2}'";
    let table = [
        ("case.yaml --set model.v_max=1", "either v_ref, or v_max and rho_max"),
        ("case.yaml --set model.pressure=rho", "does not use gamma"),
        ("case.yaml --set 'model={gamma: 0, v_max: 1, rho_max: 1}'", "takes v_ref"),
        ("case.yaml --set 'model={gamma: 1, v_max: 1}'", "missing key `rho_max`"),
        ("case.yaml --set 'model={pressure: rho*x}'", "`x` is unknown"),
        ("case.yaml --set 'model={pressure: sin(3*rho)}'", "breaks down at rho = 0.35896"),
        ("case.yaml --set 'model={pressure: rho/(0.7 - rho)}'", "below 0.7"),
        ("case.yaml --set 'model={pressure: rho/(1 - rho), rho_max: 2}'", "infinite at rho = 1"),
        ("case.yaml --set 'model={pressure: rho, kappa: 2}'", "kappa has no meaning"),
        (&format!("case.yaml {law} --set roads.0.initial.0.c=1.1"), "leave c out"),
        (&format!("case.yaml {law} --set scheme.wave_speed=lemma"), "use sharp or global"),
        ("example-5.7-ghmw --set 'model={pressure: 0.25*rho^2}'", "use hb"),
        ("example-5.7-ghmw --set roads.1.model.gamma=1", "needs one gamma"),
        ("lane-drop --set 'roads.narrow.model={gamma: 0, v_ref: 9}'", "logarithmic"),
        ("case.yaml --set model.relaxation.time=1", "missing key `speed`"),
        ("relaxing-wave --set model.relaxation.time=0", "time is 0"),
        ("relaxing-wave --set 'model.relaxation.speed=ln(rho - 0.5)'", "speed is NaN at rho"),
        ("case.yaml --set 'constants={a: b, b: a}'", "depends on itself"),
        ("case.yaml --set constants.pi=3", "already has a meaning"),
        ("jamiton --set model.relaxation=none", "needs `relaxation`"),
        ("jamiton --set roads.0.initial.jamiton.sonic=0.9", "uniform flow is stable"),
        ("jamiton --set roads.0.initial.jamiton.lowest=0.1", "must lie above 0.187"),
        ("jamiton --set 'roads.0.domain=[0, 30]'", "31.808116"),
    ];
    table.into_iter().for_each(|(line, reason)| sandbox.refuses(&format!("run {line}"), &[reason]));
}
