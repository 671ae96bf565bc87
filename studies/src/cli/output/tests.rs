use std::fs::TryLockError;

use super::*;

const NO_LOCKS: TryLock = |_| Err(TryLockError::Error(io::ErrorKind::Unsupported.into()));

/// A run that has written `result`, and a file of its own name.
fn start(folder: &Path, name: &str, try_lock: TryLock) -> Output {
    let mut output = Output::open_with(folder, &["result".to_owned()], &[], try_lock).unwrap();
    output.write("result", name).and_then(|()| output.write(name, "")).unwrap();
    output
}

#[track_caller]
fn holds_only(folder: &Path, name: &str) {
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, [MANIFEST, name, "result"]);
    assert_eq!(fs::read_to_string(folder.join("result")).unwrap(), name);
}

#[test]
fn where_a_lock_fails_both_runs_end_and_the_later_replaces_the_earlier() {
    for (first, second) in [(NO_LOCKS, NO_LOCKS), (NO_LOCKS, File::try_lock), (File::try_lock, NO_LOCKS)] {
        let folder = tempfile::tempdir().unwrap();
        let (a, b) = (start(folder.path(), "a", first), start(folder.path(), "b", second));
        a.commit().unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("result")).unwrap(), "a");
        b.commit().unwrap();
        holds_only(folder.path(), "b");
    }
}

#[test]
fn a_run_that_gives_up_takes_nothing_of_another_with_it() {
    for (quitter, stayer) in [(0, "b"), (1, "a")] {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("new");
        let mut runs = vec![start(&out, "a", NO_LOCKS), start(&out, "b", NO_LOCKS)];
        drop(runs.remove(quitter));
        runs.remove(0).commit().unwrap();
        holds_only(&out, stayer);
    }
}

#[test]
fn a_run_moves_no_file_during_the_turn_of_another() {
    let folder = tempfile::tempdir().unwrap();
    let (output, turn) = (start(folder.path(), "a", NO_LOCKS), Turn::wait(folder.path()).unwrap());
    let waiting = std::thread::spawn(|| output.commit());
    std::thread::sleep(std::time::Duration::from_millis(200));
    assert!(!folder.path().join("result").exists());
    drop(turn);
    waiting.join().unwrap().unwrap();
    holds_only(folder.path(), "a");
}
