//! What a caller may ask of any operation: how far to go for a reference, news of its progress, and to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};

/// How far to go for a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Measure no errors.
    None,
    /// Use an exact or Fourier reference, but never a finer run.
    Exact,
    /// Use a finer run too, if it takes no more than some seconds.
    Cheap,
    /// Use a finer run too, whatever it costs.
    Any,
}

/// How far one task of an operation has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// A name for the task, such as `reference` or `solving`. Work that takes no time steps may report none.
    pub task: &'static str,
    /// From 0 to 1.
    pub fraction: f64,
}

/// The options that every operation takes. The default reports nothing and runs to the end.
///
/// ```
/// use arz_studies::{Case, Error, Options, run};
///
/// // A clone cancels the original, from any thread.
/// let options = Options::default();
/// let handle = options.clone();
/// let options = options.on_progress(move |progress| if progress.fraction > 0.5 { handle.cancel() });
/// assert!(matches!(run(&Case::load("shock", &[])?, &options), Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) effort: Option<Effort>,
    listener: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    cancelled: Arc<AtomicBool>,
}

impl Options {
    /// Sets how far to go for a reference. Each operation states its default.
    pub fn reference(self, effort: Effort) -> Self {
        Self { effort: Some(effort), ..self }
    }

    /// Calls `listener` as the work proceeds, from whichever thread is doing it.
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Makes every operation that has these options, or a clone of them, end with [`Error::Cancelled`]. A run
    /// stops after its present step. It cannot be undone.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// For the parts of a task that reports its own progress.
    pub(crate) fn silent(&self) -> Self {
        Self { listener: None, ..self.clone() }
    }

    /// For a task of this many equal parts.
    pub(crate) fn meter(&self, task: &'static str, parts: usize) -> Meter {
        Meter { options: self.clone(), task, ticks: parts as u64 * TICKS, done: Arc::default() }
    }
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Options")
            .field("effort", &self.effort)
            .field("cancelled", &self.cancelled)
            .finish_non_exhaustive()
    }
}

/// Progress within a part is reported in this many steps.
const TICKS: u64 = 1000;

/// The progress of one task.
#[derive(Clone)]
pub(crate) struct Meter {
    options: Options,
    task: &'static str,
    ticks: u64,
    done: Arc<Mutex<u64>>,
}

impl Meter {
    /// Begins one of its parts.
    pub fn part(&self) -> Part {
        Part { meter: self.clone(), ticks: 0 }
    }

    /// Does `work` as one of its parts, with options that report into that part.
    pub fn within<T>(&self, work: impl FnOnce(&Options) -> Result<T>) -> Result<T> {
        let part = Arc::new(Mutex::new(self.part()));
        let reach = move |fraction: f64| part.lock().unwrap_or_else(PoisonError::into_inner).reach(fraction);
        let report = reach.clone();
        // `work` learns of a cancellation from its own options.
        let result =
            work(&self.options.clone().on_progress(move |progress| drop(report(progress.fraction))))?;
        reach(1.0).map(|()| result)
    }
}

pub(crate) struct Part {
    meter: Meter,
    ticks: u64,
}

impl Part {
    /// Reports that this fraction of the part is done. Fails if the operation is cancelled.
    pub fn reach(&mut self, fraction: f64) -> Result<()> {
        let (meter, ticks) = (&self.meter, (fraction * TICKS as f64) as u64);
        if let Some(listener) = meter.options.listener.as_ref().filter(|_| ticks > self.ticks) {
            // The lock keeps the reports in order.
            let mut done = meter.done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += ticks - std::mem::replace(&mut self.ticks, ticks);
            listener(Progress { task: meter.task, fraction: *done as f64 / meter.ticks as f64 });
        }
        meter.options.check()
    }
}
