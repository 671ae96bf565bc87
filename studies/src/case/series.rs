//! Measured states or conditions, along a road or over time.

use arz_solver::{Condition, Model, State};

use super::form::{Form, Place, state_of};
use crate::error::{Error, Result, bad_input};
use crate::input::arrays::{Contents, Cut};
use crate::input::column::Column::{self, C, Q, Rho, V, W, Y};
use crate::input::column::{Gaps, Wanted};
use crate::input::columns::Columns;
use crate::input::layout::Layout;

/// Data may stop this fraction of the range short of it, which is the rounding of ten printed digits.
const COVER_TOLERANCE: f64 = 1e-9;
/// Where a file gives two of v, w and y, they must agree this well.
const AGREEMENT: f64 = 1e-4;

/// A file's rows.
pub struct Series {
    /// The file's name in messages.
    pub label: String,
    /// The axis comes first.
    pub columns: Columns,
}

/// A data file, and how it is to be read.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub contents: &'a Contents,
    pub layout: &'a Layout,
    pub cut: Cut<'a>,
}

impl Data<'_> {
    fn has(self, columns: &[Column]) -> bool {
        self.contents.has(columns, self.layout)
    }

    fn columns(self, wanted: &Wanted) -> Result<Columns> {
        self.contents.columns(wanted, self.layout, self.cut)
    }
}

/// The columns of a state or a condition that suit a place, with any of `more`. In a table, `u` is the velocity only
/// if the other columns make neither.
pub fn parse_for(data: Data, place: Place, more: &[Column], gaps: Gaps) -> Result<Columns> {
    let with_axis = |columns: &[Column]| [&[place.axis()], columns].concat();
    let strict = Layout { ignores_u: true, ..data.layout.clone() };
    let form_of = |data: Data| place.forms().find(|form| data.has(&with_axis(form.columns)));
    let data = Some(Data { layout: &strict, ..data }).filter(|&data| form_of(data).is_some()).unwrap_or(data);
    let Some(form) = form_of(data) else {
        let required = with_axis(if place == Place::Limit { &[Q] } else { &[Rho] });
        let error = data.columns(&Wanted { required: &required, optional: &[], gaps }).err();
        let error = error.unwrap_or_else(|| bad_input!("the header has no column `v`, `w`, `y` or `q`"));
        return Err(if data.has(&required[..1]) { bad_input!("{error}; {}", place.advice()) } else { error });
    };
    let (required, optional): (&[Column], &[Column]) = match form.columns {
        [Rho, V | W | Y] => (&[Rho], &[V, W, Y, C]),
        columns => (columns, if form.has_label() { &[C] } else { &[] }),
    };
    data.columns(&Wanted { required: &with_axis(required), optional: &[optional, more].concat(), gaps })
}

/// The columns of observations: ρ and v, or one of them. A flow supplies the other.
pub fn parse_observations(data: Data) -> Result<Columns> {
    let has = |column| data.has(&[Column::Time, column]);
    let optional: &[Column] = if has(Rho) != has(V) { &[Rho, V, Q] } else { &[Rho, V] };
    let mut columns = data.columns(&Wanted { required: &[Column::Time], optional, gaps: Gaps::None })?;
    if columns.values.len() == 1 {
        return Err(bad_input!("the header has no column `rho` or `v`"));
    }
    if let [_, (given, divisors), (derived @ Q, flows)] = &mut columns.values[..] {
        *derived = if *given == Rho { V } else { Rho };
        // A detector that counts nobody has no such quotient, and that row has no observation of it.
        let quotient = |(q, by): (&f64, &f64)| if *by > 0.0 && *q >= 0.0 { q / by } else { f64::NAN };
        *flows = flows.iter().zip(&*divisors).map(quotient).collect();
    }
    Ok(columns)
}

impl Series {
    /// The rows in the order of their axis.
    pub fn sorted(label: String, columns: Columns) -> Result<Self> {
        let mut series = Self { label, columns };
        series.sort()?;
        Ok(series)
    }

