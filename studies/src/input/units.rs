//! Telling a row of units from a row of missing values.

use super::number;

/// A row of units names one of these at least. `NA`, `#N/A`, `-` and the like name none.
const UNITS: &str = "s sec secs second seconds min mins minute minutes h hr hrs hour hours \
    m km meter meters metre metres kilometer kilometers kilometre kilometres mi mile miles ft feet \
    mph kph kmh kmph mps veh vehicle vehicles car cars pcu vpm vpk dimensionless";

fn is_unit(field: &str) -> bool {
    let known = |word: &str| UNITS.split_whitespace().any(|unit| unit.eq_ignore_ascii_case(word));
    let bracketed = field == "(-)" || (field.starts_with('[') && field.ends_with(']'));
    // A lone capital M is how weather and detector records write "missing".
    bracketed || (field != "M" && field.split(|c: char| !c.is_ascii_alphabetic()).any(known))
}

/// Whether these fields give units. One without a dimension may be written `1`, `-` or not at all.
pub fn are_units(fields: &[&str]) -> bool {
    let fields = || fields.iter().map(|field| field.trim().trim_matches('"'));
    // With its digit, `5 m` is a value.
    let is_value = |field: &str| {
        let counted = field.starts_with(|c: char| c.is_ascii_digit()) && !field.starts_with("1/");
        field != "1"
            && (counted || number::parse(field.trim_matches(['[', ']'])).is_some_and(|value| value != 1.0))
    };
    fields().any(is_unit) && !fields().any(is_value)
}
