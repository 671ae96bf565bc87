//! YAML documents, and errors that show the line of the key at fault.

mod find;
mod limits;
mod reader;
mod spaces;
mod tree;

use std::fmt::Display;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde_path_to_error::Segment;
use serde_yaml::Value;

use self::reader::Reader;
pub use self::reader::unquoted;
pub use self::spaces::is_no_break;
pub use self::tree::{bare, spelling};
use super::decode;
use crate::error::{Error, Result, bad_input};
use crate::limits::YAML_BYTES;
use crate::text::{excerpt, nearest};

/// A complaint about one key, which [`Document::explain`] turns into a message with its line.
#[derive(Debug)]
pub struct Fault {
    /// From the innermost key outwards.
    keys: Vec<String>,
    message: String,
}

impl Fault {
    pub fn new(message: impl Display) -> Self {
        Self { keys: Vec::new(), message: message.to_string() }
    }

    pub fn at(key: impl Display, message: impl Display) -> Self {
        Self::new(message).under(key)
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    pub fn under(mut self, key: impl Display) -> Self {
        self.keys.push(key.to_string());
        self
    }
}

pub struct Document {
    /// The file's name in messages.
    pub label: String,
    pub text: String,
    /// What the parser read, if that is not the text.
    hidden: Option<String>,
    pub value: Value,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path.display().to_string(), decode::read(path, YAML_BYTES)?)
    }

    pub fn parse(label: String, text: String) -> Result<Self> {
        let hidden = spaces::hide(&text);
        for text in hidden.iter().chain([&text]) {
            limits::scan(text).map_err(|error| error.within(&label))?;
        }
        let read = |text: &str| limits::measure(text).and_then(|()| tree::parse(text));
        let (parsed, hidden) = match hidden.as_deref().map(read) {
            Some(Ok(value)) => (Ok(value), hidden),
            // In `description: Note: this`, only a no-break space after the second colon is valid.
            Some(Err(error)) => (read(&text).map_err(|_| error), None),
            None => (read(&text), None),
        };
        let mut document = Self { label, text, hidden, value: Value::Null };
        document.value = parsed.map_err(|error| {
            let message =
                error.to_string().replace("repetition limit exceeded", "its aliases expand past the limit");
            document.show(error.location(), &excerpt(&message, 400))
        })?;
        if !document.value.is_mapping() {
            return Err(bad_input!("{}: line 1: expected lines of the form `key: value`", document.label));
        }
        Ok(document)
    }

    /// The message for a fault, with the line of its key, or of the nearest enclosing key that is written.
    pub fn explain(&self, fault: Fault) -> Error {
        let keys: Vec<&str> = fault.keys.iter().rev().map(String::as_str).collect();
        let location = find::locate(self.hidden.as_ref().unwrap_or(&self.text), &keys);
        let path =
            if keys.is_empty() { String::new() } else { format!("{}: ", excerpt(&keys.join("."), 120)) };
        self.show(location, &format!("{path}{}", excerpt(&fault.message, 700)))
    }

    fn show(&self, location: Option<serde_yaml::Location>, message: &str) -> Error {
        let Some(location) = location else { return bad_input!("{}: {message}", self.label) };
        let line = location.line().min(self.text.lines().count()).max(1);
        let skipped =
            if line == location.line() && location.column() > 80 { location.column() - 40 } else { 0 };
        let row = self.text.lines().nth(line - 1).unwrap_or_default();
        let shown = excerpt(&row.chars().skip(skipped).take(101).collect::<String>(), 100);
        let hint = match row {
            _ if row.trim_start_matches(' ').starts_with('\t') => {
                "\n  This line is indented with a tab; YAML needs spaces."
            }
            _ => "",
        };
        bad_input!(
            "{}: line {line}: {message}\n  {line} | {}{shown}{hint}",
            self.label,
            if skipped > 0 { "…" } else { "" }
        )
    }
}

/// Reads a value into its type. A misspelt key or choice gets the nearest valid one.
pub fn typed<T: DeserializeOwned>(value: &Value) -> Result<T, Fault> {
    serde_path_to_error::deserialize(Reader(value)).map_err(|error| {
        let key = |segment: &Segment| match segment {
            Segment::Seq { index } => Some(index.to_string()),
            Segment::Map { key } => Some(key.clone()),
            _ => None,
        };
        let keys = error.path().iter().rev().filter_map(key).collect();
        Fault { keys, message: reword(&error.inner().to_string()) }
    })
}

fn reword(message: &str) -> String {
    for (prefix, kind) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        if let Some((word, rest)) =
            message.strip_prefix(prefix).and_then(|rest| rest.rsplit_once("`, expected "))
        {
            return unknown(kind, word, &rest.split('`').skip(1).step_by(2).collect::<Vec<_>>());
        }
    }
    if message.starts_with("invalid type: string") && message.ends_with("expected f64") {
        return message.replace("f64", "a number; this key takes no formula or constant");
    }
    let plain = [
        ("missing field", "missing key"),
        ("expected f64", "expected a number"),
        ("unit value", "an empty value"),
    ];
    plain.iter().fold(message.to_owned(), |message, (jargon, words)| message.replace(jargon, words))
}

/// More choices than this would bury the message.
const LISTED_CHOICES: usize = 20;

/// Says that `word` is no valid `kind`, and which are.
pub fn unknown(kind: &str, word: &str, valid: &[&str]) -> String {
    let guess = nearest(word, valid.iter().copied());
    let hint = guess.map_or(".".to_owned(), |guess| format!("; did you mean `{guess}`?"));
    let all = if valid.len() <= LISTED_CHOICES {
        format!(" The choices are: {}", valid.join(", "))
    } else {
        format!(" The {} choices begin: {}", valid.len(), valid[..LISTED_CHOICES].join(", "))
    };
    format!("unknown {kind} `{}`{hint}{all}", excerpt(word, 40))
}
