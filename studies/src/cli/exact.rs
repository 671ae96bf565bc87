//! `arz exact`.

use super::options::{Destination, Machine, MeshedCase};
use super::solution::{self, SolutionFile};
use crate::console;
use crate::error::{Error, Result};
use crate::page::Page;
use crate::plot::profiles::{self, Curve};
use crate::reference::{Effort, Kind, Reference};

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
    let source = arguments.case.open(machine)?;
    let case = source.case(&[])?;
    let mut output =
        arguments.destination.open(&[solution::NAME, "report.md"], &["profiles"], &source.inputs())?;
    let reference = Reference::choose(&case, arguments.reference)?;
    let reference = reference.map_err(|reason| Error::Check(format!("there is no reference: {reason}")))?;
    let mut file = SolutionFile::create(&mut output)?;
    reference.at_output_times(&case, |time, field| {
        file.write(&case.problem, time, |road, cell| {
            let [a, b] = [cell, cell + 1].map(|face| case.problem.roads[road].position(face as f64));
            field.average(road, a, b)
        })
    })?;
    file.finish()?;

    let sentence = format!("Reference: {}.", reference.description);
    let mut page =
        Page::new(&format!("Reference solution of {}", case.name), arguments.destination.plots.format());
    page.say(format!("{} {sentence}", case.describe_problem()));
    page.figure("profiles", "The reference at the end time", || {
        profiles::figure(&case.problem, &[Curve::of_reference(&case.problem, &*reference.field)])
    });
    page.write(&mut output)?;
    case.warnings().iter().for_each(|warning| console::warn(warning));
    if reference.kind == Kind::FinerRun {
        console::warn("this is a finer run of our own scheme, not an exact solution");
    }
    output.commit()?;
    console::print(&sentence)
}
