//! A program written against version 0.1.0, which uses every public item of both crates.
//!
//! If it stops compiling, so do users' programs: mend the library, never this file. Types are written out,
//! and what was exhaustive is built and matched in full.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

use arz_solver::{
    Balance, Blockage, Boundary, Bounds, Breakdown, Cause, Cell, Conserved, Constraint, Coupling, DataRange,
    FirstBounds, FirstWave, GAUSS_RULE, InvalidInput, Junction, Limit, Model, Passage, Positivity, Preset,
    Problem, Profile, RiemannSolution, Road, Rule, Settings, Simulation, Site, Slack, State, Statistics,
    TimeScheme, Variant, Violation, WaveSpeed, lobatto_rule, theory,
};
use arz_studies::{Case, Error, Errors, Failure, Norms, Outcome};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! have {
    ($($type:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn has<T: $($bounds)+ + Send + Sync + Unpin + 'static>() {}
            $(has::<$type>();)+
        };
    };
}

trait Data: Clone + Debug + UnwindSafe + RefUnwindSafe {}
impl<T: Clone + Debug + UnwindSafe + RefUnwindSafe> Data for T {}

have!(Simulation: Sized);
have!(Profile, Boundary, Road, Problem, Case: Clone);
have!(Boundary, Settings, Statistics, Norms: Default);
have!(Junction, Outcome, Error: Data);
have!(Rule, RiemannSolution: Data + Copy);
have!(Settings, Failure, InvalidInput: Data + PartialEq);
have!(State, Model, FirstWave, DataRange, Passage, Cell, Cause, Breakdown: Data + Copy + PartialEq);
have!(Violation, Balance, Blockage, Statistics, Norms, Errors: Data + Copy + PartialEq);
have!(InvalidInput, Cause, Breakdown, Error: std::error::Error);
have!(InvalidInput, Cause: Eq);
have!(Constraint: Ord);
have!(Failure: Display);
have!(Balance, Norms, Errors, Failure, Outcome: Serialize + DeserializeOwned);

/// The names of these choices, which are the same in print and in JSON.
fn names<T, const N: usize>(choices: [T; N]) -> String
where
    T: Data + Copy + Eq + Display + Serialize + DeserializeOwned + JsonSchema + Send + Sync,
{
    let name = |choice: T| {
        assert_eq!(serde_json::from_value::<T>(serde_json::to_value(choice).unwrap()).unwrap(), choice);
        serde_json::to_value(choice).unwrap().as_str().unwrap().to_owned()
    };
    choices.map(name).join(" ")
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-12
}

const LEFT: State = State { rho: 0.5, v: 0.5, c: 1.0 };
const RIGHT: State = State { rho: 0.3, v: 0.25, c: 1.5 };

/// p = ρ for c = 1.
fn linear() -> Model {
    Model::new(1.0, 1.0).unwrap()
}

#[test]
fn choices_and_settings() {
    use Constraint::{CMax, CMin, Rho, VMin, WMax, WMin, Z};
    use Variant::{BpDg, BpOedg, Dg, Glimm, Godunov, NonBpOedg};
    let all = [
        names([BpOedg, NonBpOedg, BpDg, Dg, Godunov, Glimm]),
        names([Preset::Robust, Preset::Paper]),
        names([Bounds::Local, Bounds::Global]),
        names([WaveSpeed::Sharp, WaveSpeed::Global, WaveSpeed::Lemma, WaveSpeed::LemmaAsPrinted]),
        names([TimeScheme::Ssprk3, TimeScheme::Ssprk104]),
        names([Positivity::Whole, Positivity::Apart]),
        names([Limit::Step, Limit::Stage]),
        names([FirstBounds::Data, FirstBounds::Projection]),
        names([Slack::Relative, Slack::Absolute]),
        names([Coupling::Flux, Coupling::Ghost]),
        names([Site::Node, Site::Average]),
        names([Rho, Z, VMin, WMin, WMax, CMin, CMax]),
    ];
    assert_eq!(
        all.join(", "),
        "bp-oedg nonbp-oedg bpdg dg godunov glimm, robust paper, local global, sharp global lemma lemma-as-printed, \
         ssprk3 ssprk104, whole apart, step stage, data projection, relative absolute, flux ghost, node average, \
         rho z v_min w_min w_max c_min c_max"
    );
    assert!(NonBpOedg.damps() && BpDg.limits() && Glimm.is_baseline());

    let mut settings: Settings = Settings::new(Preset::Paper, BpOedg, 2usize);
    let Settings { variant, degree, cfl, bounds, wave_speed, time_scheme, positivity, limit, .. } = settings;
    let _: (Variant, usize, Bounds, WaveSpeed, TimeScheme, Positivity, Limit) =
        (variant, degree, bounds, wave_speed, time_scheme, positivity, limit);
    let Settings { first_bounds, slack, coupling, margin, break_at, tolerance, max_steps, simd, .. } =
        settings;
    let _: (FirstBounds, Slack, Coupling, f64, Site, f64, u64, bool) =
        (first_bounds, slack, coupling, margin, break_at, tolerance, max_steps, simd);
    let [default, stable]: [f64; 2] = [settings.default_cfl(Preset::Paper), settings.stable_cfl()];
    assert!(cfl == default && cfl < stable);
    settings.unenforced = vec![WMax];
    assert_eq!(settings.check(), Ok::<(), InvalidInput>(()));
    let instructions: &'static str = Simulation::instruction_set(&settings);
    assert!(!instructions.is_empty());
}

