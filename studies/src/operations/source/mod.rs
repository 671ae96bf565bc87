//! A manufactured solution as functions in a programming language.

mod language;
mod listing;

use arz_solver::formula::Binary;
use arz_solver::formula::Variable::{self, Rho, T, X};

pub use self::language::Language;
use crate::case::Case;
use crate::case::manufactured::Manufactured;
use crate::case::road::Origin;
use crate::error::{Result, bad_input};
use crate::formula::Formula;

/// A name, its arguments, and its value.
type Function = (String, &'static [Variable], Formula);

/// The sources, the data and the solution of a manufactured case, as functions to paste into a program.
pub fn source(case: &Case, language: Language) -> Result<String> {
    let (mut notes, mut functions) =
        (vec![format!("The manufactured solution of {:?}:", case.name)], Vec::new());
    for (index, origin) in case.origins.iter().enumerate() {
        let Origin::Manufactured(made) = origin else {
            return Err(bad_input!(
                "{}: it has no manufactured solution; give each road `exact` formulas and `manufactured: true`",
                case.name
            ));
        };
        let road = &case.problem.roads[index];
        let suffix = if case.origins.len() > 1 { format!("_{}", index + 1) } else { String::new() };
        let relaxation = road.relaxation.as_ref().map_or(String::new(), |relaxation| {
            format!("rho*(equilibrium_speed{suffix}(rho) - v)/{:?} + ", relaxation.time())
        });
        let ([a, b], ring) = (road.domain, if road.is_periodic() { "the ring" } else { "the road" });
        notes.extend([
            format!(
                "On {ring} {:?}, for x from {a} to {b} and t from 0 to {},",
                road.name, case.problem.end_time
            ),
            format!("  d(rho)/dt + d(rho*v)/dx = source_rho{suffix}(x, t)"),
            format!("  dy/dt + d(y*v)/dx = {relaxation}source_y{suffix}(x, t)"),
        ]);
        notes.extend(match made.has_labels() {
            true => vec![
                format!("  d(rho*c)/dt + d(rho*c*v)/dx = source_z{suffix}(x, t)"),
                format!("where y = rho*(v + pressure{suffix}(rho)*c^{}).", label_exponent(case, index)),
            ],
            false => vec![format!("where y = rho*(v + pressure{suffix}(rho)).")],
        });
        functions.extend(
            of_road(case, index, made).into_iter().map(|(name, of, value)| (name + &suffix, of, value)),
        );
    }
    let functions =
        functions.iter().map(|(name, arguments, value)| listing::function(language, name, arguments, value));
    Ok(language.file(&notes, &functions.collect::<Vec<_>>()))
}

fn label_exponent(case: &Case, road: usize) -> f64 {
    let model = case.problem.model_of(road);
    if model.gamma() == 0.0 { 0.0 } else { model.kappa() }
}

fn of_road(case: &Case, index: usize, made: &Manufactured) -> Vec<Function> {
    let (road, count) = (&case.problem.roads[index], usize::from(made.has_labels()));
    let pressure = case.problem.model_of(index).formula(&Rho.into(), &1.0.into());
    let mut all: Vec<Function> = vec![
        ("pressure".to_owned(), &[Rho], pressure.clone()),
        ("pressure_slope".to_owned(), &[Rho], pressure.derivative(Rho)),
    ];
    if let Some(relaxation) = &road.relaxation {
        let speed = Formula::binary(Binary::Max, relaxation.formula().clone(), 0.0.into());
        all.push(("equilibrium_speed".to_owned(), &[Rho], speed));
    }
    for (name, rate) in ["rho", "y", "z"].into_iter().zip(&made.sources).take(2 + count) {
        all.push((format!("source_{name}"), &[X, T], rate.clone()));
    }
    let mut views: Vec<(&str, &[Variable], _)> =
        vec![("exact", &[X, T], None), ("initial", &[X], Some((T, 0.0)))];
    if !road.is_periodic() {
        views.extend([
            ("left", &[T][..], Some((X, road.domain[0]))),
            ("right", &[T], Some((X, road.domain[1]))),
        ]);
    }
    for (view, arguments, fixed) in views {
        for (name, value) in
            [("rho", &made.rho), ("v", &made.v), ("y", &made.y), ("c", &made.c)].into_iter().take(3 + count)
        {
            let value =
                fixed.map_or_else(|| value.clone(), |(variable, at)| value.with(variable, &at.into()));
            all.push((format!("{view}_{name}"), arguments, value));
        }
    }
    all
}
