//! MATLAB's files of versions 5 to 7. They are a row of *elements*, each a type, a size and its bytes.

use std::io::Read;

use super::numbers::Type;
use super::{Array, Listing, damaged};
use crate::error::{Result, bad_input};
use crate::limits::TABLE_BYTES;

const HEADER: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const STRUCT: u8 = 2;
/// The levels of structs whose fields are listed.
const DEPTH: usize = 4;
/// The longest list of flags, lengths or names.
const LABEL_BYTES: u64 = 1 << 20;

pub fn is_one(bytes: &[u8]) -> bool {
    matches!(bytes.get(HEADER - 4..HEADER), Some(b"\0\x01IM" | b"\x01\0MI"))
        || bytes.starts_with(b"MATLAB 5.0")
}

struct Reader<'a, 'b> {
    big_endian: bool,
    listing: &'a mut Listing<'b>,
    /// The bytes of structs that have been unpacked to see their fields.
    unpacked: u64,
}

/// An element's type and size. One of up to four bytes holds them itself.
struct Tag {
    kind: u32,
    size: u64,
    inline: Option<[u8; 4]>,
}

pub fn read(bytes: &[u8], listing: &mut Listing) -> Result<()> {
    let mut rest = bytes.get(HEADER..).ok_or_else(|| damaged("its header is not whole"))?;
    let mut reader = Reader { big_endian: bytes[HEADER - 2] == b'M', listing, unpacked: 0 };
    while !rest.is_empty() {
        let Tag { kind, size, .. } = reader.tag(&mut rest)?;
        let mut body;
        (body, rest) =
            rest.split_at_checked(size as usize).ok_or_else(|| damaged("a variable runs past its end"))?;
        match kind {
            MATRIX => reader.variable(&mut body, size, None)?,
            COMPRESSED => {
                let (mut inner, loaded) = (flate2::bufread::ZlibDecoder::new(body), reader.listing.loaded);
                let size = reader.tag(&mut inner)?.size;
                let mut inner = inner.take(size + 1);
                reader.variable(&mut (&mut inner).take(size), size, None)?;
                if reader.listing.loaded > loaded && inner.limit() <= 16 {
                    // The checksum is tested at the end.
                    inner.read_to_end(&mut Vec::new()).map_err(damaged)?;
                }
            }
            _ => return Err(damaged("it holds something that is no variable")),
        }
    }
    Ok(())
}

impl Reader<'_, '_> {
    fn whole(&self, bytes: &[u8]) -> u32 {
        Type { kind: b'u', size: 4, big_endian: self.big_endian }.value(bytes) as u32
    }

    fn tag(&self, source: &mut dyn Read) -> Result<Tag> {
        let mut words = [[0; 4]; 2];
        source.read_exact(words.as_flattened_mut()).map_err(damaged)?;
        Ok(match self.whole(&words[0]) {
            kind @ ..0x1_0000 => Tag { kind, size: self.whole(&words[1]).into(), inline: None },
            both => Tag { kind: both & 0xFFFF, size: u64::from(both >> 16).min(4), inline: Some(words[1]) },
        })
    }

    /// The bytes of a short element.
    fn label(&self, source: &mut dyn Read) -> Result<Vec<u8>> {
        let Tag { size, inline, .. } = self.tag(source)?;
        if size > LABEL_BYTES {
            return Err(damaged("a name or a shape is far too long"));
        }
        let mut bytes = inline.map_or_else(|| vec![0; size.next_multiple_of(8) as usize], Vec::from);
        if inline.is_none() {
            source.read_exact(&mut bytes).map_err(damaged)?;
        }
        bytes.truncate(size as usize);
        Ok(bytes)
    }

    /// One variable of `size` bytes. A struct's field gets its name and depth from outside.
    fn variable(&mut self, source: &mut dyn Read, size: u64, field: Option<(String, usize)>) -> Result<()> {
        if size == 0 {
            return Ok(());
        }
        let flags = self.label(source)?;
        let [class, options, ..] =
            self.whole(flags.get(..4).ok_or_else(|| damaged("a variable has no class"))?).to_le_bytes();
        // An object has its name where the others have their shape.
        let shape = if class == 17 { Vec::new() } else { self.label(source)? };
        let own = String::from_utf8_lossy(&self.label(source)?).into_owned();
        let (name, depth) = field.unwrap_or((own, 0));
        if name.is_empty() {
            return Ok(());
        }
        let mut array = Array::new(&name, shape.chunks_exact(4).map(|length| self.whole(length) as usize));
        if class == STRUCT && array.shape.is_empty() && depth < DEPTH {
            self.unpacked += if depth == 0 { size } else { 0 };
            if self.unpacked <= TABLE_BYTES {
                return self.fields(source, &name, depth);
            }
        }
        array.by_columns = true;
        array.stranger = match class {
            6..=15 if options & 8 == 0 => None,
            6..=15 => Some("complex numbers"),
            1 => Some("a cell array"),
            STRUCT if array.shape.is_empty() => Some("a struct that is too large or deep to read"),
            STRUCT => Some("an array of structs"),
            4 => Some("text"),
            5 => Some("a sparse matrix"),
            _ => Some("an object"),
        };
        let (big_endian, tag) =
            (self.big_endian, array.stranger.is_none().then(|| self.tag(source)).transpose()?);
        self.listing.add(array, |array| {
            let Some(Tag { kind, size, inline }) = tag else { return Ok(()) };
            // MATLAB stores whole numbers in the smallest type that holds them.
            let (kind, bytes) = match kind {
                1..=6 => (b"ui"[kind as usize % 2], 1 << ((kind - 1) / 2)),
                7 => (b'f', 4),
                9 => (b'f', 8),
                12 | 13 => (b"iu"[kind as usize % 2], 8),
                _ => return Err(damaged(format_args!("{} holds no numbers", array.describe()))),
            };
            if size != (bytes * array.len()) as u64 {
                return Err(bad_input!("it is damaged: {} has {size} bytes", array.describe()));
            }
            let kind = Type { kind, size: bytes, big_endian };
            array.is_single = kind.is_single();
            array.values = match inline {
                Some(inline) => kind.read(&mut &inline[..], array.len())?,
                None => kind.read(source, array.len())?,
            };
            Ok(())
        })
    }

    fn fields(&mut self, source: &mut dyn Read, name: &str, depth: usize) -> Result<()> {
        let length = self.label(source)?.get(..4).map_or(0, |length| self.whole(length) as usize);
        for field in self.label(source)?.chunks(length.max(1)) {
            let field = String::from_utf8_lossy(field.split(|&byte| byte == 0).next().unwrap_or_default());
            let size = self.tag(source)?.size;
            let mut own = source.take(size);
            self.variable(&mut own, size, Some((format!("{name}.{field}"), depth + 1)))?;
            std::io::copy(&mut own, &mut std::io::sink()).map_err(damaged)?;
        }
        Ok(())
    }
}
