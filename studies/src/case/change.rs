//! Changing one key of a case, as `--set` and a study's `vary` do.

use serde_yaml::Value;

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

    /// Whether this key sets a mesh.
    pub fn is_mesh(key: &str) -> bool {
        key == "cells" || key.ends_with(".cells")
    }

    pub fn apply(&self, case: &mut Value) -> Result<()> {
        let path =
            if self.key == "cells" { "roads.*.cells" } else { &self.key }.replace('[', ".").replace(']', "");
        let keys: Vec<&str> = path.split('.').collect();
        if keys.len() > crate::limits::YAML_DEPTH || keys.contains(&"") {
            return Err(bad_input!(
                "`{}` is not a key; write one such as model.gamma",
                excerpt(&self.key, 60)
            ));
        }
        self.set(case, &keys)
            .map_err(|reason| bad_input!("cannot set `{}`: {reason}", excerpt(&self.key, 80)))
    }

    fn set(&self, target: &mut Value, keys: &[&str]) -> Result<(), String> {
        let Some((&key, rest)) = keys.split_first() else {
            *target = self.value.clone();
            return Ok(());
        };
        match target {
            Value::Sequence(items) if key == "*" => {
                items.iter_mut().try_for_each(|item| self.set(item, rest))
            }
            Value::Sequence(items) => {
                let (count, by_id) = (items.len(), items.iter().position(|item| is_named(&item["id"], key)));
                // A single road is named `main` unless it says otherwise.
                let by_default = (key == "main" && count == 1 && items[0]["id"].is_null()).then_some(0);
                let index = by_id.or(by_default).or(key.parse().ok()).filter(|&index| index < count).ok_or_else(|| {
                    format!("`{key}` is not in a list of {count}; give an id, a place counted from 0, or * for all")
                })?;
                self.set(&mut items[index], rest)
            }
            Value::Mapping(_) if key == "*" => Err("* stands for the items of a list".to_owned()),
            Value::Mapping(entries) => {
                let written = entries.keys().find(|name| is_named(name, key)).cloned();
                self.set(entries.entry(written.unwrap_or_else(|| key.into())).or_insert(Value::Null), rest)
            }
            Value::Null if key == "*" => Err("the case has no such list".to_owned()),
            _ => {
                *target = Value::Mapping(Default::default());
                self.set(target, keys)
            }
        }
    }
}

fn is_named(value: &Value, name: &str) -> bool {
    value.as_str() == Some(name) || value.as_i64().is_some_and(|number| number.to_string() == name)
}

/// Whether a dotted key holds names or other text, in which digits are no number.
fn holds_text(key: &str) -> bool {
    let is_place = |part: &str| ["*", ""].contains(&part) || part.parse::<usize>().is_ok();
    let last = key.rsplit(['.', '[', ']']).find(|part| !is_place(part));
    last.is_some_and(|last| ["id", "road", "incoming", "outgoing", "file", "description"].contains(&last))
}

/// A value as the case takes it for this key: a quoted number is a number.
pub fn meaning(key: &str, value: &Value) -> Value {
    yaml::unquoted(value).filter(|_| !holds_text(key)).unwrap_or_else(|| value.clone())
}

/// A value as a short line of text.
pub fn show(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        _ => serde_json::to_string(value).unwrap_or_else(|_| format!("{value:?}")),
    }
}
