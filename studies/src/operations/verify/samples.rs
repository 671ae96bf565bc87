//! Another program's numbers, from a file or from memory, before they are laid on a case's roads.

use std::borrow::Cow;
use std::path::Path;

use crate::case::Case;
use crate::error::{Result, bad_input};
use crate::input::arrays::{Array, Contents, Cut, Sheet};
use crate::input::column::{Column, Gaps, Wanted};
use crate::input::columns::Columns;
use crate::input::layout::Layout;
use crate::input::{clawpack, yaml};

const OPTIONAL: [Column; 9] = [
    Column::X,
    Column::V,
    Column::W,
    Column::Y,
    Column::Q,
    Column::C,
    Column::Dx,
    Column::Road,
    Column::Time,
];
const WANTED: Wanted = Wanted { required: &[Column::Rho], optional: &OPTIONAL, gaps: Gaps::NonFinite };

/// A solution on one mesh, for [`verify`](crate::verify).
#[derive(Clone, Debug)]
pub struct Samples {
    pub(super) label: String,
    content: Content,
    /// For each value, if they are given apart.
    roads: Option<Vec<String>>,
}

#[derive(Clone, Debug)]
enum Content {
    Table(Columns),
    /// With its time, if that lies beside it.
    Frame(Columns, Option<f64>),
    Arrays(Sheet),
}

/// Samples at a case's end time, or at all the times of a table.
pub(super) struct Rows<'a> {
    pub columns: Cow<'a, Columns>,
    /// A time that is given apart from the columns.
    pub time: Option<f64>,
    pub is_frame: bool,
    /// What kind of file they come from.
    pub origin: String,
}

/// How far densities on equal cells are from a road's initial ones, as a share of those.
fn distance_from_start(case: &Case, densities: &[f64]) -> f64 {
    let road = &case.problem.roads[0];
    let start = |cell: usize| {
        road.initial.at(road.domain[0] + road.length() * (cell as f64 + 0.5) / densities.len() as f64).rho
    };
    let cells = || (0..densities.len()).step_by(densities.len().div_ceil(2000));
    cells().map(|cell| (densities[cell] - start(cell)).abs()).sum::<f64>() / cells().map(start).sum::<f64>()
}

