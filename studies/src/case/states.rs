//! From a case's states and pieces to the solver's profiles.

use std::sync::Arc;

use arz_solver::{Boundary, Condition, Model, Profile};

use super::context::Context;
use super::equations::Equations;
use super::files::Purpose;
use super::form::{Form, Place, state_of};
use super::formulas::Formulas;
use super::pieces::{Pieces, StateSpec};
use super::restart;
use super::series::Series;
use super::values::Expression;
use crate::error;
use crate::formula;
use crate::input::column::Column;
use crate::input::layout::Layout;
use crate::input::yaml::Fault;
use crate::text::short;

/// A measured density this many times rho_max is taken for a slip, such as a flow per hour.
const OVERFULL: f64 = 3.0;

enum Part {
    Free,
    /// A right end that lets out all that the road can send.
    Open,
    Formulas(Formulas),
    Points(Arc<Series>, Form),
    /// Cell averages, and the faces between them.
    Cells(Series, Form, Vec<f64>),
}

impl Part {
    fn at(&self, model: &Model, s: f64) -> Condition {
        match self {
            Self::Free => Condition::Free,
            Self::Open => Condition::Density(0.0),
            Self::Formulas(formulas) => formulas.condition(model, s, s),
            Self::Points(series, form) => series.at(model, *form, s),
            Self::Cells(cells, form, faces) => {
                cells.of_row(model, *form, faces.partition_point(|&face| face < s))
            }
        }
    }

    fn is_state(&self) -> bool {
        match self {
            Self::Free | Self::Open => false,
            Self::Formulas(Formulas { form, .. }) | Self::Points(_, form) | Self::Cells(_, form, _) => {
                form.is_state()
            }
        }
    }

    fn is_constant(&self) -> bool {
        matches!(self, Self::Free | Self::Open)
            || matches!(self, Self::Formulas(formulas) if formulas.is_constant())
    }
}

/// Parts, each with the place at which it ends.
type Parts = Vec<(f64, Part)>;

/// What a profile runs along: a road, or the time of the run at one of its ends.
pub struct Extent<'a> {
    pub context: &'a Context<'a>,
    pub equations: &'a Equations,
    pub road: &'a str,
    pub domain: [f64; 2],
    pub place: Place,
    pub range: [f64; 2],
}

