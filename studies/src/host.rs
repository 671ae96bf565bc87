//! The program that `arz` is, or runs inside.

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::error::{Error, Result};

static DECLARED: OnceLock<Host> = OnceLock::new();

/// A program that holds `arz`, for [`main_within`](crate::main_within).
#[derive(Clone, Debug)]
pub struct Host {
    pub(crate) program: PathBuf,
    pub(crate) arguments: Vec<String>,
    pub(crate) code: PathBuf,
}

impl Host {
    /// `program` with `arguments` runs `arz` again, as a cluster's tasks must. The file `code` holds this build of it,
    /// by which a study knows its saved runs.
    pub fn new(program: PathBuf, arguments: Vec<String>, code: PathBuf) -> Self {
        Self { program, arguments, code }
    }

    pub(crate) fn declare(self) {
        DECLARED.get_or_init(|| self);
    }

    pub(crate) fn current() -> Result<Self> {
        let own = || std::env::current_exe().map(|path| Self::new(path.clone(), Vec::new(), path));
        DECLARED
            .get()
            .cloned()
            .map_or_else(own, Ok)
            .map_err(|error| Error::System(format!("cannot find the program itself: {error}")))
    }
}
