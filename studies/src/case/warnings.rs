//! What is allowed in a case, but is seldom meant.

use arz_solver::{Condition, Road};

use super::Case;
use super::road::Origin;
use crate::text::short;

/// The ends of a ring may differ by this fraction, which is the rounding of formulas and printed data.
const SAME_ENDS: f64 = 1e-8;
/// Formulas are looked at this often in a run: enough for the phases of a signal, and too few to cost.
const LOOKS: u32 = 101;

impl Case {
    /// What the user should know about the case before trusting a result.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let (cfl, limit) = (self.settings.cfl, self.settings.stable_cfl());
        if cfl > limit {
            warnings
                .push(format!("the CFL number {cfl} is beyond this scheme's limit of stability, {limit}"));
        }
        for (road, origin) in self.problem.roads.iter().zip(&self.origins) {
            if matches!(origin, Origin::Given) {
                warnings.extend(periodic_jumps(road));
            }
            warnings.extend(false_red_light(road, self.problem.end_time));
        }
        warnings.extend_from_slice(&self.build_warnings);
        warnings
            .extend(self.files.iter().filter_map(|(_, series)| series.columns.units_warning(&series.label)));
        // A file that serves two purposes is read twice.
        warnings.dedup();
        warnings
    }
}

fn periodic_jumps(road: &Road) -> Vec<String> {
    if !road.is_periodic() {
        return Vec::new();
    }
    let [left, right] = road.domain.map(|x| road.initial.at(x));
    let middle = road.initial.at(road.position(0.37 * road.cells as f64));
    let mut ends = vec![("rho", left.rho, right.rho, middle.rho)];
    // An empty road has no velocity and no label.
    if left.rho > 0.0 && right.rho > 0.0 {
        ends.extend([("v", left.v, right.v, middle.v), ("c", left.c, right.c, 0.0)]);
    }
    ends.retain(|&(_, a, b, other)| (a - b).abs() > SAME_ENDS * a.max(b).max(other));
    let warning = |(key, a, b, _): (&str, f64, f64, f64)| {
        let ([from, to], [jump, a, b]) = (road.domain, [(a - b).abs(), a, b].map(short));
        format!(
            "road `{}` is periodic, but {key} jumps by {jump} between its ends: from {b} at x = {to} to {a} at x = {from}",
            road.name
        )
    };
    ends.into_iter().map(warning).collect()
}

/// `right: {rho: 0, v: 0}` reads like a red light, but is an empty road, which takes all that comes.
fn false_red_light(road: &Road, end_time: f64) -> Option<String> {
    let beyond = road.ends[1].schedule()?;
    let cuts = [&[0.0], beyond.breaks_between(0.0, end_time), &[end_time]].concat();
    let middles = cuts.windows(2).map(|piece| 0.5 * (piece[0] + piece[1]));
    let looks = (0..LOOKS).map(|look| end_time * (f64::from(look) + 0.5) / f64::from(LOOKS));
    let time = middles.chain(looks).find(
        |&time| matches!(beyond.at(time), Condition::State(state) if state.rho == 0.0 && state.v == 0.0),
    )?;
    Some(format!(
        "road `{}` has rho = 0 and v = 0 beyond its right end at t = {}, which is an empty road and lets all \
         traffic leave; to close the road, give `v: 0` with any density above 0, or `q: 0`",
        road.name,
        short(time)
    ))
}
