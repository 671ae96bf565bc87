//! Binary numbers of any type, as doubles.

use std::io::Read;

use super::damaged;
use crate::error::Result;

/// A type as numpy names it: `f`, `i` or `u`, and its size in bytes.
#[derive(Clone, Copy)]
pub struct Type {
    pub kind: u8,
    pub size: usize,
    pub big_endian: bool,
}

impl Type {
    pub fn is_known(self) -> bool {
        matches!((self.kind, self.size), (b'f', 4 | 8) | (b'i' | b'u', 1 | 2 | 4 | 8))
    }

    pub fn is_single(self) -> bool {
        (self.kind, self.size) == (b'f', 4)
    }

    pub fn value(self, bytes: &[u8]) -> f64 {
        let join = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits =
            if self.big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rev().fold(0, join) };
        let spare = 64 - 8 * self.size as u32;
        match (self.kind, self.size) {
            (b'f', 4) => f64::from(f32::from_bits(bits as u32)),
            (b'f', _) => f64::from_bits(bits),
            (b'i', _) => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        }
    }

    /// Memory is taken as the numbers arrive, since a damaged file may promise any count.
    pub fn read(self, source: &mut dyn Read, count: usize) -> Result<Vec<f64>> {
        let (mut values, mut buffer) = (Vec::new(), vec![0; self.size * count.min(1 << 13)]);
        while values.len() < count {
            let part = &mut buffer[..self.size * (count - values.len()).min(1 << 13)];
            source.read_exact(part).map_err(damaged)?;
            values.extend(part.chunks_exact(self.size).map(|bytes| self.value(bytes)));
        }
        Ok(values)
    }
}
