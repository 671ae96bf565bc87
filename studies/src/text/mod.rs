//! Numbers and names as text.

mod hint;

pub use hint::nearest;

/// The shortest text that reads back to the same double.
pub fn exact(value: f64) -> String {
    if value != 0.0 && !(1e-4..1e16).contains(&value.abs()) {
        format!("{value:e}")
    } else {
        value.to_string()
    }
}

/// `digits` significant digits, with an exponent only for very small or large numbers.
pub fn significant(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        _ if value == 0.0 => "0".to_owned(),
        Some(exponent @ -2..=4) => format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize),
        _ => scientific,
    }
}

/// Up to four significant digits, without trailing zeros.
pub fn short(value: f64) -> String {
    let text = significant(value, 4);
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let trimmed =
        if mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa };
    format!("{trimmed}{exponent}")
}

/// Three digits and an exponent, as in the paper's tables.
pub fn scientific(value: f64) -> String {
    if value == 0.0 { "0".to_owned() } else { format!("{value:.2e}") }
}

/// Text from a file, cut short and with control characters made harmless, for a message.
pub fn excerpt(text: &str, length: usize) -> String {
    let mut shown: String = text.chars().take(length).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(length).is_some() {
        shown.push('…');
    }
    shown
}

/// Text that a spreadsheet will not take for a formula: an apostrophe guards a leading `=`, `+`, `-` or `@`.
pub fn csv_text(text: &str) -> String {
    let guarded =
        text.trim_start_matches('\'').starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if guarded { format!("'{text}") } else { text.to_owned() }
}

/// The text that [`csv_text`] guarded.
pub fn from_csv_text(field: &str) -> &str {
    field.strip_prefix('\'').filter(|text| csv_text(text) == field).unwrap_or(field)
}

fn escape(text: &str, replacement: impl Fn(usize, char) -> Option<String>) -> String {
    text.char_indices().map(|(at, c)| replacement(at, c).unwrap_or_else(|| c.to_string())).collect()
}

/// Text that markdown shows as it is, in a table too.
pub fn markdown(text: &str) -> String {
    let in_word = |at: usize| {
        text[..at].ends_with(char::is_alphanumeric) && text[at + 1..].starts_with(char::is_alphanumeric)
    };
    escape(text, |at, c| match c {
        '<' => Some("&lt;".to_owned()),
        '&' => Some("&amp;".to_owned()),
        '_' if in_word(at) => None,
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '$' | '~' => Some(format!("\\{c}")),
        _ => None,
    })
}

pub fn latex(text: &str) -> String {
    escape(text, |_, c| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => Some(format!("\\{c}")),
        '\\' => Some("\\textbackslash{}".to_owned()),
        '^' => Some("\\textasciicircum{}".to_owned()),
        '~' => Some("\\textasciitilde{}".to_owned()),
        '<' | '>' | '|' => Some(format!("${c}$")),
        _ => None,
    })
}

pub fn xml(text: &str) -> String {
    escape(text, |_, c| match c {
        '<' => Some("&lt;".to_owned()),
        '>' => Some("&gt;".to_owned()),
        '&' => Some("&amp;".to_owned()),
        '"' => Some("&quot;".to_owned()),
        '\u{fffe}' | '\u{ffff}' | '\0'..' ' => Some(" ".to_owned()),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers() {
        assert_eq!([0.1 + 0.2, 1e-12, 300.0].map(exact), ["0.30000000000000004", "1e-12", "300"]);
        assert_eq!([0.30004, 1.2346e-5, 1760.0, 0.0].map(short), ["0.3", "1.235e-5", "1760", "0"]);
    }

    #[test]
    fn awkward_names_stay_text() {
        for name in ["=1+1", "'=1", "-a", "-1", "plain", "'quoted"] {
            assert_eq!(from_csv_text(&csv_text(name)), name);
        }
        assert_eq!(csv_text("=1+1"), "'=1+1");
        assert_eq!(markdown("a|<b>_ l1_rho"), "a\\|&lt;b>\\_ l1_rho");
        assert_eq!(latex("a_b&<"), "a\\_b\\&$<$");
    }
}
