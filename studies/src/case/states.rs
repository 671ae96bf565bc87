//! From a case's states and pieces to the solver's profiles.

use std::cell::Cell;
use std::sync::Arc;

use arz_solver::{Model, Profile, State};

use super::pieces::{Pieces, StateSpec};
use super::series::{Files, Series};
use super::speed::state_from;
use super::values::Expression;
use crate::formula::{self, Formula};
use crate::input::column::Column;
use crate::input::yaml::Fault;

/// A state as formulas.
#[derive(Clone)]
pub struct Formulas {
    rho: Formula,
    /// Only an exact solution may go without.
    speed: Option<(Column, Formula)>,
    c: Formula,
}

impl Formulas {
    pub fn new(spec: &StateSpec, variables: &[&str]) -> Result<Self, Fault> {
        let parse = |key: &str, expression: &Expression| match expression {
            Expression::Number(value) if value.is_finite() => Ok(Formula::from(*value)),
            Expression::Number(value) => Err(Fault::at(key, format!("{value} is not a finite number"))),
            Expression::Formula(text) => {
                formula::parse(text, variables).map_err(|error| Fault::at(key, error))
            }
        };
        let rho = parse("rho", spec.rho.as_ref().ok_or_else(|| Fault::new("missing key `rho`"))?)?;
        let speeds = [(Column::V, &spec.v), (Column::W, &spec.w), (Column::Y, &spec.y)];
        let mut given = speeds.into_iter().filter_map(|(column, value)| Some((column, value.as_ref()?)));
        let speed =
            given.next().map(|(column, value)| Ok((column, parse(column.name(), value)?))).transpose()?;
        if let Some((second, _)) = given.next() {
            return Err(Fault::at(second.name(), "give only one of v, w and y"));
        }
        Ok(Self { rho, speed, c: spec.c.as_ref().map_or(Ok(Formula::from(1.0)), |c| parse("c", c))? })
    }

    /// The state, whose v is NaN if no formula gives it.
    pub fn at(&self, model: &Model, x: f64, t: f64) -> State {
        let speed = self
            .speed
            .as_ref()
            .map_or((Column::V, f64::NAN), |(column, formula)| (*column, formula.at(x, t)));
        state_from(model, self.rho.at(x, t), speed, self.c.at(x, t))
    }

    fn all(&self) -> impl Iterator<Item = &Formula> {
        [&self.rho, &self.c].into_iter().chain(self.speed.iter().map(|(_, speed)| speed))
    }

    fn is_constant(&self) -> bool {
        self.all().all(|formula| formula.constant().is_some())
    }
}

enum Part {
    Formulas(Formulas),
    Measured(Arc<Series>),
}

impl Part {
    fn at(&self, model: &Model, s: f64) -> State {
        match self {
            Self::Formulas(formulas) => formulas.at(model, s, s),
            Self::Measured(series) => series.state_at(model, s),
        }
    }
}

/// What a profile runs along: a road, or the time of the run.
pub struct Extent<'a> {
    pub model: Model,
    pub axis: Column,
    pub range: [f64; 2],
    pub files: &'a Files,
    /// Set if a formula in time may have jumps or pulses that were not found.
    pub unresolved: &'a Cell<bool>,
}

