//! Rows of numbers without a header.

use super::Array;
use crate::error::{Result, bad_input};
use crate::input::header::{is_blank, is_comment};
use crate::input::number;
use crate::limits::ARRAY_VALUES;
use crate::text::excerpt;

fn rows(text: &str) -> impl Iterator<Item = (u32, &str)> {
    (1..).zip(text.lines()).filter(|(_, row)| !is_comment(row) && (!is_blank(row) || row.trim() == "\"\""))
}

/// A comma separates numbers, unless semicolons do, or it is the decimal mark of numbers that stand apart.
fn separator(row: &str) -> Option<char> {
    let is_decimal =
        |word: &str| word.matches(',').count() <= 1 && number::parse(word).is_some() && !word.ends_with(',');
    let has_decimal_commas =
        row.split_whitespace().nth(1).is_some() && row.split_whitespace().all(is_decimal);
    [';', '|', ','].into_iter().find(|&mark| row.contains(mark) && !(mark == ',' && has_decimal_commas))
}

fn fields(row: &str, separator: Option<char>, width: usize) -> Box<dyn Iterator<Item = &str> + '_> {
    match separator {
        Some(mark) => Box::new(row.split(mark).map(str::trim)),
        None if width > 0 && row.contains("**") => Box::new(number::words(row, width).into_iter()),
        None => Box::new(row.split_whitespace()),
    }
}

fn value(field: &str) -> Option<f64> {
    let field = field.trim_matches('"');
    if field.is_empty() { Some(f64::NAN) } else { number::parse(field) }
}

fn is_numbers(row: &str) -> bool {
    fields(row, separator(row), 0).all(|field| value(field).is_some())
}

pub fn starts_with_numbers(text: &str) -> bool {
    rows(text).next().is_some_and(|(_, row)| is_numbers(row))
}

/// Any lines of words above the numbers are passed over.
pub fn parse(text: &str) -> Result<Array> {
    let mut rows = rows(text).skip_while(|(_, row)| !is_numbers(row)).peekable();
    let &(first, row) = rows.peek().ok_or_else(|| bad_input!("line 1: there is no row of numbers"))?;
    let mark = separator(row);
    // A program may end each row with a separator.
    let closes = mark.filter(|&mark| {
        text.lines()
            .all(|row| is_comment(row) || !is_numbers(row) || is_blank(row) || row.trim_end().ends_with(mark))
    });
    let trim = |row: &'_ str| {
        row.trim_end().len() - usize::from(closes.is_some_and(|mark| row.trim_end().ends_with(mark)))
    };
    let (width, mut values, mut lines) = (fields(&row[..trim(row)], mark, 0).count(), Vec::new(), Vec::new());
    for (line, row) in rows {
        for field in fields(&row[..trim(row)], mark, width) {
            if values.len() == ARRAY_VALUES {
                return Err(bad_input!("line {line}: it is too large; the limit is {ARRAY_VALUES} numbers"));
            }
            values.push(
                value(field)
                    .ok_or_else(|| bad_input!("line {line}: `{}` is not a number", excerpt(field, 30)))?,
            );
        }
        lines.push(line);
        if values.len() != width * lines.len() {
            let count = values.len() - width * (lines.len() - 1);
            return Err(bad_input!("line {line}: it has {count} numbers, but line {first} has {width}"));
        }
    }
    let array = Array::new("", [lines.len(), width]);
    Ok(Array { values, lines, ..array })
}
