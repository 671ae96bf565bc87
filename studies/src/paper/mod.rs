//! The report: the paper's claims, computed, and the pages that go beyond it.

mod choosing;
pub mod claims;
mod departures;
pub mod front;
mod known_limits;
mod lab;
mod lagrangian;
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
mod wider;

use rayon::prelude::*;

use self::claims::Claim;
use self::lab::{Lab, Section};
use crate::error::{Result, bad_input};
use crate::input::yaml::unknown;
use crate::options::Options;
use crate::plot::Format;
use crate::report::page::{Files, Report};

/// A page of the report.
pub struct Topic {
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

const TOPICS: [Topic; 17] = [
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
    Topic::new("wider", "The wider model: relaxation, other laws, imposed flows", wider::compute),
    Topic::new("lagrangian", "Beyond the paper: cells that move with the traffic", lagrangian::compute),
    Topic::new("limits", "Known limits", known_limits::compute),
];

/// Some or all of the report's pages.
pub struct Pages(Vec<&'static Topic>);

impl Pages {
    /// The pages with these ids, or all if none is given.
    pub fn choose(only: &[String]) -> Result<Self> {
        let ids = TOPICS.map(|topic| topic.id);
        if let Some(stray) = only.iter().find(|id| !ids.contains(&id.as_str())) {
            return Err(bad_input!("{}", unknown("page", stray, &ids)));
        }
        Ok(Self(
            TOPICS.iter().filter(|topic| only.is_empty() || only.iter().any(|id| id == topic.id)).collect(),
        ))
    }

    /// All but those of the figures.
    pub fn file_names(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|topic| topic.file())
            .chain([front::NAME, claims::NAME].map(str::to_owned))
            .collect()
    }

    pub fn compute(&self, simd: bool, format: Option<Format>, options: &Options) -> Result<Report> {
        let (lab, meter) = (Lab { simd, options: options.silent() }, options.meter("pages", self.0.len()));
        let compute = |topic: &&Topic| {
            let mut section = Section::new(topic, format);
            (topic.compute)(&lab, &mut section)?;
            meter.part().reach(1.0)?;
            section.finish()
        };
        let sections: Vec<(Files, Vec<Claim>)> =
            self.0.par_iter().with_max_len(1).map(compute).collect::<Result<_>>()?;
        let (files, claims): (Vec<Files>, Vec<Vec<Claim>>) = sections.into_iter().unzip();
        let (mut files, claims) = (files.concat(), claims.concat());
        files.extend(front::page(&self.0, &claims).into_files(front::NAME)?);
        files.push((claims::NAME.to_owned(), claims::table(&claims).csv().into_bytes()));
        Ok(Report { files, text: front::tally(&self.0, &claims).terminal(), warnings: Vec::new() })
    }
}
