//! Manufactured solutions: any smooth formulas, and the sources that make them exact.

use std::sync::Arc;

use arz_solver::formula::{Binary, Node, Program, Unary, Variable};
use arz_solver::{Boundary, Condition, Forcing, Model, Profile, Road, State};

use super::equations::Equations;
use super::formulas::Formulas;
use super::values::differentiable;
use crate::formula::Formula;
use crate::input::column::Column;
use crate::input::yaml::Fault;
use crate::text::short;

/// The intervals in x and in t of the grid on which a solution is checked.
const GRID: [u32; 2] = [100, 40];
/// Values that should be the same may differ by this fraction, as rounded constants make them.
const SAME: f64 = 1e-8;

/// Formulas in x and t.
#[derive(Clone)]
pub struct Manufactured {
    pub rho: Formula,
    pub v: Formula,
    pub y: Formula,
    pub c: Formula,
    /// What is added to the right-hand sides of ρ, y and z.
    pub sources: [Formula; 3],
    model: Model,
    exact: Formulas,
}

fn times(end_time: f64) -> impl Iterator<Item = f64> {
    (0..=GRID[1]).map(move |i| end_time * f64::from(i) / f64::from(GRID[1]))
}

impl Manufactured {
    pub fn new(exact: &Formulas, Equations { model, relaxation, .. }: &Equations) -> Result<Self, Fault> {
        let jumps = |step: &Node<usize>| {
            matches!(step, Node::Unary(Unary::Step | Unary::Floor, _) | Node::Binary(Binary::Modulo, ..))
        };
        for formula in exact.all() {
            if Program::of(&[&differentiable(formula.clone()).map_err(Fault::new)?]).steps().iter().any(jumps)
            {
                return Err(Fault::new(
                    "a manufactured solution must be continuous, so it cannot use step, floor or mod",
                ));
            }
        }
        let given = |column| exact.get(column).cloned().unwrap_or(1.0.into());
        let rho = exact.get(Column::Rho).cloned().unwrap_or_else(|| given(Column::Q) / given(Column::V));
        let c = given(Column::C);
        let p = model.formula(&rho, &c);
        let v = match exact.form.columns {
            [Column::Rho] => return Err(Fault::new("a manufactured solution needs one of v, w, y and q")),
            [_, Column::W] => given(Column::W) - p.clone(),
            [_, Column::Y] => given(Column::Y) / rho.clone() - p.clone(),
            [Column::Rho, Column::Q] => given(Column::Q) / rho.clone(),
            _ => given(Column::V),
        };
        let y = rho.clone() * (v.clone() + p);
        let mut sources = [rho.clone(), y.clone(), rho.clone() * c.clone()]
            .map(|u| u.derivative(Variable::T) + (u * v.clone()).derivative(Variable::X));
        if let Some(relaxation) = relaxation {
            let speed =
                Formula::binary(Binary::Max, relaxation.formula().with(Variable::Rho, &rho), 0.0.into());
            sources[1] = sources[1].clone() - rho.clone() * (speed - v.clone()) / relaxation.time();
        }
        Ok(Self { rho, v, y, c, sources, model: *model, exact: exact.clone() })
    }

    pub fn has_labels(&self) -> bool {
        self.c.constant() != Some(1.0)
    }

    pub fn forcing(&self) -> Forcing {
        let program = Program::of(&self.sources.each_ref());
        Forcing::new(move |x, t| program.at(x, t), self.has_labels())
    }

    fn state(&self, x: f64, t: f64) -> State {
        self.exact.at(&self.model, x, t)
    }

    pub fn initial(self: &Arc<Self>) -> Profile {
        let own = self.clone();
        Profile::smooth(move |x| own.state(x, 0.0))
    }

    pub fn boundary(self: &Arc<Self>, x: f64) -> Boundary {
        let own = self.clone();
        Boundary::Prescribed(Profile::smooth(move |t| own.state(x, t)))
    }

    /// Refuses a solution that is no moving traffic, or that does not fit a ring.
    pub fn check(&self, road: &Road, end_time: f64) -> Result<(), String> {
        let (forcing, [a, b]) = (self.forcing(), road.domain);
        for t in times(end_time) {
            for x in (0..=GRID[0]).map(|i| a + (b - a) * f64::from(i) / f64::from(GRID[0])) {
                let state = self.state(x, t);
                let complaint = match self.exact.check(&self.model, x, t) {
                    Err(error) => error,
                    _ if state.rho == 0.0 || state.v == 0.0 => {
                        "rho and v must be above 0 throughout".to_owned()
                    }
                    _ if !forcing.at(x, t).iter().all(|rate| rate.is_finite()) => {
                        "a source is not finite".to_owned()
                    }
                    _ => continue,
                };
                return Err(format!("at x = {}, t = {}: {complaint}", short(x), short(t)));
            }
            if road.is_periodic() && !self.meets(Condition::State(self.state(a, t)), 1, self.state(b, t)) {
                return Err(format!(
                    "the road is periodic, but the solution differs between its ends at t = {}",
                    short(t)
                ));
            }
        }
        Ok(())
    }

    /// Refuses an end that the solution does not satisfy.
    pub fn check_end(&self, road: &Road, side: usize, end_time: f64) -> Result<(), String> {
        let schedule = road.ends[side].schedule().unwrap_or(Profile::constant(Condition::Free));
        for t in times(end_time) {
            let state = self.state(road.domain[side], t);
            if !self.meets(schedule.at(t), side, state) {
                let [t, rho, v, wave] = [t, state.rho, state.v, self.model.first_speed(state)].map(short);
                return Err(format!(
                    "this does not give the manufactured solution, which at t = {t} has rho = {rho}, v = {v} and a first \
                     wave of speed {wave} here; leave the end out to prescribe that solution"
                ));
            }
        }
        Ok(())
    }

    /// Whether a condition lets this state stand at the end, and supplies each wave that enters there.
    fn meets(&self, condition: Condition, side: usize, state: State) -> bool {
        let same = |a: f64, b: f64| (a - b).abs() <= SAME * a.abs().max(b.abs());
        let (q, is_free_flow) = (state.rho * state.v, self.model.first_speed(state) >= 0.0);
        match condition {
            Condition::State(given) => {
                same(given.rho, state.rho) && same(given.v, state.v) && same(given.c, state.c)
            }
            Condition::Inflow(flow) => same(flow, q) && !is_free_flow && !self.has_labels(),
            Condition::Demand { flow, w, c } => {
                (same(flow, q) || (flow > q && !is_free_flow))
                    && same(w, self.model.marker(state))
                    && same(c, state.c)
            }
            Condition::Outflow(flow) => same(flow, q) || (flow > q && is_free_flow),
            Condition::Velocity(v) => same(v, state.v),
            Condition::Density(rho) => same(rho, state.rho),
            _ => side == 1 && is_free_flow,
        }
    }
}
