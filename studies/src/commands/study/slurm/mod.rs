//! Submitting a study to Slurm: a job array for the runs, and a job after it that collects them.

mod options;

use std::path::Path;
use std::process::{Command, Stdio};

use clap::ValueEnum;

use super::Arguments;
use super::plan::Plan;
use super::store::Store;
use crate::commands::options::Machine;
use crate::console;
use crate::error::{Error, Result, bad_input};
use crate::output::write_atomically;

/// Slurm's own default for MaxArraySize.
const USUAL_ARRAY_SIZE: usize = 1001;

#[derive(clap::Args)]
#[command(next_help_heading = "Slurm")]
#[group(skip)]
pub struct Options {
    /// Submit the study as a job array, with a dependent job that collects it
    #[arg(long)]
    pub slurm: bool,
    /// Print the scripts, and submit nothing
    #[arg(long, requires = "slurm")]
    pub dry_run: bool,
    /// The most tasks in the array [default: the cluster's MaxArraySize]
    #[arg(long, value_name = "N", requires = "slurm", value_parser = clap::value_parser!(u32).range(1..))]
    max_array_size: Option<u32>,
    /// The most tasks that run at once [default: no limit]
    #[arg(long, value_name = "N", requires = "slurm", value_parser = clap::value_parser!(u32).range(1..))]
    max_running: Option<u32>,
    /// Options for sbatch, given to both jobs
    #[arg(last = true, requires = "slurm", value_name = "SBATCH_OPTIONS")]
    sbatch: Vec<String>,
}

struct Scripts {
    tasks: usize,
    array: String,
    collect: String,
}

