//! What the parts of a case share while it is built.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::equations::Equations;
use super::files::Files;
use crate::formula::{Constants, Names};

pub struct Context<'a> {
    pub files: &'a Files,
    pub constants: Constants,
    pub end_time: f64,
    /// The files of initial data that some road cannot take as points. Every road then reads them as a solution.
    pub solutions: RefCell<BTreeSet<String>>,
    pub warnings: RefCell<BTreeSet<String>>,
}

impl Context<'_> {
    pub fn warn(&self, warning: String) {
        self.warnings.borrow_mut().insert(warning);
    }

    pub fn names<'a>(&'a self, equations: &'a Equations) -> Names<'a> {
        Names { constants: Some(&self.constants), parameters: &equations.parameters }
    }
}