impl Extent<'_> {
    /// The profile of these pieces, or `None` for a free end. File names become absolute.
    pub fn profile(&self, pieces: &mut Pieces) -> Result<Option<Profile>, Fault> {
        let listed = matches!(pieces, Pieces::Many(_));
        let specs = match pieces {
            Pieces::Free => return Ok(None),
            Pieces::One(spec) => std::slice::from_mut(&mut **spec),
            Pieces::Many(specs) => &mut specs[..],
        };
        let (mut parts, mut from, count) = (Vec::new(), self.range[0], specs.len());
        for (index, spec) in specs.iter_mut().enumerate() {
            let place = |fault: Fault| if listed { fault.under(index) } else { fault };
            let until = self.until(spec, from, index + 1 == count).map_err(place)?;
            parts.push((until, self.part(spec, [from, until.min(self.range[1])]).map_err(place)?));
            from = until;
        }
        let model = self.model;
        let (_, last) =
            parts.pop().ok_or_else(|| Fault::new("the list is empty; give at least one state"))?;
        let all = || parts.iter().map(|(_, part)| part).chain([&last]);
        if all().all(|part| matches!(part, Part::Formulas(formulas) if formulas.is_constant())) {
            let steps = parts.iter().map(|(until, part)| (*until, part.at(&model, 0.0))).collect();
            return Ok(Some(Profile::steps(steps, last.at(&model, 0.0))));
        }
        let mut breaks: Vec<f64> = parts.iter().map(|part| part.0).collect();
        let edges = [&[self.range[0]], &breaks[..], &[self.range[1]]].concat();
        for (part, &[from, to]) in all().zip(edges.array_windows()) {
            match part {
                Part::Measured(series) => breaks.extend(series.axis()),
                Part::Formulas(formulas) if self.axis == Column::Time => {
                    for formula in formulas.all().filter(|formula| formula.constant().is_none()) {
                        let found = formula::landmarks(formula, [from, to.min(self.range[1])]);
                        self.unresolved.set(self.unresolved.get() || found.incomplete);
                        breaks.extend(found.times);
                    }
                }
                Part::Formulas(_) => {}
            }
        }
        let state = move |s: f64| {
            parts.get(parts.partition_point(|part| part.0 < s)).map_or(&last, |(_, part)| part).at(&model, s)
        };
        Ok(Some(Profile::piecewise(breaks, state)))
    }

    fn until(&self, spec: &StateSpec, from: f64, last: bool) -> Result<f64, Fault> {
        let end = self.range[1];
        match spec.until {
            None if last => Ok(end),
            None => Err(Fault::new("missing key `until`; only the last piece may go without")),
            Some(until) if !(until > from) => {
                Err(Fault::at("until", format!("{until} must be above {from}, where this piece starts")))
            }
            Some(until) if last && until < end => Err(Fault::at(
                "until",
                format!("the last piece stops at {until}, short of {end}; leave `until` out"),
            )),
            // Pieces in time may outlast the run, so that `end_time` can be varied.
            Some(until) if self.axis == Column::X && (until > end || (until == end && !last)) => {
                Err(Fault::at("until", format!("{until} must lie inside the road, which ends at {end}")))
            }
            Some(until) => Ok(until),
        }
    }

    fn part(&self, spec: &mut StateSpec, range: [f64; 2]) -> Result<Part, Fault> {
        let Some(file) = &mut spec.file else {
            // An empty road needs no velocity. It is not 0, which would read like a red light.
            if matches!((&spec.rho, &spec.w, &spec.y), (Some(Expression::Number(0.0)), None, None)) {
                spec.v.get_or_insert(Expression::Number(self.model.v_ref()));
            }
            let formulas = Formulas::new(spec, &[self.axis.name()])?;
            if formulas.speed.is_none() {
                return Err(Fault::new("a state needs one of v, w and y"));
            }
            if formulas.is_constant() {
                let place = format!("for {} from {} to {}", self.axis.name(), range[0], range[1]);
                formulas
                    .at(&self.model, 0.0, 0.0)
                    .check()
                    .map_err(|error| Fault::new(format!("{place}, {error}")))?;
            }
            spec.c.get_or_insert(Expression::Number(1.0));
            return Ok(Part::Formulas(formulas));
        };
        if [&spec.rho, &spec.v, &spec.w, &spec.y, &spec.c].iter().any(|value| value.is_some()) {
            return Err(Fault::at("file", "give either a file or rho, v and c, not both"));
        }
        let series = self.files.load(file, self.axis, true).map_err(|error| Fault::at("file", error))?;
        series.check_states(&self.model, range).map_err(|error| Fault::at("file", error))?;
        Ok(Part::Measured(series))
    }
}
