//! The equations on a road. Roads with the same ones share tiles.

use std::collections::HashMap;

use crate::law::Law;
use crate::pressure::Pressure;
use crate::{Model, Problem, Relaxation};

pub(crate) struct Physics {
    pub model: Model,
    pub pressure: Pressure,
    pub relaxation: Option<Relaxation>,
    pub forced: bool,
}

impl Physics {
    pub fn has_source(&self) -> bool {
        self.forced || self.relaxation.is_some()
    }

    /// The relaxation, if an Euler step of this length is too long to hold it. A forcing may cancel most of the
    /// relaxation, so the two are never split: there the step is kept short.
    pub fn stiff(&self, euler: f64) -> Option<&Relaxation> {
        self.relaxation
            .as_ref()
            .filter(|relaxation| !self.forced && euler > Relaxation::MILD * relaxation.time())
    }
}

/// The distinct equations of a problem, in the order of their first roads, and each road's place among them.
pub(crate) fn sort(problem: &Problem, labels: bool) -> (Vec<Physics>, Vec<u32>) {
    let (mut all, mut places) = (Vec::new(), HashMap::new());
    let place = |index: usize| {
        let (model, road) = (*problem.model_of(index), &problem.roads[index]);
        let relaxing = road.relaxation.as_ref().map(|own| (own.time().to_bits(), own.program()));
        let law = (model.law.parameters().map(f64::to_bits), model.written().map(std::ptr::from_ref));
        *places.entry((law, model.v_max().map(f64::to_bits), relaxing)).or_insert_with(|| {
            let (relaxation, forced) = (road.relaxation.clone(), road.forcing.is_some());
            all.push(Physics { model, pressure: Pressure::new(model, labels), relaxation, forced });
            all.len() as u32 - 1
        })
    };
    let kinds = (0..problem.roads.len()).map(place).collect();
    (all, kinds)
}
