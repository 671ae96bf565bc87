//! The figures of each result's report, for a program that shows them itself.

use super::history::History;
use super::page::Report;
use super::{run, side_by_side, study, verify};
use crate::case::Case;
use crate::error::Result;
use crate::operations::run::Run;
use crate::operations::side_by_side::Comparison;
use crate::operations::solve::solve;
use crate::operations::study::Sweep;
use crate::operations::verify::Verdict;
use crate::options::Options;
use crate::plot::Format;
use crate::plot::profiles::{self, Curve, MOST_ROADS};
use crate::solution::{RoadSolution, Solution};

/// One figure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plot {
    /// That of the command's file, without `.svg`.
    pub name: String,
    /// The picture.
    pub svg: String,
}

fn of(report: Report) -> Vec<Plot> {
    let plot = |(name, bytes): (String, Vec<u8>)| {
        Some(Plot { name: name.strip_suffix(".svg")?.to_owned(), svg: String::from_utf8(bytes).ok()? })
    };
    report.files.into_iter().filter_map(plot).collect()
}

impl Run {
    /// The figures of `arz run`. Those of space and time need every step, so the case is solved again.
    pub fn plots(&self, options: &Options) -> Result<Vec<Plot>> {
        let mut history = History::default();
        solve(&self.case, &mut history, options.meter("solving", 1).part())?;
        run::report(self, &history, Some(Format::Svg), false).map(of)
    }
}

impl Solution {
    /// Its profiles along the roads of its case.
    pub fn plot(&self, case: &Case) -> Result<Plot> {
        let road = |road: &RoadSolution| {
            profiles::reduce(
                (0..road.x.len())
                    .map(|i| (road.x[i], arz_solver::State { rho: road.rho[i], v: road.v[i], c: road.c[i] })),
            )
        };
        if self.roads.len() != case.problem.roads.len() {
            return Err(crate::error::bad_input!("the solution is not one of this case"));
        }
        let roads = self.roads.iter().take(MOST_ROADS).map(road).collect();
        let figure = profiles::figure(
            &case.problem,
            &[Curve { label: String::new(), line: crate::plot::Line::Solid(0), roads }],
        );
        let svg = Format::Svg.encode(&figure.titled(format!("t = {}", crate::text::short(self.time))))?;
        Ok(Plot { name: "profiles".to_owned(), svg: String::from_utf8_lossy(&svg).into_owned() })
    }
}

impl Comparison {
    /// The figures of `arz converge` or `arz compare`.
    pub fn plots(&self) -> Result<Vec<Plot>> {
        let report = if self.is_of_meshes { side_by_side::convergence } else { side_by_side::comparison };
        report(self, Some(Format::Svg)).map(of)
    }
}

impl Sweep {
    /// The figures of `arz study`.
    pub fn plots(&self) -> Result<Vec<Plot>> {
        study::report(self, Some(Format::Svg)).map(of)
    }
}

impl Verdict {
    /// The figures of `arz verify`.
    pub fn plots(&self) -> Result<Vec<Plot>> {
        verify::report(self, Some(Format::Svg)).map(of)
    }
}
