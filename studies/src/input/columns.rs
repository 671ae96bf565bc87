//! Tables of numbers with named columns, as people and programs really write them.

use std::collections::HashMap;

use super::column::{Column, Gaps, Wanted};
use super::header::{Header, Separator};
use super::layout::Layout;
use super::number;
use crate::error::{Error, Result, bad_input};
use crate::text::{excerpt, from_csv_text};

/// The wanted columns of a file, in the file's order of rows.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    /// The road column holds indices into `roads`.
    pub values: Vec<(Column, Vec<f64>)>,
    pub roads: Vec<String>,
    /// Each row's line, from 1.
    pub lines: Vec<u32>,
    /// Whether they are arrays, whose `lines` are indices from 0.
    pub in_memory: bool,
    pub has_units: bool,
    /// Whether the file has columns that were not wanted.
    pub has_more: bool,
    /// The file's name for each of `values`, and then the names of all that was left unread.
    pub headings: Vec<String>,
}

impl Columns {
    /// Whether the text has a header that names all of these.
    pub fn are_in(text: &str, columns: &[Column], layout: &Layout) -> bool {
        Header::locate(text, columns, layout).is_ok()
    }

    pub fn parse(text: &str, wanted: &Wanted, layout: &Layout) -> Result<Self> {
        let header = Header::find(text, wanted, layout)?;
        let values = header.fields.iter().map(|&(column, _)| (column, Vec::new())).collect();
        let columns = Self {
            values,
            has_units: header.has_units,
            has_more: header.fields.len() < header.width,
            headings: header.headings.clone(),
            ..Self::default()
        };
        let mut rows =
            Rows { header: &header, wanted, columns, roads: HashMap::new(), marks: Marks::default() };
        let body = &text[header.end..];
        match header.separator {
            Separator::Spaces => {
                for (line, row) in (header.line + 1..).zip(body.lines()) {
                    let fields = number::words(row, header.width);
                    rows.take(line, fields.len(), |field| fields[field].trim_matches('"'))?;
                }
            }
            Separator::Byte(byte) => {
                let (mut reader, mut record) = (Separator::reader(byte, body), csv::StringRecord::new());
                while reader.read_record(&mut record).map_err(|error| bad_input!("{error}"))? {
                    let line = header.line + reader.position().line() as usize - 1;
                    // An open quotation runs on to the end, and takes the last line break with it.
                    if reader.position().byte() as usize == body.len() && record.as_slice().ends_with('\n') {
                        let opened = line + 1 - record.as_slice().matches('\n').count();
                        return Err(bad_input!("line {opened}: a quotation mark is never closed"));
                    }
                    rows.take(line, record.len(), |field| record[field].trim())?;
                }
            }
        }
        rows.finish()
    }

    pub fn get(&self, column: Column) -> Option<&[f64]> {
        self.values.iter().find(|(present, _)| *present == column).map(|(_, values)| &values[..])
    }

    /// These rows alone, in this order.
    pub fn pick(&self, rows: &[usize]) -> Self {
        let values =
            |(column, all): &(Column, Vec<f64>)| (*column, rows.iter().map(|&row| all[row]).collect());
        Self {
            values: self.values.iter().map(values).collect(),
            roads: self.roads.clone(),
            headings: self.headings.clone(),
            lines: rows.iter().map(|&row| self.lines[row]).collect(),
            ..*self
        }
    }

    /// The warning for a file that names units.
    pub fn units_warning(&self, label: &str) -> Option<String> {
        self.has_units.then(|| {
            format!("{label}: the units in its header are not converted; they must be those of the case")
        })
    }

    /// An error about one row.
    pub fn fault(&self, row: usize, message: impl std::fmt::Display) -> Error {
        bad_input!("{}: {message}", self.place(row))
    }

    pub fn place(&self, row: usize) -> String {
        format!("{} {}", if self.in_memory { "index" } else { "line" }, self.lines[row])
    }
}

/// The first field of each kind that tells what a comma in a number means, with its line.
#[derive(Default)]
struct Marks {
    point: Option<(usize, String)>,
    comma: Option<(usize, String)>,
    /// Whether some comma can only be a decimal one.
    decimal_comma: bool,
}

struct Rows<'a> {
    header: &'a Header,
    wanted: &'a Wanted<'a>,
    columns: Columns,
    roads: HashMap<String, usize>,
    marks: Marks,
}

