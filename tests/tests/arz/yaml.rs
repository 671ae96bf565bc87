//! Case and study files as people type and paste them.

use serde_json::{Value, json};

use crate::harness::{Row, Sandbox};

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

/// Roads with these ids, of which the first two merge and part again into the other two.
fn crossing(ids: [&str; 4], [a, b, c, d]: [&str; 4]) -> String {
    let roads =
        ids.map(|id| format!("  - {{id: {id}, domain: [0, 1], cells: 2, initial: {{rho: 0.3, v: 0.5}}}}\n"));
    format!(
        "model: {{gamma: 2, v_ref: 1}}\nend_time: 0.1\nroads:\n{}junctions:\n  - id: 2.50\n    rule: ghmw\n    \
         incoming: [{a}, {b}]\n    outgoing: [{c}, {d}]\n    priority: {{{a}: 0.25, {b}: 0.75}}\n    \
         turning: {{{a}: {{{c}: 0.1, {d}: 0.9}}, {b}: {{{c}: 1}}}}\nprobes: [{{id: 1e1, road: {b}, x: 0}}]\n",
        roads.concat()
    )
}

fn road_names(sandbox: &Sandbox) -> Vec<String> {
    let mut names: Vec<String> = sandbox.solution().iter().map(|row| row.text("road").to_owned()).collect();
    names.dedup();
    names
}

#[test]
fn an_id_is_the_text_as_typed() {
    let sandbox = Sandbox::new();
    let long = "123456789012345678901234";
    for ids in [["1.1", "1.10", "0x10", "16"], ["true", "True", "1e3", "1000.0"], ["007", "7", ".inf", long]]
    {
        let (case, solution) = run(&sandbox, &crossing(ids, ids));
        assert_eq!(road_names(&sandbox), ids);
        let (junction, probe) = (&case["junctions"][0], &case["probes"][0]);
        assert_eq!([&junction["id"], &probe["id"], &probe["road"]], ["2.50", "1e1", ids[1]]);
        assert_eq!([&junction["priority"][ids[1]], &junction["turning"][ids[0]][ids[3]]], [0.75, 0.9]);
        assert_eq!(run(&sandbox, &case.to_string()).1, solution);
    }
}

#[test]
fn set_and_vary_take_ids_as_typed() {
    let (sandbox, ids) = (Sandbox::new(), ["1.1", "1.10", "0x10", "16"]);
    sandbox.write("case.yaml", crossing(ids, ids));
    let changes = [
        "roads.1.10.cells=3",
        "roads[0x10].cells=4",
        "junctions.2.50.priority.1.1=0.4",
        "junctions.2.50.priority.1.10=0.6",
        "junctions.2.50.turning.1.10.0x10=0.2",
        "junctions.2.50.turning.1.10.16=0.8",
        "junctions.*.turning.1.1={0x10: 1}",
        "probes.1e1.road=0x10",
        "probes.0.id=3.0e0",
    ];
    sandbox.ok(&format!("run case.yaml --reference none --set '{}'", changes.join("' --set '")));
    let case = &sandbox.summary()["case"];
    assert_eq!([0, 1, 2, 3].map(|road| case["roads"][road]["cells"].clone()), [2, 3, 4, 2]);
    assert_eq!(case["junctions"][0]["priority"], json!({"1.1": 0.4, "1.10": 0.6}));
    assert_eq!(
        case["junctions"][0]["turning"],
        json!({"1.1": {"0x10": 1.0}, "1.10": {"0x10": 0.2, "16": 0.8}})
    );
    assert_eq!([&case["probes"][0]["id"], &case["probes"][0]["road"]], ["3.0e0", "0x10"]);

    sandbox.write(
        "study.yaml",
        "case: case.yaml\nvary:\n  probes.0.road: [1.1, 1.10]\n  roads.1.10.domain.1: [1.50]\n",
    );
    sandbox.ok("study study.yaml --reference none");
    let labels =
        |row: &Row| ["probes.0.road", "roads.1.10.domain.1", "dx"].map(|key| row.text(key)).join(" ");
    assert_eq!(
        sandbox.rows("out/results.csv").iter().map(labels).collect::<Vec<_>>(),
        ["1.1 1.5 0.75", "1.10 1.5 0.75"]
    );
    assert_eq!(sandbox.list("out/.arz-runs").len(), 2, "the two probes make two cases");

    let ids = ["1", "1.1", "a", "b"];
    sandbox.write("case.yaml", crossing(ids, ids));
    sandbox.refuses("run case.yaml --set junctions.0.turning.1.1.1=1", &["two ways"]);
}

