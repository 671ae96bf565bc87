//! `arz run`.

use arz_solver::Simulation;

use super::options::{Destination, Effort, Machine, MeshedCase};
use super::solution::{self, SolutionFile};
use crate::error::{Error, Result};
use crate::operations::run::run_watched;
use crate::operations::solve::Watcher;
use crate::report::history::History;
use crate::report::run::report;
use crate::solution::View;

/// Solve one case
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz run example-5.2 --out out
  arz run example-5.3-t2a --preset paper --set model.gamma=1 --cells 150 --out out
  arz run example-5.7-ghmw --cells 30 --gif --out out")]
pub struct Arguments {
    #[command(flatten)]
    case: MeshedCase,
    #[command(flatten)]
    destination: Destination,
    /// Also write animation.gif
    #[arg(long, alias = "animate")]
    gif: bool,
    /// How far to go for a reference
    #[arg(long, default_value = "cheap", value_name = "EFFORT")]
    reference: Effort,
}

struct Recorder {
    history: Option<History>,
    file: SolutionFile,
}

impl Watcher for Recorder {
    fn after_step(&mut self, run: &Simulation) {
        self.history.iter_mut().for_each(|history| history.after_step(run));
    }

    fn at_output(&mut self, run: &Simulation) -> Result<()> {
        self.history.iter_mut().try_for_each(|history| history.at_output(run))?;
        self.file.write(View::Run(run))
    }
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let case = arguments.case.open(machine)?.case(&[])?;
    let (is_network, has_probes) = (!case.problem.junctions.is_empty(), !case.probes.is_empty());
    let wanted = |names: &[(&'static str, bool)]| {
        names.iter().filter(|name| name.1).map(|name| name.0).collect::<Vec<_>>()
    };
    let optional = wanted(&[
        ("junctions.csv", is_network),
        ("probes.csv", has_probes),
        ("animation.gif", arguments.gif),
    ]);
    let figures = wanted(&[
        ("profiles", true),
        ("space-time", true),
        ("trajectories", true),
        ("network", is_network),
        ("probes", has_probes),
    ]);
    let files = [&[solution::NAME, "summary.json", "report.md"], &optional[..]].concat();
    let mut output = arguments.destination.open(&files, &figures, &case.source.inputs())?;
    let format = arguments.destination.plots.format();
    let history = (format.is_some() || arguments.gif).then(History::default);
    let mut recorder = Recorder { history, file: SolutionFile::create(&mut output)? };
    let run = run_watched(&case, &arguments.reference.options(), &mut recorder)?;
    recorder.file.finish()?;
    output.publish(report(&run, &recorder.history.unwrap_or_default(), format, arguments.gif)?)?;
    let failure = run.outcome().failure.as_ref();
    failure.map_or(Ok(()), |failure| Err(Error::Breakdown(format!("the scheme broke down {failure}"))))
}
