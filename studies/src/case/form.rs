//! What a set of quantities amounts to: a state, or at an end one of the conditions that give less.

use arz_solver::{Condition, Model, State};

use crate::input::column::Column::{self, C, Q, Rho, V, W, Y};

/// Where quantities are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Initial,
    Exact,
    Left,
    Right,
    /// A junction's limit.
    Limit,
}

impl Place {
    pub fn axis(self) -> Column {
        if matches!(self, Self::Initial | Self::Exact) { Column::X } else { Column::Time }
    }

    /// The sets of quantities that it takes. A file is read by the first that it has.
    pub fn forms(self) -> impl Iterator<Item = Form> {
        let states: &[&[Column]] = &[&[Rho, V], &[Rho, W], &[Rho, Y], &[Rho, Q], &[V, Q]];
        let less: &[&[Column]] = match self {
            Self::Initial => &[],
            Self::Exact => &[&[Rho]],
            Self::Left => &[&[W, Q], &[Q]],
            Self::Right => &[&[Q], &[V], &[Rho]],
            Self::Limit => &[&[Q]],
        };
        let states = if self == Self::Limit { &[] } else { states };
        states.iter().chain(less).map(move |&columns| Form { columns, place: self })
    }

    /// What it takes, in words.
    pub fn advice(self) -> String {
        let state = "a state needs rho and one of v, w, y and q, or else q and v";
        match self {
            Self::Initial | Self::Exact => state.to_owned(),
            Self::Left => format!("{state}; a left end also takes a flow q alone, or a demand q with its w"),
            Self::Right => format!("{state}; a right end also takes one of q, v and rho alone"),
            Self::Limit => "a limit takes the flow q alone".to_owned(),
        }
    }
}

/// A set of quantities that suits its place.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// In the order of [`Column::OF_STATES`], without c.
    pub columns: &'static [Column],
    place: Place,
}

impl Form {
    /// The form of these quantities; or else the reason, with the one that is too many, if any is.
    pub fn of(given: &[Column], place: Place) -> Result<Self, (Option<Column>, String)> {
        let columns = given.strip_suffix(&[C]).unwrap_or(given);
        let reason = match (place.forms().find(|form| form.columns == columns), columns) {
            (Some(form), _) if form.has_label() || columns == given => return Ok(form),
            (Some(_), _) => (Some(C), "this says nothing about the drivers, so it takes no label".to_owned()),
            _ if place == Place::Limit => (None, place.advice()),
            (_, [Rho, _, Q]) => (Some(Q), "give only one of the flow q and a speed".to_owned()),
            (_, [Rho, _, second, ..]) => (Some(*second), "give only one of v, w and y".to_owned()),
            (_, [W, Q]) => (
                None,
                "two densities have this q and w, and only a left end takes a demand; give rho or v for w"
                    .to_owned(),
            ),
            _ if !columns.contains(&Rho) => (None, format!("missing key `rho`: {}", place.advice())),
            _ => (None, place.advice()),
        };
        Err(reason)
    }

    pub fn is_state(self) -> bool {
        self.place == Place::Exact || (self.columns.len() == 2 && self.columns != [W, Q])
    }

    pub fn has_label(self) -> bool {
        self.place == Place::Exact || self.columns.len() == 2
    }

    /// The condition with these values. `value` gives 1 for a c that is left out.
    pub fn condition(self, model: &Model, value: impl Fn(Column) -> f64) -> Condition {
        let state =
            |rho: f64, speed: (Column, f64)| Condition::State(state_from(model, rho, speed, value(C)));
        match (self.columns, self.place) {
            (&[Rho, speed], _) => state(value(Rho), (speed, value(speed))),
            ([V, Q], _) => state(value(Q) / value(V), (V, value(V))),
            ([W, Q], _) => Condition::Demand { flow: value(Q), w: value(W), c: value(C) },
            ([Rho], Place::Exact) => state(value(Rho), (V, f64::NAN)),
            ([Rho], _) => Condition::Density(value(Rho)),
            ([V], _) => Condition::Velocity(value(V)),
            (_, Place::Left) => Condition::Inflow(value(Q)),
            _ => Condition::Outflow(value(Q)),
        }
    }

    /// Checks these values, in the terms in which they were given.
    pub fn check(self, model: &Model, value: impl Fn(Column) -> f64) -> Result<(), String> {
        match (self.columns, self.columns.contains(&Q).then(|| value(Q))) {
            (_, Some(q)) if q < 0.0 => Err(format!("q is {q}; it must be 0 or more")),
            ([V, Q], Some(q)) if value(V) == 0.0 => {
                Err(format!("v is 0 and q is {q}, which does not tell the density; give rho"))
            }
            ([Rho, Q], Some(q)) if value(Rho) == 0.0 && q > 0.0 => Err(format!("q is {q}, but rho is 0")),
            _ => {
                let side = usize::from(self.place != Place::Left);
                self.condition(model, value).check(model, side).map_err(|error| error.to_string())
            }
        }
    }
}

/// The state of a condition that is one.
pub fn state_of(condition: Condition) -> State {
    if let Condition::State(state) = condition { state } else { State::new(f64::NAN, f64::NAN) }
}

/// The state with this density and label, and this value of v, w, y or q.
pub fn state_from(model: &Model, rho: f64, (column, value): (Column, f64), c: f64) -> State {
    let w = match column {
        W | Y if rho == 0.0 && value.is_finite() => return State { rho, v: 0.0, c },
        Q if rho == 0.0 && value == 0.0 => return State { rho, v: model.usual_speed(), c },
        W => value,
        Y => value / rho,
        Q => return State { rho, v: value / rho, c },
        _ => return State { rho, v: value, c },
    };
    // Standing traffic given by w must not turn negative by round-off.
    let v = w - model.pressure(rho, c);
    State { rho, v: if v < 0.0 && -v <= 1e-14 * w.abs() { 0.0 } else { v }, c }
}
