//! The GHMW rule: fixed priorities, and a label that gives the mixture the right pressure.

use super::{Rule, Stream, hb};
use crate::Model;
use crate::model::power;

pub(super) const RULE: Rule = Rule {
    name: "ghmw",
    uses_priority: true,
    changes_labels: true,
    weight: |_demand, priority| priority,
    label: adapted_label,
};

/// With C = c^κ: C̄ = W (Σ β_ji (C_i/w_i)^(1/γ))^γ. For γ = 0 the pressure has no label to adapt.
fn adapted_label(model: &Model, streams: &[Stream], w: f64) -> f64 {
    if model.gamma == 0.0 || streams.len() == 1 {
        return hb::mean_label(model, streams, w);
    }
    let spacing = |s: &Stream| s.fraction * power(power(s.c, model.kappa) / s.w, 1.0 / model.gamma);
    power(w * power(streams.iter().map(spacing).sum(), model.gamma), 1.0 / model.kappa)
}
