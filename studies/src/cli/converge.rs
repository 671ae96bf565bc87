//! `arz converge`.

use super::options::{self, CaseChoice, Destination, Effort, Machine};
use crate::case::change::Change;
use crate::error::Result;
use crate::operations::side_by_side::converge;
use crate::report::side_by_side::convergence;

/// Measure errors and orders over a sequence of meshes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz converge nonlinear-wave --cells 20,40,80 --degree 3 --out out
  arz converge example-5.1 --cells 20,40,80 --preset paper --set model.gamma=1 --out out")]
pub struct Arguments {
    #[command(flatten)]
    case: CaseChoice,
    /// Cells on each road, for each mesh [default: the case's, twice and four times as many]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', value_parser = options::cells)]
    cells: Vec<usize>,
    #[command(flatten)]
    destination: Destination,
    /// How far to go for a reference
    #[arg(long, default_value = "any", value_name = "EFFORT")]
    reference: Effort,
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    // With `--cells`, the case itself need not give a mesh.
    let coarsest = arguments.cells.iter().copied().min().map(Change::cells);
    let case = arguments.case.open(machine)?.case(coarsest.as_slice())?;
    let files = ["convergence.csv", "convergence.tex", "report.md"];
    let output = arguments.destination.open(&files, &["convergence", "profiles"], &case.source.inputs())?;
    let result = converge(&case, &arguments.cells, &arguments.reference.options())?;
    output.publish(convergence(&result, arguments.destination.plots.format())?)
}
