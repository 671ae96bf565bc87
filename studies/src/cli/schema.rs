//! `arz schema`.

use crate::case::spec::CaseSpec;
use crate::cli::console;
use crate::error::Result;
use crate::operations::study::spec::StudySpec;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Case,
    Study,
}

/// Print a JSON Schema, with which an editor checks and completes case or study files
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  arz schema\n  arz schema study")]
pub struct Arguments {
    /// The kind of file
    #[arg(default_value = "case")]
    kind: Kind,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let schema = match arguments.kind {
        Kind::Case => schemars::schema_for!(CaseSpec),
        Kind::Study => schemars::schema_for!(StudySpec),
    };
    console::print(&format!("{:#}", schema.as_value()))
}
