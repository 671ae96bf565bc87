//! The HB rule: each incoming road passes in proportion to its demand.

use super::{Rule, Stream};
use crate::Model;

pub(super) const RULE: Rule = Rule {
    name: "hb",
    uses_priority: false,
    changes_labels: false,
    weight: |demand, _priority| demand,
    label: mean_label,
};

/// c̄ = Σ β_ji c_i, which conserves z.
pub(super) fn mean_label(_model: &Model, streams: &[Stream], _w: f64) -> f64 {
    streams.iter().map(|stream| stream.fraction * stream.c).sum()
}
