//! What the report's pages are made with: built-in cases, run as `converge` and `compare` run them.

use std::sync::Arc;

use arz_solver::{Conserved, Simulation};

use super::Topic;
use super::claims::{self, Claim};
use super::rules::{self, Averages};
use crate::case::change::Change;
use crate::case::{Case, Source};
use crate::error::{Error, Result};
pub use crate::operations::run::Run;
use crate::operations::side_by_side::side_by_side;
use crate::operations::solve::{Watcher, solve};
use crate::options::Options;
use crate::plot::profiles::Curve;
use crate::plot::{Figure, Format};
use crate::reference::Reference;
use crate::report::page::{Files, Page};
use crate::table::{Table, row};
use crate::text::scientific;

/// The four variants, by their keys and as the paper names them.
pub const VARIANTS: [(&str, &str); 4] =
    [("bp-oedg", "BP-OEDG"), ("nonbp-oedg", "nonBP-OEDG"), ("bpdg", "BPDG"), ("dg", "DG")];

pub struct Lab {
    pub simd: bool,
    pub options: Options,
}

/// Runs of one problem, with their reference.
pub struct Batch {
    pub runs: Vec<Run>,
    pub reference: Arc<Reference>,
}

impl Lab {
    /// A built-in case with `KEY=VALUE` changes, separated by spaces.
    pub fn case(&self, name: &str, changes: &str) -> Result<Case> {
        let mut source =
            Source::builtin(name).unwrap_or_else(|| Err(Error::System(format!("{name} is not built in"))))?;
        source.simd = self.simd;
        source.case(&changes.split_whitespace().map(Change::parse).collect::<Result<Vec<_>>>()?)
    }

    /// One run for each labelled variation of a case.
    pub fn batch(
        &self,
        name: &str,
        common: &str,
        variations: impl IntoIterator<Item = (String, String)>,
    ) -> Result<Batch> {
        let case_of = |(label, own)| Ok((label, self.case(name, &format!("{common} {own}"))?));
        let runs = side_by_side(variations.into_iter().map(case_of).collect::<Result<_>>()?, &self.options)?;
        Ok(Batch { reference: runs[0].reference.clone().map_err(Error::Check)?, runs })
    }

    /// Solves a case again, for something that follows its steps.
    pub fn follow(&self, case: &Case, watcher: &mut impl Watcher) -> Result<()> {
        solve(case, watcher, self.options.meter("solving", 1).part()).map(drop)
    }

    /// One run for each mesh.
    pub fn refine(&self, name: &str, common: &str, meshes: &[usize]) -> Result<Batch> {
        self.batch(name, common, meshes.iter().map(|cells| (cells.to_string(), format!("cells={cells}"))))
    }
}

pub fn variations<const N: usize>(pairs: [(&str, &str); N]) -> [(String, String); N] {
    pairs.map(|(label, changes)| (label.to_owned(), changes.to_owned()))
}

/// The four variants with the `paper` preset, then BP-OEDG with the `robust` one.
pub fn variants_and_robust() -> Vec<(String, String)> {
    let paper =
        VARIANTS.map(|(key, name)| (name.to_owned(), format!("scheme.preset=paper scheme.variant={key}")));
    [&paper[..], &variations([("BP-OEDG, robust", "scheme.preset=robust")])].concat()
}

impl Run {
    pub(super) fn error(&self) -> Option<f64> {
        self.outcome().l1_averages()
    }

    /// How it ended, in a few words.
    pub(super) fn fate(&self) -> String {
        match &self.outcome().failure {
            Some(failure) if failure.time == 0.0 => "broke down in step 1".to_owned(),
            Some(failure) => format!("broke down at t = {}", scientific(failure.time)),
            None => crate::plot::Fate::of(self.outcome()).words().to_owned(),
        }
    }

    /// A figure of a run that reached its end.
    pub(super) fn if_finished<T>(&self, value: T) -> Option<T> {
        self.outcome().failure.is_none().then_some(value)
    }
}

/// A balance at round-off says no more than that.
pub fn balance(defect: f64) -> String {
    if defect < 1e-12 { "below 1e-12".to_owned() } else { scientific(defect) }
}

impl Batch {
    /// The reference's averages on the mesh of a run.
    pub fn exact(&self, run: &Run, road: usize) -> Vec<Conserved> {
        run.simulation
            .cells(road)
            .map(|cell| self.reference.field.average(road, cell.x - cell.dx / 2.0, cell.x + cell.dx / 2.0))
            .collect()
    }

    /// The chosen runs that finished, each in its own colour, and the reference.
    pub fn curves(&self, chosen: &[usize]) -> Vec<Curve> {
        let finished = chosen
            .iter()
            .map(|&index| (index, &self.runs[index]))
            .filter(|(_, run)| run.outcome().failure.is_none());
        let mut curves: Vec<Curve> =
            finished.map(|(index, run)| Curve::of_run(&run.label, index, &run.simulation)).collect();
        curves.push(Curve::of_reference(&self.runs[0].case.problem, &*self.reference.field));
        curves
    }

