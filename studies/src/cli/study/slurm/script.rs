//! The scripts of a study's jobs.

use std::path::Path;

use clap::ValueEnum;

use crate::cli::options::Machine;
use crate::cli::study::{Arguments, task};
use crate::error::{Result, bad_input};
use crate::host::Host;
use crate::operations::study::plan::Plan;

pub fn absolute(path: &Path) -> Result<String> {
    let text = std::path::absolute(path).ok().and_then(|path| path.into_os_string().into_string().ok());
    text.ok_or_else(|| bad_input!("{} cannot be written into a script; use a path in UTF-8", path.display()))
}

pub fn shell_words(words: &[String]) -> Result<String> {
    shlex::try_join(words.iter().map(String::as_str))
        .map_err(|error| bad_input!("an argument cannot be written into a script: {error}"))
}

pub struct Script {
    pub file: &'static str,
    pub text: String,
}

/// What the scripts have in common.
pub struct Writer {
    /// The command, without the options that tell the jobs apart.
    command: String,
    cpus: String,
    throttle: String,
}

impl Writer {
    pub fn new(arguments: &Arguments, machine: &Machine, plan: &Plan) -> Result<Self> {
        let name = |value: Option<clap::builder::PossibleValue>| {
            value.map(|value| value.get_name().to_owned()).unwrap_or_default()
        };
        let host = Host::current()?;
        let mut words = [
            vec![absolute(&host.program)?],
            host.arguments,
            vec!["study".to_owned(), absolute(&arguments.file)?],
        ]
        .concat();
        let mut option = |flag: &str, value: String| words.extend([format!("--{flag}"), value]);
        option("out", absolute(&arguments.destination.out)?);
        option("simd", name(machine.simd.to_possible_value()));
        arguments.changes.texts().into_iter().for_each(|text| option("set", text));
        arguments.cells.iter().for_each(|cells| option("cells", cells.to_string()));
        arguments.reference.iter().for_each(|effort| option("reference", name(effort.to_possible_value())));
        match arguments.destination.plots.choice() {
            Some(format) => option("plot-format", name(format.to_possible_value())),
            None => words.push("--no-plots".to_owned()),
        }

        // A built-in case finds its files from the working folder, and a job starts in another.
        let enter = match plan.source.path.is_none() && !plan.source.inputs().is_empty() {
            true => format!("cd {} || exit\n", shell_words(&[absolute(Path::new("."))?])?),
            false => String::new(),
        };
        Ok(Self {
            command: format!(
                "{enter}exec {} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"",
                shell_words(&words)?
            ),
            cpus: machine
                .threads
                .map_or(String::new(), |threads| format!("#SBATCH --cpus-per-task={threads}\n")),
            throttle: arguments.slurm.max_running.map_or(String::new(), |tasks| format!("%{tasks}")),
        })
    }

    /// The list is part of the script, so that a later submission cannot change it under queued tasks.
    fn array(&self, [job, log, option]: [&str; 3], runs: &[usize], size: usize) -> String {
        let (Self { command, cpus, throttle }, tasks) = (self, runs.len().min(size));
        format!(
            "#!/bin/sh\n#SBATCH --job-name={job}\n#SBATCH --array=0-{}{throttle}\n#SBATCH --output={log}-%A-%a.log\n{cpus}\
             {command} --task \"$SLURM_ARRAY_TASK_ID\" {tasks}{option} --listed <<RUNS\n{}\nRUNS\n",
            tasks - 1,
            task::list(runs)
        )
    }

    /// An array of at most `size` tasks that saves these runs' references, if there are any.
    pub fn references(&self, runs: &[usize], size: usize) -> Option<Script> {
        let names = ["arz-reference", "reference", " --save-references"];
        (!runs.is_empty()).then(|| Script { file: "references.sh", text: self.array(names, runs, size) })
    }

    /// An array of at most `size` tasks that does these runs, if there are any.
    pub fn runs(&self, runs: &[usize], size: usize) -> Option<Script> {
        let names = ["arz-study", "task", ""];
        (!runs.is_empty()).then(|| Script { file: "array.sh", text: self.array(names, runs, size) })
    }

    pub fn collector(&self) -> Script {
        let head = "#!/bin/sh\n#SBATCH --job-name=arz-collect\n#SBATCH --output=collect-%j.log";
        Script { file: "collect.sh", text: format!("{head}\n{} --collect\n", self.command) }
    }
}
