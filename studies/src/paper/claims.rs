//! The paper's claims, each with its verdict.

use super::rules::{Judgement, Rule, Verdict};
use crate::table::{Table, row};

pub const NAME: &str = "claims.csv";

#[derive(Clone)]
pub struct Claim {
    pub example: &'static str,
    pub table: Option<usize>,
    pub item: String,
    pub paper: String,
    pub computed: String,
    /// `None` if it cannot be checked.
    pub rule: Option<Rule>,
    pub verdict: Verdict,
    /// Whether a setting was chosen to fit the printed value.
    pub fitted: bool,
    pub note: String,
}

impl Claim {
    pub fn new(item: &str, paper: &str, Judgement { rule, computed, verdict }: Judgement) -> Self {
        Self { computed, rule: Some(rule), verdict, ..Self::not_checkable(item, paper, "") }
    }

    pub fn not_checkable(item: &str, paper: &str, why: &str) -> Self {
        Self {
            example: "",
            table: None,
            item: item.to_owned(),
            paper: paper.to_owned(),
            computed: String::new(),
            rule: None,
            verdict: Verdict::NotCheckable,
            fitted: false,
            note: why.to_owned(),
        }
    }

    pub fn in_table(self, table: usize) -> Self {
        Self { table: Some(table), ..self }
    }

    pub fn noting(self, note: &str) -> Self {
        let note = if self.note.is_empty() { note.to_owned() } else { format!("{}; {note}", self.note) };
        Self { note, ..self }
    }

    /// Says that `what` was chosen to fit the value that it is now compared with.
    pub fn fitted(self, what: &str) -> Self {
        Self { fitted: true, ..self.noting(&format!("chosen to fit: {what}")) }
    }

    pub fn holds(&self) -> bool {
        matches!(self.verdict, Verdict::Reproduced | Verdict::Consistent)
    }
}

pub fn table(claims: &[Claim]) -> Table {
    let rows = claims
        .iter()
        .map(|c| row![c.example, c.table, &*c.item, &*c.paper, &*c.computed, c.verdict.word(), &*c.note]);
    Table::new(["example", "table", "item", "paper", "computed", "verdict", "note"], rows)
}