#[test]
fn the_model_and_its_theory() -> Result<(), InvalidInput> {
    let model: Model = Model::new(2.0, 1.0)?.with_kappa(4.0)?;
    assert_eq!([model.gamma(), model.v_ref(), model.kappa()], [2.0, 1.0, 4.0]);
    let State { rho, v, c } = State::new(0.5, 0.5);
    let () = State { rho, v, c }.check()?;
    let model = linear();
    assert!(
        close(model.pressure(rho, c), 0.5)
            && close(model.marker(LEFT), 1.0)
            && close(model.first_speed(LEFT), 0.0)
    );
    let [u, flux]: [Conserved; 2] = [model.conserved(LEFT), model.flux(LEFT)];
    assert_eq!((u, flux, model.state(u)), ([0.5f64; 3], [0.25; 3], LEFT));

    let waves = RiemannSolution::new(model, LEFT, RIGHT);
    let span: Option<[f64; 2]> = match waves.first_wave() {
        FirstWave::None => None,
        FirstWave::Shock { speed } => Some([speed; 2]),
        FirstWave::Rarefaction { from, to } => Some([from, to]),
    };
    let (middle, contact, edges): (State, Option<f64>, Vec<f64>) =
        (waves.middle(), waves.contact_speed(), waves.edges());
    assert!(close(span.unwrap()[0], -0.25) && contact == Some(0.25) && edges.contains(&0.25));
    let stock: Conserved = waves.integral(0.0, 0.25);
    assert!(waves.sample(0.0) == middle && close(stock[0], 0.25 * 0.75));

    let alphas: [fn(&Model, State, State) -> f64; 2] = [theory::alpha_max, theory::alpha_max_as_printed];
    assert!(alphas.iter().all(|alpha| alpha(&model, LEFT, RIGHT) > LEFT.v));
    let halves: [Conserved; 2] =
        [theory::splitting(&model, LEFT, 1.0), theory::generalised_splitting(&model, LEFT, LEFT, 1.0)];
    assert_eq!(halves, [[0.75; 3], u]);
    assert!(close(theory::gql_form(&model, u, LEFT, LEFT.v), 0.0));

    let gauss: [(f64, f64); 8] = GAUSS_RULE;
    let lobatto: Vec<(f64, f64)> = lobatto_rule(2usize);
    assert!(close(gauss.iter().map(|node| node.1).sum(), 2.0) && lobatto.len() == 3);
    Ok(())
}

fn merge() -> Problem {
    let profiles: [Profile; 3] = [
        Profile::steps(vec![(0.5, LEFT)], RIGHT),
        Profile::smooth(|x: f64| State::new(0.2 + 0.1 * x, 0.5)),
        Profile::piecewise(vec![0.5], |x: f64| if x <= 0.5 { RIGHT } else { LEFT }),
    ];
    let mut roads: Vec<Road> = profiles
        .into_iter()
        .zip(1..)
        .map(|(initial, id)| Road::new(format!("{id}"), [0.0, 1.0], 10usize, initial))
        .collect();
    roads[0].ends = [Boundary::Prescribed(Profile::constant(LEFT)), Boundary::Free];
    let mut problem = Problem::new(linear(), roads, 0.1);
    let mut junction = Junction::new("A", vec![0usize, 1], vec![2usize], Rule::GHMW);
    (junction.priority, junction.turning) = (vec![0.75f64, 0.25], vec![vec![1.0f64]; 2]);
    problem.junctions = vec![junction];
    problem
}

