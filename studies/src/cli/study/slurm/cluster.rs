//! Talking to Slurm's commands.

use std::process::{Command, Stdio};

use crate::error::{Error, Result};

/// Slurm's own default for MaxArraySize.
const USUAL_ARRAY_SIZE: usize = 1001;

/// The cluster's limit, or Slurm's default if the cluster does not say.
pub fn array_size() -> usize {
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

pub struct Job {
    pub id: String,
    cluster: Option<String>,
}

impl Job {
    /// Whether it could be cancelled.
    pub fn cancel(&self) -> bool {
        let cluster = self.cluster.iter().map(|name| format!("--clusters={name}"));
        let reply = Command::new("scancel").args(cluster).arg(&self.id).stdin(Stdio::null()).output();
        reply.is_ok_and(|reply| reply.status.success())
    }
}

/// Whether a refusal names MaxSubmitJobs or GrpSubmitJobs, of an association or a QOS. Each task of an array
/// counts against them. The sentence about policy that follows the name is the same for every limit.
pub fn is_submit_limit(refusal: &str) -> bool {
    refusal.contains("SubmitJob")
}

/// Submits a job, or returns what sbatch said against it.
pub fn sbatch(arguments: &[String]) -> Result<Result<Job, String>> {
    let reply = Command::new("sbatch")
        .args(arguments)
        // It would override the script's array, and make one of the collector.
        .env_remove("SBATCH_ARRAY_INX")
        .stdin(Stdio::null())
        .output()
        .map_err(|error| Error::System(format!("cannot run sbatch: {error}; is Slurm installed here?")))?;
    let [out, err] = [&reply.stdout, &reply.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let id = out.split(|c: char| !c.is_ascii_digit()).find(|word| !word.is_empty());
    let cluster = out.trim().rsplit_once(';').map(|(_, name)| name.to_owned());
    let job = id.filter(|_| reply.status.success()).map(|id| Job { id: id.to_owned(), cluster });
    Ok(job.ok_or_else(|| err.trim().to_owned()))
}
