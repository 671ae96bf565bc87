//! Refusing YAML that is too deep, or that its aliases would blow up, before it is built.

use std::cell::Cell;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::error::{Result, bad_input};
use crate::limits::{YAML_DEPTH, YAML_ITEMS, YAML_VALUES};

fn too_many() -> String {
    format!("with its aliases expanded it has too many values; the limit is {YAML_VALUES}")
}

fn too_deep() -> String {
    format!("it is nested too deeply; the limit is {YAML_DEPTH} levels")
}

/// A look at the raw text. The parser holds all its events at once, and is quadratic in open brackets.
pub fn scan(text: &str) -> Result<()> {
    // The commas inside each open bracket, and the lines in a row that begin with a dash.
    let (mut marks, mut commas, mut listed) = (0, Vec::new(), 0);
    for (line, row) in (1..).zip(text.lines()).filter(|(_, row)| !row.trim_start().starts_with('#')) {
        let dashes = row.split_ascii_whitespace().take_while(|word| ["-", "?"].contains(word)).count();
        (marks, listed) = (marks + dashes, if dashes > 0 { listed + 1 } else { 0 });
        for byte in row.bytes() {
            marks += usize::from(b"[{,:".contains(&byte));
            match (byte, commas.last_mut()) {
                (b'[' | b'{', _) => commas.push(0),
                (b']' | b'}', _) => drop(commas.pop()),
                (b',', Some(count)) => *count += 1,
                _ => {}
            }
            // Brackets in quoted text count here too, hence the margin. The exact limit comes later.
            if commas.len().max(dashes) > 16 * YAML_DEPTH {
                return Err(bad_input!("line {line}: {}", too_deep()));
            }
            if listed > YAML_ITEMS || commas.last() >= Some(&YAML_ITEMS) {
                return Err(bad_input!(
                    "line {line}: this list has too many items; the limit is {YAML_ITEMS}"
                ));
            }
        }
        if marks > YAML_VALUES {
            return Err(bad_input!("line {line}: {}", too_many()));
        }
    }
    Ok(())
}

/// Walks the document, aliases included, and keeps nothing.
pub fn measure(text: &str) -> Result<(), serde_yaml::Error> {
    Counter { values: &Cell::new(0), depth: 0 }.deserialize(serde_yaml::Deserializer::from_str(text))
}

#[derive(Clone, Copy)]
struct Counter<'a> {
    values: &'a Cell<usize>,
    depth: usize,
}

impl Counter<'_> {
    fn count<E: de::Error>(self, values: usize) -> Result<(), E> {
        self.values.set(self.values.get() + values);
        if self.values.get() > YAML_VALUES { Err(E::custom(too_many())) } else { Ok(()) }
    }

    fn inner<E: de::Error>(self) -> Result<Self, E> {
        self.count(1)?;
        if self.depth == YAML_DEPTH {
            Err(E::custom(too_deep()))
        } else {
            Ok(Self { depth: self.depth + 1, ..self })
        }
    }
}

impl<'de> DeserializeSeed<'de> for Counter<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! count_scalars {
    ($($method:ident($($type:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, _: $type)?) -> Result<(), E> {
            self.count(1)
        }
    )*};
}

impl<'de> Visitor<'de> for Counter<'_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a value without a tag")
    }

    count_scalars!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64),
        visit_unit(),
        visit_none()
    );

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.count(1 + text.len() / 64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let inner = self.inner()?;
        while items.next_element_seed(inner)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let inner = self.inner()?;
        while entries.next_entry_seed(inner, inner)?.is_some() {}
        Ok(())
    }
}
