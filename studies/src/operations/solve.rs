//! Taking a case through its output times.

use std::time::Instant;

use arz_solver::Simulation;

use crate::case::Case;
use crate::error::Result;
use crate::options::Part;
use crate::outcome::Finished;
use crate::probes::Probes;

/// Something that follows a run. It does not change the steps.
pub(crate) trait Watcher: Send {
    fn after_step(&mut self, _run: &Simulation) {}

    /// At each output time, and at the last good state before a breakdown.
    fn at_output(&mut self, _run: &Simulation) -> Result<()> {
        Ok(())
    }
}

impl Watcher for () {}

/// A breakdown ends the run, and is no error.
pub(crate) fn solve(case: &Case, watcher: &mut impl Watcher, mut part: Part) -> Result<Finished> {
    part.reach(0.0)?;
    let mut simulation = case.start()?;
    let (mut probes, mut seconds, mut breakdown, mut written) =
        (Probes::new(case, &simulation), 0.0, None, None);
    watcher.after_step(&simulation);
    for &time in &case.times {
        let (start, mut stopped) = (Instant::now(), Ok(()));
        let advanced = simulation.advance_while(time, |run| {
            probes.record(run);
            watcher.after_step(run);
            stopped = part.reach(run.time() / case.problem.end_time);
            stopped.is_ok()
        });
        stopped?;
        (seconds, breakdown) = (seconds + start.elapsed().as_secs_f64(), advanced.err());
        if written.replace(simulation.time()) != Some(simulation.time()) {
            watcher.at_output(&simulation)?;
        }
        if breakdown.is_some() {
            break;
        }
    }
    part.reach(1.0)?;
    Ok(Finished { simulation, breakdown, probes, seconds })
}
