//! numpy's `.npy`, and `.npz`, which is a zip archive of them.

use std::io::{Cursor, Read};

use super::numbers::Type;
use super::{Array, Listing, damaged};
use crate::error::{Result, bad_input};

/// numpy itself reads no longer header.
const HEADER_BYTES: usize = 10_000;

pub fn read(mut bytes: &[u8], listing: &mut Listing) -> Result<()> {
    read_one("", &mut bytes, listing)
}

pub fn read_archive(bytes: &[u8], listing: &mut Listing) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    for index in 0..archive.len() {
        let mut file = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        let Some(name) = name.strip_suffix(".npy") else {
            return Err(bad_input!(
                "it is a zip archive, but not one of numpy arrays; unpack it, or save a spreadsheet as CSV"
            ));
        };
        let loaded = listing.loaded;
        read_one(name, &mut file, listing)?;
        if listing.loaded > loaded {
            // The checksum is tested at the end.
            file.take(1).read_to_end(&mut Vec::new()).map_err(damaged)?;
        }
    }
    Ok(())
}

/// What follows a key in the header, which is a Python dictionary.
fn entry<'a>(header: &'a str, key: &str) -> Result<&'a str> {
    let after = header
        .rsplit_once(&format!("'{key}':"))
        .ok_or_else(|| damaged(format_args!("its header has no `{key}`")));
    Ok(after?.1.trim_start())
}

fn number_type(description: &str) -> Option<Type> {
    let text = description.strip_prefix('\'')?.split('\'').next()?;
    let (&[order, kind], size) = text.as_bytes().split_first_chunk()?;
    Some(Type { kind, size: str::from_utf8(size).ok()?.parse().ok()?, big_endian: order == b'>' })
        .filter(|own| own.is_known())
}

fn read_one(name: &str, source: &mut dyn Read, listing: &mut Listing) -> Result<()> {
    let mut start = [0; 8];
    source.read_exact(&mut start).map_err(damaged)?;
    let length = Type { kind: b'u', size: if start[6] == 1 { 2 } else { 4 }, big_endian: false }
        .read(source, 1)?[0] as usize;
    if !start.starts_with(b"\x93NUMPY") || length > HEADER_BYTES {
        return Err(damaged("an array does not start as numpy's do"));
    }
    let mut header = vec![0; length];
    source.read_exact(&mut header).map_err(damaged)?;
    let header = String::from_utf8_lossy(&header);
    let lengths = entry(&header, "shape")?.strip_prefix('(').and_then(|rest| Some(rest.split_once(')')?.0));
    let lengths = lengths.ok_or_else(|| damaged("its header has no shape"))?.split(',').map(str::trim);
    let shape: Vec<usize> = lengths
        .filter(|length| !length.is_empty())
        .map(|length| length.trim_end_matches('L').parse().map_err(|_| damaged("its header has no shape")))
        .collect::<Result<_>>()?;
    let (description, mut array) = (entry(&header, "descr")?, Array::new(name, shape));
    let kind = number_type(description);
    array.by_columns = entry(&header, "fortran_order")?.starts_with("True");
    array.stranger = kind.is_none().then_some(match description.as_bytes() {
        [b'[', ..] => "records, which must be saved as one array each",
        [_, _, b'O', ..] => "Python objects, which are never loaded",
        [_, _, b'c', ..] => "complex numbers",
        [_, _, b'f', ..] => "neither single nor double precision",
        _ => "not numbers",
    });
    listing.add(array, |array| {
        let Some(kind) = kind else { return Ok(()) };
        (array.values, array.is_single) = (kind.read(source, array.len())?, kind.is_single());
        Ok(())
    })
}
