//! The folder in which a run keeps its files until they are complete.

use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::console;

pub const STAGING: &str = ".arz-staging";

/// What an interruption must remove. Holding the lock keeps an interruption waiting.
static UNFINISHED: Mutex<Vec<Unfinished>> = Mutex::new(Vec::new());

#[derive(Clone, PartialEq)]
pub struct Unfinished {
    pub folder: PathBuf,
    /// Whether the folder is new, and so should go too if it is empty.
    pub created: bool,
}

impl Unfinished {
    /// Failures are ignored: whatever is left is removed by the next run in this folder.
    pub fn remove(&self) {
        // Another thread may still be adding a file.
        let _ = (0..3).find(|_| fs::remove_dir_all(self.folder.join(STAGING)).is_ok());
        if self.created {
            let _ = fs::remove_dir(&self.folder);
        }
    }
}

pub fn hold_interruption() -> MutexGuard<'static, Vec<impl Sized>> {
    unfinished()
}

pub fn unfinished() -> MutexGuard<'static, Vec<Unfinished>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process, as Ctrl-C asks, with every folder either as it was or complete.
pub fn interrupt() -> ! {
    let unfinished = unfinished();
    unfinished.iter().for_each(Unfinished::remove);
    console::error("interrupted; no partial result was written");
    std::process::exit(130)
}
