//! `arz verify`.

use std::path::PathBuf;

use super::console;
use super::options::{CaseChoice, Destination, Machine};
use crate::error::{Error, Result};
use crate::operations::verify::evidence::Expectations;
use crate::operations::verify::samples::Samples;
use crate::operations::verify::verify;
use crate::report::verify::report;

/// Judge another program's solution of a case
///
/// Each file holds one mesh: a table with the columns x and rho, and optionally v, dx, road and time; or a
/// Clawpack fort.q frame. The exit status is 0 for a pass and 1 for a failure.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz run nonlinear-wave --variant godunov --cells 100 --out coarse
  arz run nonlinear-wave --variant godunov --cells 200 --out fine
  arz verify nonlinear-wave coarse/solution.csv fine/solution.csv --expect-order 1 --out out")]
pub struct Arguments {
    #[command(flatten)]
    case: CaseChoice,
    /// The solutions at the case's end time, one file for each mesh
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Fail unless the L1 error of the density falls at about this order or faster
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    expect_order: Option<f64>,
    /// The files hold point values, not cell averages
    #[arg(long)]
    points: bool,
    /// Fail on any breach of the bounds on v and w, not only a gross one
    #[arg(long)]
    strict_bounds: bool,
    #[command(flatten)]
    destination: Destination,
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let &Arguments { expect_order: order, points, strict_bounds, ref destination, .. } = arguments;
    let case = arguments.case.open(machine)?.case(&[])?;
    let samples: Vec<Samples> = arguments.files.iter().map(Samples::read).collect::<Result<_>>()?;
    let inputs = [case.source.inputs(), arguments.files.clone()].concat();
    let output =
        destination.open(&["convergence.csv", "report.md"], &["convergence", "profiles"], &inputs)?;
    let verdict =
        verify(&case, &samples, Expectations { order, points, strict_bounds }, &console::options())?;
    output.publish(report(&verdict, destination.plots.format())?)?;
    if verdict.passed() {
        Ok(())
    } else {
        Err(Error::Check(format!("the solution does not pass: {}", verdict.failed())))
    }
}
