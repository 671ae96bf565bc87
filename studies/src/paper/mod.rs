//! `arz reproduce-paper`: the paper's claims, computed, and the pages that go beyond it.

mod check;
mod choosing;
mod claims;
mod departures;
mod front;
mod known_limits;
mod lab;
mod local_bounds;
mod networks;
mod order;
mod oscillations;
mod overshoot;
#[cfg(test)]
mod planted;
mod printed;
mod riemann_tests;
mod rules;
mod smooth;
mod theory;
mod violations;

use std::path::PathBuf;

use rayon::prelude::*;

use self::claims::Claim;
use self::lab::{Lab, Section};
use crate::commands::options::{Machine, Plots, Simd};
use crate::console;
use crate::error::{Result, bad_input};
use crate::input::yaml::unknown;
use crate::output::Output;
use crate::page::Files;

/// Compute the paper's tables and examples, and write a report with a verdict on each claim
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz reproduce-paper --only 5.1,5.2 --out out
  arz reproduce-paper --only 5.1,5.2 --out out --check")]
pub struct Arguments {
    /// The folder for the report, which replaces any that arz wrote there before
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
    /// Only these pages: 5.1 to 5.10, departures, choosing, order, theory, limits
    #[arg(long, value_name = "PAGE,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Write nothing; fail and show the difference if the folder's report is stale
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    plots: Plots,
}

/// A page of the report.
struct Topic {
    id: &'static str,
    title: &'static str,
    compute: fn(&Lab, &mut Section) -> Result<()>,
}

impl Topic {
    const fn new(
        id: &'static str,
        title: &'static str,
        compute: fn(&Lab, &mut Section) -> Result<()>,
    ) -> Self {
        Self { id, title, compute }
    }

    fn stem(&self) -> String {
        if self.id.starts_with("5.") { format!("example-{}", self.id) } else { self.id.to_owned() }
    }

    fn file(&self) -> String {
        self.stem() + ".md"
    }
}

const TOPICS: [Topic; 15] = [
    Topic::new("5.1", "Example 5.1: accuracy beside vacuum", smooth::compute),
    Topic::new("5.2", "Example 5.2: oscillations", oscillations::compute),
    Topic::new("5.3", "Example 5.3: twelve Riemann tests", riemann_tests::compute),
    Topic::new("5.4", "Example 5.4: local against global bounds", local_bounds::compute),
    Topic::new("5.5", "Example 5.5: one road into two", networks::two_way_diverge),
    Topic::new("5.6", "Example 5.6: one road into three", networks::three_way_diverge),
    Topic::new("5.7", "Example 5.7: a merge under both rules", networks::merge),
    Topic::new("5.8", "Example 5.8: three roads into one", networks::three_way_merge),
    Topic::new("5.9", "Example 5.9: seven roads (layout inferred)", networks::seven_roads),
    Topic::new("5.10", "Example 5.10: 48 roads (a stand-in)", networks::grid),
    Topic::new("departures", "Where we depart from the paper's text, and why", departures::compute),
    Topic::new("choosing", "Choosing a scheme", choosing::compute),
    Topic::new("order", "Order, and what the limiter costs", order::compute),
    Topic::new("theory", "The theory, tested", theory::compute),
    Topic::new("limits", "Known limits", known_limits::compute),
];

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    let ids = TOPICS.map(|topic| topic.id);
    if let Some(stray) = arguments.only.iter().find(|id| !ids.contains(&id.as_str())) {
        return Err(bad_input!("--only: {}", unknown("page", stray, &ids)));
    }
    let topics: Vec<&Topic> = TOPICS
        .iter()
        .filter(|topic| arguments.only.is_empty() || arguments.only.iter().any(|id| id == topic.id))
        .collect();
    let names: Vec<String> = topics
        .iter()
        .map(|topic| topic.file())
        .chain([front::NAME, claims::NAME].map(str::to_owned))
        .collect();
    let output = (!arguments.check).then(|| Output::open(&arguments.out, &names, &[])).transpose()?;

    let (lab, bar) = (Lab { simd: machine.simd == Simd::Auto }, console::progress("pages", topics.len()));
    let compute = |topic: &&Topic| {
        let mut section = Section::new(topic, arguments.plots.format());
        (topic.compute)(&lab, &mut section)?;
        bar.inc(1);
        section.finish()
    };
    let sections: Vec<(Files, Vec<Claim>)> =
        topics.par_iter().with_max_len(1).map(compute).collect::<Result<_>>()?;
    bar.finish_and_clear();
    let (files, claims): (Vec<Files>, Vec<Vec<Claim>>) = sections.into_iter().unzip();
    let (mut files, claims) = (files.concat(), claims.concat());
    files.extend(front::page(&topics, &claims).into_files(front::NAME)?);
    files.push((claims::NAME.to_owned(), claims::table(&claims).csv().into_bytes()));

    match output {
        None => check::compare(&arguments.out, &files, arguments.only.is_empty()),
        Some(mut output) => {
            files.iter().try_for_each(|(name, contents)| output.write(name, contents))?;
            output.commit()?;
            console::print(&front::tally(&topics, &claims).terminal())
        }
    }
}