/// The cluster's limit, or Slurm's default if the cluster does not say.
fn array_size() -> usize {
    let config =
        Command::new("scontrol").args(["show", "config"]).stdin(Stdio::null()).stderr(Stdio::null()).output();
    let text = config.map(|config| String::from_utf8_lossy(&config.stdout).into_owned()).unwrap_or_default();
    let setting = |name: &str| {
        let (_, rest) = text.split_once(name)?;
        rest.trim_start_matches([' ', '=']).split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    setting("MaxArraySize")
        .unwrap_or(USUAL_ARRAY_SIZE)
        .min(setting("max_array_tasks").unwrap_or(usize::MAX))
        .max(1)
}

fn absolute(path: &Path) -> Result<String> {
    let text = std::path::absolute(path).ok().and_then(|path| path.into_os_string().into_string().ok());
    text.ok_or_else(|| bad_input!("{} cannot be written into a script; use a path in UTF-8", path.display()))
}

fn shell_words(words: &[String]) -> Result<String> {
    shlex::try_join(words.iter().map(String::as_str))
        .map_err(|error| bad_input!("an argument cannot be written into a script: {error}"))
}

fn scripts(arguments: &Arguments, machine: &Machine, plan: &Plan) -> Result<Scripts> {
    let name = |value: Option<clap::builder::PossibleValue>| {
        value.map(|value| value.get_name().to_owned()).unwrap_or_default()
    };
    let program = std::env::current_exe()
        .map_err(|error| Error::System(format!("cannot find the program itself: {error}")))?;
    let mut words = vec![absolute(&program)?, "study".to_owned(), absolute(&arguments.file)?];
    let mut option = |flag: &str, value: String| words.extend([format!("--{flag}"), value]);
    option("out", absolute(&arguments.destination.out)?);
    option("simd", name(machine.simd.to_possible_value()));
    arguments.changes.texts().into_iter().for_each(|text| option("set", text));
    arguments.cells.iter().for_each(|cells| option("cells", cells.to_string()));
    arguments.reference.iter().for_each(|effort| option("reference", name(effort.to_possible_value())));
    match arguments.destination.plots.format() {
        Some(format) => option("plot-format", name(format.to_possible_value())),
        None => words.push("--no-plots".to_owned()),
    }
    let command = shell_words(&words)? + " --threads \"${SLURM_CPUS_PER_TASK:-1}\"";
    let tasks =
        plan.runs.len().min(arguments.slurm.max_array_size.map_or_else(array_size, |size| size as usize));
    let cpus =
        machine.threads.map_or(String::new(), |threads| format!("#SBATCH --cpus-per-task={threads}\n"));
    let throttle = arguments.slurm.max_running.map_or(String::new(), |tasks| format!("%{tasks}"));
    // A built-in case finds its files from the working folder, and a job starts in another.
    let enter = match plan.source.path.is_none() && !plan.source.inputs().is_empty() {
        true => format!("cd {} || exit\n", shell_words(&[absolute(Path::new("."))?])?),
        false => String::new(),
    };
    Ok(Scripts {
        tasks,
        array: format!(
            "#!/bin/sh\n#SBATCH --job-name=arz-study\n#SBATCH --array=0-{}{throttle}\n#SBATCH --output=task-%A-%a.log\n{cpus}{enter}\
             exec {command} --task \"$SLURM_ARRAY_TASK_ID\" {tasks}\n",
            tasks - 1
        ),
        collect: format!(
            "#!/bin/sh\n#SBATCH --job-name=arz-collect\n#SBATCH --output=collect-%j.log\n{enter}exec {command} --collect\n"
        ),
    })
}

/// The arguments of sbatch for a script. The collector runs however the tasks end, and says what is missing.
fn sbatch_arguments(arguments: &Arguments, script: &str, after: Option<&str>) -> Result<Vec<String>> {
    let folder = absolute(&Store::new(&arguments.destination.out).folder)?;
    let mut words = vec!["--parsable".to_owned(), format!("--chdir={folder}")];
    words.extend(options::passed_on(&arguments.slurm.sbatch)?);
    words.extend(after.map(|job| format!("--dependency=afterany:{job}")));
    words.push(format!("{folder}/{script}"));
    Ok(words)
}

pub fn print(arguments: &Arguments, machine: &Machine, plan: &Plan) -> Result<()> {
    let scripts = scripts(arguments, machine, plan)?;
    let first = shell_words(&sbatch_arguments(arguments, "array.sh", None)?)?;
    let second = shell_words(&sbatch_arguments(arguments, "collect.sh", Some("ARRAY_JOB"))?)?;
    console::print(&format!("# sbatch {first}\n{}\n# sbatch {second}\n{}", scripts.array, scripts.collect))
}

pub fn submit(arguments: &Arguments, machine: &Machine, plan: &Plan, store: &Store) -> Result<()> {
    let scripts = scripts(arguments, machine, plan)?;
    let sbatch = |name: &str, script: &str, after: Option<&str>| {
        write_atomically(&store.folder.join(name), script.as_bytes())?;
        let reply = Command::new("sbatch")
            .args(sbatch_arguments(arguments, name, after)?)
            // It would override the script's array, and make one of the collector.
            .env_remove("SBATCH_ARRAY_INX")
            .stdin(Stdio::null())
            .output();
        let reply = reply.map_err(|error| {
            Error::System(format!("cannot run sbatch: {error}; is Slurm installed here?"))
        })?;
        let job = String::from_utf8_lossy(&reply.stdout)
            .split(|c: char| !c.is_ascii_digit())
            .find(|word| !word.is_empty())
            .map(str::to_owned);
        job.filter(|_| reply.status.success()).ok_or_else(|| {
            let queued = after.map_or(String::new(), |job| {
                format!(". Job {job} is queued; when it ends, run the study without --slurm to collect it")
            });
            Error::System(format!(
                "sbatch refused {name}: {}{queued}",
                String::from_utf8_lossy(&reply.stderr).trim()
            ))
        })
    };
    let array = sbatch("array.sh", &scripts.array, None)?;
    let collector = sbatch("collect.sh", &scripts.collect, Some(&array))?;
    console::print(&format!(
        "Job {array} does {} runs in {} tasks. Job {collector} then writes the results in {}. The logs go to {}.",
        plan.runs.len(),
        scripts.tasks,
        arguments.destination.out.display(),
        store.folder.display()
    ))
}
