//! The equations on a road. Roads with the same ones share tiles.

use std::collections::HashMap;

use crate::law::Law;
use crate::pressure::Pressure;
use crate::{Model, Problem};

pub(crate) struct Physics {
    pub model: Model,
    pub pressure: Pressure,
}

/// The distinct equations of a problem, in the order of their first roads, and each road's place among them.
pub(crate) fn sort(problem: &Problem, labels: bool) -> (Vec<Physics>, Vec<u32>) {
    let (mut all, mut places) = (Vec::new(), HashMap::new());
    let place = |index: usize| {
        let model = *problem.model_of(index);
        let law = (model.law.parameters().map(f64::to_bits), model.written().map(std::ptr::from_ref));
        *places.entry((law, model.v_max().map(f64::to_bits))).or_insert_with(|| {
            all.push(Physics { model, pressure: Pressure::new(model, labels) });
            all.len() as u32 - 1
        })
    };
    let kinds = (0..problem.roads.len()).map(place).collect();
    (all, kinds)
}
