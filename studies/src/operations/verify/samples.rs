//! Another program's numbers, from a file or from memory, before they are laid on a case's roads.

use std::path::Path;

use crate::error::{Result, bad_input};
use crate::input::column::{Column, Gaps, Wanted};
use crate::input::columns::Columns;
use crate::input::{clawpack, decode, yaml};
use crate::limits::TABLE_BYTES;

/// A solution on one mesh, for [`verify`](crate::verify).
#[derive(Clone, Debug)]
pub struct Samples {
    pub(super) label: String,
    pub(super) columns: Columns,
    /// A time that is given apart from the columns.
    pub(super) time: Option<f64>,
}

impl Samples {
    /// Reads a table or a Clawpack frame, as `arz verify` does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (path, optional) = (path.as_ref(), [Column::V, Column::Dx, Column::Road, Column::Time]);
        let (text, label) = (decode::read(path, TABLE_BYTES)?, path.display().to_string());
        let wanted =
            Wanted { required: &[Column::X, Column::Rho], optional: &optional, gaps: Gaps::NonFinite };
        let (columns, time) = match clawpack::is_frame(&text) {
            true => (clawpack::parse(&text), clawpack::time_of(path)?),
            false => (Columns::parse(&text, &wanted), None),
        };
        Ok(Self { columns: columns.map_err(|error| error.within(&label))?, label, time })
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
        }
        if columns.get(Column::Rho).is_none_or(<[f64]>::is_empty) {
            return Err(bad_input!("there is no array `rho` with values in it"));
        }
        Ok(Self { label: format!("{count} values"), columns, time: None })
    }

    /// For a network: the id of the road that each value is on.
    pub fn on_roads(mut self, ids: &[&str]) -> Result<Self> {
        let columns = &mut self.columns;
        if ids.len() != columns.lines.len() {
            return Err(bad_input!("there are {} road ids for {} values", ids.len(), columns.lines.len()));
        }
        columns.roads = ids.iter().map(|id| id.to_string()).collect();
        columns.roads.sort();
        columns.roads.dedup();
        let place = |id: &&str| columns.roads.partition_point(|road| road.as_str() < *id) as f64;
        let places = ids.iter().map(place).collect();
        columns.values.retain(|(column, _)| *column != Column::Road);
        columns.values.push((Column::Road, places));
        Ok(self)
    }

    pub(super) fn warning(&self) -> Option<String> {
        self.columns.units_warning(&self.label)
    }
}
