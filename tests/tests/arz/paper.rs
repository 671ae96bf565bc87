//! "Is it right?" is asserted first, and "has it changed?" is then left to a snapshot.

use insta::assert_snapshot;

use crate::harness::{Row, Sandbox, column, root};

/// Each Riemann test, and the larger of the two errors that an independent C prototype gave, in 1e-4.
pub const RIEMANN_TESTS: [(&str, u32, f64); 12] = [
    ("t1a", 0, 11.2),
    ("t1a", 2, 4.6),
    ("t1b", 1, 6.7),
    ("t1b", 2, 4.5),
    ("t2a", 0, 7.9),
    ("t2a", 1, 4.4),
    ("t2a", 2, 4.2),
    ("t2b", 0, 8.7),
    ("t2b", 1, 8.4),
    ("t2b", 2, 9.3),
    ("t3", 0, 398.0),
    ("t3", 2, 11.5),
];

fn claims(example: &str, table: &str) -> Vec<Row> {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("reproduce-paper --only {example}"));
    sandbox.rows("out/claims.csv").into_iter().filter(|claim| claim.text("table") == table).collect()
}

fn listing(claims: &[Row]) -> String {
    claims
        .iter()
        .map(|claim| {
            ["item", "paper", "computed", "verdict"].map(|column| claim.text(column)).join(" | ") + "\n"
        })
        .collect()
}

#[test]
fn table_1() {
    let claims = claims("5.1", "1");
    let errors = claims.iter().filter(|claim| claim.text("item").starts_with("L1"));
    let factors: Vec<f64> =
        errors.map(|claim| (claim.number("computed") / claim.number("paper")).ln().abs().exp()).collect();
    assert_eq!(factors.len(), 18);
    assert!(
        factors.iter().filter(|&&factor| factor <= 2.0).count() >= 16
            && factors.iter().all(|&factor| factor <= 6.0)
    );
    assert_snapshot!(listing(&claims));
}

#[test]
fn table_2() {
    let claims = claims("5.1", "2");
    assert_eq!(claims.len(), 6);
    for claim in &claims {
        match claim.text("item").contains("γ = 0") {
            true => assert!((claim.number("computed") / claim.number("paper") - 1.0).abs() < 0.3),
            false => assert_eq!(claim.text("verdict"), "reproduced"),
        }
    }
    assert_snapshot!(listing(&claims));
}

#[test]
fn table_4() {
    let claims = claims("5.3", "4");
    assert_eq!(claims.len(), 24);
    for [bounds, time] in claims.as_chunks().0 {
        // As in an independent prototype: nodes break at once, and averages at times of the printed magnitude.
        assert!(bounds.text("note").contains("in step 1"), "{bounds:?}");
        let first = time.text("note").rsplit(' ').next().unwrap().parse::<f64>();
        match (first, time.text("paper").parse::<f64>()) {
            (Ok(first), Ok(printed)) => assert!((0.1..10.0).contains(&(first / printed)), "{time:?}"),
            (Ok(first), Err(_)) => assert!(first > 0.0),
            (Err(_), _) => {
                assert!(bounds.text("item").ends_with("γ = 0") && bounds.text("verdict") == "not-checkable")
            }
        }
        assert_eq!(bounds.text("verdict") == "consistent", bounds.text("computed") == bounds.text("paper"));
    }
    assert_snapshot!(listing(&claims));
}

#[test]
fn example_5_4_reads_the_solvers_bounds_and_its_nodes() {
    let claims = claims("5.4", "");
    let computed = |item: &str| {
        claims.iter().find(|claim| claim.text("item").starts_with(item)).unwrap().text("computed")
    };
    let peak = |item: &str| computed(item).split(' ').nth(2).unwrap().parse::<f64>().unwrap();
    // The data's w is 0.299. The solver's bound is that, relaxed by √Δx once to three times.
    assert!((0.316..0.355).contains(&computed("local upper").parse::<f64>().unwrap()));
    // A node at the floor of 1e-12 with the global w_max has v = 399.4 + 0.9 ln 1e12; no average comes near.
    assert!((peak("BP-OEDG, global") - 424.2).abs() < 0.2 && (20.0..60.0).contains(&peak("BP-OEDG, local")));
}

