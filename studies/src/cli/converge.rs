//! `arz converge`.

use super::options::{self, CaseChoice, Destination, Machine};
use super::{report_warnings, solve_all};
use crate::case::Case;
use crate::case::change::Change;
use crate::console;
use crate::error::Result;
use crate::page::Page;
use crate::plot::profiles::{self, Curve};
use crate::plot::{Figure, Line, Series, convergence};
use crate::reference::{self, Effort, Reference};
use crate::table::row;
use crate::table::runs::{self, Record};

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

const SHOWN: [&str; 9] = [
    "cells",
    "dx",
    "status",
    "l1_rho",
    "order_l1_rho",
    "l1_averages_rho",
    "order_l1_averages_rho",
    "linf_rho",
    "note",
];

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let (source, mut meshes) = (arguments.case.open(machine)?, arguments.cells.clone());
    if meshes.is_empty() {
        let own = source.case(&[])?.road_cells();
        meshes = vec![own, 2 * own, 4 * own];
    }
    meshes.sort_unstable();
    meshes.dedup();
    let cases: Vec<Case> =
        meshes.iter().map(|&cells| source.case(&[Change::cells(cells)])).collect::<Result<_>>()?;
    let files = ["convergence.csv", "convergence.tex", "report.md"];
    let mut output = arguments.destination.open(&files, &["convergence", "profiles"], &source.inputs())?;
    let finest = &cases[cases.len() - 1];
    let choice = Reference::choose(finest, arguments.reference)?;
    let (records, mut curves): (Vec<Record>, Vec<Curve>) =
        solve_all(&cases, choice.as_ref().ok(), |index, finished| {
            Curve::of_run(&format!("{} cells", meshes[index]), index, &finished.simulation)
        })?
        .into_iter()
        .unzip();

    let coarser = |index: usize| records[..index].iter().rfind(|record| record.l1_rho.is_some());
    let table = runs::table(
        &["cells"],
        records.iter().enumerate().map(|(i, record)| (row![meshes[i]], record, coarser(i))),
    );
    output.write(files[0], table.csv())?;
    output.write(files[1], table.select(&SHOWN[..8]).latex())?;

    let mut page =
        Page::new(&format!("Convergence on {}", finest.name), arguments.destination.plots.format());
    page.say(format!(
        "{} Scheme: {}. {}",
        finest.describe_problem(),
        finest.describe_scheme(),
        reference::describe(&choice)
    ));
    page.table(&table.select(&SHOWN));
    if let Ok(reference) = &choice {
        page.figure("convergence", "Errors against the cell width", || {
            let points = |error: fn(&Record) -> Option<f64>| {
                records.iter().filter_map(move |r| Some((r.dx, error(r)?)))
            };
            let solution = Series::new("solution", Line::Marked(0), points(|record| record.l1_rho));
            let averages =
                Series::new("cell averages", Line::Marked(1), points(|record| record.outcome.l1_averages()));
            Figure::new(1, [convergence::chart("", "L1 error of ρ", vec![solution, averages])])
        });
        let mut finished = records.iter().map(|record| record.outcome.failure.is_none());
        curves.retain(|_| finished.next() == Some(true));
        curves.push(Curve::of_reference(&finest.problem, &*reference.field));
        page.figure("profiles", "The solutions at the end time", || {
            profiles::figure_with_zoom(&cases[0].problem, &curves, Some(&*reference.field))
        });
    }
    report_warnings(&mut page, records.iter().map(|record| &record.outcome));
    page.write(&mut output)?;
    output.commit()?;
    console::print(&format!("{}\n{}", table.select(&SHOWN).terminal(), reference::describe(&choice)))
}
