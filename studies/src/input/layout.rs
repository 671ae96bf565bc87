//! What a user says about a file that does not explain itself.

use super::column::Column;
use super::yaml::unknown;
use crate::error::{Result, bad_input};
use crate::text::excerpt;

/// In place of a name, this leaves a column out.
pub const NOTHING: &str = "_";

/// How to read a file whose names or shape leave that open.
///
/// ```
/// let mut layout = arz_studies::Layout::default();
/// layout.names.push(("rho".to_owned(), "r".to_owned()));
/// layout.time_axis = Some(0);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Layout {
    /// The quantity in each column of a table without a header. `_` skips a column.
    pub columns: Vec<String>,
    /// Pairs of a quantity, and the name of the column or array that holds it. With `_`, none does.
    pub names: Vec<(String, String)>,
    /// The axis of a matrix along which time runs: 0 if each row is a time, and 1 if each column is.
    pub time_axis: Option<usize>,
    /// Whether it comes from the keys of a case, and not from options.
    pub(crate) in_case: bool,
    /// Whether `u` is left alone, and not taken for a velocity where there is no `v`.
    pub(crate) ignores_u: bool,
}

fn quantity(name: &str) -> Result<Column> {
    let plain = name.trim().to_lowercase();
    let found = Column::ALL
        .into_iter()
        .find(|column| column.answers_to(&plain))
        .or((plain == "u").then_some(Column::V));
    found.ok_or_else(|| bad_input!("{}", unknown("quantity", name, &Column::ALL.map(Column::name))))
}

impl Layout {
    pub(crate) fn of_case() -> Self {
        Self { in_case: true, ..Self::default() }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if let Some(axis) = self.time_axis.filter(|&axis| axis > 1) {
            return Err(bad_input!("the time axis is {axis}; it must be 0 or 1"));
        }
        if !self.columns.is_empty() && self.time_axis.is_some() {
            return Err(bad_input!(
                "columns are named for a table, and a time axis for a matrix; give only one"
            ));
        }
        let listed = self.columns.iter().filter(|name| name.trim() != NOTHING).collect();
        for names in [listed, self.names.iter().map(|pair| &pair.0).collect::<Vec<_>>()] {
            let columns: Vec<Column> = names.into_iter().map(|name| quantity(name)).collect::<Result<_>>()?;
            if let Some(twice) = (0..columns.len()).find(|&i| columns[..i].contains(&columns[i])) {
                return Err(bad_input!("{} is named twice", columns[twice].name()));
            }
        }
        Ok(())
    }

    /// The name that was given for a quantity.
    pub(crate) fn given(&self, column: Column) -> Option<&str> {
        self.names
            .iter()
            .find(|(name, _)| quantity(name).is_ok_and(|own| own == column))
            .map(|pair| pair.1.trim())
    }

    /// The places of the names that could hold a quantity. They are compared without case.
    pub(crate) fn find(&self, column: Column, names: &[impl AsRef<str>]) -> Vec<usize> {
        let matching = |test: &dyn Fn(&str) -> bool| {
            (0..names.len()).filter(|&place| test(&names[place].as_ref().to_lowercase())).collect::<Vec<_>>()
        };
        if let Some(given) = self.given(column).map(str::to_lowercase) {
            return matching(&|name| name == given && given != NOTHING);
        }
        let is_free = |name: &str| self.names.iter().all(|pair| pair.1.trim().to_lowercase() != name);
        match matching(&|name| column.answers_to(name) && is_free(name)) {
            none if none.is_empty() && column == Column::V && !self.ignores_u => {
                matching(&|name| name == "u" && is_free(name))
            }
            found => found,
        }
    }

    /// Refuses a name that the file does not have.
    pub(crate) fn check_names(&self, names: &[impl AsRef<str>]) -> Result<()> {
        let has = |given: &str| names.iter().any(|name| name.as_ref().to_lowercase() == given.to_lowercase());
        match self.names.iter().map(|pair| pair.1.trim()).find(|given| *given != NOTHING && !has(given)) {
            Some(given) => Err(bad_input!("it has nothing named `{}`", excerpt(given, 60))),
            None => Ok(()),
        }
    }

    /// How to say which name holds a quantity.
    pub(crate) fn naming(&self, column: Column, name: &str) -> String {
        let column = column.name();
        if self.in_case {
            format!("`names: {{{column}: {name}}}`")
        } else {
            format!("`--name {column}={name}`")
        }
    }

    /// How to say what a block of numbers without names is.
    pub(crate) fn shaping(&self) -> [&'static str; 2] {
        match self.in_case {
            true => ["the key `columns`, such as `[x, rho, v]`", "`time_axis: 0` or `time_axis: 1`"],
            false => ["`--columns`, such as `--columns x,rho,v`", "`--time-axis 0` or `--time-axis 1`"],
        }
    }
}
