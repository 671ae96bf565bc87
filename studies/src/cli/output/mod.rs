//! An output folder that is changed all at once, and only where `arz` wrote before.
//!
//! Files are written to a staging folder inside it and moved into place at the end. A manifest lists what
//! `arz` wrote, with checksums, so that earlier results can be removed and nothing else is touched.

mod staging;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use self::staging::{Staging, TryLock, Turn};
pub use self::staging::{hold_interruption, interrupt};
use crate::cli::console;
use crate::error::{Error, Result, bad_input};
use crate::files::checksum;
use crate::report::page::Report;

const MANIFEST: &str = ".arz-files";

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
    folder: PathBuf,
    staging: Staging,
    earlier: Vec<(String, String)>,
    written: Vec<String>,
}

impl Output {
    /// Checks, before any long work, that the files `names` can be written without harm to other files or
    /// to the command's `inputs`.
    pub fn open(folder: &Path, names: &[String], inputs: &[PathBuf]) -> Result<Self> {
        Self::open_with(folder, names, inputs, File::try_lock)
    }

    fn open_with(folder: &Path, names: &[String], inputs: &[PathBuf], try_lock: TryLock) -> Result<Self> {
        let failed = |error: io::Error| {
            Error::System(format!("cannot write in the output folder {}: {error}", folder.display()))
        };
        if folder.exists() && !folder.is_dir() {
            return Err(bad_input!("--out {} is a file; give a folder", folder.display()));
        }
        let staging = Staging::create(folder, try_lock).map_err(failed)?.ok_or_else(|| {
            Error::System(format!(
                "another arz is writing in {}; wait, or choose another --out",
                folder.display()
            ))
        })?;
        let output =
            Self { folder: folder.to_owned(), staging, earlier: manifest(folder), written: Vec::new() };
        fs::write(output.staged(MANIFEST), "a test of free space").map_err(failed)?;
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
        &self.folder
    }

    fn staged(&self, name: &str) -> PathBuf {
        self.staging.path.join(name)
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

    /// Writes a report's files, commits them, and prints its warnings and text.
    pub fn publish(mut self, report: Report) -> Result<()> {
        report.warnings.iter().for_each(|warning| console::warn(warning));
        report.files.iter().try_for_each(|(name, contents)| self.write(name, contents))?;
        self.commit()?;
        console::print(&report.text)
    }

    /// Replaces the earlier results by the new ones.
    pub fn commit(mut self) -> Result<()> {
        let folder = self.folder.clone();
        let failed = |error: io::Error| Error::cannot_write(&folder, error);
        self.written.sort();
        let entry = |name: &String| Ok((checksum(&self.staged(name))?, name.clone()));
        let new = self.written.iter().map(entry).collect::<io::Result<Vec<_>>>().map_err(failed)?;
        let _waiting = hold_interruption();
        let _turn = Turn::wait(&folder).map_err(failed)?;
        // Where locks fail, another run may have ended since this one began.
        self.earlier = manifest(&folder);
        self.written.iter().try_for_each(|name| self.check_owned(name))?;
        self.replace(&new).map_err(failed)?;
        console::note(&format!("the results are in {}", folder.display()));
        Ok(())
    }

    fn replace(&self, new: &[(String, String)]) -> io::Result<()> {
        let line = |(sum, name): &(String, String)| format!("{sum}  {name}\n");
        // Both lists are written before anything is moved, so a full disk changes nothing. While files are
        // moved the manifest holds old and new, so even a kill leaves none disowned.
        fs::write(self.staged("both"), self.earlier.iter().chain(new).map(line).collect::<String>())?;
        fs::write(self.staged(MANIFEST), new.iter().map(line).collect::<String>())?;
        fs::rename(self.staged("both"), self.folder().join(MANIFEST))?;
        for (_, name) in &self.earlier {
            self.retire(name)?;
        }
        for (_, name) in new {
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
