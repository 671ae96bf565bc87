//! The problems that the gallery solves.

use arz_studies::Case;

fn pieces(model: &str, end_time: f64, road: &str) -> Case {
    let text =
        format!("model: {{{model}}}\nend_time: {end_time}\nroads: [{{domain: [0, 1], cells: 100, {road}}}]");
    Case::from_yaml(&text).unwrap()
}

fn two(model: &str, end_time: f64, [left, right]: [(f64, f64); 2]) -> Case {
    let states =
        format!("{{until: 0.5, rho: {}, v: {}}}, {{rho: {}, v: {}}}", left.0, left.1, right.0, right.1);
    pieces(model, end_time, &format!("initial: [{states}]"))
}

/// Each with its name, and whether its solution is smooth.
pub fn all() -> Vec<(&'static str, Case, bool)> {
    let built_in = |name: &str, changes: &[&str]| Case::load(name, changes).unwrap();
    let (linear, square) = ("gamma: 1, v_ref: 1", "gamma: 2, v_ref: 1");
    let relaxing = "gamma: 1, v_max: 1, rho_max: 1, relaxation: {time: 0.2}";
    vec![
        ("shock", built_in("shock", &[]), false),
        ("fan and contact", built_in("example-5.2", &[]), false),
        ("shock and contact", two(square, 0.4, [(0.5, 0.6), (0.7, 0.2)]), false),
        ("lone contact", two(linear, 1.0, [(0.8, 0.1), (0.2, 0.1)]), false),
        ("sonic fan", two(linear, 0.5, [(0.8, 0.1), (0.2, 0.7)]), false),
        ("logarithmic law", two("gamma: 0, v_ref: 0.5", 0.5, [(0.7, 0.2), (0.4, 0.6)]), false),
        ("formula law", two("pressure: 0.3*rho/(1 - rho)", 0.3, [(0.3, 0.6), (0.5, 0.3)]), false),
        ("inflow", pieces(linear, 0.8, "initial: {rho: 0.2, v: 0.7}, left: {rho: 0.3, v: 0.6}"), false),
        ("convoy", built_in("convoy", &[]), false),
        ("smooth wave", built_in("nonlinear-wave", &[]), true),
        ("broken wave", built_in("breaking-wave", &["end_time=1.5"]), false),
        ("relaxing wave", built_in("relaxing-wave", &[]), true),
        ("relaxing queue", two(relaxing, 0.4, [(0.3, 0.5), (0.7, 0.4)]), false),
        ("imposed flows", built_in("stop-and-go", &["end_time=10"]), false),
    ]
}
