//! What is allowed in a case, but is seldom meant.

use super::Case;
use crate::text::short;

impl Case {
    /// What the user should know about the case before trusting a result.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let (cfl, limit) = (self.settings.cfl, self.settings.stable_cfl());
        if cfl > limit {
            warnings
                .push(format!("the CFL number {cfl} is beyond this scheme's limit of stability, {limit}"));
        }
        for road in self.problem.roads.iter().filter(|road| road.is_periodic()) {
            let [left, right] = road.domain.map(|x| road.initial.at(x));
            let middle = road.initial.at(road.position(0.37 * road.cells as f64));
            let ends = [
                ("rho", left.rho, right.rho, middle.rho),
                ("v", left.v, right.v, middle.v),
                ("c", left.c, right.c, 0.0),
            ];
            for (key, a, b, other) in ends {
                if (a - b).abs() > 1e-8 * a.max(b).max(other) {
                    warnings.push(format!(
                        "road `{}` is periodic, but {key} jumps by {} between its ends: from {} at x = {} to {} at x = {}",
                        road.name, short((a - b).abs()), short(b), road.domain[1], short(a), road.domain[0]
                    ));
                }
            }
        }
        for (_, series) in self.files.iter().filter(|(_, series)| series.columns.has_units) {
            warnings.push(format!(
                "{}: the units in its header are not converted; they must be those of the case",
                series.label
            ));
        }
        warnings
    }
}
