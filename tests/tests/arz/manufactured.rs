//! Manufactured solutions, in `arz` and in programs that share nothing with it but the printed functions.

use crate::harness::{Sandbox, column, largest_difference, root};

/// Every function whose derivative has a rule, and a kink in V.
const INTRICATE: &str = "--set 'roads.0.exact={rho: \"0.5 + 0.1*tanh(sin(3*x - t))*exp(-t) + 0.02*atan(x^2)/sqrt(2 + tan(t))\", \
    w: \"1.6 + 0.05*(asin(x/2) - acos(t/2) + ln(1 + x)*cosh(t) - sinh(x)*log10(2 + t) + (1 + x)^t + abs(x - 2) + min(x, 3))\"}' \
    --set 'model.relaxation.speed=0.55 - rho'";

#[test]
fn open_ends_keep_the_orders_of_a_ring() {
    let sandbox = Sandbox::new();
    for (degree, least) in [(1, 1.8), (2, 2.7), (3, 3.5), (4, 3.7)] {
        sandbox
            .ok(&format!("converge manufactured --degree {degree} --cells 80,160"))
            .says(&["manufactured solution"]);
        assert!(sandbox.rows("out/convergence.csv")[1].number("order_l1_rho") >= least, "degree {degree}");
    }
}

#[test]
fn any_smooth_formulas_become_a_solution() {
    let sandbox = Sandbox::new();
    let changes = [
        INTRICATE,
        "--set 'model={gamma: 2, v_ref: 1}' --set 'roads.0.exact.c=1 + 0.1*sin(x + t)'",
        "--set 'model={gamma: 0, v_ref: 1}' --set 'roads.0.exact={q: 0.2 + 0.05*x*t, v: 0.4 + 0.1*sin(3*x)}'",
        "--set roads.0.periodic=true --set 'roads.0.exact.v=0.4 + 0.1*cos(2*pi*x + t)' --set model.relaxation.time=0.003",
        "--set 'roads.0.exact.v=2.4 + 0.1*cos(3*x + 2*t)' --set roads.0.right=free",
        "--set 'roads.0.right={v: 0.4 + 0.1*cos(3 + 2*t)}' --set 'roads.0.left={q: (0.5 - 0.1*sin(3*t))*(0.4 + 0.1*cos(2*t))}'",
    ];
    for change in changes {
        sandbox.ok(&format!("converge manufactured --degree 3 --cells 20,40 {change}"));
        let errors = column(&sandbox.rows("out/convergence.csv"), "l1_rho");
        assert!(errors[1] < 1e-6 && errors[1] < 0.15 * errors[0], "{change}: {errors:?}");
    }
}

#[test]
fn formulas_that_cannot_be_a_solution_are_refused() {
    let sandbox = Sandbox::new();
    let table = [
        ("roads.0.exact.rho=0.5 + 0.1*step(x - t)", "must be continuous"),
        ("roads.0.exact.v=0.4 - t", "must be above 0"),
        ("roads.0.exact={rho: 0.5}", "needs one of v, w, y and q"),
        ("roads.0.exact.rho=0.5 + sqrt(x)", "a source is not finite"),
        ("roads.0.periodic=true", "differs between its ends"),
        ("roads.0.initial={rho: 0.5, v: 0.4}", "starts from `exact`"),
        ("roads.0.right=free", "does not give the manufactured solution"),
        ("roads.0.left={q: 0.25}", "does not give the manufactured solution"),
    ];
    table.into_iter().for_each(|(change, reason)| {
        sandbox.refuses(&format!("run manufactured --set '{change}'"), &[reason])
    });
    sandbox.arz("source case.yaml --language c").exits(2).says(&["no manufactured solution"]);
}

#[test]
fn each_language_has_its_spelling() {
    let sandbox = Sandbox::new();
    let change = "--set 'roads.0.exact.rho=0.5 + (x - 2)^-2/(-3 - t)^2 + max(x, 1e-9)/10'";
    let listing = ["python", "matlab", "julia", "c", "fortran"].map(|language| {
        let text = sandbox.arz(&format!("source manufactured --language {language} {change}")).exits(0).out;
        assert!(text.lines().all(|line| line.len() <= 132));
        text.split("\n\n").find(|block| block.contains("exact_rho(")).unwrap().trim().to_owned()
    });
    insta::assert_snapshot!(listing.join("\n\n"));
}

#[test]
#[ignore = "needs python3 with numpy, and cc; .ci/run includes it"]
fn independent_solvers_converge_to_it_in_c_and_with_python() {
    let sandbox = Sandbox::new();
    sandbox.copy_examples();
    sandbox.write("solver.c", std::fs::read(root().join("tests/sources/solver.c")).unwrap());
    for change in ["", INTRICATE] {
        let script = format!(
            "set -e\narz source manufactured {change} --language python > examples/functions.py\n\
             arz source manufactured {change} --language c > functions.c\ncc -Wall -Werror solver.c -lm -o solver\n\
             for n in 100 200 400; do python3 examples/manufactured.py $n > py$n.csv; ./solver $n > c$n.csv; done"
        );
        sandbox.shell(&script).exits(0);
        for language in ["py", "c"] {
            sandbox.ok(&format!(
                "verify manufactured {change} {language}100.csv {language}200.csv {language}400.csv"
            ));
            let finest = &sandbox.rows("out/convergence.csv")[2];
            println!("{language}: {finest:?}");
            assert!(
                (0.9..1.1).contains(&finest.number("order_l1_rho")) && finest.number("l1_rho") < 3e-3,
                "{finest:?}"
            );
        }
        let [python, c] = ["py400.csv", "c400.csv"].map(|name| column(&sandbox.rows(name), "v"));
        assert!(largest_difference(&python, &c) < 1e-12);
    }
}