    /// The order of `l1_rho` (0) or of the averages' error (1) between a run and the one before it.
    pub fn order(&self, run: usize, kind: usize) -> Option<f64> {
        self.runs[run].record.orders_from(&self.runs[run.checked_sub(1)?].record)[kind]
    }

    pub fn comparison(&self) -> Table {
        let rows = self.runs.iter().map(|run| {
            let o = run.outcome();
            row![
                &*run.label,
                run.fate(),
                run.error(),
                run.if_finished(o.total_variation),
                run.if_finished(o.max_velocity),
                run.if_finished(balance(o.balance.rho)),
                o.steps
            ]
        });
        Table::new(
            [
                "Scheme",
                "End",
                "L1 error of ρ's averages",
                "Total variation of ρ",
                "Largest v",
                "Vehicle balance",
                "Steps",
            ],
            rows,
        )
    }

    /// The averages of a quantity on a road, for a run, the reference and the initial data.
    pub fn averages(&self, run: usize, road: usize, quantity: fn(Conserved) -> f64) -> Result<Averages> {
        let run = &self.runs[run];
        Ok(self.averages_from(&run.case.start()?, run, road, quantity))
    }

    fn averages_from(
        &self,
        start: &Simulation,
        run: &Run,
        road: usize,
        quantity: fn(Conserved) -> f64,
    ) -> Averages {
        let of =
            |simulation: &Simulation| simulation.cells(road).map(|cell| quantity(cell.average)).collect();
        let exact = self.exact(run, road).into_iter().map(quantity).collect();
        Averages {
            widths: run.simulation.cells(road).map(|cell| cell.dx).collect(),
            found: of(&run.simulation),
            exact,
            initial: of(start),
        }
    }

    /// The order of `l1_rho` from the first run to the last.
    pub fn overall_order(&self) -> Option<f64> {
        self.runs.last()?.record.orders_from(&self.runs[0].record)[0]
    }

    /// The claim that the first run matches the reference on these roads.
    pub fn claim_match(&self, item: &str, roads: impl IntoIterator<Item = usize>) -> Result<Claim> {
        let (run, start) = (&self.runs[0], self.runs[0].case.start()?);
        let roads: Vec<_> =
            roads.into_iter().map(|road| self.averages_from(&start, run, road, |u| u[0])).collect();
        Ok(Claim::new(item, "matches the reference", rules::matches(&roads, run.outcome().in_bounds())))
    }

    /// The claim that a run is, or is not, free of oscillations on a road.
    pub fn claim_smoothness(&self, item: &str, run: usize, road: usize, smooth: bool) -> Result<Claim> {
        let finished = self.runs[run].outcome().failure.is_none();
        let judgement = rules::oscillates(&self.averages(run, road, |u| u[0])?, finished, !smooth);
        Ok(Claim::new(item, if smooth { "free of oscillations" } else { "oscillates" }, judgement))
    }
}

/// A page under construction, with the claims that it judges.
pub struct Section<'a> {
    topic: &'a Topic,
    pub page: Page,
    claims: Vec<Claim>,
}

impl<'a> Section<'a> {
    pub fn new(topic: &'a Topic, format: Option<Format>) -> Self {
        let mut page = Page::new(topic.title, format);
        page.markdown("[Back to the verdicts](README.md)");
        Self { topic, page, claims: Vec::new() }
    }

    pub fn claim(&mut self, claim: Claim) {
        self.claims.push(Claim { example: self.topic.id, ..claim });
    }

    pub fn figure(&mut self, name: &str, caption: &str, figure: impl FnOnce() -> Figure) {
        self.page.figure(&format!("figures/{}-{name}", self.topic.stem()), caption, figure);
    }

    /// Says which case a batch ran, and against what.
    pub fn introduce(&mut self, batch: &Batch) {
        let case = &batch.runs[0].case;
        let (name, problem, reference) = (&case.name, case.describe_problem(), &batch.reference.description);
        self.page.markdown(format!(
            "The case `{name}`: {problem} {} cells on each road. Reference: {reference}.",
            case.road_cells()
        ));
    }

    pub fn finish(mut self) -> Result<(Files, Vec<Claim>)> {
        let statements: Vec<Claim> =
            self.claims.iter().filter(|claim| claim.table.is_none()).cloned().collect();
        if !statements.is_empty() {
            self.page.heading("The paper's statements");
            self.page
                .table(&claims::table(&statements).select(&["item", "paper", "computed", "verdict", "note"]));
        }
        Ok((self.page.into_files(&self.topic.file())?, self.claims))
    }
}
