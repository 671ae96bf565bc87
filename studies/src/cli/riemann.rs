//! `arz riemann`.

use arz_solver::{FirstWave, RiemannSolution, State};

use crate::case::model_spec::ModelSpec;
use crate::case::values::Expression;
use crate::cli::console;
use crate::error::{Result, bad_input};
use crate::operations::riemann::waves;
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

pub fn execute(arguments: &Arguments) -> Result<()> {
    let Arguments { gamma, v_ref, kappa, left, right, at, .. } = *arguments;
    let [v_max, rho_max] = [arguments.v_max, arguments.rho_max].map(|given| given.map(Expression::Number));
    let pressure = arguments.pressure.as_deref().map(Expression::text);
    let waves =
        waves(&ModelSpec { gamma, v_ref, kappa, v_max, rho_max, pressure, relaxation: None }, [left, right])?;
    waves.warnings.iter().for_each(|warning| console::warn(warning));
    if let Some(xi) = at.filter(|xi| !xi.is_finite()) {
        return Err(bad_input!("--at is {xi}; it must be a finite number"));
    }
    console::print(&if arguments.json {
        format!("{:#}", waves.json(at))
    } else {
        in_words(&waves.solution, at)
    })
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
