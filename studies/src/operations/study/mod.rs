//! Running every combination of the keys that a study varies.

pub mod plan;
pub mod spec;
pub mod store;

use std::sync::atomic::{AtomicUsize, Ordering};

use polars::prelude::DataFrame;
use serde_yaml::Value;

use self::plan::Plan;
use self::spec::Study;
use self::store::{Saved, Store};
use crate::case::{Case, change};
use crate::error::Result;
use crate::operations::solve::solve;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::reference::{self, Shelf};
use crate::table::runs::{self, Record};
use crate::table::{Entry, Table};

/// The result of [`study`]. It keeps no solutions, since there may be 100,000; [`case`](Self::case) repeats a run.
/// It displays as the main columns of its table.
pub struct Sweep {
    pub(crate) plan: Plan,
    pub(crate) saved: Vec<Saved>,
}

impl Sweep {
    /// A row for each run, with the columns of `results.csv`. The last key changes fastest.
    pub fn table(&self) -> DataFrame {
        self.rows().frame()
    }

    /// The outcome of each row, with its violations.
    pub fn outcomes(&self) -> impl ExactSizeIterator<Item = &Outcome> {
        self.saved.iter().map(|saved| &saved.record.outcome)
    }

    /// The case of a row, counted from 0; `None` if there is no such row.
    pub fn case(&self, row: usize) -> Option<Case> {
        (row < self.saved.len()).then(|| self.plan.case(row).ok())?
    }

    pub(crate) fn records(&self) -> Vec<&Record> {
        self.saved.iter().map(|saved| &saved.record).collect()
    }

    pub(crate) fn rows(&self) -> Table {
        let (plan, records) = (&self.plan, self.records());
        let mut coarser = vec![None; records.len()];
        for mut runs in plan.gather(0..records.len(), |axis| Some(axis) != plan.mesh_axis()) {
            runs.retain(|&run| records[run].l1_rho.is_some());
            runs.sort_by_key(|&run| plan.runs[run].cells);
            runs.windows(2).for_each(|pair| coarser[pair[1]] = Some(records[pair[0]]));
        }
        let entry = |value: &Value| match (value.as_i64(), value.as_f64()) {
            (Some(count), _) => Entry::Count(count),
            (_, Some(number)) => Entry::Number(number),
            _ => Entry::Text(change::show(value)),
        };
        let labels = |run: usize| {
            plan.axes
                .iter()
                .zip(&plan.runs[run].choices)
                .map(|(axis, &choice)| entry(&axis.values[choice]))
                .collect()
        };
        let keys: Vec<&str> = plan.axes.iter().map(|axis| &*axis.key).collect();
        runs::table(&keys, (0..records.len()).map(|run| (labels(run), records[run], coarser[run])))
    }
}

impl std::fmt::Display for Sweep {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&runs::brief(&self.rows()).terminal())
    }
}

impl std::fmt::Debug for Sweep {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sweep")
            .field("name", &self.plan.name)
            .field("runs", &self.saved.len())
            .finish_non_exhaustive()
    }
}

/// Checks every combination, and then runs them in parallel. A breakdown is a row, not an error.
///
/// The default effort is [`Effort::Any`](crate::Effort::Any); but `Exact` for a fit to observations on one mesh.
pub fn study(study: &Study, options: &Options) -> Result<Sweep> {
    let plan = Plan::new(study, options)?;
    plan.check_data(&(0..plan.runs.len()).collect::<Vec<_>>(), options)?;
    let saved = plan.runs.iter().map(|_| None).collect();
    complete(plan, saved, None, options)
}

/// Does the runs that are not among those `saved`.
pub(crate) fn complete(
    plan: Plan,
    mut saved: Vec<Option<Saved>>,
    store: Option<&Store>,
    options: &Options,
) -> Result<Sweep> {
    let missing = (0..saved.len()).filter(|&run| saved[run].is_none()).collect();
    for (run, result) in do_runs(&plan, missing, store, options)? {
        saved[run] = Some(result);
    }
    Ok(Sweep { plan, saved: saved.into_iter().flatten().collect() })
}

/// Does these runs, and saves each as it ends if there is a store.
///
/// The workers are plain threads, not rayon's: one may wait for a reference that another is computing,
/// and a waiting rayon thread could be asked to run that very computation's subtasks.
pub(crate) fn do_runs(
    plan: &Plan,
    mut runs: Vec<usize>,
    store: Option<&Store>,
    options: &Options,
) -> Result<Vec<(usize, Saved)>> {
    store.map_or(Ok(()), Store::prepare)?;
    // The largest first, so that the threads end together.
    runs.sort_by_key(|&run| std::cmp::Reverse(plan.runs[run].cells));
    // Each run has two parts: its reference, and itself.
    let (next, meter) = (AtomicUsize::new(0), options.meter("runs", 2 * runs.len()));
    let one = |run: usize| {
        let shared = store.map(|store| store.reference(plan, run));
        let shelf = shared.as_deref().map_or(Shelf::None, Shelf::Read);
        let (case, choice) = (plan.case(run)?, meter.within(|options| plan.reference(run, options, shelf))?);
        let record = Record::new(
            &case,
            Outcome::new(&case, &solve(&case, &mut (), meter.part())?, choice.as_ref().ok()),
        );
        let saved = Saved::new(
            plan,
            run,
            record,
            choice.as_ref().ok().map(|reference| reference.kind),
            reference::describe(choice.as_ref()),
        );
        store.map_or(Ok(()), |store| store.save(plan, run, &saved))?;
        Ok((run, saved))
    };
    let work = || {
        let claimed = std::iter::from_fn(|| runs.get(next.fetch_add(1, Ordering::Relaxed)).copied());
        claimed
            .map(one)
            .collect::<Result<Vec<_>>>()
            .inspect_err(|_| next.store(runs.len(), Ordering::Relaxed))
    };
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..rayon::current_num_threads().min(runs.len())).filter_map(spawn).collect();
        let mut done = work()?;
        for helper in helpers {
            done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(done)
    })
}
