//! Ordinary traffic, in metres and seconds: empty roads, ramps, signals and pulses. The cases are in `tests/cases`.

use crate::harness::{Sandbox, column, root};

/// The schemes that conserve vehicles and survive an empty road.
const SCHEMES: [&str; 5] =
    ["", "--degree 3", "--variant bpdg", "--variant godunov", "--set scheme.bounds=global"];

fn case(name: &str) -> String {
    shlex::try_quote(root().join("tests/cases").join(name).to_str().unwrap()).unwrap().into_owned()
}

/// Runs a case that must end in bounds, and returns each road's count of this kind.
fn vehicles(arguments: &str, kind: &str) -> Vec<f64> {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run {arguments} --reference none"));
    let summary = sandbox.summary();
    assert_eq!(summary["violations"], serde_json::json!([]), "{arguments}");
    summary["vehicles"].as_array().unwrap().iter().map(|road| road[kind].as_f64().unwrap()).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, what: &str) {
    assert!((found / expected - 1.0).abs() < 0.01, "{what}: {found}, for {expected}");
}

#[test]
fn traffic_fills_empty_roads_and_drains_from_them() {
    for scheme in ["", "--degree 3", "--variant bpdg", "--preset paper"] {
        assert_near(
            vehicles(&format!("{} {scheme}", case("empty-roads.yaml")), "on_road").iter().sum(),
            29.6,
            scheme,
        );
        let left: f64 =
            vehicles(&format!("{} {scheme}", case("empty-roads-stall.yaml")), "on_road").iter().sum();
        assert!(left < 1e-9, "{scheme}: {left}");
    }
}

#[test]
fn an_empty_ramp_merges_under_fixed_priorities() {
    for scheme in ["", "--degree 3", "--variant godunov"] {
        for (name, expected) in [("ghmw-empty-ramp.yaml", 263.3), ("ghmw-ramp-closes.yaml", 9.0)] {
            for &left in &vehicles(&format!("{} {scheme}", case(name)), "left")[..2] {
                assert_near(left, expected, name);
            }
        }
    }
}

#[test]
fn however_an_empty_road_is_written_the_solution_is_the_same() {
    let solution = |empty: &str| {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "run {} --set 'roads.*.initial={empty}' --set end_time=20",
            case("empty-roads.yaml")
        ));
        (sandbox.read("out/solution.csv"), sandbox.summary()["errors"].clone())
    };
    let plain = solution("{rho: 0}");
    for empty in
        ["{rho: 0, v: 0}", "{rho: 0, v: 30, c: 2}", "{rho: 0, w: -5}", "{rho: 0, y: 0}", "{rho: 0, v: x}"]
    {
        assert!(solution(empty) == plain, "{empty}");
    }
}

#[test]
fn the_velocity_in_an_empty_row_of_a_file_changes_nothing() {
    let sandbox = Sandbox::new();
    let solution = |v: f64| {
        sandbox.write("in.csv", format!("t,rho,v\n0,0,{v}\n10,0.02,15\n20,0.02,15\n30,0,{v}\n60,0,{v}\n"));
        let file = sandbox.path("in.csv");
        sandbox.ok(&format!(
            "run {} --set 'roads.0.left.file={}' --reference none",
            case("file-pulse.yaml"),
            file.display()
        ));
        assert_near(sandbox.figure("/vehicles/0/entered"), 6.0, "a trapezium");
        sandbox.read("out/solution.csv")
    };
    assert!(solution(0.0) == solution(60.0));
}

#[test]
fn a_signal_and_a_pulse_deliver_their_vehicles_on_any_mesh() {
    for (scheme, cells) in SCHEMES.into_iter().flat_map(|scheme| [2, 20, 200].map(|cells| (scheme, cells))) {
        let run =
            |name: &str, kind: &str| vehicles(&format!("{} {scheme} --cells {cells}", case(name)), kind)[0];
        assert_near(run("formula-signal.yaml", "left"), 75.0, scheme);
        assert_near(run("file-pulse.yaml", if cells > 2 { "on_road" } else { "entered" }), 0.48, scheme);
    }
    // Glimm's scheme lets them in too, and then keeps them only on average.
    assert_near(
        vehicles(&format!("{} --variant glimm", case("file-pulse.yaml")), "entered")[0],
        0.48,
        "glimm",
    );
}

#[test]
fn a_formula_hides_no_pulse_between_samples() {
    let pulses = [
        ("exp(-((t - 21.2345)/1e-4)^2)", 1e-4 * std::f64::consts::PI.sqrt()),
        ("step(mod(t, 7) - 6.9999)", 8e-4),
        ("max(0, 1 - 1e4*abs(t - 33.33333))", 1e-4),
    ];
    for ((shape, duration), scheme) in pulses.into_iter().zip(SCHEMES.into_iter().skip(1)) {
        let left = format!("--set 'roads.0.left={{rho: \"0.03*{shape}\", v: 16}}'");
        assert_near(
            vehicles(&format!("{} {left} {scheme}", case("file-pulse.yaml")), "on_road")[0],
            0.48 * duration,
            shape,
        );
    }
}

#[test]
fn a_formula_too_fast_to_follow_is_refused() {
    let left = "--set 'roads.0.left={rho: 0.02 + 0.01*sin(1e9*t), v: 16}'";
    Sandbox::new().refuses(&format!("run {} {left}", case("file-pulse.yaml")), &["left state", "too fast"]);
}

#[test]
fn a_formula_that_cannot_be_searched_gets_a_warning() {
    let left = "--set 'roads.0.left={rho: 0.02*step(t - t), v: 16}'";
    Sandbox::new()
        .ok(&format!("run {} {left} --reference none", case("file-pulse.yaml")))
        .says(&["too intricate"]);
}

#[test]
fn uniform_speed_keeps_the_order_in_bounds() {
    let sandbox = Sandbox::new();
    let orders = |case: &str, degree: usize| {
        sandbox.ok(&format!("converge {case} --degree {degree} --cells 20,40,80,160"));
        let rows = sandbox.rows("out/convergence.csv");
        assert_eq!(column(&rows, "violations"), [0.0; 4]);
        [column(&rows[1..], "order_l1_rho"), column(&rows[1..], "order_l1_averages_rho")].concat()
    };
    for (degree, least) in [(2, 3.0), (3, 3.5), (4, 3.7)] {
        let (ring, open) =
            (orders("uniform-speed", degree), orders(&case("uniform-speed-inflow.yaml"), degree));
        assert!(ring.iter().all(|&order| order >= least), "degree {degree}: {ring:?}");
        assert!(open.iter().all(|&order| order >= 2.0), "degree {degree}: {open:?}");
    }
}

#[test]
fn a_wave_of_the_label_keeps_the_order() {
    let sandbox = Sandbox::new();
    for (rho, least) in [("0.2", 3.0), ("0.2 + 0.05*sin(2*pi*X)", 2.0)] {
        let state = |x: &str| format!("{{rho: {}, v: 0.7, c: 1 + 0.2*cos(2*pi*{x})}}", rho.replace('X', x));
        let changes =
            format!("--set 'roads.0.initial={}' --set 'roads.0.exact={}'", state("x"), state("(x - 0.7*t)"));
        sandbox.ok(&format!("converge uniform-speed {changes} --cells 80,320"));
        let order = sandbox.rows("out/convergence.csv")[1].number("order_l1_rho");
        assert!(order >= least, "{rho}: {order}");
    }
}
