//! References that the case itself spells out.

use arz_solver::{Model, Problem, State};

use super::{Kind, Reference, Roughness};
use crate::case::Case;
use crate::case::formulas::Formulas;
use crate::error::{Result, bad_input};
use crate::field::{Field, uniform_cuts};

/// Quadrature panels on a road, however coarse the mesh.
const PANELS: usize = 240;

struct Spelt {
    problem: Problem,
    /// Without them, the initial data.
    formulas: Vec<Formulas>,
    time: f64,
}

impl Field for Spelt {
    fn model(&self, road: usize) -> &Model {
        self.problem.model_of(road)
    }

    fn state(&self, road: usize, x: f64) -> State {
        match self.formulas.get(road) {
            Some(formulas) => formulas.at(self.model(road), x, self.time),
            None => self.problem.roads[road].initial.at(x),
        }
    }

    fn cuts(&self, road: usize, a: f64, b: f64, cuts: &mut Vec<f64>) {
        let (road, first) = (&self.problem.roads[road], cuts.len());
        uniform_cuts(road.domain, PANELS, a, b, cuts);
        if self.time == 0.0 {
            cuts.extend(road.initial.breaks_between(a, b));
            cuts[first..].sort_by(f64::total_cmp);
        }
    }
}

fn reference(field: Spelt, description: &str) -> Reference {
    // Halving the spacing halves the largest step of a smooth function, and leaves a jump as it is.
    let largest_step = |index: usize, samples: usize| {
        let road = &field.problem.roads[index];
        let rho = |i: usize| field.state(index, road.position((i * road.cells) as f64 / samples as f64)).rho;
        (0..samples).map(|i| (rho(i + 1) - rho(i)).abs()).fold(0.0, f64::max)
    };
    let smooth =
        (0..field.problem.roads.len()).all(|road| largest_step(road, 1000) <= 0.6 * largest_step(road, 500));
    let roughness = if smooth { Roughness::Smooth } else { Roughness::Unknown };
    Reference {
        kind: Kind::Formulas,
        description: description.to_owned(),
        roughness,
        uncertainty: 0.0,
        field: Box::new(field),
    }
}

pub fn from_case(case: &Case, time: f64) -> Result<Reference> {
    let field = Spelt { problem: case.problem.clone(), formulas: case.exact.clone(), time };
    for (index, road) in case.problem.roads.iter().enumerate() {
        let points = (0..=1000).map(|i| road.position(f64::from(i) / 1000.0 * road.cells as f64));
        if let Some((x, rho)) =
            points.map(|x| (x, field.state(index, x).rho)).find(|(_, rho)| !(rho.is_finite() && *rho >= 0.0))
        {
            let (name, road) = (&case.name, &road.name);
            return Err(bad_input!(
                "{name}: road `{road}`, exact: rho is {rho} at x = {x}, t = {time}; it must be a finite number, 0 or more"
            ));
        }
    }
    let name = if case.problem.is_forced() {
        "the manufactured solution"
    } else {
        "the exact formulas given in the case"
    };
    Ok(reference(field, name))
}

pub fn initial(problem: &Problem) -> Reference {
    reference(Spelt { problem: problem.clone(), formulas: Vec::new(), time: 0.0 }, "the initial data")
}
