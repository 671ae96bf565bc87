//! `arz riemann`.

use arz_solver::{FirstWave, Model, RiemannSolution, State};
use serde_json::{Value, json};

use crate::cli::console;
use crate::error::{Result, bad_input};
use crate::text::significant;

/// Print the exact waves of a Riemann problem
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz riemann --gamma 2 --v-ref 0.9 --left 0.8,0.1 --right 0.5,0.2
  arz riemann --gamma 1 --v-ref 1 --left 0.5,0.2,1.1 --right 0,0 --at -0.1 --json")]
pub struct Arguments {
    /// The pressure's exponent, 0 or more
    #[arg(long, allow_hyphen_values = true)]
    gamma: f64,
    /// The reference velocity
    #[arg(long, allow_hyphen_values = true)]
    v_ref: f64,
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

pub fn execute(arguments: &Arguments) -> Result<()> {
    let model = Model::new(arguments.gamma, arguments.v_ref)
        .and_then(|model| model.with_kappa(arguments.kappa.unwrap_or(model.kappa())))
        .map_err(|error| bad_input!("{error}"))?;
    if let Some(xi) = arguments.at.filter(|xi| !xi.is_finite()) {
        return Err(bad_input!("--at is {xi}; it must be a finite number"));
    }
    let solution = RiemannSolution::new(model, arguments.left, arguments.right);
    if !solution.middle().rho.is_finite() || solution.edges().iter().any(|speed| speed.is_nan()) {
        return Err(bad_input!(
            "the middle density overflows; bring the velocities closer, or raise --v-ref"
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
