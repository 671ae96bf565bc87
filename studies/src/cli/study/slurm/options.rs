//! The user's options for sbatch, read as sbatch reads them: a long one may be cut short, and short ones may
//! be bundled, as in `-Ha0-1`.

use crate::error::{Result, bad_input};

/// The short options that take no value, and so may have another after them.
const SWITCHES: [char; 6] = ['H', 'O', 'Q', 's', 'v', 'W'];

/// Whether `word` stands for this long option. Its first letter alone would stand for several.
fn abbreviates(word: &str, option: &str) -> bool {
    let name = word.strip_prefix("--").and_then(|rest| rest.split('=').next());
    name.is_some_and(|name| name.len() > 1 && option.starts_with(name))
}

/// Refuses `--array`, and leaves out `--quiet`, with which sbatch would not print the job's id.
pub fn passed_on(words: &[String]) -> Result<Vec<String>> {
    let mut kept = Vec::new();
    for word in words.iter().filter(|word| !abbreviates(word, "quiet")) {
        let bundle = word.strip_prefix('-').unwrap_or_default();
        let rest = bundle.trim_start_matches(SWITCHES);
        if abbreviates(word, "array") || rest.starts_with('a') {
            return Err(bad_input!(
                "the sbatch option {word} would drop runs; use --max-array-size, or --max-running for a throttle"
            ));
        }
        let switches = &bundle[..bundle.len() - rest.len()];
        let loud = word.replacen('Q', "", switches.matches('Q').count());
        kept.extend((loud != "-").then_some(loud));
    }
    Ok(kept)
}
