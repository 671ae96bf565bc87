//! The folder in which a run keeps its files until they are complete.
//!
//! Each run has its own, and holds a lock on a file in it. That keeps a second run out, and tells a killed
//! run's folder from a live one's. Where locks fail, a folder that is not known to be dead is left alone.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::cli::console;

/// Every staging folder's name begins so. Version 0.1.0 used this name itself, with no lock file.
const STAGING: &str = ".arz-staging";
const LOCK: &str = ".arz-lock";
/// A folder that exists while a run moves its files into place. Making one is atomic even without locks.
const TURN: &str = ".arz-moving";
/// Moving files takes milliseconds, so a turn that lasts this long is that of a killed run.
const LONGEST_TURN: Duration = Duration::from_secs(10);

/// [`File::try_lock`], or a test's stand-in for a file system that has no locks.
pub type TryLock = fn(&File) -> Result<(), TryLockError>;

/// What an interruption must remove. Holding the lock keeps an interruption waiting.
static UNFINISHED: Mutex<Vec<Unfinished>> = Mutex::new(Vec::new());

struct Unfinished {
    staging: PathBuf,
    /// The output folder, if it is new and so should go too if it is empty.
    created: Option<PathBuf>,
    lock: Option<File>,
}

impl Unfinished {
    /// Failures are ignored: whatever is left is dealt with by the next run in this folder.
    fn remove(self) {
        // NFS and Windows do not remove a folder with an open file in it.
        drop(self.lock);
        // Another thread may still be adding a file.
        let _ = (0..3).find(|_| fs::remove_dir_all(&self.staging).is_ok());
        let _ = self.created.map(fs::remove_dir);
    }
}

pub fn hold_interruption() -> MutexGuard<'static, Vec<impl Sized>> {
    unfinished()
}

fn unfinished() -> MutexGuard<'static, Vec<Unfinished>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process, as Ctrl-C asks, with every folder either as it was or complete.
pub fn interrupt() -> ! {
    let (mut unfinished, _quiet) = (unfinished(), crate::files::stop_writing());
    unfinished.drain(..).for_each(Unfinished::remove);
    console::error("interrupted; no partial result was written");
    std::process::exit(130)
}

pub struct Staging {
    pub path: PathBuf,
}

impl Staging {
    /// Makes a staging folder in `folder`, and removes those of killed runs. `None` if a run is at work.
    pub fn create(folder: &Path, try_lock: TryLock) -> io::Result<Option<Self>> {
        let staging = {
            let mut unfinished = unfinished();
            let created = (!folder.exists()).then(|| folder.to_owned());
            fs::create_dir_all(folder)?;
            let path = tempfile::Builder::new().prefix(&format!("{STAGING}-")).tempdir_in(folder)?.keep();
            unfinished.push(Unfinished { lock: lock(&path, try_lock), staging: path.clone(), created });
            Self { path }
        };
        for entry in fs::read_dir(folder)?.flatten() {
            let (name, other) = (entry.file_name(), entry.path());
            if !name.to_string_lossy().starts_with(STAGING) || Some(&*name) == staging.path.file_name() {
                continue;
            }
            let free = match name == STAGING {
                // That version locked the output folder, where it could.
                true => match File::open(folder).map(|folder| try_lock(&folder)) {
                    Ok(Err(TryLockError::WouldBlock)) => return Ok(None),
                    _ => Ok(()),
                },
                // On NFS only a file that is open for writing can be locked.
                false => File::options()
                    .write(true)
                    .open(other.join(LOCK))
                    .map_err(TryLockError::Error)
                    .and_then(|file| try_lock(&file)),
            };
            match free {
                Ok(()) => drop(fs::remove_dir_all(other)),
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(_)) => console::note(&format!(
                    "{} belongs to another arz, and no lock tells whether that is still at work; if not, delete it",
                    other.display()
                )),
            }
        }
        Ok(Some(staging))
    }
}

/// The file gets its name only once it is locked, so a lock file that is free is always a dead run's.
fn lock(staging: &Path, try_lock: TryLock) -> Option<File> {
    let unnamed = staging.join(format!("{LOCK}-new"));
    let file = File::create(&unnamed).ok()?;
    try_lock(&file).ok()?;
    fs::rename(unnamed, staging.join(LOCK)).ok()?;
    Some(file)
}

impl Drop for Staging {
    fn drop(&mut self) {
        unfinished().extract_if(.., |place| place.staging == self.path).for_each(Unfinished::remove);
    }
}

/// The right to move files into an output folder, so that two runs without locks never mix theirs.
pub struct Turn(PathBuf);

impl Turn {
    pub fn wait(folder: &Path) -> io::Result<Self> {
        let (path, start) = (folder.join(TURN), Instant::now());
        loop {
            match fs::create_dir(&path) {
                Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
                Err(_) if start.elapsed() < LONGEST_TURN => std::thread::sleep(LONGEST_TURN / 1000),
                _ => return Ok(Self(path)),
            }
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let _ = fs::remove_dir(&self.0);
    }
}
