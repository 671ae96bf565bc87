//! Input past each limit is refused, on Linux under a 2 GB cap on memory.

use crate::harness::{RIEMANN, Sandbox};

#[track_caller]
fn refused(sandbox: &Sandbox, line: &str, limit: &str) {
    #[cfg(target_os = "linux")]
    let reply = sandbox.shell(&format!("ulimit -v 2000000 && arz {line}"));
    #[cfg(not(target_os = "linux"))]
    let reply = sandbox.arz(line);
    let message = reply.exits(2).says(&["limit"]).err;
    // The count that is past the limit may begin with the same digits.
    let whole =
        |(at, _): (usize, &str)| !message[at + limit.len()..].starts_with(|c: char| c.is_ascii_digit());
    assert!(message.match_indices(limit).any(whole), "no {limit} in: {message}");
    assert!(message.len() < 2000 && !sandbox.path("arz-out").exists());
}

#[track_caller]
fn case_refused(text: impl AsRef<[u8]>, limit: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", text);
    refused(&sandbox, "run case.yaml", limit);
}

fn list(count: usize, item: &str) -> String {
    format!("[{}]", vec![item; count].join(","))
}

#[test]
fn cells() {
    case_refused(RIEMANN.replace("cells: 40", "cells: 20000001"), "20000000");
    case_refused(RIEMANN.replace("cells: 40", "cells: 1e30"), "20000000");
    refused(&Sandbox::new(), "converge case.yaml --cells 10,99999999999", "20000000");
    refused(&Sandbox::new(), "run example-5.10 --cells 1000000", "20000000");
}

#[test]
fn file_sizes() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge")).unwrap().set_len(5 << 30).unwrap();
    refused(&sandbox, "run huge", "32 MiB");
    refused(&sandbox, "study huge", "32 MiB");
    refused(&sandbox, "verify case.yaml huge", "256 MiB");
    refused(&sandbox, "run case.yaml --set 'roads.0.initial={file: huge}'", "256 MiB");
}

#[test]
fn sizes_after_decompression() {
    use std::io::Write;
    let sandbox = Sandbox::new();
    let mut zeros = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zeros.write_all(&vec![b'0'; 1 << 24]).unwrap();
    sandbox.write("bomb.gz", zeros.finish().unwrap().repeat(300));
    refused(&sandbox, "verify case.yaml bomb.gz", "256 MiB");
    // Headers that promise ten billion numbers.
    let header = format!("{:117}\n", "{'descr': '<f8', 'fortran_order': False, 'shape': (100000, 100000), }");
    sandbox.write("huge.npy", [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), &[0; 64]].concat());
    refused(&sandbox, "verify case.yaml huge.npy", "33554432");
    let mut bytes = std::fs::read(crate::harness::root().join("tests/formats/vectors.mat")).unwrap();
    bytes[160..168].copy_from_slice([100_000u32.to_le_bytes(); 2].as_flattened());
    sandbox.write("huge.mat", bytes);
    refused(&sandbox, "verify case.yaml huge.mat", "33554432");
}

#[test]
fn formula_length_and_nesting() {
    let with_density = |formula: String| RIEMANN.replace("rho: 0.8", &format!("rho: \"{formula}\""));
    case_refused(with_density("0.1+".repeat(100_000) + "x"), "4000 characters");
    for formula in ["(".repeat(65) + "x" + &")".repeat(65), "-".repeat(2000) + "x", "x^".repeat(1000) + "x"] {
        case_refused(with_density(formula), "64 levels");
    }
}

#[test]
fn yaml_nesting() {
    for depth in [40, 1_000_000] {
        case_refused(format!("roads: {}{}", "[".repeat(depth), "]".repeat(depth)), "32 levels");
        case_refused(format!("roads:\n{}1", "- ".repeat(depth)), "32 levels");
    }
}

#[test]
fn yaml_values_and_aliases() {
    let levels =
        (1..12).map(|level| format!("a{level}: &a{level} {}\n", list(9, &format!("*a{}", level - 1))));
    case_refused(format!("a0: &a0 [1, 2]\n{}", levels.collect::<String>()), "aliases");
    case_refused(format!("a: &a {}\nb: {}\n", "x".repeat(1 << 20), list(5000, "*a")), "4000000");
    case_refused(format!("output_times: {}\n", list(41, &list(100_000, "0"))), "4000000");
    case_refused(format!("output_times: {}\n", list(250_001, "0")), "250000");
    case_refused(format!("output_times:\n{}", "- 0\n".repeat(250_001)), "250000");
}

#[test]
fn output_times_probes_and_junction_roads() {
    case_refused(format!("{RIEMANN}output_times: {}\n", list(100_001, "0")), "100000");
    case_refused(format!("{RIEMANN}probes: {}\n", list(1001, "{x: 0}")), "1000");
    case_refused(
        format!("{RIEMANN}junctions: [{{id: A, incoming: {}, outgoing: [main]}}]\n", list(1001, "main")),
        "1000",
    );
}

#[test]
fn study_runs_and_threads() {
    let sandbox = Sandbox::new();
    let keys = ["model.gamma", "model.v_ref", "end_time", "cells"]
        .map(|key| format!("  {key}: {}\n", list(100, "1")));
    sandbox.write("study.yaml", format!("case: case.yaml\nvary:\n{}", keys.concat()));
    refused(&sandbox, "study study.yaml", "100000");
    refused(&sandbox, "run case.yaml --threads 5000", "1024");
}
