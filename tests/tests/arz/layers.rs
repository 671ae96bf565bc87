//! The code map of `docs/architecture.md`, checked against the source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::harness::root;

type Module = Vec<String>;

/// Each module's code as words and marks, without comments and tests.
fn sources(folder: &Path, module: &Module, all: &mut BTreeMap<Module, Vec<String>>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own =
            module.iter().cloned().chain((name != "mod" && name != "lib").then(|| name.to_owned())).collect();
        if path.is_dir() {
            sources(&path, &own, all);
        } else if !name.starts_with("tests") {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code =
                lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join(" ");
            let mark =
                |c: char| if c.is_alphanumeric() || c == '_' { c.to_string() } else { format!(" {c} ") };
            let spaced = code.chars().map(mark).collect::<String>().replace(":  :", "::");
            all.insert(own, spaced.split_whitespace().map(str::to_owned).collect());
        }
    }
}

/// The paths that start at `words[*at]`, with braces expanded.
fn paths(words: &[String], at: &mut usize, mut path: Module, found: &mut Vec<Module>) {
    if words[*at] == "{" {
        while words[*at] != "}" {
            *at += 1;
            if words[*at] != "}" {
                paths(words, at, path.clone(), found);
            }
        }
        *at += 1;
        return;
    }
    match &*words[*at] {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" => {}
        word => path.push(word.to_owned()),
    }
    *at += 1;
    if words[*at] == "::" {
        *at += 1;
        paths(words, at, path, found);
    } else {
        found.push(path);
    }
}

/// What each module of a crate names, with the crate's own re-exports followed.
fn imports(krate: &str) -> BTreeMap<Module, Vec<Module>> {
    let mut all = BTreeMap::new();
    sources(&root().join(krate).join("src"), &Vec::new(), &mut all);
    let named = |module: &Module, starts: &dyn Fn(&[String], usize) -> bool| {
        let (words, mut found) = (&all[module], Vec::new());
        for at in (1..words.len() - 1).filter(|&at| starts(words, at)) {
            paths(words, &mut { at }, module.clone(), &mut found);
        }
        found
    };
    let exported = named(&Vec::new(), &|words, at| words[at - 1] == "use");
    let relative = |words: &[String], at: usize| {
        ["crate", "super"].contains(&&*words[at]) && words[at + 1] == "::" && words[at - 1] != "::"
    };
    let follow = |path: Module| {
        exported
            .iter()
            .find(|export| export.last() == path.first() && !all.contains_key(&path[..1]))
            .cloned()
            .unwrap_or(path)
    };
    all.keys()
        .map(|module| (module.clone(), named(module, &relative).into_iter().map(follow).collect()))
        .collect()
}

/// A module's children count as part of it, and may use what their parent defines.
#[test]
fn no_modules_import_each_other_in_a_loop() {
    for krate in ["solver", "studies"] {
        let mut edges = BTreeSet::new();
        for (from, targets) in imports(krate) {
            for to in targets {
                if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    edges.insert((from[..=fork].join("::"), to[..=fork].join("::")));
                }
            }
        }
        assert!(edges.len() > 100, "{krate}: {}", edges.len());
        // What is left once no edge can be taken off either end lies on a loop.
        let inner = |edges: &BTreeSet<(String, String)>, (from, to): &(String, String)| {
            edges.iter().any(|edge| edge.0 == *to) && edges.iter().any(|edge| edge.1 == *from)
        };
        while let Some(loose) = edges.iter().find(|edge| !inner(&edges, edge)).cloned() {
            edges.remove(&loose);
        }
        assert!(edges.is_empty(), "{krate}: {edges:?}");
    }
}

#[test]
fn nothing_below_the_commands_parses_arguments_or_prints() {
    const TERMINAL: [&str; 9] =
        ["clap", "indicatif", "print", "println", "eprint", "eprintln", "stdout", "stderr", "cli"];
    for krate in ["solver", "studies"] {
        let mut all = BTreeMap::new();
        sources(&root().join(krate).join("src"), &Vec::new(), &mut all);
        for (module, words) in all.iter().filter(|(module, _)| module.first().is_some_and(|top| top != "cli"))
        {
            let used = words
                .windows(2)
                .find(|pair| TERMINAL.contains(&&*pair[0]) && ["::", "!", "("].contains(&&*pair[1]));
            assert_eq!(used, None, "{module:?}");
        }
    }
}

#[test]
fn the_operations_know_nothing_of_reports() {
    let imports = imports("studies");
    let operations =
        imports.iter().filter(|(module, _)| module.first().is_some_and(|top| top == "operations"));
    let used: BTreeSet<&str> =
        operations.flat_map(|(_, targets)| targets).map(|target| &*target[0]).collect();
    assert!(
        used.contains("reference") && !["report", "plot", "paper"].iter().any(|layer| used.contains(layer)),
        "{used:?}"
    );
}
