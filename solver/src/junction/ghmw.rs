//! The GHMW rule: fixed priorities, and a label that gives the mixture the right pressure.

use super::{Rule, Stream, hb};
use crate::Model;
use crate::law::Law;

pub(super) const RULE: Rule = Rule {
    name: "ghmw",
    uses_priority: true,
    changes_labels: true,
    weight: |_demand, priority| priority,
    label: adapted_label,
};

/// The label that gives the mixture the room that its parts need, if the pressure has a label to adapt.
fn adapted_label(model: &Model, streams: &[Stream], w: f64) -> f64 {
    let parts = streams.iter().map(|stream| [stream.fraction, stream.w, stream.c]);
    let adapted = if streams.len() == 1 { None } else { model.law.mixed_label(parts, w) };
    adapted.unwrap_or_else(|| hb::mean_label(model, streams, w))
}
