//! `arz verify`.

pub mod program;

use std::path::PathBuf;

use self::program::Program;
use super::console;
use super::options::{CaseChoice, Destination, Machine, cells};
use crate::error::{Error, Result};
use crate::input::layout::Layout;
use crate::operations::verify::evidence::Expectations;
use crate::operations::verify::samples::Samples;
use crate::operations::verify::verify;
use crate::report::verify::{failed_program, report};

/// Judge another program's solution of a case
///
/// Each file holds one mesh: a table, a .npy, .npz or .mat file, or a Clawpack fort.q frame. It needs the density rho,
/// and may have x, a velocity, dx, road and time. The exit status is 0 for a pass and 1 for a failure.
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
    #[arg(required_unless_present = "run", conflicts_with = "run", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run a program for each mesh, as in 'python3 solver.py {cells} {out}', and judge the file that it writes
    #[arg(long, value_name = "COMMAND")]
    run: Option<String>,
    /// The meshes for --run [default: the case's cells, and twice and four times as many]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', value_parser = cells, requires = "run", conflicts_with = "files")]
    cells: Vec<usize>,
    /// The seconds after which the program is stopped, on each mesh
    #[arg(
        long,
        alias = "timeout",
        value_name = "SECONDS",
        default_value = "600",
        requires = "run",
        conflicts_with = "files"
    )]
    time_limit: f64,
    /// What each column of a table without a header holds, as in x,rho,v; _ skips one
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    columns: Vec<String>,
    /// Which column or array holds a quantity, as in rho=r; _ for none
    #[arg(long = "name", value_name = "QUANTITY=NAME", value_delimiter = ',', value_parser = pair)]
    names: Vec<(String, String)>,
    /// For a matrix: 0 if each row is a time, and 1 if each column is
    #[arg(long, value_name = "0|1")]
    time_axis: Option<usize>,
    /// Fail unless the L1 error of the density falls at about this order or faster
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    expect_order: Option<f64>,
    /// The files hold point values, not cell averages; a point on an end of the road implies it
    #[arg(long)]
    points: bool,
    /// Fail on any breach of the bounds on v and w, not only a gross one
    #[arg(long)]
    strict_bounds: bool,
    #[command(flatten)]
    destination: Destination,
}

fn pair(text: &str) -> Result<(String, String), String> {
    let (quantity, name) = text.split_once('=').ok_or("write a quantity and its name, as in rho=r")?;
    Ok((quantity.to_owned(), name.to_owned()))
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let &Arguments { expect_order: order, points, strict_bounds, time_axis, ref destination, .. } = arguments;
    let case = arguments.case.open(machine)?.case(&[])?;
    let layout = Layout {
        columns: arguments.columns.clone(),
        names: arguments.names.clone(),
        time_axis,
        ..Layout::default()
    };
    layout.check()?;
    let program =
        arguments.run.as_ref().map(|command| Program::new(command, arguments.time_limit)).transpose()?;
    let mut samples: Vec<Samples> =
        arguments.files.iter().map(|file| Samples::read_as(file, &layout)).collect::<Result<_>>()?;
    let inputs = [case.source.inputs(), arguments.files.clone()].concat();
    let output = destination.open(
        &["convergence.csv", "report.md", "verdict.json"],
        &["convergence", "profiles"],
        &inputs,
    )?;
    if let Some(program) = program {
        case.data()?;
        for cells in case.meshes(&arguments.cells) {
            console::note(&format!("running the program on {cells} cells"));
            let label = format!("the file for {cells} cells");
            let read = |file: PathBuf| Samples::read_as(&file, &layout).map_err(|error| error.within(&label));
            match program.solve(cells)?.map_err(Error::Check).and_then(read) {
                Ok(read) => samples.push(read.labelled(label)),
                Err(error) => {
                    output.publish(failed_program(&case, &error.to_string())?)?;
                    return Err(error);
                }
            }
        }
    }
    let verdict =
        verify(&case, &samples, Expectations { order, points, strict_bounds }, &console::options())?;
    output.publish(report(&verdict, destination.plots.format())?)?;
    if verdict.passed() {
        Ok(())
    } else {
        Err(Error::Check(format!("the solution does not pass: {}", verdict.failed())))
    }
}
