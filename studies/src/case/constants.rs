//! A case's named constants, which may be formulas of each other.

use std::collections::BTreeMap;

use super::values::Expression;
use crate::formula::{self, Constants, Names};
use crate::input::yaml::Fault;
use crate::limits;
use crate::text::excerpt;

/// The value of each, in whatever order they are written.
pub fn resolve(given: &BTreeMap<String, Expression>) -> Result<Constants, Fault> {
    if given.len() > limits::CONSTANTS {
        return Err(Fault::new(format!("there are too many; the limit is {}", limits::CONSTANTS)));
    }
    let mut waiting = Vec::new();
    for (name, expression) in given {
        check_name(name).map_err(|message| Fault::at(name, message))?;
        let needs: Vec<&str> = expression.words().filter(|word| given.contains_key(*word)).collect();
        waiting.push((name, expression, needs));
    }
    let mut constants = Constants::default();
    while !waiting.is_empty() {
        let before = waiting.len();
        for (name, expression, mut needs) in std::mem::take(&mut waiting) {
            while needs.pop_if(|need| constants.contains(need)).is_some() {}
            if !needs.is_empty() {
                waiting.push((name, expression, needs));
                continue;
            }
            let value = expression.number(Names { constants: Some(&constants), parameters: &[] });
            constants.insert(name, value.map_err(|message| Fault::at(name, message))?);
        }
        if waiting.len() == before {
            return Err(Fault::at(waiting[0].0, "it needs a constant that depends on itself"));
        }
    }
    Ok(constants)
}

fn check_name(name: &str) -> Result<(), String> {
    if formula::is_reserved(name) {
        return Err(format!("`{name}` already has a meaning in formulas; choose another name"));
    }
    if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') || formula::words(name).count() > 1 {
        return Err(format!(
            "`{}` cannot be a name; use letters, digits and _, and no digit first",
            excerpt(name, 40)
        ));
    }
    Ok(())
}
