//! Seeded arbitrary and mutated input, for the parsers' tests.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(16269),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Random bytes, or the sample with a few stretches replaced by bytes or by tokens that parsers care about.
pub fn mutated(sample: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let tokens = [
        "",
        "\n",
        "\r",
        ",",
        ";",
        "\t",
        " ",
        "\"",
        "#",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "-",
        "^",
        ":",
        "&a ",
        "*a",
        "0",
        "1e999",
        "nan",
        "D-",
        "é",
        "\u{feff}",
        ".",
        "99999999999999999999",
    ];
    let insert = prop_oneof![
        4 => select(tokens.to_vec()).prop_map(|token| token.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 1..3),
    ];
    let edited = prop::collection::vec((any::<Index>(), 0usize..4, insert), 1..5).prop_map(move |edits| {
        let mut bytes = sample.as_bytes().to_vec();
        for (at, length, insert) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + length), insert);
        }
        bytes
    });
    prop_oneof![5 => edited, 1 => prop::collection::vec(any::<u8>(), 0..80)]
}
