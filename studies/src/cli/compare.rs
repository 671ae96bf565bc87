//! `arz compare`.

use super::options::{Destination, Machine, MeshedCase, VARIANTS};
use super::{report_warnings, solve_all};
use crate::case::Case;
use crate::case::change::Change;
use crate::console;
use crate::error::Result;
use crate::page::Page;
use crate::plot::profiles::{self, Curve};
use crate::reference::{self, Effort, Reference};
use crate::table::{row, runs};

/// Run several schemes on one case, side by side
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz compare example-5.2 --out out
  arz compare contact --variants bp-oedg,godunov,glimm --out out")]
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

const SHOWN: [&str; 10] = [
    "variant",
    "status",
    "l1_rho",
    "l1_averages_rho",
    "total_variation",
    "max_v",
    "violations",
    "balance_rho",
    "cell_stages",
    "note",
];

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let (source, given) = (arguments.case.open(machine)?, &arguments.variants);
    let variants: Vec<&str> =
        (0..given.len()).filter(|&i| !given[..i].contains(&given[i])).map(|i| &*given[i]).collect();
    let cases: Vec<Case> = variants
        .iter()
        .map(|&name| source.case(&[Change::new("scheme.variant", name)]))
        .collect::<Result<_>>()?;
    let files = ["comparison.csv", "comparison.tex", "report.md"];
    let mut output = arguments.destination.open(&files, &["profiles"], &source.inputs())?;
    let choice = Reference::choose(&cases[0], arguments.reference)?;
    let solved = solve_all(&cases, choice.as_ref().ok(), |index, finished| {
        finished.breakdown.is_none().then(|| Curve::of_run(variants[index], index, &finished.simulation))
    })?;

    let table = runs::table(
        &["variant"],
        solved.iter().zip(&variants).map(|((record, _), &name)| (row![name], record, None)),
    );
    output.write(files[0], table.csv())?;
    output.write(files[1], table.select(&SHOWN[..9]).latex())?;

    let mut page =
        Page::new(&format!("Schemes compared on {}", cases[0].name), arguments.destination.plots.format());
    page.say(format!(
        "{} {} cells. {}",
        cases[0].describe_problem(),
        cases[0].problem.cells(),
        reference::describe(&choice)
    ));
    page.table(&table.select(&SHOWN));
    page.figure("profiles", "The solutions that reached the end time", || {
        let (problem, field) = (&cases[0].problem, choice.as_ref().ok().map(|reference| &*reference.field));
        let curves = solved.iter().filter_map(|(_, curve)| curve.clone());
        let curves: Vec<Curve> =
            curves.chain(field.map(|field| Curve::of_reference(problem, field))).collect();
        profiles::figure_with_zoom(problem, &curves, field)
    });
    page.list("Schemes", &cases.iter().map(Case::describe_scheme).collect::<Vec<_>>());
    report_warnings(&mut page, solved.iter().map(|(record, _)| &record.outcome));
    page.write(&mut output)?;
    output.commit()?;
    console::print(&format!("{}\n{}", table.select(&SHOWN).terminal(), reference::describe(&choice)))
}
