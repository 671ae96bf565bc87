//! From bytes to text with `\n` line endings.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Result, bad_input};

/// Reads a text file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<String> {
    decode(read_bytes(path, limit)?).map_err(|error| error.within(path.display()))
}

/// Reads a file, and unpacks it if it is gzipped. The limit holds both before and after.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let name = path.display();
    let unreadable = |error: std::io::Error| bad_input!("cannot read {name}: {error}");
    let too_large =
        || bad_input!("{name} is too large; the limit for this kind of file is {} MiB", limit >> 20);
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(too_large());
    }
    // A pipe or a device reports no size.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    if file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit {
        return Err(too_large());
    }
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let (mut packed, mut unpacked) =
        (flate2::bufread::MultiGzDecoder::new(&bytes[..]).take(limit + 1), Vec::new());
    match packed.read_to_end(&mut unpacked) {
        Ok(size) if size as u64 > limit => Err(bad_input!("{} after decompression", too_large())),
        Ok(_) => Ok(unpacked),
        Err(error) => {
            Err(bad_input!("{name}: it starts as a gzipped file but is cut short or damaged: {error}"))
        }
    }
}

/// Decodes UTF-8, UTF-16 or Windows-1252. The text ends with a line break unless it is empty.
pub fn decode(bytes: Vec<u8>) -> Result<String> {
    let mut text = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, mark)) if encoding != UTF_8 || mark > 0 => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| bad_input!("it starts as {} text but is cut short or damaged", encoding.name()))?
            .into_owned(),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        }),
    };
    if text.contains('\0') {
        return Err(bad_input!("it is not a text file; save it as UTF-8, UTF-16 or Windows-1252 text"));
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // A second mark comes from re-saving, and Ctrl-Z ends files from DOS.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(text)
}

/// Our formats are mostly ASCII, so UTF-16 without a mark shows as a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let pairs = bytes[..bytes.len().min(512)].as_chunks::<2>().0;
    let mostly = |zero: usize| {
        2 * pairs.iter().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count() > pairs.len()
    };
    [(UTF_16BE, 0), (UTF_16LE, 1)]
        .into_iter()
        .find(|&(_, zero)| mostly(zero))
        .map(|(encoding, _)| (encoding, 0))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fuzz::{mutated, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn any_bytes_become_clean_lines_or_an_error(bytes in mutated("\u{feff}x,rho\r\n0,é\r")) {
            if let Ok(text) = decode(bytes) {
                prop_assert!(!text.contains(['\r', '\0']) && (text.is_empty() || text.ends_with('\n')));
            }
        }
    }
}
