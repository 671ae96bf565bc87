//! The other problems that a code may have solved by mistake.

use arz_solver::formula::{Formula, Variable};
use arz_solver::{Boundary, Model, Relaxation};

use crate::case::Case;
use crate::case::change::Change;
use crate::case::road::Origin;
use crate::case::values::Expression;
use crate::text::significant;

/// The cells a road of such a problem, which a finer run refines.
const CELLS: usize = 100;
/// The most ends that are suspected, one by one.
const ENDS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Slip {
    /// Another value of a key, which has this name in words.
    Key(&'static str, &'static str),
    /// A factor on the pressure alone.
    Pressure,
    /// Another γ in the pressure alone, where the case takes V from the pressure.
    Exponent,
    /// A factor on the speed to which drivers relax.
    EquilibriumSpeed,
    NoRelaxation,
    /// An end, as its road and side, is taken for free.
    IgnoredEnd(usize, usize),
    OpenRing,
}

pub struct Suspect {
    pub slip: Slip,
    /// The right value and the scale of a search for another, unless the slip has no size.
    pub range: Option<(f64, Option<f64>)>,
}

pub fn of(case: &Case) -> Vec<Suspect> {
    let (problem, keys, mut all) = (&case.problem, &case.spec.model, Vec::new());
    let mut suspect = |slip, range| all.push(Suspect { slip, range });
    suspect(Slip::Key("end_time", "end time"), Some((problem.end_time, Some(problem.end_time))));
    // A jamiton or a manufactured solution changes its data with its law, which no slip in a code would.
    if !case.origins.iter().all(|origin| matches!(origin, Origin::Given | Origin::Cells)) {
        return all;
    }
    let number = |given: Option<&Expression>| match given {
        Some(&Expression::Number(value)) => Some(value),
        _ => None,
    };
    let (relaxes, factor) =
        (problem.roads.iter().any(|road| road.relaxation.is_some()), Some((1.0, Some(1.0))));
    if let Some(time) = number(keys.relaxation().and_then(|relaxation| relaxation.time.as_ref())) {
        suspect(Slip::Key("model.relaxation.time", "relaxation time"), Some((time, None)));
    }
    if relaxes {
        suspect(Slip::NoRelaxation, None);
        suspect(Slip::EquilibriumSpeed, factor);
    }
    if keys.pressure.is_none() {
        for (key, name, given, least) in [
            ("model.gamma", "gamma", keys.gamma, 1.0),
            ("model.v_ref", "v_ref", keys.v_ref, 0.0),
            ("model.v_max", "v_max", number(keys.v_max.as_ref()), 0.0),
        ] {
            given
                .into_iter()
                .for_each(|value| suspect(Slip::Key(key, name), Some((value, Some(value.max(least))))));
        }
    }
    if let (Some(gamma), Some(None)) = (keys.gamma, keys.relaxation().map(|relaxation| &relaxation.speed)) {
        suspect(Slip::Exponent, Some((gamma, Some(gamma.max(1.0)))));
    }
    // Otherwise one of those keys is that factor.
    if keys.pressure.is_some() || (relaxes && keys.v_ref.is_none()) {
        suspect(Slip::Pressure, factor);
    }
    let ends = (0..problem.roads.len()).flat_map(|road| [(road, 0), (road, 1)]);
    let imposed = ends.filter(|&(road, side)| problem.roads[road].ends[side].schedule().is_some());
    imposed.take(ENDS).for_each(|(road, side)| suspect(Slip::IgnoredEnd(road, side), None));
    if problem.roads.iter().any(|road| road.is_periodic()) {
        suspect(Slip::OpenRing, None);
    }
    all
}

fn scaled(model: &Model, factor: f64) -> Option<Model> {
    let scaled = match model.is_formula() {
        true => {
            Model::from_formula(&(Formula::from(factor) * model.formula(&Variable::Rho.into(), &1.0.into())))
        }
        false => {
            Model::new(model.gamma(), factor * model.v_ref()).and_then(|new| new.with_kappa(model.kappa()))
        }
    };
    scaled.ok()
}

impl Suspect {
    /// The problem that a code with this slip solves.
    pub fn case(&self, case: &Case, value: f64) -> Option<Case> {
        let mut changes = vec![Change::cells(CELLS), Change::new("output_times", Vec::<f64>::new())];
        let key = match self.slip {
            Slip::Key(key, _) => Some(key),
            Slip::Exponent => Some("model.gamma"),
            _ => None,
        };
        if let Some(key) = key {
            let keys = &case.spec.model;
            let beyond_gamma =
                keys.kappa.zip(keys.gamma).map_or(1.0, |(kappa, gamma)| (kappa - gamma).max(1.0));
            changes.push(Change::new(key, value));
            changes.extend((key == "model.gamma").then(|| Change::new("model.kappa", value + beyond_gamma)));
        }
        let mut other = case.source.case(&changes).ok()?;
        if !self.is_end_time() {
            other.exact.clear();
        }
        if self.slip == Slip::Pressure {
            other.problem.model = scaled(&other.problem.model, value)?;
        }
        for (index, road) in other.problem.roads.iter_mut().enumerate() {
            match (self.slip, &road.relaxation, &road.model) {
                (Slip::Pressure, _, Some(own)) => road.model = Some(scaled(own, value)?),
                (Slip::EquilibriumSpeed, Some(own), _) => {
                    let speed = Formula::from(value) * own.formula().clone();
                    road.relaxation = Some(Relaxation::new(own.time(), &speed).ok()?);
                }
                (Slip::Exponent, ..) => road.relaxation = case.problem.roads[index].relaxation.clone(),
                (Slip::NoRelaxation, ..) => road.relaxation = None,
                (Slip::IgnoredEnd(at, side), ..) if at == index => road.ends[side] = Boundary::Free,
                (Slip::OpenRing, ..) if road.is_periodic() => road.ends = Default::default(),
                _ => {}
            }
        }
        Some(other)
    }

    pub fn is_end_time(&self) -> bool {
        matches!(self.slip, Slip::Key("end_time", _))
    }

    /// The slip, and how the problem would have to change.
    pub fn words(&self, case: &Case, value: f64) -> String {
        let (found, given) = (significant(value, 3), self.range.map_or(0.0, |range| range.0));
        match self.slip {
            Slip::Key("model.relaxation.time", name) => {
                format!("a wrong {name}, or a wrong factor on the source: with about {found} for {given}")
            }
            Slip::Key(_, name) => format!("a wrong {name}: with about {found} for {given}"),
            Slip::Pressure => format!("a wrong pressure: with about {found} times p"),
            Slip::Exponent => format!("a wrong gamma in p, and not in V: with about {found} for {given}"),
            Slip::EquilibriumSpeed => format!("a wrong equilibrium speed: with about {found} times V"),
            Slip::NoRelaxation => "a missing relaxation term: without it".to_owned(),
            Slip::IgnoredEnd(road, side) => format!(
                "an ignored condition at the {} end of road `{}`: with a free end there",
                ["left", "right"][side],
                case.road_name(road)
            ),
            Slip::OpenRing => "a ring that is not closed: with free ends".to_owned(),
        }
    }
}