#[test]
fn riemann_errors() {
    let (sandbox, mut listing) = (Sandbox::new(), String::new());
    for (test, gamma, prototype) in RIEMANN_TESTS {
        for preset in ["paper", "robust"] {
            sandbox.ok(&format!("compare example-5.3-{test} --set model.gamma={gamma} --preset {preset}"));
            let rows = sandbox.rows("out/comparison.csv");
            let (error, breaches) = (rows[0].number("l1_averages_rho"), column(&rows, "violations"));
            assert!(error <= 1.5e-4 * prototype, "{test}, γ = {gamma}, {preset}: {error}");
            assert!(
                breaches[0] == 0.0 && breaches[1] > 0.0 && breaches[2] == 0.0 && breaches[3] > 0.0,
                "{test}: {breaches:?}"
            );
            listing += &format!(
                "{test} γ={gamma} {preset}: {error:.3e} in {} steps, {} retries\n",
                rows[0].text("steps"),
                rows[0].text("retries")
            );
        }
    }
    assert_snapshot!(listing);
}

#[test]
fn oe_removes_the_oscillations_of_example_5_2() {
    let sandbox = Sandbox::new();
    sandbox.ok("compare example-5.2 --preset paper --variants bp-oedg,bpdg,dg");
    let variation = column(&sandbox.rows("out/comparison.csv"), "total_variation");
    assert!(variation[0] <= 0.31 && variation[1] > 0.32 && variation[2] > variation[1], "{variation:?}");
}

#[test]
fn every_degree_keeps_its_order_with_the_limiter_on() {
    let sandbox = Sandbox::new();
    for (degree, meshes, least) in
        [(1, "80,160", 1.8), (2, "80,160", 2.7), (3, "40,80", 3.5), (4, "20,40", 3.7), (5, "20,40", 3.7)]
    {
        sandbox.ok(&format!("converge nonlinear-wave --degree {degree} --cells {meshes}")).says(&["Fourier"]);
        assert!(
            sandbox.rows("out/convergence.csv")[1].number("order_l1_averages_rho") >= least,
            "degree {degree}"
        );
    }
}

#[test]
fn the_readme_quotes_the_report() {
    let [readme, report] =
        ["README.md", "reports/README.md"].map(|name| std::fs::read_to_string(root().join(name)).unwrap());
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let summary = report.split_once('\n').unwrap().1.split_once("This report checks").unwrap().0;
    assert!(summary.contains("hold and") && words(&readme).contains(&words(summary)), "{summary}");
}

#[test]
fn godunov_is_first_order_and_glimm_keeps_v_in_range() {
    let sandbox = Sandbox::new();
    sandbox.ok("converge nonlinear-wave --variant godunov --cells 200,400");
    assert!((sandbox.rows("out/convergence.csv")[1].number("order_l1_rho") - 1.0).abs() < 0.05);
    for (test, gamma, _) in RIEMANN_TESTS {
        sandbox.ok(&format!("run example-5.3-{test} --set model.gamma={gamma} --variant glimm --set output_times=[0,0.01,0.05]"));
        let v = column(&sandbox.solution(), "v");
        let (low, high) = (v[0].min(v[299]), v[0].max(v[299]));
        assert!(v.iter().all(|v| (low - 1e-13..=high + 1e-13).contains(v)), "{test}, γ = {gamma}");
    }
}

#[test]
fn check_passes_a_fresh_report_and_shows_what_is_stale() {
    let sandbox = Sandbox::new();
    let command = "reproduce-paper --only 5.2 --out out";
    sandbox.arz(&format!("{command} --check")).exits(1).says(&["claims.csv is missing"]);
    sandbox.arz(&format!("{command} --threads 1 --simd off")).exits(0);
    sandbox.arz(&format!("{command} --check")).exits(0);
    let edited = sandbox.read("out/example-5.2.md").replace("in bounds", "splendid");
    sandbox.write("out/example-5.2.md", &edited);
    sandbox.arz(&format!("{command} --check")).exits(1).says(&[
        "example-5.2.md differs",
        "-| BP-OEDG | splendid",
        "+| BP-OEDG | in bounds",
    ]);
    assert_eq!(sandbox.read("out/example-5.2.md"), edited);
    sandbox.refuses("reproduce-paper --only departurs", &["did you mean `departures`"]);
}
