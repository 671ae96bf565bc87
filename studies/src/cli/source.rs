//! `arz source`.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console;
use super::options::{CaseChoice, Machine};
use crate::error::Result;
use crate::operations::source::{Language, source};

/// Print a manufactured case's sources, data and solution, as functions for your own code
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  arz source manufactured --language python")]
pub struct Arguments {
    #[command(flatten)]
    case: CaseChoice,
    /// The language of the functions
    #[arg(long, default_value = "python", ignore_case = true, value_parser = languages())]
    language: Language,
}

fn languages() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::ALL.iter().map(|known| known.0)).try_map(|name| {
        Language::ALL
            .iter()
            .find(|known| known.0.eq_ignore_ascii_case(&name))
            .map(|known| known.1)
            .ok_or("unknown")
    })
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let case = arguments.case.open(machine)?.case(&[])?;
    case.data()?;
    case.warnings().iter().for_each(|warning| console::warn(warning));
    console::print(&source(&case, arguments.language)?)
}
