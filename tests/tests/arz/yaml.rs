//! Case and study files as people type and paste them.

use serde_json::Value;

use crate::harness::Sandbox;

/// Every key that takes a number or a truth value, with the value between `<` and `>`.
const MARKED: &str = "\
# A merge and a ring
model: {gamma: <2>, v_ref: <0.9>, kappa: <3.5>}
end_time: <0.05>   # seconds
output_times: [ <1e-2>, <0.02> ]
scheme:
  degree: <1>
  cfl: <0.1>
  margin: <0>
  tolerance: <1e-7>
  max_steps: <1e4>
roads:
  - id: a
    domain: [<-1>, <0>]
    cells: <8>
    initial:
      - {until: <-0.5>, rho: 0.5 + 0.1 * x, v: 0.2}
      - {rho: '0.3 + 0.1 * x', v: 0.2}
  - {id: b, domain: [0, 1], cells: <008>, initial: &even {rho: 0.3, v: 0.4}}
  - {id: c, domain: [0, 1], cells: 8, initial: *even, periodic: <true>}
junctions:
  - {id: J, incoming: [a], outgoing: [b], rule: ghmw, priority: {a: <1>}, turning: {a: {b: <1>}}, position: [<0>, <1>]}
probes: [{road: b, x: <0.5>}]
";

fn quoted(quote: &str) -> String {
    MARKED.replace(['<', '>'], quote)
}

fn plain() -> String {
    quoted("").replace("008", "8")
}

/// The filled case and the solution.
fn run(sandbox: &Sandbox, case: &str) -> (Value, String) {
    sandbox.write("case.yaml", case);
    sandbox.ok("run case.yaml --reference none");
    (sandbox.summary()["case"].clone(), sandbox.read("out/solution.csv"))
}

#[test]
fn a_quoted_number_is_that_number() {
    let sandbox = Sandbox::new();
    let expected = run(&sandbox, &plain());
    for quote in ["\"", "'"] {
        assert_eq!(run(&sandbox, &quoted(quote)), expected);
    }
    for text in ["soon", "1,000", "nan", ""] {
        sandbox.refuses(
            &format!("run case.yaml --set 'end_time=\"{text}\"'"),
            &["end_time", "expected a number"],
        );
    }
}

#[test]
fn a_study_of_quoted_numbers_has_the_same_table_and_plot() {
    let sandbox = Sandbox::new();
    let study = |values: &str| {
        sandbox.write("study.yaml", format!("case: case.yaml\nvary:\n  model.v_ref: {values}\n"));
        (sandbox.arz("study study.yaml --out out").exits(0).out, sandbox.read("out/sweep.svg"))
    };
    assert_eq!(study("['0.50', \"1\"]"), study("[0.5, 1]"));
}