impl Samples {
    /// Reads a table, a Clawpack frame, or a file of numpy's or MATLAB's, as `arz verify` does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_as(path, &Layout::default())
    }

    /// The same for a file whose names or shape must be explained.
    pub fn read_as(path: impl AsRef<Path>, layout: &Layout) -> Result<Self> {
        let (path, label) = (path.as_ref(), path.as_ref().display().to_string());
        let content = match Contents::read(path, layout)? {
            Contents::Arrays(sheet) => Ok(Content::Arrays(sheet)),
            Contents::Text(text) if clawpack::is_frame(&text) => {
                let time = clawpack::time_of(path)?;
                clawpack::parse(&text).map(|columns| Content::Frame(columns, time))
            }
            Contents::Text(text) => {
                // A title may mention the density alone.
                let placed =
                    Wanted { required: &[Column::X, Column::Rho], optional: &OPTIONAL[1..], ..WANTED };
                let is_placed = Columns::are_in(&text, placed.required, layout)
                    || !Columns::are_in(&text, WANTED.required, layout);
                Columns::parse(&text, if is_placed { &placed } else { &WANTED }, layout)
                    .map(Content::Table)
                    .map_err(|error| match Columns::are_in(&text, WANTED.required, layout) {
                        true => error,
                        false => bad_input!(
                            "{error}; say which holds the density with {}",
                            layout.naming(Column::Rho, "NAME")
                        ),
                    })
            }
        };
        Ok(Self { content: content.map_err(|error| error.within(&label))?, label, roads: None })
    }

    /// Vectors and matrices, as a file of arrays would hold them: each with its name, its shape, and its values row
    /// by row. An only array needs no name.
    pub fn from_matrices(arrays: Vec<(String, Vec<usize>, Vec<f64>)>, layout: &Layout) -> Result<Self> {
        let array = |(name, shape, values): (String, Vec<usize>, Vec<f64>)| match shape
            .iter()
            .try_fold(1usize, |count, &length| count.checked_mul(length))
            == Some(values.len())
        {
            true => Ok(Array { values, ..Array::new(&name, shape) }),
            false => {
                Err(bad_input!("`{name}` has {} values, which do not fit its shape {shape:?}", values.len()))
            }
        };
        layout.check()?;
        let sheet = Sheet::new("arrays", arrays.into_iter().map(array).collect::<Result<_>>()?, layout)?;
        Ok(Self { label: "the arrays".to_owned(), content: Content::Arrays(sheet), roads: None })
    }

    /// The same samples under another name in messages.
    pub fn labelled(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Arrays of one length: `rho`, and any of `v`, `x` and `dx`. Without `x`, the cells run from left to right,
    /// and without `dx` as well they are equal.
    pub fn from_arrays(arrays: &[(&str, &[f64])]) -> Result<Self> {
        const KNOWN: [Column; 4] = [Column::Rho, Column::V, Column::X, Column::Dx];
        let count = arrays.first().map_or(0, |array| array.1.len());
        let mut columns = Columns::default();
        (columns.in_memory, columns.lines) = (true, (0..count as u32).collect());
        for &(name, values) in arrays {
            let column = KNOWN.into_iter().find(|column| column.answers_to(name));
            let column = column
                .ok_or_else(|| bad_input!("{}", yaml::unknown("array", name, &KNOWN.map(Column::name))))?;
            if columns.get(column).is_some() {
                return Err(bad_input!("there are two arrays of {}; keep one", column.name()));
            }
            if values.len() != count {
                return Err(bad_input!(
                    "`{name}` has {} values, but `{}` has {count}",
                    values.len(),
                    arrays[0].0
                ));
            }
            // A density that is not finite is a verdict: the run blew up.
            if let (Column::X | Column::Dx, Some(row)) =
                (column, values.iter().position(|value| !value.is_finite()))
            {
                return Err(columns.fault(row, format!("{name} is {}; it must be finite", values[row])));
            }
            columns.values.push((column, values.to_vec()));
            columns.headings.push(name.to_owned());
        }
        if columns.get(Column::Rho).is_none_or(<[f64]>::is_empty) {
            return Err(bad_input!("there is no array `rho` with values in it"));
        }
        Ok(Self { label: format!("{count} values"), content: Content::Table(columns), roads: None })
    }

    /// For a network: the id of the road that each value is on.
    pub fn on_roads(self, ids: &[&str]) -> Result<Self> {
        let roads: Vec<String> = ids.iter().map(|id| id.to_string()).collect();
        if let Content::Table(columns) | Content::Frame(columns, _) = &self.content {
            name_roads(&mut columns.clone(), &roads)?;
        }
        Ok(Self { roads: Some(roads), ..self })
    }

    pub(super) fn rows(&self, case: &Case) -> Result<Rows<'_>> {
        let (mut columns, time, origin) = match &self.content {
            Content::Table(columns) => (
                Cow::Borrowed(columns),
                None,
                if columns.in_memory { "arrays" } else { "a table" }.to_owned(),
            ),
            Content::Frame(columns, time) => (Cow::Borrowed(columns), *time, "a Clawpack frame".to_owned()),
            Content::Arrays(sheet) => {
                let distance = |densities: &[f64]| distance_from_start(case, densities);
                let (columns, cut) = sheet.columns(&WANTED, Cut::End(case.problem.end_time, &distance))?;
                (
                    Cow::Owned(columns),
                    None,
                    cut.map_or(sheet.kind.to_owned(), |cut| format!("{}, as {cut}", sheet.kind)),
                )
            }
        };
        self.roads.iter().try_for_each(|roads| name_roads(columns.to_mut(), roads))?;
        Ok(Rows { columns, time, is_frame: matches!(self.content, Content::Frame(..)), origin })
    }

    pub(super) fn warning(&self) -> Option<String> {
        if let Content::Table(columns) = &self.content { columns.units_warning(&self.label) } else { None }
    }
}

fn name_roads(columns: &mut Columns, ids: &[String]) -> Result<()> {
    if ids.len() != columns.lines.len() {
        return Err(bad_input!("there are {} road ids for {} values", ids.len(), columns.lines.len()));
    }
    columns.roads = ids.to_vec();
    columns.roads.sort();
    columns.roads.dedup();
    let places = ids.iter().map(|id| columns.roads.partition_point(|road| road < id) as f64).collect();
    match columns.values.iter_mut().find(|(column, _)| *column == Column::Road) {
        Some((_, old)) => *old = places,
        None => {
            columns.headings.insert(columns.values.len().min(columns.headings.len()), "road".to_owned());
            columns.values.push((Column::Road, places));
        }
    }
    Ok(())
}
