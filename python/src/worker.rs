//! Doing the work away from the interpreter, so that its other threads go on, Ctrl-C is heard, and a panic is an error.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use arz_studies::{Error, Options};
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::raise;

/// How long Ctrl-C may go unheard.
pub const SLICE: Duration = Duration::from_millis(20);
/// That of a program's main thread, on which the command does its work.
const STACK: usize = 8 << 20;

/// The threads, and the process that has them.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

/// The interpreter must be held, so that no fork finds the lock taken.
pub fn pool(_: Python) -> PyResult<Arc<ThreadPool>> {
    let mut kept = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let threads = match &*kept {
        Some((process, pool)) if *process == std::process::id() => return Ok(pool.clone()),
        // A fork has none of its parent's threads. With more than one of its own, a study would turn to rayon's global
        // pool, which cannot be started again.
        Some(_) => 1,
        None => 0,
    };
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
    let pool = Arc::new(pool.map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))?);
    std::mem::forget(kept.replace((std::process::id(), pool.clone())));
    Ok(pool)
}

/// Turns an error or a panic into an exception.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let fault = |panic: Box<dyn std::any::Any + Send>| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        PyRuntimeError::new_err(format!("a fault in arz itself: {}", message.unwrap_or("it gave no message")))
    };
    catch_unwind(AssertUnwindSafe(work)).map_err(fault)?.map_err(raise)
}

/// Waits for `work`. On Ctrl-C it is cancelled, and left to wind down by itself.
pub fn wait<T: Send + 'static>(
    py: Python,
    options: Options,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let ((sender, mut receiver), own) = (channel(), options.clone());
    pool(py)?.spawn(move || drop(sender.send(guarded(|| work(&own)))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SLICE)) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| options.cancel())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("arz has lost its thread"));
            }
        }
    }
}

/// For the test that a panic ends nothing.
#[pyfunction]
pub fn panic(py: Python) -> PyResult<()> {
    wait(py, Options::default(), |_| panic!("as asked"))
}
