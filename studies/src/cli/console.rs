//! Standard output for results; standard error for warnings and progress.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::error::{Error, Result};
use crate::options::{Options, Progress};

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// Prints a result. A reader that has gone away, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match writeln!(out, "{}", text.trim_end_matches('\n')).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::System(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn tell(label: &str, colour: u8, message: &str) {
    let coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let label = if coloured { format!("\x1b[1;{colour}m{label}\x1b[0m") } else { label.to_owned() };
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{label}: {message}");
}

pub fn error(message: &str) {
    tell("error", 31, message);
}

pub fn warn(message: &str) {
    if !is_quiet() {
        tell("warning", 33, message);
    }
}

pub fn note(message: &str) {
    if !is_quiet() {
        tell("note", 36, message);
    }
}

/// Options that show an operation's progress as a bar, but only on a terminal. It clears itself.
pub fn options() -> Options {
    const LENGTH: u64 = 1000;
    if is_quiet() || !std::io::stderr().is_terminal() {
        return Options::default();
    }
    let bar: Mutex<Option<ProgressBar>> = Mutex::default();
    Options::default().on_progress(move |Progress { task, fraction }| {
        let mut bar = bar.lock().unwrap_or_else(PoisonError::into_inner);
        bar.take_if(|bar| fraction == 1.0 || bar.message() != task);
        if fraction < 1.0 {
            let new = || {
                let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta:>4}");
                let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(LENGTH)
                    .with_style(style)
                    .with_message(task)
                    .with_finish(ProgressFinish::AndClear)
            };
            bar.get_or_insert_with(new).set_position((fraction * LENGTH as f64) as u64);
        }
    })
}
