//! A document's values, with the spelling of each, since `1.10` may be a number or a name.
//!
//! Keys are always text. A number or truth value that would not print as it was typed carries what was typed
//! as its tag; documents can have no tags of their own. The parser gives a scalar either as a value or as
//! text, so the document is read twice.

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_yaml::value::{Tag, TaggedValue};
use serde_yaml::{Error, Mapping, Value};

use super::spaces::restore;

pub fn parse(text: &str) -> Result<Value, Error> {
    let mut value = Builder.deserialize(serde_yaml::Deserializer::from_str(text))?;
    Speller(&mut value).deserialize(serde_yaml::Deserializer::from_str(text))?;
    value.apply_merge()?;
    Ok(value)
}

/// A scalar as it was typed, without quotes.
pub fn spelling(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        Value::Bool(truth) => Some(truth.to_string()),
        Value::Tagged(tagged) => tagged.tag.to_string().strip_prefix('!').map(str::to_owned),
        _ => None,
    }
}

/// A value without its spelling.
pub fn bare(value: &Value) -> &Value {
    if let Value::Tagged(tagged) = value { &tagged.value } else { value }
}

/// The first reading. That of `Value` itself would take the keys `1.1` and `1.10` for one.
struct Builder;

impl<'de> DeserializeSeed<'de> for Builder {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! build_scalars {
    ($($method:ident($type:ty $(as $kept:ty)?)),*) => {$(
        fn $method<E: de::Error>(self, scalar: $type) -> Result<Value, E> {
            Ok(Value::from(scalar $(as $kept)?))
        }
    )*};
}

impl<'de> Visitor<'de> for Builder {
    type Value = Value;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a value without a tag")
    }

    build_scalars!(visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64));
    build_scalars!(visit_i128(i128 as f64), visit_u128(u128 as f64));

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        Ok(restore(text).into())
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        std::iter::from_fn(|| items.next_element_seed(Self).transpose()).collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut map = Mapping::new();
        while let Some(key) = entries.next_key::<String>()?.as_deref().map(restore) {
            if map.contains_key(&key) {
                return Err(de::Error::custom(format!("duplicate entry with key {key:?}")));
            }
            map.insert(key.into(), entries.next_value_seed(Self)?);
        }
        Ok(map.into())
    }
}

/// The second reading, which the first guides.
struct Speller<'a>(&'a mut Value);

impl<'de> DeserializeSeed<'de> for Speller<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match self.0 {
            Value::Number(_) | Value::Bool(_) => deserializer.deserialize_str(self),
            Value::Sequence(_) | Value::Mapping(_) => deserializer.deserialize_any(self),
            _ => deserializer.deserialize_ignored_any(IgnoredAny).map(drop),
        }
    }
}

impl<'de> Visitor<'de> for Speller<'_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("what the first reading found")
    }

    fn visit_str<E: de::Error>(self, typed: &str) -> Result<(), E> {
        if spelling(self.0).is_none_or(|printed| printed != typed) {
            let value = std::mem::take(self.0);
            *self.0 = Value::Tagged(Box::new(TaggedValue { tag: Tag::new(typed), value }));
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let mut built = self.0.as_sequence_mut().into_iter().flatten();
        built.try_for_each(|item| items.next_element_seed(Speller(item)).map(drop))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        for (_, value) in self.0.as_mapping_mut().into_iter().flatten() {
            entries.next_key::<IgnoredAny>()?;
            entries.next_value_seed(Speller(value))?;
        }
        Ok(())
    }
}
