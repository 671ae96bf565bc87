//! `arz cases`.

use crate::case::{Source, builtin};
use crate::cli::console;
use crate::error::{Result, bad_input};
use crate::input::yaml::unknown;

/// List the built-in cases, or print one as YAML to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  arz cases\n  arz cases example-5.2")]
pub struct Arguments {
    /// The case to print
    name: Option<String>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let names: Vec<&str> = builtin::ALL.iter().map(|case| case.0).collect();
    if let Some(name) = &arguments.name {
        return console::print(
            builtin::text(name).ok_or_else(|| bad_input!("{}", unknown("case", name, &names)))?,
        );
    }
    let mut list = String::new();
    for source in names.iter().filter_map(|name| Source::builtin(name)) {
        let case = source?.case(&[])?;
        list += &format!("{:<18}{}\n", case.name, case.spec.description.unwrap_or_default());
    }
    console::print(&list)
}
