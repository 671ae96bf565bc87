//! The commands, and the process around them.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::{
    cases, compare, console, converge, exact, output, paper, riemann, run, schema, source, study, verify,
};
use crate::cli::options::Machine;
use crate::error::{Error, Result};
use crate::host::Host;

/// Verification and convergence studies for the Aw-Rascle-Zhang traffic model.
#[derive(Parser)]
#[command(
    name = "arz",
    bin_name = "arz",
    version,
    after_help = "\
Examples:
  arz cases
  arz run example-5.2 --out out
  arz converge nonlinear-wave --cells 20,40,80 --out out

Exit status: 0 done; 1 a check or the system failed; 2 bad input; 3 the scheme broke down (`run` only)."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    machine: Machine,
}

#[derive(Subcommand)]
enum Command {
    Cases(cases::Arguments),
    Run(run::Arguments),
    Exact(exact::Arguments),
    Riemann(riemann::Arguments),
    Converge(converge::Arguments),
    Compare(compare::Arguments),
    Study(study::Arguments),
    Verify(verify::Arguments),
    Source(source::Arguments),
    ReproducePaper(paper::Arguments),
    Schema(schema::Arguments),
    /// Print a script that completes arz's commands in a shell
    #[command(after_help = "Examples:\n  arz completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs `arz` on the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(execute(Cli::parse()))
}

/// Runs `arz` inside another program, such as Python, and returns the exit status. It takes over the process's signals
/// and threads, and may end it. `arguments` come after the command's name.
pub fn main_within(host: Host, arguments: Vec<OsString>) -> u8 {
    host.declare();
    execute(Cli::parse_from(["arz".into()].into_iter().chain(arguments)))
}

fn execute(Cli { command, machine }: Cli) -> u8 {
    console::set_quiet(machine.quiet);
    // Without a handler Ctrl-C still ends the process, and the next run clears what was staged.
    let _ = ctrlc::set_handler(|| {
        let _stopped = verify::program::stop();
        output::interrupt()
    });
    // Caught, a quota on the size of files makes a write fail, where it would otherwise kill the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let outcome = dispatch(command, &machine);
    let _waiting = output::hold_interruption();
    match outcome {
        Ok(()) => 0,
        Err(error) => {
            console::error(&error.to_string());
            error.exit_status()
        }
    }
}

fn dispatch(command: Command, machine: &Machine) -> Result<()> {
    if let Some(threads) = machine.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        pool.map_err(|error| Error::System(format!("cannot start {threads} threads: {error}")))?;
    }
    match command {
        Command::Cases(arguments) => cases::execute(&arguments),
        Command::Run(arguments) => run::execute(&arguments, machine),
        Command::Exact(arguments) => exact::execute(&arguments, machine),
        Command::Riemann(arguments) => riemann::execute(&arguments),
        Command::Converge(arguments) => converge::execute(&arguments, machine),
        Command::Compare(arguments) => compare::execute(&arguments, machine),
        Command::Study(arguments) => study::execute(&arguments, machine),
        Command::Verify(arguments) => verify::execute(&arguments, machine),
        Command::Source(arguments) => source::execute(&arguments, machine),
        Command::ReproducePaper(arguments) => paper::execute(&arguments, machine),
        Command::Schema(arguments) => schema::execute(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "arz", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
    }
}
