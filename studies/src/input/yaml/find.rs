//! Where in the text a key is written.

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// The place of the key, or of the nearest enclosing key that is written.
pub fn locate(text: &str, keys: &[&str]) -> Option<serde_yaml::Location> {
    (1..=keys.len()).rev().find_map(|depth| {
        let search = Finder(&keys[..depth]).deserialize(serde_yaml::Deserializer::from_str(text));
        search.err().filter(|error| error.to_string().contains(FOUND)).and_then(|error| error.location())
    })
}

const FOUND: &str = "the key that was searched for";

/// Walks to a key and fails there, since the parser gives positions only in its errors.
struct Finder<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Finder<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Finder<'_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(if self.0.is_empty() { FOUND } else { "a list or a map" })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let (key, rest) = self.0.split_first().ok_or_else(|| de::Error::custom(FOUND))?;
        for _ in 0..key.parse().unwrap_or(0) {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(Finder(rest)).map(|_| ())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (key, rest) = self.0.split_first().ok_or_else(|| de::Error::custom(FOUND))?;
        while let Some(matches) = entries.next_key_seed(Key { key, last: rest.is_empty() })? {
            if matches {
                return entries.next_value_seed(Finder(rest));
            }
            entries.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

/// Tells whether a map's key is the wanted one, and fails on it if the search ends there.
struct Key<'a> {
    key: &'a str,
    last: bool,
}

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        if key == self.key && self.last { Err(E::custom(FOUND)) } else { Ok(key == self.key) }
    }
}
