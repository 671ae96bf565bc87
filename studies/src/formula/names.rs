//! The numbers that a formula may call by name.

use std::cell::Cell;
use std::collections::BTreeMap;

/// A case's constants, each with whether a formula has used it.
#[derive(Default)]
pub struct Constants(BTreeMap<String, (f64, Cell<bool>)>);

impl Constants {
    pub fn insert(&mut self, name: &str, value: f64) {
        self.0.insert(name.to_owned(), (value, Cell::new(false)));
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn unused(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, (_, used))| !used.get()).map(|(name, _)| name.as_str())
    }
}

/// The names at one place in a case.
#[derive(Clone, Copy, Default)]
pub struct Names<'a> {
    pub constants: Option<&'a Constants>,
    /// The parameters of the road's model, which come first.
    pub parameters: &'a [(&'static str, f64)],
}

impl<'a> Names<'a> {
    pub(super) fn value(self, name: &str) -> Option<f64> {
        self.parameters.iter().find(|own| own.0 == name).map(|own| own.1).or_else(|| {
            let (value, used) = self.constants?.0.get(name)?;
            used.set(true);
            Some(*value)
        })
    }

    pub(super) fn all(self) -> impl Iterator<Item = &'a str> {
        let constants =
            self.constants.into_iter().flat_map(|constants| constants.0.keys().map(String::as_str));
        self.parameters.iter().map(|own| own.0).chain(constants)
    }
}

pub(super) fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The names in a formula's text, among the digits of its numbers.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_in_name(c))
}
