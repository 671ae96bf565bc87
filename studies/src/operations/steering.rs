//! A run that is advanced in pieces, as feedback control needs.

use arz_solver::{Condition, Simulation};

use crate::case::Case;
use crate::case::form::{Form, Place};
use crate::case::ids::Ids;
use crate::error::{Error, Result, bad_input};
use crate::failure::Failure;
use crate::input::column::Column;
use crate::input::yaml::unknown;
use crate::outcome::{Finished, Outcome};
use crate::probes::Probes;
use crate::solution::{Solution, View};

/// A case being solved, whose ends may be changed between its pieces.
///
/// ```
/// use arz_studies::{Case, Steering};
///
/// let mut road = Steering::new(&Case::load("stop-and-go", &["cells=50"])?)?;
/// road.advance(10.0, || true)?;
/// let before = road.simulation().passed(0)[1];
/// road.set_end("main", "right", &[("q", 1.1)])?;
/// road.advance(11.0, || true)?;
/// assert!((road.simulation().passed(0)[1] - before - 1.1).abs() < 1e-12);
/// # Ok::<(), arz_studies::Error>(())
/// ```
pub struct Steering {
    case: Case,
    run: Finished,
}

impl std::fmt::Debug for Steering {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Steering")
            .field("case", &self.case)
            .field("time", &self.simulation().time())
            .finish_non_exhaustive()
    }
}

impl Steering {
    /// The case at t = 0.
    pub fn new(case: &Case) -> Result<Self> {
        let run =
            Finished { simulation: case.start()?, breakdown: None, probes: Probes(Vec::new()), seconds: 0.0 };
        Ok(Self { case: case.clone(), run })
    }

    /// The solver's own view, with the time, the cells, and the vehicles that have passed each end.
    pub fn simulation(&self) -> &Simulation {
        &self.run.simulation
    }

    /// The cell averages now.
    pub fn solution(&self) -> Solution {
        View::Run(self.simulation()).solution()
    }

    /// Its counts, balance and warnings so far. It has no errors, since no reference knows of the changes.
    pub fn outcome(&self) -> Outcome {
        Outcome::new(&self.case, &self.run, None)
    }

    /// Advances to a time, or until `go_on`, which is asked after each step, says no. It may pass the case's end time,
    /// unless an end varies in time, whose data are checked no further. After a breakdown the last good state stays.
    pub fn advance(&mut self, time: f64, mut go_on: impl FnMut() -> bool + Send) -> Result<()> {
        let (problem, now) = (self.simulation().problem(), self.simulation().time());
        if !(time >= now && time.is_finite()) {
            return Err(bad_input!("cannot advance to t = {time}; the run is at t = {now}"));
        }
        let end = problem.end_time;
        let varies = |boundary: &arz_solver::Boundary| {
            boundary.schedule().is_some_and(|own| {
                !own.is_stepwise() || !own.breaks_between(end.next_down(), time).is_empty()
            })
        };
        if let Some(road) =
            problem.roads.iter().find(|road| time > end * (1.0 + 1e-9) && road.ends.iter().any(varies))
        {
            return Err(bad_input!(
                "an end of road `{}` varies in time, and is known up to t = {end}; raise end_time",
                road.name
            ));
        }
        let start = std::time::Instant::now();
        self.run.breakdown = self.run.simulation.advance_while(time, |_| go_on()).err();
        self.run.seconds += start.elapsed().as_secs_f64();
        let failure = self.run.breakdown.map(|breakdown| Failure::new(&self.case.problem, breakdown));
        failure.map_or(Ok(()), |failure| Err(Error::Breakdown(format!("the scheme broke down {failure}"))))
    }

    /// A road's place in the case.
    pub fn road(&self, id: &str) -> Result<usize> {
        let names = || self.case.problem.roads.iter().map(|road| &*road.name);
        let found =
            names().position(|name| name == id).or_else(|| names().enumerate().collect::<Ids>().find(id));
        found.ok_or_else(|| bad_input!("{}", unknown("road", id, &names().collect::<Vec<_>>())))
    }

    /// From now on, imposes at the `left` or `right` end of a road what these keys would in a case file. With none, the
    /// end is free. The right end of a road into a junction takes a limit `q`.
    pub fn set_end(&mut self, road: &str, side: &str, values: &[(&str, f64)]) -> Result<()> {
        let (index, sides) = (self.road(road)?, ["left", "right"]);
        let side = sides
            .iter()
            .position(|&name| name == side)
            .ok_or_else(|| bad_input!("{}", unknown("end", side, &sides)))?;
        let refuse = |reason: String| bad_input!("road `{road}`, {} end: {reason}", sides[side]);
        let (keys, problem) = (Column::OF_STATES.map(Column::name), self.simulation().problem());
        if let Some((key, _)) = values.iter().find(|(key, _)| !keys.contains(key)) {
            return Err(refuse(unknown("key", key, &keys)));
        }
        let value = |column: Column| values.iter().find(|(key, _)| *key == column.name()).map(|pair| pair.1);
        let given: Vec<Column> =
            Column::OF_STATES.into_iter().filter(|&column| value(column).is_some()).collect();
        let is_limit =
            side == 1 && problem.junctions.iter().any(|junction| junction.incoming.contains(&index));
        let condition = if given.is_empty() {
            // A free end keeps its traffic as it is, so it would never release the queue of an earlier limit.
            let before =
                problem.roads[index].ends[side].schedule().map(|own| own.at(self.simulation().time()));
            let was_limited = matches!(before, Some(Condition::Outflow(_) | Condition::Density(0.0)));
            if was_limited && !is_limit { Condition::Density(0.0) } else { Condition::Free }
        } else {
            let (place, model) = (
                if is_limit { Place::Limit } else { [Place::Left, Place::Right][side] },
                problem.model_of(index),
            );
            let (form, value) = (Form::of(&given, place).map_err(|(_, reason)| refuse(reason))?, |column| {
                value(column).unwrap_or(1.0)
            });
            form.check(model, value).map_err(refuse)?;
            form.condition(model, value)
        };
        self.run.simulation.set_end(index, side, condition).map_err(|error| bad_input!("{error}"))
    }
}
