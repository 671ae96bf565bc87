//! Options that several commands share.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::case::Source;
use crate::case::change::Change;
use crate::cli::output::Output;
use crate::error::Result;
use crate::limits;
use crate::plot::Format;

pub const VARIANTS: [&str; 7] = ["bp-oedg", "nonbp-oedg", "bpdg", "dg", "godunov", "glimm", "lagrangian"];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Simd {
    Auto,
    Off,
}

/// [`crate::Effort`], as an argument.
#[derive(Clone, Copy, ValueEnum)]
pub enum Effort {
    /// Measure no errors
    None,
    /// Use an exact or Fourier reference, but never a finer run
    Exact,
    /// Use a finer run too, if it takes no more than some seconds
    Cheap,
    /// Use a finer run too, whatever it costs
    Any,
}

impl From<Effort> for crate::options::Effort {
    fn from(effort: Effort) -> Self {
        [Self::None, Self::Exact, Self::Cheap, Self::Any][effort as usize]
    }
}

impl Effort {
    /// The options of a command that has this `--reference`.
    pub fn options(self) -> crate::options::Options {
        super::console::options().reference(self.into())
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum PlotFormat {
    Svg,
    Png,
}

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub struct Machine {
    /// Threads to use; the results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = threads)]
    pub threads: Option<usize>,
    /// Whether to use vector instructions; the results do not depend on it
    #[arg(long, global = true, default_value = "auto")]
    pub simd: Simd,
    /// Show no progress, notes or warnings
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

fn threads(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=limits::THREADS).contains(count));
    count.ok_or_else(|| format!("give a whole number from 1 to the limit of {}", limits::THREADS))
}

/// Parses a number of cells.
pub fn cells(text: &str) -> Result<usize, String> {
    let count = text
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|count| count.fract() == 0.0 && (1.0..=limits::CELLS as f64).contains(count));
    count
        .map(|count| count as usize)
        .ok_or_else(|| format!("give a whole number of cells from 1 to the limit of {}", limits::CELLS))
}

/// Changes to a case.
#[derive(Args)]
pub struct Changes {
    /// The scheme
    #[arg(long, value_parser = VARIANTS)]
    variant: Option<String>,
    /// The polynomial degree, 1 to 7
    #[arg(long, value_name = "K")]
    degree: Option<u64>,
    /// The set of defaults
    #[arg(long, value_parser = ["robust", "paper"])]
    preset: Option<String>,
    /// Change any key of the case, as in model.gamma=1 or roads.main.cells=50
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Changes {
    /// All of them as `KEY=VALUE`.
    pub fn texts(&self) -> Vec<String> {
        let named = [
            ("variant", self.variant.clone()),
            ("degree", self.degree.map(|k| k.to_string())),
            ("preset", self.preset.clone()),
        ];
        let flags = named.into_iter().filter_map(|(key, value)| Some(format!("scheme.{key}={}", value?)));
        self.set.iter().cloned().chain(flags).collect()
    }
}

#[derive(Args)]
pub struct CaseChoice {
    /// A YAML file, or the name of a built-in case (see `arz cases`)
    case: PathBuf,
    #[command(flatten)]
    changes: Changes,
}

impl CaseChoice {
    pub fn open(&self, machine: &Machine) -> Result<Source> {
        let mut source = Source::open(&self.case, Path::new(""))?;
        (source.changes, source.simd) =
            (Change::parse_all(&self.changes.texts())?, machine.simd == Simd::Auto);
        Ok(source)
    }
}

/// A case on one mesh.
#[derive(Args)]
pub struct MeshedCase {
    #[command(flatten)]
    choice: CaseChoice,
    /// Cells on each road
    #[arg(long, value_name = "N", value_parser = cells)]
    cells: Option<usize>,
}

impl MeshedCase {
    pub fn open(&self, machine: &Machine) -> Result<Source> {
        let mut source = self.choice.open(machine)?;
        source.changes.extend(self.cells.map(Change::cells));
        Ok(source)
    }
}

#[derive(Args)]
pub struct Plots {
    /// Draw no plots
    #[arg(long)]
    no_plots: bool,
    /// The plots' file format
    #[arg(long, alias = "format", default_value = "svg", value_name = "FORMAT")]
    plot_format: PlotFormat,
}

impl Plots {
    pub fn choice(&self) -> Option<PlotFormat> {
        (!self.no_plots).then_some(self.plot_format)
    }

    pub fn format(&self) -> Option<Format> {
        self.choice().map(|choice| [Format::Svg, Format::Png][choice as usize])
    }
}

#[derive(Args)]
pub struct Destination {
    /// The folder for the results, which replace any that arz wrote there before
    #[arg(long, value_name = "DIR", default_value = "arz-out")]
    pub out: PathBuf,
    #[command(flatten)]
    pub plots: Plots,
}

impl Destination {
    /// Opens the folder for these files, and for figures of these stems.
    pub fn open(&self, files: &[&str], figures: &[&str], inputs: &[PathBuf]) -> Result<Output> {
        let plots = self
            .plots
            .format()
            .into_iter()
            .flat_map(|format| figures.iter().map(move |stem| format.name(stem)));
        Output::open(
            &self.out,
            &files.iter().map(|name| name.to_string()).chain(plots).collect::<Vec<_>>(),
            inputs,
        )
    }
}
