//! From a model's keys to the pressure law and the relaxation on a road.

use arz_solver::formula::Variable;
use arz_solver::{InvalidInput, Model, Relaxation};

use super::model_spec::{ModelSpec, RelaxationSpec};
use super::values::{Expression, differentiable};
use crate::formula::{Constants, Formula, Names};
use crate::input::yaml::Fault;
use crate::text::{excerpt, short, significant};

/// A `rho_max` may miss the density of an infinite pressure by this fraction, as one of six digits does.
const SAME_JAM: f64 = 1e-5;

#[derive(Clone)]
pub struct Equations {
    pub model: Model,
    pub relaxation: Option<Relaxation>,
    /// Those of gamma, v_ref, v_max and rho_max that are given, which formulas may use.
    pub parameters: Vec<(&'static str, f64)>,
    /// A phrase for reports.
    pub description: String,
}

/// The solver's complaints begin with the name of the key.
pub fn named_fault(error: InvalidInput) -> Fault {
    let message = error.to_string();
    Fault::at(message.split(' ').next().unwrap_or_default(), &message)
}

impl Equations {
    pub fn new(spec: &ModelSpec, constants: Option<&Constants>) -> Result<Self, Fault> {
        let mut parameters = Vec::new();
        for (name, value) in [("gamma", spec.gamma), ("v_ref", spec.v_ref)] {
            parameters.extend(value.map(|value| (name, value)));
        }
        let mut limit = |name: &'static str, given: &Option<Expression>| {
            let value =
                given.as_ref().map(|given| given.number(Names { constants, parameters: &parameters }));
            let value = value.transpose().map_err(|message| Fault::at(name, message))?;
            parameters.extend(value.map(|value| (name, value)));
            Ok(value)
        };
        let limits = [limit("v_max", &spec.v_max)?, limit("rho_max", &spec.rho_max)?];
        let names = Names { constants, parameters: &parameters };
        let model = match &spec.pressure {
            Some(pressure) => formula_law(spec, pressure, limits[0], names)?,
            None => built_in_law(spec, limits)?,
        };
        let model = spec.kappa.map_or(Ok(model), |kappa| model.with_kappa(kappa)).map_err(named_fault)?;
        let relaxation = spec.relaxation().map(|spec| relaxation(spec, &model, names));
        let relaxation = relaxation.transpose().map_err(|fault| fault.under("relaxation"))?;
        let description = describe(spec, &model, relaxation.as_ref(), &parameters);
        Ok(Self { model, relaxation, parameters, description })
    }

    /// Checks a `rho_max` that stands beside a formula. If it has no effect, the result is a warning.
    pub fn check_jam(&self, spec: &ModelSpec) -> Result<Option<String>, Fault> {
        let given = self.parameters.iter().find(|own| own.0 == "rho_max").map(|own| own.1);
        let speed = spec.relaxation().and_then(|relaxation| relaxation.speed.as_ref());
        let is_used =
            spec.pressure.iter().chain(speed).flat_map(Expression::words).any(|word| word == "rho_max");
        match (given.filter(|_| self.model.is_formula() && !is_used), self.model.jam_density()) {
            (Some(given), Some(jam)) if !((given - jam).abs() <= SAME_JAM * jam) => Err(Fault::at(
                "rho_max",
                format!("it is {given}, but the pressure is infinite at rho = {}", significant(jam, 8)),
            )),
            (Some(given), None) => Ok(Some(format!(
                "the pressure is finite at rho_max = {given}, so that key does not limit the density"
            ))),
            _ => Ok(None),
        }
    }
}

fn built_in_law(spec: &ModelSpec, limits: [Option<f64>; 2]) -> Result<Model, Fault> {
    let gamma =
        spec.gamma.ok_or_else(|| Fault::new("missing key `gamma`, or else a formula as `pressure`"))?;
    match (spec.v_ref, limits) {
        (Some(v_ref), [None, None]) => Model::new(gamma, v_ref).map_err(named_fault),
        (Some(_), _) => Err(Fault::at("v_ref", "give either v_ref, or v_max and rho_max, not both")),
        (None, [Some(_), Some(_)]) if gamma == 0.0 => {
            Err(Fault::at("gamma", "with v_max it must be above 0; the law of gamma = 0 takes v_ref"))
        }
        (None, [Some(v_max), Some(rho_max)]) => {
            Model::with_limits(gamma, v_max, rho_max).map_err(named_fault)
        }
        (None, [Some(_), None]) => Err(Fault::new("missing key `rho_max`, which goes with v_max")),
        (None, [None, Some(_)]) => Err(Fault::new("missing key `v_max`, which goes with rho_max")),
        (None, [None, None]) => Err(Fault::new("missing key `v_ref`, or else v_max and rho_max")),
    }
}

fn formula_law(
    spec: &ModelSpec,
    pressure: &Expression,
    v_max: Option<f64>,
    names: Names,
) -> Result<Model, Fault> {
    for (name, value) in [("gamma", spec.gamma), ("v_ref", spec.v_ref)] {
        if value.is_some() && !spec.pressure_uses(name) {
            return Err(Fault::at(
                name,
                format!("the formula for the pressure does not use {name}; give one or the other"),
            ));
        }
    }
    let formula = pressure.parse(&["rho"], names).and_then(differentiable);
    let model = Model::from_formula(&formula.map_err(|message| Fault::at("pressure", message))?);
    model.and_then(|model| v_max.map_or(Ok(model), |v_max| model.with_v_max(v_max))).map_err(named_fault)
}

fn relaxation(spec: &RelaxationSpec, model: &Model, names: Names) -> Result<Relaxation, Fault> {
    let time = spec.time.as_ref().ok_or_else(|| Fault::new("missing key `time`"))?;
    let time = time.number(names).map_err(|message| Fault::at("time", message))?;
    let speed = match (&spec.speed, model.v_max()) {
        (Some(speed), _) => speed
            .parse(&["rho"], names)
            .and_then(differentiable)
            .map_err(|message| Fault::at("speed", message))?,
        (None, Some(v_max)) => Formula::from(v_max) - model.formula(&Variable::Rho.into(), &1.0.into()),
        (None, None) => return Err(Fault::new("missing key `speed`; its default, v_max - p, needs a v_max")),
    };
    Relaxation::new(time, &speed).map_err(named_fault)
}

fn describe(
    spec: &ModelSpec,
    model: &Model,
    relaxation: Option<&Relaxation>,
    parameters: &[(&str, f64)],
) -> String {
    let written = |expression: &Expression| match expression {
        Expression::Number(value) => short(*value),
        Expression::Formula(text) => excerpt(text, 80),
    };
    let mut parts: Vec<String> = spec.pressure.iter().map(|law| format!("p = {}", written(law))).collect();
    let numbers = parameters.iter().copied().chain((!model.is_formula()).then(|| ("κ", model.kappa())));
    parts.extend(numbers.map(|(name, value)| format!("{} = {}", name.replace("gamma", "γ"), short(value))));
    if let Some(relaxation) = relaxation {
        let speed = spec.relaxation().and_then(|spec| spec.speed.as_ref());
        let speed = speed.map_or("v_max − p".to_owned(), written);
        parts.push(format!("relaxing to V = {speed} in τ = {}", short(relaxation.time())));
    }
    parts.join(", ")
}
