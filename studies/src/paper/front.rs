//! The report's front page.

use super::Topic;
use super::claims::{self, Claim};
use super::rules::{Rule, Verdict};
use crate::report::page::Page;
use crate::table::{Entry, Table, row};

pub const NAME: &str = "README.md";

/// How many claims of each example have each verdict.
pub fn tally(topics: &[&Topic], claims: &[Claim]) -> Table {
    let counts = |name: &str, id: Option<&str>| {
        let count = |verdict| {
            claims
                .iter()
                .filter(|claim| claim.verdict == verdict && id.is_none_or(|id| id == claim.example))
                .count()
        };
        [row![name], Verdict::ALL.map(|verdict| Entry::from(count(verdict))).to_vec()].concat()
    };
    let examples = topics.iter().filter(|topic| claims.iter().any(|claim| claim.example == topic.id));
    let rows = examples.map(|topic| counts(topic.title, Some(topic.id))).chain([counts("All", None)]);
    Table::new(["Claims"].into_iter().chain(Verdict::ALL.map(Verdict::word)), rows)
}

/// What holds and what does not, by the kind of claim.
fn summary(claims: &[Claim]) -> String {
    let count = |of: &dyn Fn(&Claim) -> bool| claims.iter().filter(|claim| of(claim)).count();
    let (checked, holding) = (count(&|claim| claim.rule.is_some()), count(&Claim::holds));
    let mut text = format!(
        "Of the {checked} claims that we can check, {holding} hold and {} differ.\n\n",
        checked - holding
    );
    let mut groups =
        [("Holds", Vec::new()), ("Holds in part", Vec::new()), ("Mostly does not hold", Vec::new())];
    for rule in Rule::ALL {
        let (all, holding) =
            (count(&|c| c.rule == Some(rule)), count(&|c| c.rule == Some(rule) && c.holds()));
        let group = if holding == all { 0 } else { 1 + usize::from(2 * holding < all) };
        groups[group].1.extend((all > 0).then(|| format!("{} ({holding} of {all})", rule.subject())));
    }
    for (heading, subjects) in groups.iter().filter(|group| !group.1.is_empty()) {
        text += &format!("- **{heading}:** {}.\n", subjects.join("; "));
    }
    match count(&|claim| claim.fitted && claim.holds()) {
        0 => text,
        fitted => format!(
            "{text}\nFor {fitted} of those that hold, we chose a setting that the paper leaves open to fit its numbers, so they are weaker evidence.\n"
        ),
    }
}

pub fn page(topics: &[&Topic], claims: &[Claim]) -> Page {
    let mut page = Page::new("Does the paper hold?", None);
    page.markdown(summary(claims));
    page.markdown(
        "This report checks Chen, Cui, Wu and Xiong, *Bound-preserving OEDG schemes for Aw–Rascle–Zhang traffic \
         models on networks* (arXiv:2409.16269). `arz reproduce-paper` computes every figure and verdict in it; do not edit it.",
    );
    page.table(&tally(topics, claims));
    page.markdown(
        "Verdicts are for the `paper` preset, our reading of the paper's scheme. The text cannot be followed literally, and \
         we had its source without its figures. The same claims are in [claims.csv](claims.csv).",
    );
    page.heading("Pages");
    page.markdown(
        topics.iter().map(|topic| format!("- [{}]({})\n", topic.title, topic.file())).collect::<String>(),
    );
    page.heading("How a verdict is reached");
    page.markdown(
        "A number is `reproduced` if ours rounds to the printed digits. A claim is `consistent` if it meets the rule below, \
         and otherwise it `differs`. It is `not-checkable` if it rests on something that we do not have. A claim \
         holds if it is reproduced or consistent. Every rule is tested on a planted wrong result.",
    );
    page.table(&Table::new(["Claims", "Rule"], Rule::ALL.map(|rule| row![rule.subject(), rule.condition()])));
    let differing: Vec<Claim> =
        claims.iter().filter(|claim| claim.verdict == Verdict::Differs).cloned().collect();
    if !differing.is_empty() {
        page.heading("What differs");
        page.table(
            &claims::table(&differing).select(&["example", "table", "item", "paper", "computed", "note"]),
        );
    }
    if !claims.is_empty() {
        page.heading("Every claim");
        page.table(
            &claims::table(claims)
                .select(&["example", "table", "item", "paper", "computed", "verdict", "note"]),
        );
    }
    page
}
