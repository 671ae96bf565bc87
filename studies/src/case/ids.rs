//! Finding an item by its id.

use std::collections::HashMap;

/// The place of each id in a list.
#[derive(Default)]
pub struct Ids {
    by_text: HashMap<String, usize>,
    /// `None` where several ids spell one number.
    by_number: HashMap<String, Option<usize>>,
}

/// The usual spelling of the number that an id spells: `16` for `0x10`, and `1.5` for `1.50`.
fn number(id: &str) -> Option<String> {
    let number: serde_yaml::Number = id.parse().ok()?;
    number.as_i64().map(|whole| whole.to_string()).or_else(|| Some(format!("{:?}", number.as_f64()?)))
}

impl Ids {
    /// Returns false, and changes nothing, if the id is taken.
    pub fn insert(&mut self, id: &str, place: usize) -> bool {
        if self.by_text.contains_key(id) {
            return false;
        }
        self.by_text.insert(id.to_owned(), place);
        if let Some(number) = number(id) {
            self.by_number.entry(number).and_modify(|only| *only = None).or_insert(Some(place));
        }
        true
    }

    /// The item with this very id, or else the only one whose id spells the same number.
    pub fn find(&self, id: &str) -> Option<usize> {
        self.by_text.get(id).copied().or_else(|| *self.by_number.get(&number(id)?)?)
    }
}

impl<T: AsRef<str>> FromIterator<(usize, T)> for Ids {
    fn from_iter<I: IntoIterator<Item = (usize, T)>>(items: I) -> Self {
        let mut ids = Self::default();
        for (place, id) in items {
            ids.insert(id.as_ref(), place);
        }
        ids
    }
}
