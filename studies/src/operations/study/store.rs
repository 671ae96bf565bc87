//! The finished runs of a study, one file each, named by their fingerprints.

use std::collections::HashSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::plan::{Plan, digest};
use crate::error::{Error, Result};
use crate::files::{checksum, write_atomically};
use crate::host::Host;
use crate::reference::Kind;
use crate::table::runs::Record;

/// The version of a saved run.
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Saved {
    format: u32,
    /// The sentence that names the reference.
    pub reference: String,
    /// If that was a finer run, the cells that it refined. A study that gains a finer mesh changes it.
    refined_cells: Option<usize>,
    pub record: Record,
}

impl Saved {
    pub fn new(plan: &Plan, run: usize, record: Record, kind: Option<Kind>, reference: String) -> Self {
        let refined_cells = kind.is_none_or(|kind| kind == Kind::FinerRun).then(|| plan.finest(run).cells);
        Self { format: FORMAT, reference, refined_cells, record }
    }
}

pub struct Store {
    pub folder: PathBuf,
    /// The program's own bytes stand for its version, so that no rebuild is served old results.
    program: String,
}

impl Store {
    pub fn new(folder: PathBuf) -> Result<Self> {
        let program = checksum(&Host::current()?.code);
        let program =
            program.map_err(|error| Error::System(format!("cannot read the program itself: {error}")))?;
        Ok(Self { folder, program })
    }

    fn file(&self, fingerprint: &str, kind: &str) -> PathBuf {
        self.folder.join(format!("{}.{kind}", digest(&[self.program.as_bytes(), fingerprint.as_bytes()])))
    }

    pub fn prepare(&self) -> Result<()> {
        std::fs::create_dir_all(&self.folder).map_err(|error| Error::cannot_write(&self.folder, error))
    }

    fn path(&self, plan: &Plan, run: usize) -> PathBuf {
        self.file(&plan.runs[run].fingerprint, "json")
    }

    /// How many saved runs are of no use to this plan.
    pub fn strangers(&self, plan: &Plan) -> usize {
        let own: HashSet<PathBuf> = (0..plan.runs.len()).map(|run| self.path(plan, run)).collect();
        let paths = std::fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        paths
            .filter(|path| path.extension().is_some_and(|kind| kind == "json") && !own.contains(path))
            .count()
    }

    /// Where a cluster's tasks share the finer run that this run is judged by.
    pub fn reference(&self, plan: &Plan, run: usize) -> PathBuf {
        self.file(&plan.finest(run).fingerprint, "reference")
    }

    /// They are large, and a finished study has no use for them. One that stays does no harm.
    pub fn remove_references(&self, plan: &Plan) {
        let paths: HashSet<PathBuf> = (0..plan.runs.len()).map(|run| self.reference(plan, run)).collect();
        paths.into_iter().for_each(|path| drop(std::fs::remove_file(path)));
    }

    /// A file that is missing, damaged or out of date means that the run is still to do.
    pub fn load(&self, plan: &Plan, run: usize) -> Option<Saved> {
        let saved: Saved = serde_json::from_slice(&std::fs::read(self.path(plan, run)).ok()?).ok()?;
        (saved.format == FORMAT && saved.refined_cells.is_none_or(|cells| cells == plan.finest(run).cells))
            .then_some(saved)
    }

    pub fn save(&self, plan: &Plan, run: usize, saved: &Saved) -> Result<()> {
        let path = self.path(plan, run);
        write_atomically(
            &path,
            &serde_json::to_vec(saved).map_err(|error| Error::cannot_write(&path, error))?,
        )
    }
}