#[test]
fn another_spelling_of_a_number_finds_the_only_road_that_it_can_mean() {
    let (sandbox, ids) = (Sandbox::new(), ["1.50", "0x10", "2.5", "1e3"]);
    let expected = run(&sandbox, &crossing(ids, ids)).1;
    assert_eq!(run(&sandbox, &crossing(ids, ["1.5", "16", "2.50", "'1000.0'"])).1, expected);
    assert_eq!(road_names(&sandbox), ids);
    sandbox.ok("run case.yaml --set roads.16.cells=3 --set junctions.0.priority.0x10=0.5 --set junctions.0.priority.1.50=0.5");
    assert_eq!(
        [sandbox.figure("/case/roads/1/cells"), sandbox.figure("/case/junctions/0/priority/0x10")],
        [3.0, 0.5]
    );
    sandbox.refuses(
        "run case.yaml --set 'junctions.0.priority={1.5: 0.2, 1.50: 0.2, 16: 0.8}'",
        &["`1.50` is listed twice"],
    );
    sandbox.write("case.yaml", crossing(["1.50", "1.500", "c", "d"], ["1.5", "1.500", "c", "d"]));
    sandbox.refuses("run case.yaml", &["unknown road `1.5`"]);
}

#[test]
fn a_no_break_space_does_wherever_a_plain_one_would() {
    let sandbox = Sandbox::new();
    let expected = run(&sandbox, &plain());
    for space in ["\u{a0}", "\u{202f}", "\u{2007}"] {
        assert_eq!(run(&sandbox, &plain().replace(' ', space)), expected);
        let padded = plain().replace(':', &format!("{space}:")).replace('\n', &format!("{space}\n{space}\n"));
        assert_eq!(run(&sandbox, &padded), expected);
    }
    sandbox.write("study.yaml", "case: case.yaml\nvary:\n  cells: [4, 6]\n".replace(' ', "\u{a0}"));
    sandbox
        .ok("study study.yaml --reference none --set 'model={gamma:\u{a0}1,\u{a0}v_ref:\u{a0}1}'")
        .says(&["2 runs"]);
    sandbox.write("case.yaml", plain().replace("cfl", "clf").replace(' ', "\u{a0}"));
    sandbox.refuses("run case.yaml", &["line 7", "did you mean `cfl`"]);
}

#[test]
fn a_no_break_space_inside_a_name_stays() {
    let sandbox = Sandbox::new();
    sandbox.write("it's\u{202f}in, \u{a0}here.csv", "t,rho,v\n0,0.3,0.5\n1,0.3,0.5\n");
    let ids = ["High\u{a0}Street", "High Street", "\"a:\u{a0}\u{202f} #b\"", "d"];
    let case = crossing(ids, ids).replacen(
        "cells:",
        "left:\u{a0}{file: 'it''s\u{202f}in, \u{a0}here.csv'}, cells:",
        1,
    );
    run(&sandbox, &case);
    assert_eq!(road_names(&sandbox), ids.map(|id| id.trim_matches('"')));
    let described = run(&sandbox, &format!("description: Note:\u{a0}wet\n{}", plain())).0;
    assert_eq!(described["description"], "Note:\u{a0}wet");
}
