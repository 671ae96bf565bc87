//! Finding a table's header and its separator.

use crate::error::{Result, bad_input};
use crate::input::column::{Column, Wanted};
use crate::input::layout::Layout;
use crate::input::units::are_units;
use crate::text::excerpt;

/// Lines of title that may stand above the header, and the longest that a header can be.
const TITLE_LINES: usize = 1000;
const HEADER_BYTES: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Byte(u8),
    Spaces,
}

impl Separator {
    pub const ALL: [Self; 5] =
        [Self::Byte(b';'), Self::Byte(b'\t'), Self::Byte(b','), Self::Byte(b'|'), Self::Spaces];

    pub fn reader(byte: u8, text: &str) -> csv::Reader<&[u8]> {
        csv::ReaderBuilder::new()
            .delimiter(byte)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes())
    }

    pub fn split(self, line: &str) -> Vec<String> {
        match self {
            Self::Spaces => line.split_whitespace().map(str::to_owned).collect(),
            Self::Byte(byte) if !line.contains(char::from(byte)) => vec![line.to_owned()],
            Self::Byte(byte) => {
                let record = Self::reader(byte, line).into_records().next().and_then(Result::ok);
                record.iter().flatten().map(str::to_owned).collect()
            }
        }
    }
}

pub struct Header {
    /// The header's last line, from 1, and the offset of the next one.
    pub line: usize,
    pub end: usize,
    pub separator: Separator,
    /// The fields that a row should have.
    pub width: usize,
    /// The field of each wanted column that is present.
    pub fields: Vec<(Column, usize)>,
    /// Whether a wanted column names a unit.
    pub has_units: bool,
    /// The heading of each of those columns, and then those of the others.
    pub headings: Vec<String>,
}

/// A heading without case, quotes or a unit in brackets.
fn plain(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.trim_matches(|c: char| c.is_whitespace() || "\"'#\u{200b}".contains(c)).to_lowercase()
}

fn headings(line: &str, separator: Separator) -> Vec<String> {
    let mut headings = separator.split(line);
    if separator == Separator::Spaces {
        // A unit that stands apart belongs to the heading before it.
        headings
            .dedup_by(|unit, heading| unit.starts_with(['(', '[']).then(|| heading.push_str(unit)).is_some());
    }
    headings
}

/// A header's line from 1, the offset of the next line, and its text and headings.
pub struct Located<'a> {
    line: usize,
    end: usize,
    raw: &'a str,
    separator: Separator,
    names: Vec<String>,
}

impl Header {
    pub fn find(text: &str, wanted: &Wanted, layout: &Layout) -> Result<Self> {
        Self::from_names(text, Self::locate(text, wanted.required, layout)?, wanted, layout)
    }