impl Rows<'_> {
    fn take<'f>(&mut self, line: usize, count: usize, field: impl Fn(usize) -> &'f str) -> Result<()> {
        let width = self.header.width;
        // Where a row has one field, pandas writes a NaN as a pair of quotation marks.
        let is_gap = (width, count) == (1, 1) && self.wanted.gaps == Gaps::NonFinite;
        let Some(last) = (0..count).rfind(|&index| is_gap || !field(index).is_empty()) else { return Ok(()) };
        // A spreadsheet's `#N/A` is a missing value, and a road may be named `#1`.
        let is_marked = |mark: char| {
            let rest = field(0).strip_prefix(mark);
            rest.is_some_and(|rest| {
                count != width
                    || rest.is_empty()
                    || rest.starts_with(' ')
                    || mark == '%' && self.header.fields.iter().all(|own| *own != (Column::Road, 0))
            })
        };
        if is_marked('#') || is_marked('%') {
            return Ok(());
        }
        if last >= width || count < width {
            let hint = match self.header.separator {
                Separator::Byte(b',') if count > width => {
                    "; with decimal commas, separate the columns by semicolons"
                }
                _ if count < width => "; a value is missing",
                _ => "",
            };
            let found = if count < width { "fewer" } else { "more" };
            return Err(bad_input!(
                "line {line}: it has {found} fields than the {width} of the header{hint}"
            ));
        }
        for (slot, &(column, index)) in self.header.fields.iter().enumerate() {
            let text = field(index);
            let value =
                if column == Column::Road { self.road(text) } else { self.number(line, column, text)? };
            self.columns.values[slot].1.push(value);
        }
        self.columns.lines.push(line as u32);
        Ok(())
    }

    fn road(&mut self, field: &str) -> f64 {
        if let Some(&index) = self.roads.get(field) {
            return index as f64;
        }
        self.roads.insert(field.to_owned(), self.columns.roads.len());
        self.columns.roads.push(from_csv_text(field).to_owned());
        (self.columns.roads.len() - 1) as f64
    }

    fn number(&mut self, line: usize, column: Column, field: &str) -> Result<f64> {
        let name = column.name();
        let gaps = if Column::OF_STATES.contains(&column) { self.wanted.gaps } else { Gaps::None };
        let value = match number::parse(field) {
            Some(value) if value.is_finite() || gaps == Gaps::NonFinite => value,
            _ if field.is_empty() && gaps == Gaps::NonFinite => f64::NAN,
            _ if field.is_empty() => return Err(bad_input!("line {line}: the value of {name} is missing")),
            _ => {
                let field = excerpt(field, 30);
                return Err(bad_input!(
                    "line {line}: {name} is `{field}`, which is a missing value or not a number"
                ));
            }
        };
        if self.marks.point.is_none() && field.contains('.') {
            self.marks.point = Some((line, excerpt(field, 30)));
        }
        if !self.marks.decimal_comma && field.contains(',') {
            self.marks.comma.get_or_insert_with(|| (line, excerpt(field, 30)));
            self.marks.decimal_comma = !number::could_be_thousands(field);
        }
        Ok(value)
    }

    fn finish(self) -> Result<Columns> {
        let semicolons = self.header.separator == Separator::Byte(b';');
        match (self.marks.comma, self.marks.point) {
            (Some((line, comma)), Some((other, point))) => Err(bad_input!(
                "line {line}: `{comma}` has a comma but `{point}` on line {other} has a point, which is ambiguous; \
                 use one decimal mark and no thousands separator"
            )),
            (Some((line, comma)), None) if !self.marks.decimal_comma && !semicolons => Err(bad_input!(
                "line {line}: `{comma}` is ambiguous, as its comma may separate thousands; use a decimal point"
            )),
            _ if self.columns.lines.is_empty() => {
                Err(bad_input!("line {}: no rows of numbers follow the header", self.header.line))
            }
            _ => Ok(self.columns),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fuzz::{mutated, seeded};
    use crate::input::decode;

    const WANTED: Wanted = Wanted {
        required: &[Column::X, Column::Rho],
        optional: &[Column::V, Column::Road],
        gaps: Gaps::None,
    };

    #[test]
    fn doubtful_tables_are_refused_with_their_line() {
        let cases = [
            ("x,rho\n0,1\n\n\n1,\n", "line 5: the value of rho is missing"),
            ("x,rho\n0,1\n#N/A,2\n", "line 3: x is `#N/A`"),
            ("x,rho\n#N/A,#N/A\n0,1\n", "line 2: x is `#N/A`"),
            ("x,rho\nNA,NA\n0,1\n", "line 2: x is `NA`"),
            ("x rho\n- -\n0 1\n", "line 2: x is `-`"),
            ("x,rho\nM,M\n0,1\n", "line 2: x is `M`"),
            ("x,rho,road,note\nn/a,n/a,m,km post\n0,1,m,\n", "line 2: x is `n/a`"),
            ("x,rho\n0 m,NA\n0,1\n", "line 2: x is `0 m`"),
            ("x,rho\n\nm,veh/m\n0,1\nm,veh/m\n", "line 5: x is `m`"),
            ("x,rho\n0,nan\n", "line 2: rho is `nan`"),
            ("x rho v\n0 1\n", "line 2: it has fewer fields"),
            ("x,rho\n0,5,0,3\n", "line 2: it has more fields"),
            ("x;rho\n1.000;0,5\n", "line 2: `0,5` has a comma but `1.000`"),
            ("x\trho\n1,000\t2\n", "line 2: `1,000` is ambiguous"),
            ("x,rho,density\n0,1,1\n", "line 1: both `rho` and `density`"),
            ("Title\nx,flow\n0,1\n", "line 2: the header `x,flow` has no column `rho`"),
            ("x,rho,note\n0,1,\"open\n1,2,b\n", "line 2: a quotation mark is never closed"),
            ("0,1\n1,2\n", "no header row"),
            ("x,rho\n", "no rows"),
        ];
        for (text, expected) in cases {
            let message = Columns::parse(text, &WANTED, &Layout::default()).unwrap_err().to_string();
            assert!(message.contains(expected), "{text:?} gave: {message}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn any_input_gives_whole_rows_or_names_a_line(
            bytes in prop_oneof![mutated("Title\n,X,Density,road\n0,0.5,1.0D-3,a\n1,1.5,2,b\n"), mutated("# x rho v\n0 1 2\n1 2,5 3\n")]
        ) {
            match decode::decode(bytes).map(|text| Columns::parse(&text, &WANTED, &Layout::default())) {
                Ok(Ok(columns)) => prop_assert!(columns.values.iter().all(|(_, values)| {
                    values.len() == columns.lines.len() && values.iter().all(|value| value.is_finite())
                }), "a row is incomplete"),
                Ok(Err(error)) => prop_assert!(error.to_string().contains("line ")),
                Err(error) => prop_assert_eq!(error.exit_status(), 2),
            }
        }
    }
}
