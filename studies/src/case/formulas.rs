//! A state or a condition, as formulas.

use arz_solver::{Condition, Model, State};

use super::form::{Form, Place, state_of};
use super::pieces::StateSpec;
use crate::formula::{Formula, Names};
use crate::input::column::Column;
use crate::input::yaml::Fault;

#[derive(Clone)]
pub struct Formulas {
    pub form: Form,
    values: Vec<(Column, Formula)>,
}

impl Formulas {
    pub fn new(spec: &StateSpec, place: Place, names: Names) -> Result<Self, Fault> {
        let variables: &[&str] = if place == Place::Exact { &["x", "t"] } else { &[place.axis().name()] };
        let mut values = Vec::new();
        for (column, expression) in spec.values() {
            values.push((
                column,
                expression.parse(variables, names).map_err(|error| Fault::at(column.name(), error))?,
            ));
        }
        match Form::of(&values.iter().map(|value| value.0).collect::<Vec<_>>(), place) {
            Ok(form) => Ok(Self { form, values }),
            Err((Some(column), reason)) => Err(Fault::at(column.name(), reason)),
            Err((None, reason)) => Err(Fault::new(reason)),
        }
    }

    pub fn get(&self, column: Column) -> Option<&Formula> {
        self.values.iter().find(|value| value.0 == column).map(|value| &value.1)
    }

    fn value(&self, x: f64, t: f64) -> impl Fn(Column) -> f64 {
        move |column| self.get(column).map_or(1.0, |formula| formula.at(x, t))
    }

    pub fn condition(&self, model: &Model, x: f64, t: f64) -> Condition {
        self.form.condition(model, self.value(x, t))
    }

    /// The state, whose v is NaN if no formula gives it.
    pub fn at(&self, model: &Model, x: f64, t: f64) -> State {
        state_of(self.condition(model, x, t))
    }

    pub fn check(&self, model: &Model, x: f64, t: f64) -> Result<(), String> {
        self.form.check(model, self.value(x, t))
    }

    pub fn all(&self) -> impl Iterator<Item = &Formula> {
        self.values.iter().map(|value| &value.1)
    }

    pub fn is_constant(&self) -> bool {
        self.all().all(|formula| formula.constant().is_some())
    }
}
