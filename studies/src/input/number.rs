//! Numbers as spreadsheets and Fortran write them.

/// Parses a field, which may have a decimal comma, a `D` exponent, or the bare exponent of `1.0-100`.
pub fn parse(field: &str) -> Option<f64> {
    field.parse().ok().or_else(|| blown_up(field)).or_else(|| {
        let mut text = field.replace(['D', 'd'], "e").replace(',', ".").replace('−', "-");
        // Fortran drops the letter from an exponent of three digits.
        if let Some(sign) = text.rfind(['+', '-'])
            && text.len() - sign == 4
            && text[..sign].contains('.')
            && text[..sign].ends_with(|c: char| c.is_ascii_digit())
        {
            text.insert(sign, 'e');
        }
        text.parse().ok()
    })
}

/// NaN and infinity as C's libraries write them, and the stars with which Fortran fills a field that is too narrow.
fn blown_up(field: &str) -> Option<f64> {
    let word = field.trim_start_matches(['+', '-']).to_lowercase();
    let is_nan = ["nan(", "nanq", "nans", "1.#qnan", "1.#snan", "1.#ind", "**"]
        .iter()
        .any(|start| word.starts_with(start));
    if word.starts_with("1.#inf") { Some(f64::INFINITY) } else { is_nan.then_some(f64::NAN) }
}

/// The fields of a row with spaces between them. Fortran's stars fill their fields, and so may run together.
pub fn words(row: &str, width: usize) -> Vec<&str> {
    let Some(stars) = row.find("**").filter(|_| row.split_whitespace().count() < width) else {
        return row.split_whitespace().take(width.saturating_add(1)).collect();
    };
    row[..stars].split_whitespace().chain(std::iter::repeat("**")).take(width).collect()
}

/// Whether a field such as `1,234` could be a whole number with a thousands separator.
pub fn could_be_thousands(field: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    field.trim_start_matches('-').split_once(',').is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && !head.starts_with('0')
            && tail.len() == 3
            && digits(head)
            && digits(tail)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings() {
        let good = ["1.0D-03", "0,001", "1,0e-3", "+.001", "0.1d-2"];
        assert_eq!(good.map(parse), [Some(1e-3); 5]);
        assert!(["-nan(ind)", "*****", "-1.#IND00", "NaNQ"].iter().all(|word| parse(word).unwrap().is_nan()));
        assert_eq!(words(" 0.5************", 3), ["0.5", "**", "**"]);
        assert_eq!(parse("0.5-100"), Some(0.5e-100));
        assert_eq!(["1,234.5", "1.5-2", "2024-001", "12%", ""].map(parse), [None; 5]);
    }
}
