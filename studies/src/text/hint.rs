//! Guessing the word that was meant.

use super::excerpt;

/// In a shorter word, one letter more, less or changed often makes another word: `sign` and `sin`.
const SLIP_LETTERS: usize = 5;
/// No valid word is longer, and comparing takes time with the square of the length.
const LONGEST_WORD: usize = 200;

/// How far `word` is from being `meant`, if a slip of the fingers explains the difference.
fn slip(word: &str, meant: &str) -> Option<u8> {
    let [word, meant] = [word, meant].map(|text| excerpt(text, LONGEST_WORD).to_lowercase());
    let [a, b] = [&word, &meant].map(|text| text.replace(['-', '_', ' ', '\u{a0}'], ""));
    if a == b {
        return Some(0);
    }
    // Digits and lone letters tell like things apart: `ramp2` from `ramp1`, and `v_max` from `w_max`.
    let marks = |text: &str| {
        let lone = text.split(|c: char| !c.is_alphabetic()).filter(|part| part.chars().count() == 1);
        lone.chain(text.matches(char::is_numeric)).collect::<String>()
    };
    if marks(&word) != marks(&meant) || strsim::osa_distance(&a, &b) > 1 {
        return None;
    }
    let [mut a, mut b] = [a, b].map(|text| text.chars().collect::<Vec<_>>());
    let one_letter = a.len().min(b.len()) >= SLIP_LETTERS && a[0] == b[0];
    let plural = a.strip_suffix(&['s']) == Some(&b[..]) || b.strip_suffix(&['s']) == Some(&a[..]);
    let swapped = a.len() == b.len() && a.iter().zip(&b).filter(|(a, b)| a != b).count() == 2;
    a.dedup();
    b.dedup();
    if a == b || plural || swapped { Some(1) } else { one_letter.then_some(2) }
}

/// The one candidate of which `word` is a misspelling. A word that is merely similar gets no hint, since
/// following it would change the problem.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut near: Vec<_> =
        candidates.into_iter().filter_map(|meant| Some((slip(word, meant)?, meant))).collect();
    near.sort_unstable();
    near.dedup();
    let &(best, meant) = near.first()?;
    near.get(1).is_none_or(|second| second.0 > best).then_some(meant)
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORDS: &str =
        "left right file cells gamma v v_ref w_max end_time sin sinh cos min max ramp1 ramp_a global";

    #[test]
    fn a_slip_gets_the_word_that_was_meant() {
        let slips = [
            ("lfet", "left"),
            ("cell", "cells"),
            ("gama", "gamma"),
            ("V", "v"),
            ("vref", "v_ref"),
            ("endTime", "end_time"),
            ("sinn", "sin"),
            ("globel", "global"),
            ("rmap1", "ramp1"),
        ];
        for (word, meant) in slips {
            assert_eq!(nearest(word, WORDS.split(' ')), Some(meant), "{word}");
        }
    }

    #[test]
    fn another_word_gets_no_hint() {
        for word in "lanes flow light u v_max start_time sign cot mix ramp2 ramp12 ramp_b ".split(' ') {
            assert_eq!(nearest(word, WORDS.split(' ')), None, "{word}");
        }
        assert_eq!(nearest("lanec", ["lanea", "laneb"]), None);
    }
}
