//! HDF5 files, of which MATLAB's version 7.3 is one.

use hdf5_pure::{DType, Dataset, File, Group};

use super::{Array, Listing};
use crate::error::{Result, bad_input};
use crate::limits::{ARRAY_VALUES, ARRAYS};

/// The levels of groups whose members are listed. A group may hold itself.
const DEPTH: usize = 4;

fn unreadable(detail: impl std::fmt::Display) -> crate::Error {
    bad_input!(
        "it is damaged, or uses a feature of HDF5 that is not read, such as the compression of HDF5 2.0's newest layout: {detail}"
    )
}

pub fn read(bytes: &[u8], listing: &mut Listing) -> Result<()> {
    let (file, is_matlab) =
        (File::from_bytes(bytes.to_vec()).map_err(unreadable)?, bytes.starts_with(b"MATLAB"));
    let (mut groups, mut seen): (Vec<(Group, String, usize)>, _) = (vec![(file.root(), String::new(), 0)], 0);
    while let Some((group, prefix, depth)) = groups.pop() {
        for name in group.datasets().map_err(unreadable)? {
            add(&group.dataset(&name).map_err(unreadable)?, &format!("{prefix}{name}"), is_matlab, listing)?;
        }
        // MATLAB keeps the insides of cells and objects under names with a `#`.
        for name in group
            .groups()
            .map_err(unreadable)?
            .into_iter()
            .filter(|name| depth < DEPTH && !name.starts_with('#'))
        {
            groups.push((group.group(&name).map_err(unreadable)?, format!("{prefix}{name}."), depth + 1));
            seen += 1;
        }
        if seen > ARRAYS {
            return Err(bad_input!("it has too many groups; the limit is {ARRAYS}"));
        }
    }
    Ok(())
}

fn add(dataset: &Dataset, name: &str, is_matlab: bool, listing: &mut Listing) -> Result<()> {
    let lengths = dataset
        .shape()
        .map_err(unreadable)?
        .into_iter()
        .map(|length| usize::try_from(length).unwrap_or(usize::MAX));
    let (mut array, kind) = (Array::new(name, lengths), dataset.dtype().map_err(unreadable)?);
    // MATLAB stores the transpose.
    if is_matlab {
        array.shape.reverse();
        array.by_columns = true;
    }
    let attributes = dataset.attrs().unwrap_or_default();
    let class = attributes.get("MATLAB_class").and_then(|class| class.as_str()).unwrap_or_default();
    array.stranger = match kind {
        _ if attributes.contains_key("MATLAB_empty") => Some("empty"),
        _ if class == "char" => Some("text"),
        _ if attributes.contains_key("MATLAB_object_decode") => Some("an object"),
        DType::F32 | DType::F64 | DType::I8 | DType::I16 | DType::I32 | DType::I64 => None,
        DType::U8 | DType::U16 | DType::U32 | DType::U64 => None,
        DType::Compound(_) => Some("complex numbers or records"),
        _ => Some("not numbers"),
    };
    listing.add(array, |array| {
        let chunk = dataset.chunk_shape().map_err(unreadable)?.unwrap_or_default();
        if chunk.iter().fold(1u64, |count, &length| count.saturating_mul(length)) > ARRAY_VALUES as u64 {
            return Err(bad_input!(
                "{} is stored in parts beyond the limit of {ARRAY_VALUES} numbers",
                array.describe()
            ));
        }
        (array.values, array.is_single) = (dataset.read_f64().map_err(unreadable)?, kind == DType::F32);
        Ok(())
    })
}
