//! The probes' readings.

use super::{Table, row};
use crate::case::Case;
use crate::probes::Probes;

pub fn table(case: &Case, probes: &Probes) -> Table {
    let rows = probes.0.iter().flat_map(|track| {
        let probe = &track.probe;
        track.readings().iter().map(|reading| {
            let ([rho, v], [observed_rho, observed_v]) = (reading.computed, reading.observed);
            row![
                reading.time,
                &*probe.name,
                case.road_name(probe.road),
                probe.x,
                rho,
                v,
                observed_rho,
                observed_v
            ]
        })
    });
    Table::new(["time", "probe", "road", "x", "rho", "v", "observed_rho", "observed_v"], rows)
}
