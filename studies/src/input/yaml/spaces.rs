//! No-break spaces, which come with text pasted from a web page or a PDF.
//!
//! Between tokens they should be spaces, and inside a name or a path they should stay. Only the parser knows
//! which is which, so each is replaced by a run of blanks that nobody types. The parser drops those between
//! tokens, and the ones that it keeps are turned back.

/// Each kind, and its stand-in.
const NO_BREAK: [(char, &str); 3] = [('\u{a0}', "\t \t"), ('\u{202f}', "\t  \t"), ('\u{2007}', "\t   \t")];

fn stand_in(c: char) -> Option<&'static str> {
    NO_BREAK.iter().find(|kind| kind.0 == c).map(|kind| kind.1)
}

pub fn is_no_break(c: char) -> bool {
    stand_in(c).is_some()
}

/// The text for the parser, if it has any no-break space.
pub fn hide(text: &str) -> Option<String> {
    if !text.contains(is_no_break) {
        return None;
    }
    let (mut hidden, mut indenting) = (String::with_capacity(text.len()), true);
    for c in text.chars() {
        match stand_in(c) {
            // Indentation, of which the dashes of lists are part, is counted and can have no tab.
            Some(blanks) => hidden.push_str(if indenting { " " } else { blanks }),
            None => {
                indenting = c == '\n' || (indenting && [' ', '-'].contains(&c));
                hidden.push(c);
            }
        }
    }
    Some(hidden)
}

/// A scalar as it was before [`hide`].
pub fn restore(mut scalar: &str) -> String {
    let mut restored = String::with_capacity(scalar.len());
    while let Some(tab) = scalar.find('\t') {
        let kind = NO_BREAK.into_iter().find(|kind| scalar[tab..].starts_with(kind.1));
        let (c, blanks) = kind.unwrap_or(('\t', "\t"));
        restored.push_str(&scalar[..tab]);
        restored.push(c);
        scalar = &scalar[tab + blanks.len()..];
    }
    restored + scalar
}
