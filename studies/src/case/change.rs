//! Changing one key of a case, as `--set` and a study's `vary` do.

use serde_yaml::Value;

use super::ids::Ids;
use crate::error::{Result, bad_input};
use crate::input::yaml::{self, Document};
use crate::text::excerpt;

/// A new value for a dotted key, such as `model.gamma` or `roads.main.initial.0.rho`.
#[derive(Clone, Debug)]
pub struct Change {
    pub key: String,
    pub value: Value,
}

impl Change {
    pub fn new(key: &str, value: impl Into<Value>) -> Self {
        Self { key: key.to_owned(), value: value.into() }
    }

    /// The same number of cells on every road.
    pub fn cells(cells: usize) -> Self {
        Self::new("cells", cells as u64)
    }

    /// Parses `KEY=VALUE`, where the value is YAML.
    pub fn parse(text: &str) -> Result<Self> {
        let shown = format!("--set {}", excerpt(text, 60));
        let (key, value) = text
            .split_once('=')
            .ok_or_else(|| bad_input!("{shown}: write KEY=VALUE, as in model.gamma=1"))?;
        let document = Document::parse(shown, format!("value: {value}\n"))?;
        Ok(Self::new(key.trim(), document.value["value"].clone()))
    }

    pub fn parse_all(texts: &[impl AsRef<str>]) -> Result<Vec<Self>> {
        texts.iter().map(|text| Self::parse(text.as_ref())).collect()
    }

    /// Whether this key sets a mesh.
    pub fn is_mesh(key: &str) -> bool {
        key == "cells" || key.ends_with(".cells")
    }

    pub fn apply(&self, case: &mut Value) -> Result<()> {
        let path = dotted(if self.key == "cells" { "roads.*.cells" } else { &self.key });
        let keys: Vec<&str> = path.split('.').collect();
        if keys.len() > crate::limits::YAML_DEPTH || keys.contains(&"") {
            return Err(bad_input!(
                "`{}` is not a key; write one such as model.gamma",
                excerpt(&self.key, 60)
            ));
        }
        let roads = case["roads"].as_sequence().filter(|_| keys[0] == "junctions");
        let roads = roads.map(|roads| ids(roads)).unwrap_or_default();
        self.set(case, &keys, &roads)
            .map_err(|reason| bad_input!("cannot set `{}`: {reason}", excerpt(&self.key, 80)))
    }

    fn set(&self, target: &mut Value, keys: &[&str], roads: &Ids) -> Result<(), String> {
        let Some((&key, rest)) = keys.split_first() else {
            *target = self.value.clone();
            return Ok(());
        };
        match target {
            Value::Sequence(items) if key == "*" => {
                items.iter_mut().try_for_each(|item| self.set(item, rest, roads))
            }
            Value::Sequence(items) => {
                let (count, ids) = (items.len(), ids(items));
                // An id may have dots of its own.
                let by_id =
                    (1..=keys.len()).rev().find_map(|at| Some((ids.find(&keys[..at].join("."))?, at)));
                // A single road is named `main` unless it says otherwise.
                let by_default = (key == "main" && count == 1 && items[0]["id"].is_null()).then_some(0);
                let by_place = by_default.or(key.parse().ok()).filter(|&index| index < count);
                let (index, at) = by_id.or(by_place.zip(Some(1))).ok_or_else(|| {
                    format!("`{key}` is not in a list of {count}; give an id, a place counted from 0, or * for all")
                })?;
                self.set(&mut items[index], &keys[at..], roads)
            }
            Value::Mapping(_) if key == "*" => Err("* stands for the items of a list".to_owned()),
            Value::Mapping(entries) => {
                let is_junction = entries.contains_key("incoming");
                let entry = entries.entry(key.into()).or_insert(Value::Null);
                let names = match key {
                    "turning" if rest.len() > 1 && !self.value.is_mapping() => turn(rest, roads)?,
                    "turning" | "priority" if !rest.is_empty() => vec![rest.join(".")],
                    "limit" if is_junction && !rest.is_empty() => {
                        let known =
                            (1..=rest.len()).rev().find(|&at| roads.find(&rest[..at].join(".")).is_some());
                        let (name, rest) = rest.split_at(known.unwrap_or(rest.len()));
                        return self.set(share(entry, &name.join("."), roads), rest, roads);
                    }
                    _ => return self.set(entry, rest, roads),
                };
                *names.iter().fold(entry, |shares, name| share(shares, name, roads)) = self.value.clone();
                Ok(())
            }
            Value::Null if key == "*" => Err("the case has no such list".to_owned()),
            _ => {
                *target = Value::Mapping(Default::default());
                self.set(target, keys, roads)
            }
        }
    }
}