    /// Sorts the rows, and drops those that only repeat another.
    fn sort(&mut self) -> Result<()> {
        let axis = self.axis();
        if axis.is_sorted_by(|a, b| a < b) {
            return Ok(());
        }
        let mut order: Vec<usize> = (0..axis.len()).collect();
        order.sort_by(|&a, &b| axis[a].total_cmp(&axis[b]));
        let differ = |a: usize, b: usize| {
            self.columns.values.iter().any(|(_, values)| values[a] != values[b] && !values[a].is_nan())
        };
        if let Some(&[a, b]) = order.array_windows().find(|&&[a, b]| axis[a] == axis[b] && differ(a, b)) {
            let (name, other) = (self.columns.values[0].0.name(), self.columns.place(a));
            return Err(self
                .fault(b, format!("{name} = {} is also on {other}, with other values; keep one", axis[b])));
        }
        order.dedup_by(|a, b| axis[*a] == axis[*b]);
        self.columns = self.columns.pick(&order);
        Ok(())
    }

    pub fn fault(&self, row: usize, message: impl std::fmt::Display) -> Error {
        self.columns.fault(row, message).within(&self.label)
    }

    pub fn axis(&self) -> &[f64] {
        &self.columns.values[0].1
    }

    /// The forms that its columns make at the place for which it was read. The first is the one used.
    fn forms(&self, place: Place) -> impl Iterator<Item = Form> {
        place.forms().filter(|form| form.columns.iter().all(|&column| self.columns.get(column).is_some()))
    }

    pub fn form(&self, place: Place) -> Form {
        self.forms(place).next().expect("a series is read by one of its place's forms")
    }

    fn row(&self, row: usize) -> impl Fn(Column) -> f64 {
        move |column| self.columns.get(column).map_or(1.0, |values| values[row])
    }

    pub fn of_row(&self, model: &Model, form: Form, row: usize) -> Condition {
        form.condition(model, self.row(row))
    }

    /// The condition with each column interpolated linearly.
    pub fn at(&self, model: &Model, form: Form, s: f64) -> Condition {
        let axis = self.axis();
        let after = axis.partition_point(|&point| point < s).min(axis.len() - 1);
        let before = after.saturating_sub(1);
        let weight =
            if after > 0 { ((s - axis[before]) / (axis[after] - axis[before])).min(1.0) } else { 1.0 };
        let between = |column: Column| {
            let Some(u) = self.columns.get(column) else { return 1.0 };
            if weight == 1.0 { u[after] } else { u[before] + weight * (u[after] - u[before]) }
        };
        let like =
            |row| Condition::State(State { rho: between(Rho), ..state_of(self.of_row(model, form, row)) });
        // An empty row has no velocity and no label, so the traffic beside it keeps those of the other row.
        match [before, after].map(|row| form.is_state() && self.row(row)(Rho) == 0.0) {
            [true, false] => like(after),
            [false, true] => like(before),
            _ => form.condition(model, between),
        }
    }

    pub fn check_cover(&self, [from, to]: [f64; 2]) -> Result<()> {
        let (axis, name) = (self.axis(), self.columns.values[0].0.name());
        let (last, slack) = (axis.len() - 1, COVER_TOLERANCE * (to - from));
        if from <= to && (axis[0] > from + slack || axis[last] < to - slack) {
            let message = format!(
                "the data cover {name} from {} to {}, but must cover {from} to {to}; nothing is extrapolated",
                axis[0], axis[last]
            );
            return Err(self.fault(if axis[0] > from + slack { 0 } else { last }, message));
        }
        Ok(())
    }

    /// Checks that every row is possible.
    pub fn check_rows(&self, model: &Model, place: Place) -> Result<()> {
        let form = self.form(place);
        (0..self.axis().len())
            .try_for_each(|row| form.check(model, self.row(row)).map_err(|error| self.fault(row, error)))
    }

    /// The first row at which two of v, w and y disagree, and their names.
    pub fn disagreement(&self, model: &Model, place: Place) -> Option<(usize, [&'static str; 2])> {
        let mut forms = self.forms(place).filter(|form| form.is_state());
        let first = forms.next()?;
        forms.find_map(|other| {
            let differs = |&row: &usize| {
                let [state, rival] = [first, other].map(|form| state_of(self.of_row(model, form, row)));
                state.rho > 0.0
                    && !((rival.v - state.v).abs() <= AGREEMENT * (state.v + model.marker(state).abs()))
            };
            Some(((0..self.axis().len()).find(differs)?, [first, other].map(|form| form.columns[1].name())))
        })
    }
}
