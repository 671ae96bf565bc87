//! Running the user's program for one mesh, with no shell between.

use std::collections::VecDeque;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result, bad_input};
use crate::text::{excerpt, short};

/// The bytes of its output that are kept, and the lines of those that are shown.
const KEPT: (usize, usize) = (4000, 20);
/// Words that only a shell would understand.
const OPERATORS: [&str; 8] = ["|", "||", "&&", ";", ">", ">>", "<", "2>&1"];

/// The program that is running, and the folder for its file.
static RUNNING: Mutex<(Option<u32>, Option<PathBuf>)> = Mutex::new((None, None));

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends a program with all that it has started. They are a group of their own, which Ctrl-C does not reach.
fn kill_group(id: u32) {
    #[cfg(unix)]
    if let Some(group) = rustix::process::Pid::from_raw(id as i32) {
        let _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL);
    }
    #[cfg(not(unix))]
    let _ = id;
}

/// For an interruption. While the result is held, no other program starts.
pub fn stop() -> impl Sized {
    let running = locked(&RUNNING);
    running.0.into_iter().for_each(kill_group);
    running.1.iter().for_each(|folder| drop(std::fs::remove_dir_all(folder)));
    running
}

pub struct Program {
    words: Vec<String>,
    /// In seconds.
    limit: f64,
    folder: tempfile::TempDir,
}

impl Program {
    pub fn new(command: &str, limit: f64) -> Result<Self> {
        let words =
            shlex::split(command).ok_or_else(|| bad_input!("--run: a quotation mark is never closed"))?;
        if let Some(operator) = words.iter().find(|word| OPERATORS.contains(&word.as_str())) {
            return Err(bad_input!(
                "--run: there is no shell to understand `{operator}`; put the commands in a script"
            ));
        }
        for (field, meaning) in [("{cells}", "the number of cells"), ("{out}", "the file to write")] {
            if !words.iter().any(|word| word.contains(field)) {
                return Err(bad_input!(
                    "--run needs {field}, for {meaning}, as in 'python3 solver.py {{cells}} {{out}}'"
                ));
            }
        }
        if !(limit > 0.0) {
            return Err(bad_input!("--time-limit is {limit}; it must be above 0"));
        }
        let folder = tempfile::Builder::new()
            .prefix("arz-")
            .tempdir()
            .map_err(|error| Error::cannot_write(&std::env::temp_dir(), error))?;
        locked(&RUNNING).1 = Some(folder.path().to_owned());
        Ok(Self { words, limit, folder })
    }

    /// The file that it writes for a mesh. The inner error says how it failed.
    pub fn solve(&self, cells: usize) -> Result<Result<PathBuf, String>> {
        let folder = self.folder.path().join(cells.to_string());
        std::fs::create_dir(&folder).map_err(|error| Error::cannot_write(&folder, error))?;
        let out = folder.join("solution.csv");
        let fill = |word: &String| {
            word.replace("{cells}", &cells.to_string()).replace("{out}", &out.to_string_lossy())
        };
        let (ending, output) = self.execute(&self.words.iter().map(fill).collect::<Vec<_>>())?;
        let found = ending.map_or_else(|| written(&out), Err);
        Ok(found.map_err(|reason| match &output[..] {
            "" => format!("on {cells} cells, the program {reason}, and printed nothing"),
            _ => format!("on {cells} cells, the program {reason}. Its last output:\n{output}"),
        }))
    }

    /// What was wrong with its end, if anything; and the last of what it printed.
    fn execute(&self, words: &[String]) -> Result<(Option<String>, String)> {
        let failed = |error: std::io::Error| Error::System(format!("cannot follow the program: {error}"));
        let (mut reader, writer) = std::io::pipe().map_err(failed)?;
        let mut child = {
            let (mut command, mut running) = (Command::new(&words[0]), locked(&RUNNING));
            command
                .args(&words[1..])
                .stdin(Stdio::null())
                .stdout(writer.try_clone().map_err(failed)?)
                .stderr(writer);
            // Python would keep its last lines to itself when it is stopped.
            command.env("PYTHONUNBUFFERED", "1");
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
            let child = command
                .spawn()
                .map_err(|error| bad_input!("--run: cannot start `{}`: {error}", excerpt(&words[0], 200)))?;
            running.0 = Some(child.id());
            child
        };
        let tail = Arc::new(Mutex::new(VecDeque::new()));
        let (filled, mut buffer) = (tail.clone(), [0; 1 << 14]);
        let listener = std::thread::spawn(move || {
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let mut tail = locked(&filled);
                tail.extend(&buffer[count.saturating_sub(KEPT.0)..count]);
                let excess = tail.len().saturating_sub(KEPT.0);
                tail.drain(..excess);
            }
        });
        let start = Instant::now();
        let pause = || {
            std::thread::sleep(
                (start.elapsed() / 20).clamp(Duration::from_millis(1), Duration::from_millis(50)),
            )
        };
        let ending = loop {
            match child.try_wait().map_err(failed)? {
                Some(status) => break (!status.success()).then(|| format!("failed ({status})")),
                None if start.elapsed().as_secs_f64() > self.limit => {
                    kill_group(child.id());
                    let _ = child.kill().and_then(|()| child.wait());
                    break Some(format!(
                        "was stopped at the time limit of {} s, which --time-limit sets",
                        short(self.limit)
                    ));
                }
                None => pause(),
            }
        };
        locked(&RUNNING).0 = None;
        // Something that it has left running may hold the pipe open for ever.
        let ended = Instant::now();
        while !listener.is_finished() && ended.elapsed() < Duration::from_millis(200) {
            std::thread::sleep(Duration::from_millis(1));
        }
        let text = String::from_utf8_lossy(locked(&tail).make_contiguous()).into_owned();
        let lines: Vec<&str> = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).collect();
        let shown = lines[lines.len().saturating_sub(KEPT.1)..]
            .iter()
            .map(|line| format!("  {}", line.replace(char::is_control, " ")));
        Ok((ending, shown.collect::<Vec<_>>().join("\n")))
    }
}

/// The file at `out`, or the only one beside it: numpy and MATLAB add an ending of their own.
fn written(out: &Path) -> Result<PathBuf, String> {
    let beside = out.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let mut files: Vec<PathBuf> = beside.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    match files.len() {
        _ if out.is_file() => Ok(out.to_owned()),
        0 => Err("ended, but wrote no file at {out}".to_owned()),
        1 => Ok(files.remove(0)),
        count => Err(format!("wrote no file at {{out}}, and {count} beside it")),
    }
}
