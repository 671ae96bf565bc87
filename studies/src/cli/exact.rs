//! `arz exact`.

use super::options::{Destination, Effort, Machine, MeshedCase};
use super::solution::{self, SolutionFile};
use crate::error::Result;
use crate::operations::exact::visit_exact;
use crate::report::exact::report;

/// Write the reference solution's cell averages
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  arz exact example-5.2 --cells 100 --out out")]
pub struct Arguments {
    #[command(flatten)]
    case: MeshedCase,
    #[command(flatten)]
    destination: Destination,
    /// How far to go for a reference
    #[arg(long, default_value = "any", value_name = "EFFORT")]
    reference: Effort,
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let case = arguments.case.open(machine)?.case(&[])?;
    let mut output =
        arguments.destination.open(&[solution::NAME, "report.md"], &["profiles"], &case.source.inputs())?;
    let mut file = SolutionFile::create(&mut output)?;
    let reference = visit_exact(&case, &arguments.reference.options(), |view| file.write(view))?;
    file.finish()?;
    output.publish(report(&case, &reference, arguments.destination.plots.format())?)
}
