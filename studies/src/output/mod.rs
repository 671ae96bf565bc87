//! An output folder that is changed all at once, and only where `arz` wrote before.
//!
//! Files are written to a staging folder inside it and moved into place at the end. A manifest lists what
//! `arz` wrote, with checksums, so that earlier results can be removed and nothing else is touched.

mod staging;

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use sha2::{Digest, Sha256};

use self::staging::{STAGING, Unfinished, unfinished};
pub use self::staging::{hold_interruption, interrupt};
use crate::console;
use crate::error::{Error, Result, bad_input};

const MANIFEST: &str = ".arz-files";

pub fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn checksum(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
    loop {
        match io::Read::read(&mut file, &mut buffer)? {
            0 => return Ok(hex(&hasher.finalize()[..16])),
            length => hasher.update(&buffer[..length]),
        }
    }
}

/// Writes a small file so that it appears whole or not at all.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<()> {
    let _waiting = hold_interruption();
    let partial = path.with_extension(format!("partial-{}", std::process::id()));
    fs::write(&partial, contents).and_then(|()| fs::rename(&partial, path)).map_err(|error| {
        let _ = fs::remove_file(&partial);
        Error::cannot_write(path, error)
    })
}

/// The checksum and name of each file that `arz` wrote in a folder.
pub fn manifest(folder: &Path) -> Vec<(String, String)> {
    let text = fs::read_to_string(folder.join(MANIFEST)).unwrap_or_default();
    let stays_inside = |name: &str| {
        let plain = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        plain
            && Path::new(name)
                .ancestors()
                .skip(1)
                .all(|parent| parent == "" || !folder.join(parent).is_symlink())
    };
    let entries =
        text.lines().filter_map(|line| line.split_once("  ")).filter(|(_, name)| stays_inside(name));
    entries.map(|(sum, name)| (sum.to_owned(), name.to_owned())).collect()
}

pub struct Output {
    place: Unfinished,
    earlier: Vec<(String, String)>,
    written: Vec<String>,
    /// Keeps a second `arz` out.
    _lock: Option<File>,
}

