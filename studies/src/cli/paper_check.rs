//! Whether a report on disk is what the code now computes.

use std::path::Path;

use crate::cli::console;
use crate::cli::output::manifest;
use crate::error::{Error, Result};
use crate::paper::{claims, front};
use crate::report::page::Files;
use crate::text::excerpt;

/// Lines of difference shown for each file.
const LINES: usize = 40;

/// Compares the files with the folder's. Unless they are the `whole` report, the front page is passed
/// over, and the claims need only be among the folder's.
pub fn compare(folder: &Path, files: &Files, whole: bool) -> Result<()> {
    let mut stale = Vec::new();
    for (name, computed) in files.iter().filter(|(name, _)| whole || name != front::NAME) {
        let Ok(stored) = std::fs::read(folder.join(name)) else {
            stale.push(format!("{name} is missing"));
            continue;
        };
        let [old, new] = [&stored, computed].map(|bytes| String::from_utf8_lossy(bytes));
        let among = !whole
            && name == claims::NAME
            && new.lines().all(|line| old.lines().any(|stored| stored == line));
        if stored != *computed && !among {
            let difference =
                similar::TextDiff::from_lines(&*old, &*new).unified_diff().context_radius(0).to_string();
            let shown: String =
                difference.lines().take(LINES).map(|line| format!("\n{}", excerpt(line, 200))).collect();
            stale.push(format!("{name} differs (- stored, + computed):{shown}"));
        }
    }
    let extra = manifest(folder)
        .into_iter()
        .filter(|(_, name)| whole && files.iter().all(|file| file.0 != *name) && folder.join(name).exists());
    stale.extend(extra.map(|(_, name)| format!("{name} is no longer part of the report")));
    if stale.is_empty() {
        return console::print(&format!("{} is up to date.", folder.display()));
    }
    console::print(&stale.join("\n"))?;
    Err(Error::Check(format!(
        "{} is stale in {} file(s); run the command without --check to renew it",
        folder.display(),
        stale.len()
    )))
}
