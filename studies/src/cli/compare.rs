//! `arz compare`.

use arz_solver::Variant;

use super::options::{Destination, Effort, Machine, MeshedCase, VARIANTS};
use crate::case::change::Change;
use crate::error::{Result, bad_input};
use crate::operations::side_by_side::compare;
use crate::report::side_by_side::comparison;

/// Run several schemes on one case, side by side
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz compare example-5.2 --out out
  arz compare contact --variants bp-oedg,godunov,lagrangian --out out")]
pub struct Arguments {
    #[command(flatten)]
    case: MeshedCase,
    /// The schemes
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = VARIANTS, default_value = "bp-oedg,nonbp-oedg,bpdg,dg")]
    #[arg(conflicts_with = "variant")]
    variants: Vec<String>,
    #[command(flatten)]
    destination: Destination,
    /// How far to go for a reference
    #[arg(long, default_value = "any", value_name = "EFFORT")]
    reference: Effort,
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let variants: Vec<Variant> = serde_json::from_value(arguments.variants.clone().into())
        .map_err(|error| bad_input!("--variants: {error}"))?;
    let first = arguments.variants.first().map(|name| Change::new("scheme.variant", name.as_str()));
    let case = arguments.case.open(machine)?.case(first.as_slice())?;
    let files = ["comparison.csv", "comparison.tex", "report.md"];
    let output = arguments.destination.open(&files, &["profiles"], &case.source.inputs())?;
    let result = compare(&case, &variants, &arguments.reference.options())?;
    output.publish(comparison(&result, arguments.destination.plots.format())?)
}
