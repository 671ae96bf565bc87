//! Files of arrays, as numpy and MATLAB write them, and blocks of numbers without a header.
//!
//! A reader lists every array, and loads only those that are asked for.

mod bare;
mod hdf5;
mod mat;
mod npy;
mod numbers;
mod sheet;

use std::path::Path;

pub use self::sheet::{Cut, Sheet};
use super::column::{Column, Wanted};
use super::columns::Columns;
use super::decode;
use super::layout::Layout;
use crate::error::{Result, bad_input};
use crate::limits::{ARRAY_VALUES, ARRAYS, TABLE_BYTES};
use crate::text::excerpt;

/// One array of a file.
#[derive(Clone, Debug, Default)]
pub struct Array {
    /// Empty if it has none. A field of a MATLAB struct is `struct.field`.
    pub name: String,
    /// Without the axes of length 1.
    pub shape: Vec<usize>,
    /// What it is, unless it holds real numbers.
    pub stranger: Option<&'static str>,
    /// Empty unless it was asked for.
    pub values: Vec<f64>,
    /// Whether the first axis changes fastest.
    pub by_columns: bool,
    pub is_single: bool,
    /// For text, the line of each row.
    pub lines: Vec<u32>,
}

impl Array {
    pub fn new(name: &str, shape: impl IntoIterator<Item = usize>) -> Self {
        Self {
            name: name.to_owned(),
            shape: shape.into_iter().filter(|&length| length != 1).collect(),
            ..Self::default()
        }
    }

    fn len(&self) -> usize {
        self.shape.iter().fold(1, |count, &length| count.saturating_mul(length))
    }

    /// As in "`rho` (241 by 960)".
    fn describe(&self) -> String {
        let shape = self.shape.iter().take(8).map(usize::to_string).collect::<Vec<_>>().join(" by ");
        let what = self.stranger.unwrap_or(if shape.is_empty() { "one number" } else { &shape });
        if self.name.is_empty() {
            format!("one array ({what})")
        } else {
            format!("`{}` ({what})", excerpt(&self.name, 40))
        }
    }
}

/// What a reader fills.
struct Listing<'a> {
    arrays: Vec<Array>,
    wanted: &'a dyn Fn(&str) -> bool,
    loaded: usize,
}

impl Listing<'_> {
    /// Lists an array, and calls `load` for it if it is wanted and fits the limit.
    fn add(&mut self, mut array: Array, load: impl FnOnce(&mut Array) -> Result<()>) -> Result<()> {
        if self.arrays.len() == ARRAYS {
            return Err(bad_input!("it has too many arrays; the limit is {ARRAYS}"));
        }
        if array.stranger.is_none()
            && (array.shape.len() <= 2 || array.name.is_empty())
            && (self.wanted)(&array.name)
        {
            self.loaded = self.loaded.saturating_add(array.len());
            if self.loaded > ARRAY_VALUES {
                return Err(bad_input!(
                    "{} is too large; the limit for a file's arrays is {ARRAY_VALUES} numbers",
                    array.describe()
                ));
            }
            load(&mut array)?;
            if array.stranger.is_none() && array.values.len() != array.len() {
                return Err(damaged(format_args!("{} has {} numbers", array.describe(), array.values.len())));
            }
        }
        self.arrays.push(array);
        Ok(())
    }
}

fn damaged(detail: impl std::fmt::Display) -> crate::Error {
    bad_input!("it is cut short or damaged: {detail}")
}

/// A file of numbers, by its contents and not its name.
pub enum Contents {
    /// A table with a header, or any other text.
    Text(String),
    Arrays(Sheet),
}

impl Contents {
    pub fn read(path: &Path, layout: &Layout) -> Result<Self> {
        let bytes = decode::read_bytes(path, TABLE_BYTES)?;
        layout.check().and_then(|()| Self::of(bytes, layout)).map_err(|error| error.within(path.display()))
    }

