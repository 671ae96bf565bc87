//! `arz verify`.

mod accuracy;
mod conservation;
mod fit;
mod mesh;
mod order;
mod report;
mod shape;
mod submission;
mod yardstick;

use std::path::PathBuf;
use std::sync::OnceLock;

use arz_solver::DataRange;

use self::accuracy::Measured;
use self::submission::Submission;
use super::options::{CaseChoice, Destination, Machine};
use crate::case::change::Change;
use crate::case::{Case, Source};
use crate::console;
use crate::error::{Error, Result, bad_input};
use crate::reference::{Effort, Reference};

/// A finer run refines at most this many cells a road, however fine the files are.
const REFERENCE_CELLS: usize = 1000;

/// Judge another program's solution of a case
///
/// Each file holds one mesh: a table with the columns x and rho, and optionally v, dx, road and time; or a
/// Clawpack fort.q frame. The exit status is 0 for a pass and 1 for a failure.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  arz run nonlinear-wave --variant godunov --cells 100 --out coarse
  arz run nonlinear-wave --variant godunov --cells 200 --out fine
  arz verify nonlinear-wave coarse/solution.csv fine/solution.csv --expect-order 1 --out out")]
pub struct Arguments {
    #[command(flatten)]
    case: CaseChoice,
    /// The solutions at the case's end time, one file for each mesh
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Fail unless the L1 error of the density falls at about this order or faster
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    expect_order: Option<f64>,
    /// The files hold point values, not cell averages
    #[arg(long)]
    points: bool,
    /// Fail on any breach of the bounds on v and w, not only a gross one
    #[arg(long)]
    strict_bounds: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Grade {
    Pass,
    /// Worth knowing, but common in sound codes.
    Note,
    Fail,
}

struct Finding {
    check: &'static str,
    grade: Grade,
    detail: String,
}

impl Finding {
    fn new(check: &'static str, grade: Grade, detail: impl Into<String>) -> Self {
        Self { check, grade, detail: detail.into() }
    }
}

/// What every check looks at.
struct Evidence<'a> {
    arguments: &'a Arguments,
    source: &'a Source,
    case: &'a Case,
    data: DataRange,
    reference: &'a Reference,
    /// From the coarsest to the finest.
    meshes: Vec<Measured>,
    /// For each mesh, computed when a check first asks.
    yardsticks: Vec<OnceLock<Option<Measured>>>,
}

impl Evidence<'_> {
    fn finest(&self) -> &Measured {
        &self.meshes[self.meshes.len() - 1]
    }

    fn yardstick(&self, mesh: usize) -> Option<&Measured> {
        self.yardsticks[mesh]
            .get_or_init(|| yardstick::measure(self.case, &self.meshes[mesh].file, &*self.reference.field))
            .as_ref()
    }

    fn finest_yardstick(&self) -> Option<&Measured> {
        self.yardstick(self.meshes.len() - 1)
    }

    /// A position, with its road if there are several.
    fn place(&self, road: usize, x: f64) -> String {
        let on = if self.case.problem.roads.len() > 1 {
            format!(" on road `{}`", self.case.road_name(road))
        } else {
            String::new()
        };
        format!("x = {}{on}", crate::text::short(x))
    }

    fn findings(&self) -> Vec<Finding> {
        let mut findings: Vec<Finding> = self.end_time().into_iter().chain(shape::bounds(self)).collect();
        if self.meshes.iter().all(|mesh| mesh.rho.l1.is_finite()) {
            findings.extend([conservation::check(self), shape::oscillation(self)]);
            findings.extend(shape::waves(self));
            findings.push(order::check(self));
            findings.extend(order::velocity(self));
            findings.extend(fit::explain(self, &findings));
        }
        findings
    }

    fn end_time(&self) -> Option<Finding> {
        let (file, time) =
            self.meshes.iter().find_map(|mesh| Some((&mesh.file.label, mesh.file.wrong_time?)))?;
        let detail = format!(
            "wrong end time: {file} is at t = {time}, but the case ends at t = {}",
            self.case.problem.end_time
        );
        Some(Finding::new("end time", Grade::Fail, detail))
    }
}

pub fn execute(arguments: &Arguments, machine: &Machine) -> Result<()> {
    if let Some(order) = arguments.expect_order.filter(|order| !(*order > 0.0 && order.is_finite())) {
        return Err(bad_input!("--expect-order is {order}; it must be above 0"));
    }
    let source = arguments.case.open(machine)?;
    let case = source.case(&[])?;
    let mut files: Vec<Submission> = arguments
        .files
        .iter()
        .map(|path| Submission::read(path, &case, arguments.points))
        .collect::<Result<_>>()?;
    files.sort_by(|a, b| b.dx.total_cmp(&a.dx));
    if let Some([a, b]) = files.array_windows().find(|[a, b]| a.cells == b.cells) {
        return Err(bad_input!(
            "{} and {} both have {} cells; give one file for each mesh",
            a.label,
            b.label,
            a.cells
        ));
    }
    if arguments.expect_order.is_some() && files[0].dx < order::LEAST_RATIO * files[files.len() - 1].dx {
        return Err(bad_input!(
            "--expect-order needs files on two meshes whose widths differ by a factor of {} or more",
            order::LEAST_RATIO
        ));
    }
    let inputs = [source.inputs(), arguments.files.clone()].concat();
    let mut output = arguments.destination.open(
        &["convergence.csv", "report.md"],
        &["convergence", "profiles"],
        &inputs,
    )?;
    let cells = files.iter().flat_map(|file| &file.roads).map(|road| road.x.len()).max().unwrap_or(1);
    let reference =
        Reference::choose(&source.case(&[Change::cells(cells.min(REFERENCE_CELLS))])?, Effort::Any)?;
    let reference =
        reference.map_err(|reason| Error::Check(format!("there is no reference to judge by: {reason}")))?;
    let yardsticks = files.iter().map(|_| OnceLock::new()).collect();
    let meshes =
        files.into_iter().map(|file| Measured::new(file, &*reference.field, arguments.points)).collect();
    let evidence = Evidence {
        arguments,
        source: &source,
        data: case.data()?,
        case: &case,
        reference: &reference,
        meshes,
        yardsticks,
    };

    let findings = evidence.findings();
    let failed: Vec<&str> =
        findings.iter().filter(|finding| finding.grade == Grade::Fail).map(|finding| finding.check).collect();
    let verdict = if failed.is_empty() { "PASS".to_owned() } else { format!("FAIL ({})", failed.join(", ")) };
    let shown = report::write(&evidence, &findings, &verdict, &mut output)?;
    case.warnings().iter().for_each(|warning| console::warn(warning));
    output.commit()?;
    console::print(&shown)?;
    if failed.is_empty() {
        Ok(())
    } else {
        Err(Error::Check(format!("the solution does not pass: {}", failed.join(", "))))
    }
}
