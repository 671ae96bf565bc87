//! Tables of results: polars frames, rendered to the terminal, CSV, markdown and LaTeX.

pub mod probes;
mod render;
pub mod runs;

use polars::prelude::{AnyValue, Column, DataFrame, DataType};

/// One entry of a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    Empty,
    Count(i64),
    Number(f64),
    Text(String),
}

impl From<f64> for Entry {
    /// Neither NaN nor an infinity is ever shown.
    fn from(value: f64) -> Self {
        if value.is_finite() { Self::Number(value) } else { Self::Empty }
    }
}

impl From<usize> for Entry {
    fn from(value: usize) -> Self {
        Self::Count(value as i64)
    }
}

impl From<u64> for Entry {
    fn from(value: u64) -> Self {
        Self::Count(value as i64)
    }
}

impl From<String> for Entry {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Entry {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl<T: Into<Entry>> From<Option<T>> for Entry {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// A row of entries of mixed types.
macro_rules! row {
    ($($entry:expr),* $(,)?) => { vec![$($crate::table::Entry::from($entry)),*] };
}
pub(crate) use row;

pub struct Table {
    frame: DataFrame,
    /// The headings as shown. They may repeat, which a frame's names may not.
    headings: Vec<String>,
}

impl Table {
    /// # Panics
    ///
    /// If a row has fewer entries than there are headings.
    pub fn new(
        headings: impl IntoIterator<Item = impl ToString>,
        rows: impl IntoIterator<Item = Vec<Entry>>,
    ) -> Self {
        let headings: Vec<String> = headings.into_iter().map(|heading| heading.to_string()).collect();
        let rows: Vec<Vec<Entry>> = rows.into_iter().collect();
        let columns =
            (0..headings.len()).map(|index| column(index, rows.iter().map(|row| &row[index]).collect()));
        let frame = DataFrame::new(rows.len(), columns.collect())
            .expect("the columns have one length and distinct names");
        Self { frame, headings }
    }

    /// Those of these columns that exist and are not empty, to fit a screen or a page.
    pub fn select(&self, wanted: &[&str]) -> Self {
        let index = |name: &&str| self.headings.iter().position(|heading| heading == name);
        let has_entries = |&index: &usize| self.frame.columns()[index].null_count() < self.frame.height();
        let kept: Vec<usize> = wanted.iter().filter_map(index).filter(has_entries).collect();
        let frame =
            self.frame.select(kept.iter().map(usize::to_string)).expect("the columns were just found");
        Self { frame, headings: kept.iter().map(|&index| self.headings[index].clone()).collect() }
    }

    /// Makes the last column one of text even if it is empty, so that its type does not depend on the data.
    fn ending_in_text(self) -> Self {
        let mut columns = self.frame.columns().to_vec();
        if let Some(last) = columns.last_mut().filter(|last| last.null_count() == last.len()) {
            *last = Column::full_null(last.name().clone(), last.len(), &DataType::String);
        }
        Self { frame: DataFrame::new(self.frame.height(), columns).expect("only a type has changed"), ..self }
    }

    /// The frame, with the headings as its names.
    ///
    /// # Panics
    ///
    /// If a heading repeats.
    pub fn frame(&self) -> DataFrame {
        let named = self
            .frame
            .columns()
            .iter()
            .zip(&self.headings)
            .map(|(column, name)| column.clone().with_name(name.into()));
        DataFrame::new(self.frame.height(), named.collect()).expect("the headings are distinct")
    }

    fn entry(&self, row: usize, column: usize) -> Entry {
        match self.frame.columns()[column].get(row) {
            Ok(AnyValue::Int64(count)) => Entry::Count(count),
            Ok(AnyValue::Float64(number)) => Entry::Number(number),
            Ok(other) => other.get_str().into(),
            Err(_) => Entry::Empty,
        }
    }
}

/// The narrowest column that holds all the entries.
fn column(index: usize, entries: Vec<&Entry>) -> Column {
    let name = index.to_string().into();
    let any = |test: fn(&Entry) -> bool| entries.iter().any(|entry| test(entry));
    let number = |entry: &&Entry| match entry {
        Entry::Count(count) => Some(*count as f64),
        Entry::Number(number) => Some(*number),
        _ => None,
    };
    if any(|entry| matches!(entry, Entry::Text(_))) {
        let text = |entry: &&Entry| match entry {
            Entry::Text(text) => Some(text.clone()),
            other => number(other).map(crate::text::short),
        };
        Column::new(name, entries.iter().map(text).collect::<Vec<_>>())
    } else if any(|entry| matches!(entry, Entry::Number(_))) || !any(|entry| matches!(entry, Entry::Count(_)))
    {
        Column::new(name, entries.iter().map(number).collect::<Vec<_>>())
    } else {
        Column::new(
            name,
            entries.iter().map(|entry| number(entry).map(|count| count as i64)).collect::<Vec<_>>(),
        )
    }
}