impl Extent<'_> {
    /// The initial state, and whether it has cell averages. Defaults are filled in, and file names made absolute.
    pub fn initial(&self, pieces: &mut Pieces) -> Result<(Profile, bool), Fault> {
        let parts = self.parts(pieces)?;
        if parts.iter().any(|(_, part)| matches!(part, Part::Free)) {
            return Err(Fault::new("only an end can be free; give a state"));
        }
        let has_cells = parts.iter().any(|(_, part)| matches!(part, Part::Cells(..)));
        Ok((self.profile(parts, state_of), has_cells))
    }

    /// The same for an end.
    pub fn boundary(&self, pieces: &mut Pieces) -> Result<Boundary, Fault> {
        let mut parts = self.parts(pieces)?;
        for index in 1..parts.len() {
            if matches!(parts[index].1, Part::Free) && self.place != Place::Limit {
                parts[index].1 = self.free_after(&parts[index - 1]);
            }
        }
        Ok(if parts.iter().all(|(_, part)| matches!(part, Part::Free)) {
            Boundary::Free
        } else if parts.iter().all(|(_, part)| part.is_state()) {
            Boundary::Prescribed(self.profile(parts, state_of))
        } else {
            Boundary::Controlled(self.profile(parts, |condition| condition))
        })
    }

    /// A free end keeps its traffic as it is, so it would never release the queue of an earlier limit.
    fn free_after(&self, (time, before): &(f64, Part)) -> Part {
        let is_left = self.place == Place::Left;
        let stopped = match before.at(&self.equations.model, *time) {
            _ if matches!(before, Part::Open) => return Part::Open,
            Condition::Outflow(_) => return Part::Open,
            Condition::Inflow(flow) | Condition::Demand { flow, .. } => flow == 0.0,
            Condition::Velocity(v) => v == 0.0,
            Condition::State(state) => {
                if state.rho == 0.0 {
                    is_left
                } else {
                    state.v == 0.0
                }
            }
            _ => false,
        };
        if stopped && *time < self.range[1] {
            let (end, advice) =
                if is_left { ("left", "give what enters") } else { ("right", "write a red light as `q: 0`") };
            self.context.warn(format!(
                "no traffic passes the {end} end of road `{}` up to t = {time}, and `free` keeps it so; {advice}",
                self.road
            ));
        }
        Part::Free
    }

    fn parts(&self, pieces: &mut Pieces) -> Result<Parts, Fault> {
        let listed = matches!(pieces, Pieces::Many(_));
        let specs = match pieces {
            Pieces::Free => return Ok(vec![(self.range[1], Part::Free)]),
            Pieces::One(spec) => std::slice::from_mut(&mut **spec),
            Pieces::Many(specs) if specs.is_empty() => {
                return Err(Fault::new("the list is empty; give at least one state"));
            }
            Pieces::Many(specs) => &mut specs[..],
        };
        let (mut parts, mut from, count) = (Vec::new(), self.range[0], specs.len());
        for (index, spec) in specs.iter_mut().enumerate() {
            let place = |fault: Fault| if listed { fault.under(index) } else { fault };
            let until = self.until(spec, from, index + 1 == count).map_err(place)?;
            parts.push((until, self.part(spec, [from, until.min(self.range[1])]).map_err(place)?));
            from = until;
        }
        Ok(parts)
    }

    fn profile<T: Copy + Send + Sync + 'static>(
        &self,
        parts: Parts,
        value: fn(Condition) -> T,
    ) -> Profile<T> {
        let (model, last) = (self.equations.model, parts.len() - 1);
        if parts.iter().all(|(_, part)| part.is_constant()) {
            let step = |(until, part): &(f64, Part)| (*until, value(part.at(&model, 0.0)));
            return Profile::steps(parts[..last].iter().map(step).collect(), step(&parts[last]).1);
        }
        let (mut breaks, mut from): (Vec<f64>, _) =
            (parts[..last].iter().map(|part| part.0).collect(), self.range[0]);
        for (until, part) in &parts {
            let range = [std::mem::replace(&mut from, *until), until.min(self.range[1])];
            match part {
                Part::Points(series, _) => breaks.extend(series.axis()),
                Part::Cells(.., faces) => breaks.extend(faces),
                Part::Formulas(formulas) if self.place != Place::Initial => {
                    breaks.extend(self.landmarks(formulas, range))
                }
                Part::Formulas(_) | Part::Free | Part::Open => {}
            }
        }
        Profile::piecewise(breaks, move |s| {
            value(parts[parts[..last].partition_point(|part| part.0 < s)].1.at(&model, s))
        })
    }

    /// The times at which formulas jump, or have a pulse.
    fn landmarks(&self, formulas: &Formulas, range: [f64; 2]) -> Vec<f64> {
        let varying = formulas.all().filter(|formula| formula.constant().is_none());
        let found: Vec<_> = varying.map(|formula| formula::landmarks(formula, range)).collect();
        if found.iter().any(|found| found.incomplete) {
            self.context.warn(format!(
                "a formula at an end of road `{}` is too intricate to search for every jump and pulse; a short one may be missed",
                self.road
            ));
        }
        found.into_iter().flat_map(|found| found.times).collect()
    }

    fn until(&self, spec: &mut StateSpec, from: f64, last: bool) -> Result<f64, Fault> {
        let end = self.range[1];
        let until = spec.until.as_mut().map(|until| until.settle(self.context.names(self.equations)));
        match until.transpose().map_err(|message| Fault::at("until", message))? {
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
            Some(until) if self.place == Place::Initial && (until > end || (until == end && !last)) => {
                Err(Fault::at("until", format!("{until} must lie inside the road, which ends at {end}")))
            }
            Some(until) => Ok(until),
        }
    }

    fn part(&self, spec: &mut StateSpec, range: [f64; 2]) -> Result<Part, Fault> {
        if spec.jamiton.is_some() {
            return Err(Fault::at(
                "jamiton",
                "a jamiton is the whole initial state of a ring, not a piece or an end",
            ));
        }
        if spec.free {
            return spec.only(&["until", "free"], "a free end takes no values").map(|()| Part::Free);
        }
        if spec.time.is_some() && (spec.file.is_none() || self.place != Place::Initial) {
            return Err(Fault::at(
                "time",
                "it picks a time from a file of initial data; a piece in time ends with `until`",
            ));
        }
        let Some(file) = spec.file.clone() else {
            spec.only(
                &["until", "rho", "v", "w", "y", "q", "c"],
                "it says how to read a file, so it needs `file`",
            )?;
            return self.formulas(spec, range).map(Part::Formulas);
        };
        if spec.values().next().is_some() {
            return Err(Fault::at("file", "give either a file or rho, v and c, not both"));
        }
        spec.file = Some(self.context.files.absolute(&file));
        self.file(&file, &spec.layout(), &mut spec.time, range).map_err(|error| Fault::at("file", error))
    }

    fn formulas(&self, spec: &mut StateSpec, [from, to]: [f64; 2]) -> Result<Formulas, Fault> {
        let model = &self.equations.model;
        // An empty road needs no velocity. It is not 0, which would read like a red light.
        if matches!((&spec.rho, &spec.w, &spec.y, &spec.q), (Some(Expression::Number(0.0)), None, None, None))
        {
            spec.v.get_or_insert(Expression::Number(model.usual_speed()));
        }
        let formulas = Formulas::new(spec, self.place, self.context.names(self.equations))?;
        if formulas.is_constant() {
            let axis = self.place.axis().name();
            formulas
                .check(model, 0.0, 0.0)
                .map_err(|error| Fault::new(format!("for {axis} from {from} to {to}, {error}")))?;
        }
        if formulas.form.has_label() && !model.is_formula() {
            spec.c.get_or_insert(Expression::Number(1.0));
        }
        Ok(formulas)
    }

    /// A file as points, if it can be read so, and otherwise as a solution.
    fn file(
        &self,
        name: &str,
        layout: &Layout,
        time: &mut Option<f64>,
        range: [f64; 2],
    ) -> error::Result<Part> {
        let (files, solutions) = (self.context.files, &self.context.solutions);
        let path = files.absolute(name);
        let at = match self.place {
            Place::Initial => *time,
            Place::Left => Some(self.domain[0]),
            _ => Some(self.domain[1]),
        };
        let load = |purpose| files.load(name, purpose, layout, at);
        if time.is_none() && !(self.place == Place::Initial && solutions.borrow().contains(&path)) {
            let points = load(Purpose::Points(self.place)).and_then(|series| self.points(series, range));
            let is_solution = || {
                load(Purpose::Solution).is_ok_and(|all| {
                    restart::is_solution(&all.columns) || restart::equal_widths(&all.columns, range).is_some()
                })
            };
            if points.is_ok() || self.place != Place::Initial || !is_solution() {
                return points;
            }
        }
        solutions.borrow_mut().insert(path);
        let (rows, chosen) = restart::select(&*load(Purpose::Solution)?, self.road, *time)?;
        *time = chosen;
        let widths = rows
            .columns
            .get(Column::Dx)
            .map(<[f64]>::to_vec)
            .or_else(|| restart::equal_widths(&rows.columns, range));
        let Some(widths) = widths.filter(|_| rows.check_cover(range).is_err()) else {
            return self.points(Arc::new(rows), range);
        };
        let (model, faces) = (&self.equations.model, restart::inner_faces(&rows, &widths, range)?);
        rows.check_rows(model, self.place)?;
        if let Some((_, [used, other])) = rows.disagreement(model, self.place) {
            self.context.warn(format!(
                "{}: {used} and {other} disagree, as they do under another model or in cells that moved with the traffic, so {other} is not used",
                rows.label
            ));
        }
        let form = rows.form(self.place);
        Ok(Part::Cells(rows, form, faces))
    }

    fn points(&self, series: Arc<Series>, range: [f64; 2]) -> error::Result<Part> {
        let (model, form) = (&self.equations.model, series.form(self.place));
        series.check_cover(range)?;
        series.check_rows(model, self.place)?;
        if let Some((row, [a, b])) = series.disagreement(model, self.place) {
            return Err(
                series.fault(row, format!("{a} and {b} disagree under this model; keep one of the columns"))
            );
        }
        let jam = self
            .equations
            .parameters
            .iter()
            .find(|own| own.0 == "rho_max")
            .map_or(f64::INFINITY, |own| own.1);
        let density = |row| state_of(series.of_row(model, form, row)).rho;
        if let Some(row) = (0..series.axis().len()).find(|&row| density(row) > OVERFULL * jam) {
            let message = format!("rho is {}, far above rho_max; check the units", short(density(row)));
            self.context.warn(series.fault(row, message).to_string());
        }
        if let ([only], true) = (form.columns, series.columns.has_more && self.place != Place::Limit) {
            let (label, name) = (&series.label, only.name());
            self.context.warn(format!(
                "{label}: {name} is imposed alone, since no other column is a density, a velocity or a flow"
            ));
        }
        Ok(Part::Points(series, form))
    }
}
