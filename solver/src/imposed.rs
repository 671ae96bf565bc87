//! The ends at which something is imposed, as the check of a problem's data sees them.

use std::collections::HashSet;

use crate::junction::Peak;
use crate::timeline::Timeline;
use crate::{Condition, InvalidInput, Model, Problem, Profile, State};

/// A demand below this fraction of its capacity counts as that much in the ranges: it is no vacuum to be lifted.
const LIGHTEST: f64 = 1e-3;

/// An end at which something is imposed.
pub(crate) struct Imposed {
    pub road: usize,
    pub side: usize,
    pub profile: Profile<Condition>,
    /// Unless it is stepwise.
    pub line: Option<Timeline>,
    at_junction: bool,
}

impl Imposed {
    pub fn all(problem: &Problem) -> Result<Vec<Self>, InvalidInput> {
        let incoming: HashSet<usize> =
            problem.junctions.iter().flat_map(|junction| &junction.incoming).copied().collect();
        let mut ends = Vec::new();
        for (road, side) in (0..problem.roads.len()).flat_map(|road| [(road, 0), (road, 1)]) {
            let Some(profile) = problem.roads[road].ends[side].schedule() else { continue };
            let mut end =
                Self { road, side, profile, line: None, at_junction: side == 1 && incoming.contains(&road) };
            let line = (!end.profile.is_stepwise()).then(|| Timeline::new(&end.profile, problem.end_time));
            end.line = line.transpose().map_err(|error| error.within(end.name(problem)))?;
            ends.push(end);
        }
        Ok(ends)
    }

    /// A condition that holds from now on.
    pub fn constant(problem: &Problem, road: usize, side: usize, condition: Condition) -> Self {
        let at_junction = problem.junction_at(road, side).is_some();
        Self { road, side, profile: Profile::constant(condition), line: None, at_junction }
    }

    pub fn name(&self, problem: &Problem) -> String {
        let what = if self.at_junction { "limit" } else { ["left state", "right state"][self.side] };
        format!("road `{}`, {what}", problem.roads[self.road].name)
    }

    /// The traffic that it brings at this time, if that does not depend on the road's own.
    pub fn traffic(&self, model: &Model, time: f64) -> Result<Option<State>, InvalidInput> {
        let condition = self.profile.at(time);
        if self.at_junction && !matches!(condition, Condition::Free | Condition::Outflow(_)) {
            return Err(InvalidInput::new("at a junction, only the flow can be limited"));
        }
        condition.check(model, self.side)?;
        Ok(match condition {
            Condition::State(state) => Some(state),
            Condition::Demand { flow, w, c } => {
                let peak = Peak::of(model, w, c);
                let flow = flow.max(LIGHTEST * peak.capacity).min(peak.capacity);
                let rho = peak.root(model, flow, false);
                Some(State { rho, v: flow / rho, c })
            }
            _ => None,
        })
    }
}
