//! An ordinary file gives the same result as a clean one. All data here are synthetic.

use crate::harness::{RIEMANN, Sandbox, column, largest_difference};

const ROWS: [[&str; 3]; 4] = [
    ["0.125", "0.5", "0.25"],
    ["0.375", "0.625", "0.125"],
    ["0.625", "0.25", "0.5"],
    ["0.875", "0.001", "0.75"],
];

fn table(header: &str, row: impl Fn(usize, [&str; 3]) -> String) -> String {
    ROWS.iter()
        .enumerate()
        .fold(format!("{header}\n"), |text, (index, fields)| text + &row(index, *fields) + "\n")
}

fn clean() -> String {
    table("x,rho,v", |_, row| row.join(","))
}

/// The text in each encoding and with each line ending. Its first line is a comment with an accent.
fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let text = format!("# données\n{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    vec![
        ("UTF-8", text.clone().into_bytes()),
        ("UTF-8 with a mark", format!("\u{feff}{}", text.split_once('\n').unwrap().1).into_bytes()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(&text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| c as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
        ("no last line break", text.trim_end().into()),
    ]
}

fn forms() -> Vec<(&'static str, Vec<u8>)> {
    let fortran = |field: &str| format!("  {:.4E}", field.parse::<f64>().unwrap()).replace("E-", "D-0");
    let layouts = [
        ("semicolons and decimal commas", table("x;rho;v", |_, row| row.join(";").replace('.', ","))),
        ("tabs", table("x\trho\tv", |_, row| row.join("\t"))),
        ("spaces", table("  x   rho  v", |_, row| format!("  {}", row.join("    ")))),
        ("a title", format!("Survey of x, rho and v\nMarch 2026, lane 2\n\n{}", clean())),
        ("blank rows", table("\nx,rho,v\n", |_, row| row.join(",") + "\n,,\n")),
        (
            "extra columns",
            table("lane,x,note,rho,v,flow", |_, [x, rho, v]| format!("2,{x},\"wet, dark\",{rho},{v},")),
        ),
        ("pandas' index", table(",x,rho,v", |index, row| format!("{index},{}", row.join(",")))),
        ("pandas' printed index", table("   x  rho  v", |index, row| format!("{index}  {}", row.join("  ")))),
        (
            "R's row names",
            table("\"x\" \"rho\" \"v\"", |index, row| format!("\"{}\" {}", index + 1, row.join(" "))),
        ),
        ("a labelled comment", table("# columns: x rho v", |_, row| row.join(" "))),
        ("numpy's header", table("# x rho v", |_, row| row.join(" "))),
        ("numpy's header with commas", table("# x,rho,v", |_, row| row.join(","))),
        ("numpy's header with another separator", table("# x rho v", |_, row| row.join(","))),
        ("Fortran", table(" x rho v", |_, row| row.map(fortran).concat())),
        ("case and order", table("V, X, Rho", |_, [x, rho, v]| format!("{v}, {x}, {rho}"))),
        ("aliases", table("position,density,speed", |_, row| row.join(","))),
        ("aliases with units", table("x (m),Density (veh/m),velocity [m/s]", |_, row| row.join(","))),
        ("a row of units", table("x,rho,v\nm,veh/m,m/s", |_, row| row.join(","))),
        ("units in brackets", table("x rho v\n[m] [veh / km] [km/h]", |_, row| row.join(" "))),
        ("units for some columns", table("x;rho;v\n\nkm;1;", |_, row| row.join(";").replace('.', ","))),
        ("no-break spaces", table("x\u{a0}rho\u{a0}v", |_, row| row.join("\u{a0}"))),
        ("no-break padding", table("x\u{a0},rho,\u{a0}v", |_, row| row.join("\u{a0},\u{a0}"))),
        ("quotes", table("\"x\",\"rho\",\"v\"", |_, row| format!("\"{}\"", row.join("\",\"")))),
        ("unsorted rows", table("x,rho,v", |index, _| ROWS[[2, 0, 3, 1][index]].join(","))),
    ];
    layouts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain(encodings(&clean())).collect()
}

#[test]
fn every_form_of_a_table_gives_the_clean_result() {
    let sandbox = Sandbox::new();
    let results = |bytes: &[u8]| {
        sandbox.write("data.csv", bytes);
        sandbox.ok("run case.yaml --reference none --set roads.0.domain=[0.125,0.875] --set 'roads.0.initial={file: data.csv}'");
        let solution = sandbox.read("out/solution.csv");
        sandbox.arz("verify case.yaml data.csv --no-plots --out out").exits(1);
        (solution, sandbox.read("out/convergence.csv"))
    };
    let expected = results(clean().as_bytes());
    for (name, bytes) in forms() {
        assert!(results(&bytes) == expected, "{name}");
    }
}

#[test]
fn units_are_said_not_to_be_converted() {
    let sandbox = Sandbox::new();
    let run = "run case.yaml --reference none --set 'roads.0.left={file: in.csv}'";
    sandbox.write("in.csv", "t,rho,v\ns,veh/m,m/s\n0,0.8,0.1\n1,0.8,0.1\n");
    sandbox.ok(run).says(&["in.csv: the units in its header are not converted"]);
    sandbox.write("in.csv", "t,rho,v\n0,0.8,0.1\n1,0.8,0.1\n");
    assert!(!sandbox.ok(run).err.contains("units"));
    sandbox.write("mine.csv", sandbox.read("out/solution.csv").replacen('\n', "\ns,,m,m,1/m,m/s,m/s,-\n", 1));
    sandbox.ok("verify case.yaml mine.csv").says(&["mine.csv: the units in its header are not converted"]);
}

#[test]
fn every_encoding_of_a_case_or_study_gives_the_clean_result() {
    let sandbox = Sandbox::new();
    let study = "case: case.yaml\nvary:\n  cells: [10]\n";
    let result = |case: &[u8], study: &[u8]| {
        sandbox.write("case.yaml", case);
        sandbox.write("study.yaml", study);
        sandbox.ok("study study.yaml").out
    };
    let expected = result(RIEMANN.as_bytes(), study.as_bytes());
    for ((name, case), (_, study)) in encodings(RIEMANN).into_iter().zip(encodings(study)) {
        assert_eq!(result(&case, &study), expected, "{name}");
    }
}

#[test]
fn a_clawpack_frame_gives_the_clean_result() {
    let sandbox = Sandbox::new();
    let errors = |file: &str| {
        sandbox.arz(&format!("verify case.yaml {file} --no-plots --out out")).exits(1);
        ["l1_rho", "l1_v"].map(|name| sandbox.rows("out/convergence.csv")[0].number(name))
    };
    sandbox.write("clean.csv", clean());
    let header = "    1                  grid_number\n    1  AMR_level\n    4  mx\n  0.0E+00    xlow\n  0.25E+00    dx\n";
    let frame = table(header, |_, row| {
        let [_, rho, v] = row.map(|field| field.parse::<f64>().unwrap());
        format!("  {rho:.16E}  {:.16E}", rho * (v + 0.45 * rho * rho))
    });
    sandbox.write("fort.q0001", frame);
    assert!(largest_difference(&errors("fort.q0001"), &errors("clean.csv")) < 1e-14);
    sandbox.write("fort.t0001", "  0.10000000E+00    time\n    2   meqn\n");
    sandbox.arz("verify case.yaml fort.q0001").exits(1).says(&["is at t = 0.1"]);
}

#[test]
fn data_are_interpolated_linearly_and_found_beside_the_case() {
    let sandbox = Sandbox::new();
    let case = |initial: &str, left: &str| {
        format!(
            "model: {{gamma: 1, v_ref: 1}}\nend_time: 0.5\nroads: [{{domain: [0, 1], cells: 20, initial: {initial}, left: {left}}}]\n"
        )
    };
    sandbox.write("formulas.yaml", case("{rho: 0.2 + 0.1*x, w: 1}", "{rho: 0.2 - 0.1*t, v: 0.8}"));
    sandbox.write("far/files.yaml", case("{file: start.csv}", "{file: in.csv}"));
    sandbox.write("far/start.csv", "x,rho,w\n-1,0.1,1\n0.33,0.233,1\n1,0.3,1\n");
    sandbox.write("far/in.csv", "Time,density,velocity\n0,0.2,0.8\n1,0.1,0.8\n");
    let densities = |case: &str| {
        sandbox.ok(&format!("run {case}"));
        column(&sandbox.solution(), "rho")
    };
    // The two differ by round-off, which the limiter amplifies up to the tolerance of its root-finder.
    assert!(largest_difference(&densities("formulas.yaml"), &densities("far/files.yaml")) < 1e-8);
}

#[test]
fn doubtful_data_are_refused_with_file_line_and_cause() {
    let sandbox = Sandbox::new();
    let faults = [
        (
            "t,rho,v\n0,0.5,0.2\n0.1,0.5,0.2\n",
            "in.csv: line 3: the data cover t from 0 to 0.1, but must cover 0 to 0.2",
        ),
        ("t,rho,v\n0.01,0.5,0.2\n1,0.5,0.2\n", "in.csv: line 2: the data cover"),
        ("t,rho,v\n0,0.5,0.2\n1,,0.2\n", "in.csv: line 3: the value of rho is missing"),
        ("t,rho,v\n0,0.5,0.2\n1,0.5,-1\n", "in.csv: line 3: v is -1"),
        ("t,rho,v\n0,0.5,0.2\n1,0.5,0.2\n0,0.4,0.2\n", "in.csv: line 4: t = 0 is also on line 2"),
        ("t,rho,v,w\n0,0.5,0.2,9\n1,0.5,0.2,9\n", "in.csv: line 2: v and w disagree"),
        ("t,rho\n0,0.5\n1,0.5\n", "in.csv: the header has no column `v`"),
        ("PK\u{3}\u{4}\0\0\0\0", "in.csv: it is cut short or damaged"),
        ("\u{7f}ELF\0\0\0\0", "in.csv: it is not a text file"),
    ];
    for (text, message) in faults {
        sandbox.write("in.csv", text);
        sandbox.refuses("run case.yaml --set 'roads.0.left={file: in.csv}'", &[message]);
    }
    sandbox.refuses("run case.yaml --set 'roads.0.left={file: absent.csv}'", &["cannot read absent.csv"]);
}

#[test]
fn probes_record_over_time_and_compare_with_observations() {
    let sandbox = Sandbox::new();
    sandbox.ok("run case.yaml");
    let unwatched = sandbox.read("out/solution.csv");
    sandbox.write("seen.csv", "t,rho,v\n0.05,0.7,0.1\n0.15,0.85,0.3\n9,0,0\n");
    sandbox.arz("run case.yaml --set 'probes=[{x: 0.05, file: seen.csv}, {x: 0.42}]' --out out").exits(0);
    assert_eq!(sandbox.read("out/solution.csv"), unwatched);
    assert!(
        largest_difference(
            &["/probes/0/mae_rho", "/probes/0/mae_v"].map(|key| sandbox.figure(key)),
            &[0.075, 0.1]
        ) < 1e-9
    );
    // At the end the second probe is inside the fan, where ρ² = (w − ξ)/1.35.
    let last = sandbox.rows("out/probes.csv").pop().unwrap();
    assert!(last.number("time") == 0.2 && (last.number("rho") - (0.788f64 / 1.35).sqrt()).abs() < 0.01);
    assert!(sandbox.read("out/probes.svg").contains("observed"));
    sandbox.refuses("run case.yaml --set 'probes=[{x: 2}]'", &["not on the road"]);
}
