//! Checksums, and files that appear whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::{PoisonError, RwLock, RwLockWriteGuard};

use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

/// Shared by the writes under way.
static WRITING: RwLock<()> = RwLock::new(());

/// Waits for the writes under way, and lets no other begin, so that the process can end.
pub fn stop_writing() -> RwLockWriteGuard<'static, ()> {
    WRITING.write().unwrap_or_else(PoisonError::into_inner)
}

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
    let _writing = WRITING.read();
    let partial = path.with_extension(format!("partial-{}", std::process::id()));
    fs::write(&partial, contents).and_then(|()| fs::rename(&partial, path)).map_err(|error| {
        let _ = fs::remove_file(&partial);
        Error::cannot_write(path, error)
    })
}
