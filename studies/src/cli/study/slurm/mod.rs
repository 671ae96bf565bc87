//! Submitting a study to Slurm as a chain: an array for shared references, one for the runs, and a job that
//! collects them.

mod cluster;
mod options;
mod script;

use self::cluster::Job;
use self::script::{Script, Writer, absolute, shell_words};
use super::Arguments;
use crate::cli::console;
use crate::cli::options::Machine;
use crate::error::{Error, Result};
use crate::files::write_atomically;
use crate::operations::study::plan::Plan;
use crate::operations::study::store::Store;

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
    /// Options for sbatch, given to every job
    #[arg(last = true, requires = "slurm", value_name = "SBATCH_OPTIONS")]
    sbatch: Vec<String>,
}

pub struct Submission<'a> {
    arguments: &'a Arguments,
    writer: Writer,
    /// Where the scripts and logs go.
    folder: String,
    options: Vec<String>,
    missing: &'a [usize],
    /// A run for each reference that is to be computed first.
    references: Vec<usize>,
    /// The most tasks in an array.
    size: usize,
}

impl<'a> Submission<'a> {
    pub fn new(
        arguments: &'a Arguments,
        machine: &Machine,
        plan: &Plan,
        store: &Store,
        missing: &'a [usize],
    ) -> Result<Self> {
        let options = options::passed_on(&arguments.slurm.sbatch)?;
        let mut references = plan.sharing_finer_runs(missing)?;
        references.retain(|&run| !store.reference(plan, run).exists());
        let size = arguments.slurm.max_array_size.map_or_else(cluster::array_size, |size| size as usize);
        let (writer, folder) = (Writer::new(arguments, machine, plan)?, absolute(&store.folder)?);
        Ok(Self { arguments, writer, folder, options, missing, references, size: size.min(missing.len()) })
    }

    fn scripts(&self) -> impl Iterator<Item = Script> {
        let arrays =
            [self.writer.references(&self.references, self.size), self.writer.runs(self.missing, self.size)];
        arrays.into_iter().flatten().chain([self.writer.collector()])
    }

    /// A job runs however the one before it ends: a task computes a missing reference itself, and the
    /// collector says which runs are missing.
    fn sbatch_arguments(&self, script: &Script, after: Option<&str>) -> Vec<String> {
        let mut words = vec!["--parsable".to_owned(), format!("--chdir={}", self.folder)];
        words.extend(self.options.iter().cloned());
        words.extend(after.map(|job| format!("--dependency=afterany:{job}")));
        words.push(format!("{}/{}", self.folder, script.file));
        words
    }

    pub fn print(&self) -> Result<()> {
        let mut shown = Vec::new();
        for script in self.scripts() {
            let words = self.sbatch_arguments(&script, (!shown.is_empty()).then_some("ARRAY_JOB"));
            shown.push(format!("# sbatch {}\n{}", shell_words(&words)?, script.text));
        }
        console::print(&shown.join("\n"))
    }

    /// Submits the chain until sbatch refuses a job. Returns the jobs that it took, and the refusal.
    fn attempt(&self) -> Result<(Vec<Job>, Option<String>)> {
        let mut jobs: Vec<Job> = Vec::new();
        for script in self.scripts() {
            write_atomically(&std::path::Path::new(&self.folder).join(script.file), script.text.as_bytes())?;
            match cluster::sbatch(&self.sbatch_arguments(&script, jobs.last().map(|job| &*job.id)))? {
                Ok(job) => jobs.push(job),
                Err(reason) => return Ok((jobs, Some(format!("sbatch refused {}: {reason}", script.file)))),
            }
        }
        Ok((jobs, None))
    }

    /// How many more jobs a user may queue depends on a hierarchy of limits and on others' jobs, so the way
    /// to find out is to ask for fewer.
    pub fn submit(mut self) -> Result<()> {
        loop {
            let (mut jobs, refusal) = self.attempt()?;
            let Some(refusal) = refusal else { return console::print(&self.summary(&jobs)) };
            if cluster::is_submit_limit(&refusal) && self.size > 1 {
                // The last first, since the end of a job starts the next.
                while jobs.pop_if(|job| job.cancel()).is_some() {}
                if jobs.is_empty() {
                    self.size /= 2;
                    console::note(&format!(
                        "the cluster limits the jobs in its queue; trying {} tasks",
                        self.size
                    ));
                    continue;
                }
            }
            let queued = jobs.last().map_or(String::new(), |Job { id, .. }| {
                format!(". Job {id} is queued; when it ends, run the study without --slurm to finish it")
            });
            return Err(Error::System(format!("{refusal}{queued}")));
        }
    }

    fn summary(&self, jobs: &[Job]) -> String {
        let (references, runs, out) =
            (self.references.len(), self.missing.len(), self.arguments.destination.out.display());
        let work = [
            (references > 0).then(|| format!("computes {references} shared references")),
            (runs > 0).then(|| format!("does {runs} runs in {} tasks", self.size)),
            Some(format!("{}writes the results in {out}", if runs > 0 { "then " } else { "" })),
        ];
        let sentences: String = jobs
            .iter()
            .zip(work.iter().flatten())
            .map(|(job, work)| format!("Job {} {work}. ", job.id))
            .collect();
        format!("{sentences}The logs go to {}.", self.folder)
    }
}
