//! Jamitons, which go round their rings unchanged.

use std::sync::Arc;

use arz_solver::{Model, Problem, State};

use super::{Kind, Reference, Roughness};
use crate::case::Case;
use crate::case::jamiton::Jamiton;
use crate::case::road::Origin;
use crate::field::{Field, Jump, uniform_cuts};
use crate::text::significant;

/// Quadrature panels on a ring, however coarse the mesh.
const PANELS: usize = 240;

struct Travelling {
    problem: Problem,
    waves: Vec<Arc<Jamiton>>,
}

impl Travelling {
    fn shock(&self, road: usize) -> f64 {
        let wave = &self.waves[road];
        self.problem.roads[road].domain[0] + (wave.speed * self.problem.end_time).rem_euclid(wave.length())
    }
}

impl Field for Travelling {
    fn model(&self, road: usize) -> &Model {
        self.problem.model_of(road)
    }

    fn state(&self, road: usize, x: f64) -> State {
        let (wave, past) = (&self.waves[road], x - self.shock(road));
        wave.at(if past < 0.0 { past + wave.length() } else { past })
    }

    fn cuts(&self, road: usize, a: f64, b: f64, cuts: &mut Vec<f64>) {
        let first = cuts.len();
        uniform_cuts(self.problem.roads[road].domain, PANELS, a, b, cuts);
        cuts.extend(Some(self.shock(road)).filter(|&x| a < x && x < b));
        cuts[first..].sort_by(f64::total_cmp);
    }

    fn jumps(&self, road: usize) -> Vec<Jump> {
        let (x, [a, b], [low, high]) =
            (self.shock(road), self.problem.roads[road].domain, self.waves[road].densities());
        let clearance = (x - a).min(b - x);
        // A shock on the ring's seam is no jump within the road.
        let inside = clearance > 1e-6 * (b - a);
        inside.then_some(Jump { x, is_shock: true, drop: low - high, clearance }).into_iter().collect()
    }
}

/// The solution at the end time; `None` unless every road is a jamiton's.
pub fn solve(case: &Case) -> Option<Reference> {
    let wave = |origin: &Origin| if let Origin::Jamiton(wave) = origin { Some(wave.clone()) } else { None };
    let waves: Vec<_> = case.origins.iter().map(wave).collect::<Option<_>>()?;
    let description = match &waves[..] {
        [wave] => {
            let [s, m, peak, length] = [wave.speed, wave.flow, wave.densities()[1], wave.length()]
                .map(|value| significant(value, 11));
            format!(
                "the exact jamiton, with speed s = {s}, flow m = {m}, peak density {peak} and length {length}"
            )
        }
        _ => "the exact jamitons".to_owned(),
    };
    let uncertainty = waves.iter().map(|wave| wave.uncertainty()).sum();
    let field = Box::new(Travelling { problem: case.problem.clone(), waves });
    Some(Reference { kind: Kind::Jamiton, description, roughness: Roughness::Shock, uncertainty, field })
}