    /// The line that names these columns.
    pub fn locate<'a>(text: &'a str, required: &[Column], layout: &Layout) -> Result<Located<'a>> {
        let (mut end, mut best, mut pending) = (0, None, None);
        for (index, line) in text.split_inclusive('\n').enumerate().take(TITLE_LINES) {
            end += line.len();
            if line.len() > HEADER_BYTES || is_blank(line) {
                continue;
            }
            let named = line.trim_end_matches('\n').trim_start_matches(' ').trim_start_matches(['#', '%']);
            // As in `# columns: x rho v`.
            let is_label = |label: &str| {
                label.trim().chars().all(char::is_alphabetic) && line.trim_start().starts_with('#')
            };
            let named =
                named.split_once(": ").filter(|(label, _)| is_label(label)).map_or(named, |(_, names)| names);
            let found = Separator::ALL.into_iter().find_map(|separator| {
                let names = headings(named, separator);
                let plain: Vec<String> = names.iter().map(|name| plain(name)).collect();
                let has = |column: &&Column| !layout.find(**column, &plain).is_empty();
                let missing: Vec<Column> = required.iter().filter(|column| !has(column)).copied().collect();
                if missing.len() < best.as_ref().map_or(required.len(), |(_, _, m): &(_, _, Vec<_>)| m.len())
                {
                    best = Some((index + 1, line, missing.clone()));
                }
                missing.is_empty().then_some((separator, names))
            });
            // A title can mention the columns too, so the header is the last such line before the numbers.
            match found {
                Some((separator, names)) => {
                    pending = Some(Located { line: index + 1, end, raw: line, separator, names })
                }
                None if pending.is_some() && !is_comment(line) && has_number(line) => break,
                None => {}
            }
        }
        let list = |columns: &[Column]| {
            columns.iter().map(|c| format!("`{}`", c.name())).collect::<Vec<_>>().join(" and ")
        };
        match (pending, best) {
            (Some(located), _) => Ok(located),
            (None, Some((line, raw, missing))) => Err(bad_input!(
                "line {line}: the header `{}` has no column {}",
                excerpt(raw.trim(), 80),
                list(&missing)
            )),
            (None, None) => Err(bad_input!("line 1: there is no header row that names {}", list(required))),
        }
    }

    fn from_names(
        text: &str,
        Located { line, end, raw, mut separator, names }: Located,
        wanted: &Wanted,
        layout: &Layout,
    ) -> Result<Self> {
        let (mut fields, plain) = (Vec::new(), names.iter().map(|name| plain(name)).collect::<Vec<_>>());
        layout
            .check_names(&plain)
            .map_err(|error| bad_input!("line {line}: {error} in `{}`", excerpt(raw.trim(), 80)))?;
        for &column in wanted.required.iter().chain(wanted.optional) {
            let mut found = layout.find(column, &plain).into_iter();
            fields.extend(found.next().map(|field| (column, field)));
            if let (Some(&(_, first)), Some(second)) = (fields.last(), found.next()) {
                let [a, b] = [first, second].map(|field| excerpt(names[field].trim(), 30));
                return Err(bad_input!(
                    "line {line}: both `{a}` and `{b}` could be {}; keep one, or choose with {}",
                    column.name(),
                    layout.naming(column, &plain[first])
                ));
            }
        }
        let others = (0..names.len())
            .filter(|&field| fields.iter().all(|own| own.1 != field) && !plain[field].is_empty());
        let headings =
            fields.iter().map(|own| own.1).chain(others).map(|field| excerpt(&plain[field], 30)).collect();
        let units = row_of_units(&text[end..], separator, names.len(), &fields);
        let has_units = units.is_some() || fields.iter().any(|&(_, field)| names[field].contains(['(', '[']));
        let (line, end) = units.map_or((line, end), |(lines, bytes)| (line + lines, end + bytes));
        let mut width = names.len();
        let is_row = |row: &&str| !is_blank(row) && !is_comment(row);
        let rows: Vec<&str> = text[end..].lines().filter(is_row).take(2).collect();
        if let Some(first) = rows.first().filter(|row| row.len() <= HEADER_BYTES) {
            let count = |separator: Separator| separator.split(first).len();
            let starts = |indices: [&str; 2]| {
                rows.iter().zip(indices).all(|(row, index)| row.split_whitespace().next() == Some(index))
            };
            let indexed = (raw.starts_with(' ') && starts(["0", "1"])) || starts(["\"1\"", "\"2\""]);
            if separator == Separator::Spaces && count(separator) == width + 1 && indexed {
                // pandas and R print their index with no heading.
                fields.iter_mut().for_each(|(_, field)| *field += 1);
                width += 1;
            } else if count(separator) == 1 || (separator == Separator::Spaces && first.contains(", ")) {
                // numpy writes the header as typed, whatever separates the numbers.
                separator =
                    Separator::ALL.into_iter().find(|&other| count(other) == width).unwrap_or(separator);
            }
        }
        Ok(Self { line, end, separator, width, fields, has_units, headings })
    }
}

/// The lines and bytes to pass over, if the first row under the header gives units.
fn row_of_units(
    body: &str,
    separator: Separator,
    width: usize,
    fields: &[(Column, usize)],
) -> Option<(usize, usize)> {
    let mut bytes = 0;
    let mut rows = body.split_inclusive('\n').inspect(|row| bytes += row.len()).zip(1..);
    let (row, lines) = rows.find(|(row, _)| !is_blank(row) && !row.starts_with("# "))?;
    if row.len() > HEADER_BYTES || is_comment(row) {
        return None;
    }
    let all = separator.split(row.trim_end_matches('\n'));
    // A note or a road may be called `m`, so where the columns line up only those of numbers count.
    let numeric = |field: usize| {
        all.len() != width || fields.iter().any(|&(column, at)| at == field && column != Column::Road)
    };
    let judged: Vec<&str> =
        (0..all.len()).filter(|&field| numeric(field)).map(|field| &*all[field]).collect();
    are_units(&judged).then_some((lines, bytes))
}

pub fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '%'])
}

/// Whether a line is empty, or is a spreadsheet's empty row.
pub fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
}

fn has_number(line: &str) -> bool {
    line.split(|c: char| c.is_whitespace() || ",;|\"".contains(c))
        .any(|word| super::number::parse(word).is_some())
}
