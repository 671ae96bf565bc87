//! `arz riemann`.

use arz_solver::{DataRange, FirstWave, Model, Problem, Profile, RiemannSolution, Road, State};
use serde_json::{Value, json};

use crate::case::equations::Equations;
use crate::case::model_spec::ModelSpec;
use crate::case::values::Expression;
use crate::cli::console;
use crate::error::{Result, bad_input};
use crate::input::yaml::Fault;
use crate::text::significant;

/// Print the exact waves of a Riemann problem
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz riemann --gamma 2 --v-ref 0.9 --left 0.8,0.1 --right 0.5,0.2
  arz riemann --gamma 1 --v-ref 1 --left 0.5,0.2,1.1 --right 0,0 --at -0.1 --json
  arz riemann --pressure \"8*sqrt(rho/(1 - rho))\" --left 0.3,14 --right 0.6,8")]
pub struct Arguments {
    /// The pressure's exponent, 0 or more
    #[arg(long, allow_hyphen_values = true, required_unless_present = "pressure")]
    gamma: Option<f64>,
    /// The reference velocity: p = (v_ref/gamma) rho^gamma
    #[arg(long, allow_hyphen_values = true, required_unless_present_any = ["pressure", "v_max", "rho_max"])]
    v_ref: Option<f64>,
    /// In place of --v-ref: p = v_max (rho/rho_max)^gamma
    #[arg(long, allow_hyphen_values = true)]
    v_max: Option<f64>,
    /// The density of a jam
    #[arg(long, allow_hyphen_values = true)]
    rho_max: Option<f64>,
    /// Any pressure law, as a formula in rho
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pressure: Option<String>,
    /// The label's exponent [default: gamma + 1]
    #[arg(long, allow_hyphen_values = true)]
    kappa: Option<f64>,
    /// The left state; RHO may be 0
    #[arg(long, value_name = "RHO,V[,C]", value_parser = state, allow_hyphen_values = true)]
    left: State,
    /// The right state
    #[arg(long, value_name = "RHO,V[,C]", value_parser = state, allow_hyphen_values = true)]
    right: State,
    /// Also give the state at x/t = XI
    #[arg(long, value_name = "XI", allow_hyphen_values = true)]
    at: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn state(text: &str) -> Result<State, String> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    let state = match numbers.as_deref() {
        Ok(&[rho, v]) => State::new(rho, v),
        Ok(&[rho, v, c]) => State { rho, v, c },
        _ => return Err("give two or three numbers, as in 0.8,0.1".to_owned()),
    };
    state.check().map(|()| state).map_err(|error| error.to_string())
}

/// The law, which must hold for the two states and all between them.
fn model(arguments: &Arguments) -> Result<Model> {
    let Arguments { gamma, v_ref, kappa, left, right, .. } = *arguments;
    let [v_max, rho_max] = [arguments.v_max, arguments.rho_max].map(|given| given.map(Expression::Number));
    let pressure = arguments.pressure.as_deref().map(Expression::text);
    let keys = ModelSpec { gamma, v_ref, kappa, v_max, rho_max, pressure, relaxation: None };
    let refuse = |fault: Fault| bad_input!("{}", fault.message());
    let equations = Equations::new(&keys, None).map_err(refuse)?;
    equations.check_jam(&keys).map_err(refuse)?.iter().for_each(|warning| console::warn(warning));
    let model = equations.model;
    if model.is_formula() {
        let road = Road::new("main", [-1.0, 1.0], 2, Profile::steps(vec![(0.0, left)], right));
        let checked = model
            .check(left)
            .and(model.check(right))
            .and_then(|()| DataRange::of(&Problem::new(model, vec![road], 1.0)));
        checked.map_err(|error| bad_input!("{}", error.to_string().trim_start_matches("road `main`: ")))?;
    }
    Ok(model)
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let model = model(arguments)?;
    if let Some(xi) = arguments.at.filter(|xi| !xi.is_finite()) {
        return Err(bad_input!("--at is {xi}; it must be a finite number"));
    }
    let solution = RiemannSolution::new(model, arguments.left, arguments.right);
    if !solution.middle().rho.is_finite() || solution.edges().iter().any(|speed| speed.is_nan()) {
        return Err(bad_input!(
            "the middle density overflows; bring the velocities closer, or raise the pressure"
        ));
    }
    console::print(&if arguments.json {
        format!("{:#}", as_json(&solution, arguments.at))
    } else {
        in_words(&solution, arguments.at)
    })
}

fn as_json(solution: &RiemannSolution, at: Option<f64>) -> Value {
    let state = |State { rho, v, c }| json!({"rho": rho, "v": v, "c": c});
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

fn in_words(solution: &RiemannSolution, at: Option<f64>) -> String {
    let number = |value: f64| significant(value, 8);
    let state = |State { rho, v, c }| match rho {
        0.0 => "vacuum".to_owned(),
        _ => format!("rho = {}, v = {}, c = {}", number(rho), number(v), number(c)),
    };
    let first = match solution.first_wave() {
        FirstWave::None => "none".to_owned(),
        FirstWave::Shock { speed } => format!("shock at x/t = {}", number(speed)),
        FirstWave::Rarefaction { from, to } => {
            format!("rarefaction from x/t = {} to {}", number(from), number(to))
        }
    };
    let contact =
        solution.contact_speed().map_or("none".to_owned(), |speed| format!("at x/t = {}", number(speed)));
    let sample = at.map_or(String::new(), |xi| format!("\nat x/t = {xi}: {}", state(solution.sample(xi))));
    format!(
        "first wave:   {first}\nmiddle state: {}\ncontact:      {contact}{sample}",
        state(solution.middle())
    )
}