    fn of(bytes: Vec<u8>, layout: &Layout) -> Result<Self> {
        type Reader = fn(&[u8], &mut Listing) -> Result<()>;
        let (kind, reader): (_, Reader) = match &bytes[..] {
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => ("a numpy array", npy::read),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => ("a numpy archive", npy::read_archive),
            [0x89, b'H', b'D', b'F', ..] => ("an HDF5 file", hdf5::read),
            _ if bytes.starts_with(b"MATLAB 7.3") => ("a MATLAB 7.3 file", hdf5::read),
            _ if mat::is_one(&bytes) => ("a MATLAB file", mat::read),
            _ => {
                let text = decode::decode(bytes)
                    .map_err(|error| bad_input!("{error}. If it is numpy's or MATLAB's, it is damaged, or older than MATLAB's version 5"))?;
                return Self::of_text(text, layout);
            }
        };
        let list = |wanted: &dyn Fn(&str) -> bool| {
            let mut listing = Listing { arrays: Vec::new(), wanted, loaded: 0 };
            reader(&bytes, &mut listing).map(|()| listing.arrays)
        };
        let is_named = |name: &str| {
            let names = [name, name.rsplit('.').next().unwrap_or(name)];
            name.is_empty() || Column::ALL.into_iter().any(|column| !layout.find(column, &names).is_empty())
        };
        let mut arrays = list(&is_named)?;
        // An only array needs no name.
        if matches!(&arrays[..], [only] if !is_named(&only.name) && layout.names.is_empty()) {
            arrays = list(&|_| true)?;
            arrays[0].name.clear();
        }
        Sheet::new(kind, arrays, layout).map(Self::Arrays)
    }

    fn of_text(text: String, layout: &Layout) -> Result<Self> {
        let has_header = Column::ALL.into_iter().any(|column| Columns::are_in(&text, &[column], layout));
        let has_density = has_header && Columns::are_in(&text, &[Column::Rho], layout);
        // A comment such as `# t = 0.4` is no header.
        if layout.columns.is_empty()
            && (has_density || (has_header && layout.in_case) || !bare::starts_with_numbers(&text))
        {
            return Ok(Self::Text(text));
        }
        Sheet::new("numbers without a header", vec![bare::parse(&text)?], layout).map(Self::Arrays)
    }

    pub fn has(&self, columns: &[Column], layout: &Layout) -> bool {
        match self {
            Self::Text(text) => Columns::are_in(text, columns, layout),
            Self::Arrays(sheet) => columns.iter().all(|&column| sheet.has(column)),
        }
    }

    /// The wanted columns. `cut` says which part of a matrix they are.
    pub fn columns(&self, wanted: &Wanted, layout: &Layout, cut: Cut) -> Result<Columns> {
        match self {
            Self::Text(text) => Columns::parse(text, wanted, layout),
            Self::Arrays(sheet) => sheet.columns(wanted, cut).map(|(columns, _)| columns),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fuzz::seeded;

    proptest! {
        #![proptest_config(seeded())]

        /// The files are those of the end-to-end tests, which a package does not have.
        #[test]
        fn a_damaged_file_is_read_whole_or_refused(which in any::<prop::sample::Index>(), slips in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)) {
            let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/formats")).unwrap();
            let mut files: Vec<_> = folder.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end != "py")).collect();
            files.sort();
            let mut bytes = std::fs::read(which.get(&files)).unwrap();
            for (place, byte) in slips {
                let place = place.index(bytes.len().min(1500));
                bytes[place] = byte;
            }
            let wanted = Wanted { required: &[Column::Rho], optional: &[Column::X, Column::V], gaps: super::super::column::Gaps::NonFinite };
            match Contents::of(bytes, &Layout::default()).and_then(|contents| contents.columns(&wanted, &Layout::default(), Cut::Time(None))) {
                Ok(columns) => prop_assert!(columns.values.iter().all(|(_, values)| values.len() == columns.lines.len())),
                Err(error) => prop_assert_eq!(error.exit_status(), 2),
            }
        }
    }
}
