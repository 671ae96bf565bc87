//! `arz reproduce-paper`.

use std::path::PathBuf;

use super::options::{Machine, Plots, Simd};
use super::output::Output;
use super::{console, paper_check};
use crate::error::Result;
use crate::paper::Pages;

/// Compute the paper's tables and examples, and write a report with a verdict on each claim
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz reproduce-paper --only 5.1,5.2 --out out
  arz reproduce-paper --only 5.1,5.2 --out out --check")]
pub struct Arguments {
    /// The folder for the report, which replaces any that arz wrote there before
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
    /// Only these pages: 5.1 to 5.10, departures, choosing, order, theory, limits
    #[arg(long, value_name = "PAGE,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Write nothing; fail and show the difference if the folder's report is stale
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    plots: Plots,
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let pages = Pages::choose(&arguments.only).map_err(|error| error.within("--only"))?;
    let output =
        (!arguments.check).then(|| Output::open(&arguments.out, &pages.file_names(), &[])).transpose()?;
    let report = pages.compute(machine.simd == Simd::Auto, arguments.plots.format(), &console::options())?;
    match output {
        None => paper_check::compare(&arguments.out, &report.files, arguments.only.is_empty()),
        Some(output) => output.publish(report),
    }
}
