//! The paper's claims, and the rules that give each its verdict.

use crate::table::{Table, row};
use crate::text::significant;

pub const NAME: &str = "claims.csv";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Reproduced,
    Consistent,
    Differs,
    NotCheckable,
}

impl Verdict {
    pub const ALL: [Self; 4] = [Self::Reproduced, Self::Consistent, Self::Differs, Self::NotCheckable];

    pub fn word(self) -> &'static str {
        ["reproduced", "consistent", "differs", "not-checkable"][self as usize]
    }
}

/// How near a computed number must be to the printed one to be consistent with it.
#[derive(Clone, Copy)]
pub enum Tolerance {
    Factor(f64),
    Fraction(f64),
    Difference(f64),
}

pub const ERROR: Tolerance = Tolerance::Factor(2.0);
pub const ORDER: Tolerance = Tolerance::Difference(0.5);
pub const FAILURE_TIME: Tolerance = Tolerance::Fraction(0.3);
pub const BREACH_TIME: Tolerance = Tolerance::Factor(10.0);
pub const BOUND: Tolerance = Tolerance::Fraction(0.01);
/// A solution matches its reference if the L1 error of its averages is within this share of the vehicles.
pub const MATCH: f64 = 0.02;
/// A solution is free of oscillations if its total variation exceeds the reference's by no more than this.
pub const SMOOTHNESS: f64 = 0.03;
/// An overshoot is significant if it passes the exact maximum by this share.
pub const OVERSHOOT: f64 = 0.05;

impl Tolerance {
    pub fn admits(self, printed: f64, computed: f64) -> bool {
        match self {
            Self::Factor(factor) => (1.0 / factor..=factor).contains(&(computed / printed)),
            Self::Fraction(fraction) => (computed / printed - 1.0).abs() <= fraction,
            Self::Difference(difference) => (computed - printed).abs() <= difference,
        }
    }

    fn words(self) -> String {
        match self {
            Self::Factor(factor) => format!("within a factor {factor}"),
            Self::Fraction(fraction) => format!("within {}%", 100.0 * fraction),
            Self::Difference(difference) => format!("within {difference}"),
        }
    }
}

/// The tolerance of each kind of claim.
pub fn rules() -> Table {
    let rows = [
        row!["An error of Table 1", ERROR.words()],
        row!["An order", ORDER.words()],
        row!["A failure time of Table 2", FAILURE_TIME.words()],
        row!["A time of Table 4", BREACH_TIME.words() + ", since the paper gives no tolerance for a breach"],
        row!["A quoted bound", BOUND.words()],
        row![
            "A match with the reference",
            format!("the L1 error of the averages is at most {}% of the vehicles", 100.0 * MATCH)
        ],
        row![
            "Freedom from oscillations",
            format!(
                "the total variation exceeds the reference's by at most {}% of it, or of the wave's height",
                100.0 * SMOOTHNESS
            )
        ],
        row![
            "A velocity overshoot",
            format!("v passes the exact maximum by more than {}%", 100.0 * OVERSHOOT)
        ],
        row!["Any other statement", "it holds in our run"],
    ];
    Table::new(["Kind of claim", "Consistent if"], rows)
}

#[derive(Clone)]
pub struct Claim {
    pub example: &'static str,
    pub table: Option<usize>,
    pub item: String,
    pub paper: String,
    pub computed: String,
    pub verdict: Verdict,
    pub note: String,
}

impl Claim {
    fn new(item: &str, paper: &str, computed: String, verdict: Verdict) -> Self {
        Self {
            example: "",
            table: None,
            item: item.to_owned(),
            paper: paper.to_owned(),
            computed,
            verdict,
            note: String::new(),
        }
    }

    /// A number, given as the paper prints it, so that its digits are known.
    pub fn number(item: &str, printed: &str, computed: Option<f64>, tolerance: Tolerance) -> Self {
        let mantissa = printed.split('e').next().unwrap_or_default().replace('.', "");
        let (digits, value) = (mantissa.trim_start_matches('0').len(), super::printed::value(printed));
        let verdict = match computed {
            Some(computed) if significant(computed, digits) == significant(value, digits) => {
                Verdict::Reproduced
            }
            Some(computed) if tolerance.admits(value, computed) => Verdict::Consistent,
            _ => Verdict::Differs,
        };
        let show = |computed: f64| {
            if printed.contains('e') {
                format!("{computed:.digits$e}")
            } else {
                significant(computed, digits + 1)
            }
        };
        Self::new(item, printed, computed.map_or("none".to_owned(), show), verdict)
    }

    pub fn statement(item: &str, paper: &str, computed: String, holds: bool) -> Self {
        Self::new(item, paper, computed, if holds { Verdict::Consistent } else { Verdict::Differs })
    }

    pub fn not_checkable(item: &str, paper: &str, why: &str) -> Self {
        Self::new(item, paper, String::new(), Verdict::NotCheckable).noting(why)
    }

    pub fn in_table(self, table: usize) -> Self {
        Self { table: Some(table), ..self }
    }

    pub fn noting(self, note: &str) -> Self {
        Self { note: note.to_owned(), ..self }
    }
}

pub fn table(claims: &[Claim]) -> Table {
    let rows = claims
        .iter()
        .map(|c| row![c.example, c.table, &*c.item, &*c.paper, &*c.computed, c.verdict.word(), &*c.note]);
    Table::new(["example", "table", "item", "paper", "computed", "verdict", "note"], rows)
}
