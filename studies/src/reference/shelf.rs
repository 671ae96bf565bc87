//! A file through which processes share a finer run, or the news that it broke down.

use std::path::Path;

use arz_solver::Problem;

use super::snapshot::Snapshot;
use crate::error::Result;
use crate::files::write_atomically;

/// A finer run at its end with its uncertainty, or what stopped it.
pub type Ending = std::result::Result<(Snapshot, f64), String>;

/// The file's first byte. Its name ties it to one build, so its layout needs no version.
const ENDED: u8 = b'+';
const STOPPED: u8 = b'-';

#[derive(Clone, Copy)]
pub enum Shelf<'a> {
    None,
    /// Use this file, if it is there.
    Read(&'a Path),
    /// And write it, if it is not.
    Fill(&'a Path),
}

impl Shelf<'_> {
    /// The saved ending of this problem, or else the one that `run` computes.
    pub(super) fn get_or(self, problem: &Problem, run: impl FnOnce() -> Result<Ending>) -> Result<Ending> {
        let (Self::Read(path) | Self::Fill(path)) = self else { return run() };
        let saved = match std::fs::read(path).unwrap_or_default().split_first() {
            Some((&ENDED, bytes)) => bytes.split_first_chunk().and_then(|(uncertainty, bytes)| {
                Some(Ok((Snapshot::from_bytes(problem, bytes)?, f64::from_le_bytes(*uncertainty))))
            }),
            Some((&STOPPED, reason)) => Some(Err(String::from_utf8_lossy(reason).into_owned())),
            _ => None,
        };
        if let Some(ending) = saved {
            return Ok(ending);
        }
        let ending = run()?;
        if let Self::Fill(path) = self {
            let bytes: Vec<u8> = match &ending {
                Ok((snapshot, uncertainty)) => {
                    [ENDED].into_iter().chain(uncertainty.to_le_bytes()).chain(snapshot.bytes()).collect()
                }
                Err(reason) => [STOPPED].into_iter().chain(reason.bytes()).collect(),
            };
            write_atomically(path, &bytes)?;
        }
        Ok(ending)
    }
}
