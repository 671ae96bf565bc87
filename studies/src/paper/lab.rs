//! What the report's pages are made with: built-in cases, run as `converge` and `compare` run them.

use arz_solver::Simulation;

use super::Topic;
use super::claims::{self, Claim};
use crate::case::change::Change;
use crate::case::{Case, Source};
use crate::commands::solve_all;
use crate::error::{Error, Result};
use crate::measure::{total_variation, turns};
use crate::outcome::Outcome;
use crate::page::{Files, Page};
use crate::plot::profiles::Curve;
use crate::plot::{Figure, Format};
use crate::reference::{Effort, Reference};
use crate::table::runs::Record;
use crate::table::{Table, row};
use crate::text::{scientific, short};

/// The four variants, by their keys and as the paper names them.
pub const VARIANTS: [(&str, &str); 4] =
    [("bp-oedg", "BP-OEDG"), ("nonbp-oedg", "nonBP-OEDG"), ("bpdg", "BPDG"), ("dg", "DG")];

pub struct Lab {
    pub simd: bool,
}

pub struct Run {
    pub label: String,
    pub case: Case,
    pub record: Record,
    pub simulation: Simulation,
}

/// Runs of one problem, with their reference.
pub struct Batch {
    pub runs: Vec<Run>,
    pub reference: Reference,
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
        let (labels, changes): (Vec<String>, Vec<String>) = variations.into_iter().unzip();
        let cases: Vec<Case> =
            changes.iter().map(|own| self.case(name, &format!("{common} {own}"))).collect::<Result<_>>()?;
        let finest = cases
            .iter()
            .max_by_key(|case| case.problem.cells())
            .ok_or_else(|| Error::System("a batch is empty".to_owned()))?;
        let reference = Reference::choose(finest, Effort::Any)?.map_err(Error::Check)?;
        let solved = solve_all(&cases, Some(&reference), |_, finished| finished.simulation)?;
        let run = |((label, case), (record, simulation))| Run { label, case, record, simulation };
        Ok(Batch { runs: labels.into_iter().zip(cases).zip(solved).map(run).collect(), reference })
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
    pub fn outcome(&self) -> &Outcome {
        &self.record.outcome
    }

    pub fn error(&self) -> Option<f64> {
        self.outcome().l1_averages()
    }

    /// How it ended, in a few words.
    pub fn fate(&self) -> String {
        match &self.outcome().failure {
            Some(failure) if failure.time == 0.0 => "broke down in step 1".to_owned(),
            Some(failure) => format!("broke down at t = {}", scientific(failure.time)),
            None => crate::plot::Fate::of(self.outcome()).words().to_owned(),
        }
    }

    /// A figure of a run that reached its end.
    pub fn if_finished<T>(&self, value: T) -> Option<T> {
        self.outcome().failure.is_none().then_some(value)
    }

    pub fn densities(&self, road: usize) -> Vec<f64> {
        self.simulation.cells(road).map(|cell| cell.average[0]).collect()
    }
}

/// A balance at round-off says no more than that.
pub fn balance(defect: f64) -> String {
    if defect < 1e-12 { "below 1e-12".to_owned() } else { scientific(defect) }
}

impl Batch {
    /// The reference's averages on the mesh of a run.
    pub fn exact(&self, run: &Run, road: usize) -> Vec<arz_solver::Conserved> {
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

    /// The claim that the first run matches the reference on these roads.
    pub fn claim_match(&self, item: &str, roads: impl IntoIterator<Item = usize>) -> Claim {
        let (run, mut error, mut vehicles) = (&self.runs[0], 0.0, 0.0);
        for road in roads {
            for (cell, exact) in run.simulation.cells(road).zip(self.exact(run, road)) {
                (error, vehicles) =
                    (error + cell.dx * (cell.average[0] - exact[0]).abs(), vehicles + cell.dx * exact[0]);
            }
        }
        let computed = format!(
            "{}; the error is {}% of the vehicles",
            run.fate(),
            crate::text::significant(100.0 * error / vehicles, 2)
        );
        Claim::statement(
            item,
            "matches the reference",
            computed,
            run.outcome().in_bounds() && error <= claims::MATCH * vehicles,
        )
    }

    /// The claim that a run is, or is not, free of oscillations on a road.
    pub fn claim_smoothness(&self, item: &str, run: usize, road: usize, smooth: bool) -> Claim {
        let run = &self.runs[run];
        let (densities, exact) = (run.densities(road), self.exact(run, road));
        let (found, variation) =
            (total_variation(densities.iter().copied()), total_variation(exact.iter().map(|u| u[0])));
        // A wave may have left the road, so its height counts too.
        let initial = &run.case.problem.roads[road].initial;
        let changes =
            run.simulation.cells(road).zip(&exact).map(|(cell, u)| (u[0] - initial.at(cell.x).rho).abs());
        let allowed = claims::SMOOTHNESS * changes.fold(variation, f64::max);
        let turns = [
            turns(&densities, allowed / 30.0),
            turns(&exact.iter().map(|u| u[0]).collect::<Vec<_>>(), allowed / 30.0),
        ];
        let computed = format!(
            "total variation {} against {}, with {} turn(s) against {}",
            short(found),
            short(variation),
            turns[0],
            turns[1]
        );
        let holds = run.outcome().failure.is_none() && (found <= variation + allowed) == smooth;
        Claim::statement(item, if smooth { "free of oscillations" } else { "oscillates" }, computed, holds)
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
