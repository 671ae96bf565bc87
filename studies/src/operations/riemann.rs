//! The exact waves of one jump.

use arz_solver::{DataRange, FirstWave, Problem, Profile, RiemannSolution, Road, State};
use serde_json::{Value, json};

use crate::case::equations::Equations;
use crate::case::model_spec::ModelSpec;
use crate::error::{Result, bad_input};
use crate::input::yaml::{self, Document, Fault};

/// The result of [`riemann`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Waves {
    /// The solution, which can be sampled.
    pub solution: RiemannSolution,
    /// What the user should know about the law.
    pub warnings: Vec<String>,
}

/// Solves the Riemann problem of two states. `model` is a JSON object like the key of that name in a case file.
pub fn riemann(model: &Value, left: State, right: State) -> Result<Waves> {
    let document = Document::parse("the model".to_owned(), format!("{model:#}\n"))?;
    let keys: ModelSpec = yaml::typed(&document.value).map_err(|fault| bad_input!("{}", fault.message()))?;
    if keys.relaxation.is_some() {
        return Err(bad_input!("a Riemann problem has no relaxation; leave it out"));
    }
    waves(&keys, [left, right])
}

/// The law must hold for the two states and all between them.
pub(crate) fn waves(keys: &ModelSpec, [left, right]: [State; 2]) -> Result<Waves> {
    let refuse = |fault: Fault| bad_input!("{}", fault.message());
    let equations = Equations::new(keys, None).map_err(refuse)?;
    let (warnings, model) =
        (equations.check_jam(keys).map_err(refuse)?.into_iter().collect(), equations.model);
    let mut checked = model.check(left).and(model.check(right));
    if model.is_formula() {
        let road = Road::new("main", [-1.0, 1.0], 2, Profile::steps(vec![(0.0, left)], right));
        checked = checked.and_then(|()| DataRange::of(&Problem::new(model, vec![road], 1.0)).map(drop));
    }
    checked.map_err(|error| bad_input!("{}", error.to_string().trim_start_matches("road `main`: ")))?;
    let solution = RiemannSolution::new(model, left, right);
    if !solution.middle().rho.is_finite() || solution.edges().iter().any(|speed| speed.is_nan()) {
        return Err(bad_input!(
            "the middle density overflows; bring the velocities closer, or raise the pressure"
        ));
    }
    Ok(Waves { solution, warnings })
}

impl Waves {
    /// What `arz riemann --json` prints, with a sample at x/t = `at`.
    pub fn json(&self, at: Option<f64>) -> Value {
        let (solution, state) = (&self.solution, |State { rho, v, c }| json!({"rho": rho, "v": v, "c": c}));
        let (name, shock, fan) = match solution.first_wave() {
            FirstWave::None => ("none", None, None),
            FirstWave::Shock { speed } => ("shock", Some(speed), None),
            FirstWave::Rarefaction { from, to } => ("rarefaction", None, Some([from, to])),
        };
        let mut value = json!({
            "first_wave": name,
            "shock_speed": shock,
            "fan": fan,
            "middle": state(solution.middle()),
            "contact_speed": solution.contact_speed(),
        });
        if let Some(xi) = at {
            value["sample"] = state(solution.sample(xi));
        }
        value
    }
}
