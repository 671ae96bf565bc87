//! The commands in the README, the manual and `--help` are run as they are written.

use crate::harness::{Sandbox, root};

/// The fenced blocks of a page whose opening line has exactly this tag.
fn blocks(page: &str, tag: &str) -> Vec<String> {
    let text = std::fs::read_to_string(root().join(page)).unwrap();
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(tag)?.strip_prefix('\n'))
        .map(str::to_owned)
        .collect()
}

/// Runs a page's blocks in one folder. A block whose last line ends in `# fails` must exit with 1.
fn run_page(page: &str, tag: &str) -> usize {
    let (sandbox, blocks) = (Sandbox::new(), blocks(page, tag));
    sandbox.copy_examples();
    for block in &blocks {
        let reply = sandbox.shell(&format!("set -e\n{block}"));
        println!("{page}:\n{block}");
        let fails = block.trim_end().ends_with("# fails");
        reply.exits(i32::from(fails)).says(if fails { &["Verdict: FAIL"] } else { &[] });
    }
    blocks.len()
}

#[test]
fn the_readme_and_the_manual() {
    assert!(run_page("README.md", "sh") > 0 && run_page("docs/tutorial.md", "sh") > 4);
    let mut others = 0;
    for page in std::fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
    {
        if page.ends_with(".md") && page != "tutorial.md" {
            others += run_page(&format!("docs/{page}"), "sh");
        }
    }
    assert!(others > 0);
}

#[test]
fn the_manuals_whole_cases_run() {
    let sandbox = Sandbox::new();
    for page in ["docs/case-file.md", "docs/model.md", "docs/networks.md"] {
        sandbox.write("shown.yaml", &blocks(page, "yaml")[0]);
        sandbox.ok("run shown.yaml");
    }
}

#[test]
#[ignore = "needs python3 with numpy; .ci/run includes it"]
fn the_manual_with_python() {
    assert_eq!(run_page("docs/model.md", "sh python"), 1);
    assert_eq!(run_page("docs/tutorial.md", "sh python"), 2);
}

#[test]
fn the_examples_in_help() {
    let sandbox = Sandbox::new();
    sandbox.copy_examples();
    let help = sandbox.arz("--help").exits(0).out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    assert!(listed.clone().count() > 10);
    for command in listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&command| command != "help")
        .chain([""])
    {
        let help = sandbox.arz(&format!("{command} --help")).exits(0).out;
        let examples: Vec<&str> = help.lines().filter_map(|line| line.strip_prefix("  arz ")).collect();
        assert!(!examples.is_empty(), "{command} shows no example");
        examples.into_iter().for_each(|example| drop(sandbox.arz(example).exits(0)));
    }
}