#[test]
fn problems() -> Result<(), InvalidInput> {
    let problem = merge();
    let () = problem.check_layout()?;
    let Problem { model, roads, junctions, end_time, .. } = problem.clone();
    assert_eq!((model, end_time, problem.cells()), (linear(), 0.1f64, 30usize));
    let Road { name, domain, cells, initial, .. } = roads[0].clone();
    assert_eq!((name, domain, cells), (String::from("1"), [0.0f64, 1.0], 10usize));
    let breaks: &[f64] = initial.breaks_between(0.0, 1.0);
    assert!(initial.is_stepwise() && initial.at(0.7) == RIGHT && breaks == [0.5]);
    let mut ring = Road::new("ring", [1.0, 3.0], 4, initial);
    ring.ends = [Boundary::Periodic, Boundary::Periodic];
    assert!(ring.is_periodic() && [ring.length(), ring.dx(), ring.position(1.0)] == [2.0, 0.5, 1.5]);

    let Junction { name, incoming, outgoing, rule, .. } = junctions[0].clone();
    assert_eq!((name, incoming, outgoing), (String::from("A"), vec![0, 1], vec![2]));
    let rules: &'static [Rule] = Rule::ALL;
    let ghmw: &'static str = rule.name();
    assert!(
        rules.iter().any(|rule| rule.name() == Rule::HB.name()) && ghmw == "ghmw" && rule.uses_priority()
    );
    let passages: Vec<Passage> = junctions[0].solve(&model, &[LEFT; 3]);
    let Passage { flow, w, outside, .. } = passages[2];
    assert!(
        close(flow, passages[0].flow + passages[1].flow) && close(w, 1.0) && State::check(&outside).is_ok()
    );

    let DataRange { rho, v, w, c, vacuum_floor, speed_scale, .. } = DataRange::of(&problem)?;
    let ranges: [[f64; 2]; 4] = [rho, v, w, c];
    assert!(
        ranges.iter().all(|[low, high]| low < high)
            && Option::<f64>::is_none(&vacuum_floor)
            && speed_scale > 0.0f64
    );
    Ok(())
}

#[test]
fn simulations() -> Result<(), Box<dyn std::error::Error>> {
    let mut run: Simulation = Simulation::new(&merge(), &Settings::default())?;
    let mut seen = 0u64;
    let () = run.advance_while(0.1, |_: &Simulation| {
        seen += 1;
        false
    })?;
    let () = run.advance_to(0.1)?;
    let _: (&Problem, &DataRange) = (run.problem(), run.data());
    let Statistics {
        steps, retries, cell_stages, limited_cells, max_velocity, shortest_step, blockage, ..
    } = *run.statistics();
    let _: ([u64; 2], f64, Option<(f64, usize)>) = ([retries, limited_cells], max_velocity, shortest_step);
    let _: Option<(f64, usize, usize)> =
        blockage.map(|Blockage { time, junction, road, .. }| (time, junction, road));
    assert!(run.time() == 0.1 && seen == 1 && steps > seen && cell_stages > steps);
    let cell: Cell = run.cell(0usize, 0usize);
    let (Cell { x, dx, average, .. }, centre) = (cell, cell.at(0.0));
    let _: [Conserved; 2] = [average, centre];
    assert!(close(x, 0.05) && close(dx, 0.1) && ExactSizeIterator::len(&run.cells(0)) == 10);
    let (Balance { rho, y, .. }, [entered, _]): (Balance, [f64; 2]) = (run.balance(), run.passed(0usize));
    assert!(close(rho, 0.0) && close(y, 0.0) && (entered - 0.025).abs() < 1e-3);

    let mut settings = Settings::new(Preset::Robust, Variant::Dg, 2);
    settings.max_steps = 2;
    let mut run = Simulation::new(&merge(), &settings)?;
    let Breakdown { time, road, cell, cause, .. } = run.advance_to(0.1).unwrap_err();
    assert!(time == run.time() && road < 3usize && cell < 10usize && cause == Cause::Stalled);
    let _ = [Cause::NodeDensity, Cause::AverageDensity, Cause::NotFinite, Cause::OutOfBounds];
    let violations: &[Violation] = run.violations();
    let Violation { constraint, at, time, road, cell, amount, .. } = violations[0];
    let _: (Constraint, Site, f64, usize, usize) = (constraint, at, time, road, cell);
    assert!(amount > 0.0f64);
    Ok(())
}

#[test]
fn cases() -> Result<(), Error> {
    let _: fn() -> ExitCode = arz_studies::main;
    let case: Case = Case::load(PathBuf::from("nonlinear-wave"), &["cells=20", "scheme.degree=3"])?;
    let (problem, settings): (&arz_studies::arz_solver::Problem, &Settings) =
        (case.problem(), case.settings());
    assert_eq!((problem.cells(), settings.degree), (20, 3));
    let Outcome { time, steps, retries, solve_seconds, failure, balance, errors, .. } = case.run()?;
    let _: (u64, u64, f64, Balance) = (steps, retries, solve_seconds, balance);
    let Errors { rho: Norms { l1, l2, linf, l1_averages, .. }, v, .. } = errors.unwrap();
    let norms: [f64; 5] = [l1, l2, linf, l1_averages, Option::<Norms>::unwrap(v).l1];
    assert!(
        time == problem.end_time && failure.is_none() && norms.iter().all(|&norm| 0.0 < norm && norm < 1e-2)
    );

    let Failure { time, road, cell, cause, .. } =
        Case::load("shock", &["scheme.max_steps=1"])?.run()?.failure.unwrap();
    let _: (f64, usize, String) = (time, cell, cause);
    assert_eq!(road, String::from("main"));
    assert!(matches!(Case::load("shock", &["lanes=2"]), Err(Error::BadInput(_))));
    let errors: [fn(String) -> Error; 4] = [Error::BadInput, Error::System, Error::Check, Error::Breakdown];
    assert_eq!(errors.map(|error| error(String::new()).exit_status()), [2u8, 1, 1, 3]);
    Ok(())
}
