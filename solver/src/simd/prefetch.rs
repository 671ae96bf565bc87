//! Asking for memory before it is needed.
//!
//! A large network does not fit the cache, and the first kernel to touch a tile would do nothing but wait.
//! So the kernels with much arithmetic fetch the next tile while they work on this one.

use super::Row;

/// Where some rows lie. It is only ever a hint to the processor, and is never read through.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hint(usize);

impl Hint {
    pub fn of(rows: &[Row]) -> Self {
        Self(rows.as_ptr().addr())
    }

    /// Asks for `COUNT` rows from the row `first`.
    #[inline(always)]
    pub fn fetch<const COUNT: usize>(self, first: usize) {
        for row in first..first + COUNT {
            fetch_line(self.0 + row * size_of::<Row>());
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn fetch_line(address: usize) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};

    fearless_simd::kernel!(
        #[inline(always)]
        fn fetch(_token: Sse2, address: usize) {
            _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address));
        }
    );
    if let Some(token) = fearless_simd::Level::baseline().as_sse2() {
        fetch(token, address);
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn fetch_line(_address: usize) {}