/// `a.0` for `a[0]`.
fn dotted(key: &str) -> String {
    key.replace('[', ".").replace(']', "")
}

/// The items' ids, as they appear in a key.
fn ids(items: &[Value]) -> Ids {
    let id = |(place, item): (usize, &Value)| Some((place, dotted(&yaml::spelling(&item["id"])?)));
    items.iter().enumerate().filter_map(id).collect()
}

/// The two roads of a turning share, either of which may have dots in its id.
fn turn(keys: &[&str], roads: &Ids) -> Result<Vec<String>, String> {
    let pair = |at: usize| vec![keys[..at].join("."), keys[at..].join(".")];
    let mut pairs = (1..keys.len()).map(pair).filter(|pair| pair.iter().all(|id| roads.find(id).is_some()));
    match (pairs.next(), pairs.next()) {
        (Some(_), Some(_)) => {
            Err("its dots can be read in two ways; set the whole row, as in {b: 1}".to_owned())
        }
        (only, _) => Ok(only.unwrap_or_else(|| pair(1))),
    }
}

/// A road's entry in a set of shares, however its id is spelt there.
fn share<'a>(shares: &'a mut Value, name: &str, roads: &Ids) -> &'a mut Value {
    let same = |key: &&Value| {
        roads.find(name).is_some_and(|road| key.as_str().and_then(|id| roads.find(&dotted(id))) == Some(road))
    };
    let written = shares.as_mapping().and_then(|entries| entries.keys().find(same)).cloned();
    if !shares.is_mapping() {
        *shares = Value::Mapping(Default::default());
    }
    &mut shares[written.unwrap_or_else(|| name.into())]
}

/// Whether a dotted key holds names or other text, in which digits are no number.
fn holds_text(key: &str) -> bool {
    let is_place = |part: &str| ["*", ""].contains(&part) || part.parse::<usize>().is_ok();
    let last = key.rsplit(['.', '[', ']']).find(|part| !is_place(part));
    last.is_some_and(|last| ["id", "road", "incoming", "outgoing", "file", "description"].contains(&last))
}

/// A value as the case takes it for this key: a name is its text, and a quoted number is a number.
pub fn meaning(key: &str, value: &Value) -> Value {
    match value {
        Value::Sequence(_) | Value::Mapping(_) => settled(key, value),
        _ if holds_text(key) => yaml::spelling(value).map_or(Value::Null, Value::String),
        _ => yaml::unquoted(value).unwrap_or_else(|| settled(key, value)),
    }
}

/// A value in which a spelling remains only where it is a name.
fn settled(key: &str, value: &Value) -> Value {
    match value {
        Value::Sequence(items) => items.iter().map(|item| settled(key, item)).collect(),
        Value::Mapping(entries) => {
            let entry = |(key, value): (&Value, &Value)| (key.clone(), settled(&show(key), value));
            Value::Mapping(entries.iter().map(entry).collect())
        }
        Value::Tagged(_) if holds_text(key) => show(value).into(),
        _ => yaml::bare(value).clone(),
    }
}

/// A value as a short line of text.
pub fn show(value: &Value) -> String {
    yaml::spelling(value).unwrap_or_else(|| {
        serde_json::to_string(&settled("", value)).unwrap_or_else(|_| format!("{value:?}"))
    })
}