impl Output {
    /// Checks, before any long work, that the files `names` can be written without harm to other files or
    /// to the command's `inputs`.
    pub fn open(folder: &Path, names: &[String], inputs: &[PathBuf]) -> Result<Self> {
        let failed = |error: io::Error| {
            Error::System(format!("cannot write in the output folder {}: {error}", folder.display()))
        };
        if folder.exists() && !folder.is_dir() {
            return Err(bad_input!("--out {} is a file; give a folder", folder.display()));
        }
        let mut unfinished = unfinished();
        let place = Unfinished { folder: folder.to_owned(), created: !folder.exists() };
        fs::create_dir_all(folder).map_err(failed)?;
        // Not every system can lock a folder; there we go without.
        let lock = File::open(folder).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(Error::System(format!(
                "another arz is writing in {}; wait, or choose another --out",
                folder.display()
            )));
        }
        unfinished.push(place.clone());
        drop(unfinished);
        let output = Self { place, earlier: manifest(folder), written: Vec::new(), _lock: lock };
        let _ = fs::remove_dir_all(output.staged(""));
        fs::create_dir(output.staged(""))
            .and_then(|()| fs::write(output.staged(MANIFEST), "a test of free space"))
            .map_err(failed)?;
        names.iter().try_for_each(|name| output.check_owned(name))?;
        let real = |path: &Path| fs::canonicalize(path).ok();
        let earlier: Vec<_> =
            output.earlier.iter().filter_map(|(_, name)| real(&folder.join(name))).collect();
        match inputs.iter().find(|input| real(input).is_some_and(|input| earlier.contains(&input))) {
            Some(input) => Err(bad_input!(
                "{} would be removed as an earlier result; choose another --out",
                input.display()
            )),
            None => Ok(output),
        }
    }

    pub fn folder(&self) -> &Path {
        &self.place.folder
    }

    fn staged(&self, name: &str) -> PathBuf {
        self.folder().join(STAGING).join(name)
    }

    fn check_owned(&self, name: &str) -> Result<()> {
        let path = self.folder().join(name);
        if path.symlink_metadata().is_ok() && !self.earlier.iter().any(|(_, earlier)| earlier == name) {
            return Err(bad_input!(
                "{} was not written by arz and would be overwritten; move it, or choose another --out",
                path.display()
            ));
        }
        Ok(())
    }

    /// Starts a file that is too large to hold in memory.
    pub fn create(&mut self, name: &str) -> Result<Stream> {
        let (staged, path) = (self.staged(name), self.folder().join(name));
        let within = Path::new(name)
            .parent()
            .filter(|parent| *parent != "")
            .map(|parent| self.staged("").join(parent));
        let file = within
            .filter(|folder| !folder.is_dir())
            .map_or(Ok(()), fs::create_dir)
            .and_then(|()| File::create(staged));
        self.written.push(name.to_owned());
        Ok(Stream {
            file: BufWriter::with_capacity(1 << 16, file.map_err(|error| Error::cannot_write(&path, error))?),
            path,
        })
    }

    pub fn write(&mut self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let mut stream = self.create(name)?;
        stream.write(contents.as_ref())?;
        stream.finish()
    }

    /// Replaces the earlier results by the new ones.
    pub fn commit(self) -> Result<()> {
        self.written.iter().try_for_each(|name| self.check_owned(name))?;
        self.replace().map_err(|error| Error::cannot_write(self.folder(), error))?;
        console::note(&format!("the results are in {}", self.folder().display()));
        Ok(())
    }

    fn replace(&self) -> io::Result<()> {
        let line = |(sum, name): &(String, String)| format!("{sum}  {name}\n");
        let mut new = Vec::new();
        for name in &self.written {
            new.push((checksum(&self.staged(name))?, name.clone()));
        }
        new.sort_by(|a, b| a.1.cmp(&b.1));
        // Both lists are written before anything is moved, so a full disk changes nothing. While files are
        // moved the manifest holds old and new, so even a kill leaves none disowned.
        fs::write(self.staged("both"), self.earlier.iter().chain(&new).map(line).collect::<String>())?;
        fs::write(self.staged(MANIFEST), new.iter().map(line).collect::<String>())?;
        let _waiting = hold_interruption();
        fs::rename(self.staged("both"), self.folder().join(MANIFEST))?;
        for (_, name) in &self.earlier {
            self.retire(name)?;
        }
        for (_, name) in &new {
            let path = self.folder().join(name);
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::rename(self.staged(name), path)?;
        }
        fs::rename(self.staged(MANIFEST), self.folder().join(MANIFEST))
    }

    /// Removes an earlier result. One that has been edited since is kept under another name.
    fn retire(&self, name: &str) -> io::Result<()> {
        let path = self.folder().join(name);
        if path.symlink_metadata().is_err() {
            return Ok(());
        }
        if checksum(&path).is_ok_and(|sum| self.earlier.contains(&(sum, name.to_owned()))) {
            return fs::remove_file(path);
        }
        let spare = (1..)
            .map(|number| self.folder().join(format!("{name}.edited-{number}")))
            .find(|path| !path.exists());
        let spare = spare.unwrap_or_default();
        console::warn(&format!(
            "{} was changed after arz wrote it, and is kept as {}",
            path.display(),
            spare.display()
        ));
        fs::rename(path, spare)
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        self.place.remove();
        unfinished.retain(|place| *place != self.place);
    }
}

/// A file being written.
pub struct Stream {
    file: BufWriter<File>,
    path: PathBuf,
}

impl Stream {
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(|error| Error::cannot_write(&self.path, error))
    }

    pub fn finish(mut self) -> Result<()> {
        self.file.flush().map_err(|error| Error::cannot_write(&self.path, error))
    }
}
