//! The scheme that follows the traffic, beside the paper's four.

use rayon::prelude::*;

use super::lab::{Batch, Lab, Run, Section, VARIANTS};
use super::printed::RIEMANN_TESTS;
use crate::error::Result;
use crate::plot::profiles::{self, Quantity};
use crate::plot::{Figure, Line, Series, convergence};
use crate::report::history::History;
use crate::table::{Entry, Table, row};
use crate::text::{scientific, short, significant};

pub const SCHEME: (&str, &str) = ("lagrangian", "Lagrangian");
/// Its place in a batch, after the paper's four.
const OWN: usize = VARIANTS.len();
/// Cases whose waves meet.
const MEETING: [&str; 4] = ["platoons", "convoy", "ripples", "breaking-wave"];
/// Smaller errors come from round-off, and from crushed cells being counted in the next.
const EXACT: f64 = 1e-11;
const MESHES: [usize; 4] = [50, 100, 200, 400];

fn error(run: &Run) -> Option<f64> {
    Some(run.outcome().errors?.rho.l1)
}

/// BP-OEDG's error over the new scheme's.
fn gain(batch: &Batch) -> Option<f64> {
    Some(error(&batch.runs[0])? / error(&batch.runs[OWN])?)
}

fn is_exact(run: &Run) -> bool {
    error(run).is_some_and(|error| error < EXACT)
}

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    let mut cases: Vec<(String, String, String)> = RIEMANN_TESTS
        .iter()
        .map(|test| (test.label(), test.case(), format!("model.gamma={}", test.gamma)))
        .collect();
    let others = ["example-5.2", "example-5.4", "shock", "standing-queue"].into_iter().chain(MEETING);
    cases.extend(others.map(|case| (case.to_owned(), case.to_owned(), String::new())));
    let solve = |(_, case, changes): &(String, String, String)| {
        let schemes = VARIANTS.into_iter().chain([SCHEME]);
        lab.batch(
            case,
            changes,
            schemes.map(|(key, name)| (name.to_owned(), format!("scheme.variant={key}"))),
        )
    };
    let batches: Vec<Batch> = cases.par_iter().with_max_len(1).map(solve).collect::<Result<_>>()?;
    let named = || cases.iter().map(|case| &*case.0).zip(&batches);
    section.page.markdown(
        "A fixed cell mixes drivers, and the mixture is faster than either. The variant `lagrangian` moves its cells with the \
         traffic, so that it mixes none. It takes rings and roads with free ends, and no relaxation. Here it stands beside the \
         paper's four variants, all of degree 2 with the `robust` preset, against exact solutions.",
    );
    section.page.heading("Errors");
    section.page.say(
        "The L1 error of ρ as a function, which does not depend on where a scheme puts its faces. Each case has its own number of \
         cells. The gain is BP-OEDG's error over the new scheme's.",
    );
    let errors = named().map(|(name, batch)| {
        let entry = |run: &Run| {
            Entry::from(if is_exact(run) {
                format!("below {EXACT:e}")
            } else {
                error(run).map_or(run.fate(), scientific)
            })
        };
        let gain = gain(batch).filter(|_| !is_exact(&batch.runs[OWN])).map(|gain| significant(gain, 2));
        [row![name, batch.runs[0].case.road_cells()], batch.runs.iter().map(entry).collect(), row![gain]]
            .concat()
    });
    let schemes = batches[0].runs.iter().map(|run| &*run.label);
    section.page.table(&Table::new(["Case", "Cells"].into_iter().chain(schemes).chain(["Gain"]), errors));
    let small: Vec<&str> = named()
        .filter(|(_, batch)| gain(batch).is_some_and(|gain| gain < 2.0))
        .map(|(name, _)| name)
        .collect();
    if !small.is_empty() {
        section.page.say(format!("It gains less than a factor of 2, or loses, on: {}.", small.join("; ")));
    }
    velocities(section, named());
    section.figure("profiles", "BP-OEDG and the new scheme where waves meet", || {
        let charts = named().filter(|(name, _)| MEETING.contains(name)).flat_map(|(name, batch)| {
            let mut curves = batch.curves(&[0, OWN]);
            curves[1].line = Line::Solid(1);
            [Quantity::Density, Quantity::Velocity]
                .map(|quantity| profiles::chart(name, &curves, 0, quantity))
        });
        Figure::new(2, charts)
    });
    work(lab, section)?;
    let (case, mut history) = (lab.case("platoons", "scheme.variant=lagrangian")?, History::default());
    lab.follow(&case, &mut history)?;
    section.page.heading("Trajectories");
    section.figure("trajectories", "Vehicles of the six platoons", || {
        history.trajectories.figure(&case.problem)
    });
    Ok(())
}

fn velocities<'a>(section: &mut Section, named: impl Iterator<Item = (&'a str, &'a Batch)>) {
    section.page.heading("Velocities and steps");
    section.page.say("The largest v in the last cell averages, the bound that the exact solution keeps, and the steps taken.");
    let rows = named.map(|(name, batch)| {
        let [fixed, moving] = [0, OWN].map(|index| batch.runs[index].outcome());
        let speeds = [moving.data_max_velocity, fixed.max_velocity, moving.max_velocity].map(short);
        row![name, &*speeds[0], &*speeds[1], &*speeds[2], batch.runs[OWN].fate(), fixed.steps, moving.steps]
    });
    let headings =
        ["Case", "v_max", "BP-OEDG", "Lagrangian", "Its end", "Steps of BP-OEDG", "Steps of Lagrangian"];
    section.page.table(&Table::new(headings, rows));
}

fn work(lab: &Lab, section: &mut Section) -> Result<()> {
    let solve = |case: &&str| {
        let meshes = |(key, name): (&'static str, &'static str)| {
            MESHES.map(move |cells| (name.to_owned(), format!("scheme.variant={key} cells={cells}")))
        };
        lab.batch(case, "", [VARIANTS[0], SCHEME].into_iter().flat_map(meshes))
    };
    let batches: Vec<Batch> = MEETING.par_iter().map(solve).collect::<Result<_>>()?;
    section.page.heading("Error against work");
    section.page.markdown(
        "On 50 to 400 cells. Work is cells times stages, with the cells that a case asks for. Compressed cells shorten the new \
         scheme's steps. `breaking-wave` has no contact, so there is no mixing to avoid, and both errors scatter with where its shock falls in a cell.",
    );
    section.figure("work", "Errors against work", || {
        let chart = |(name, batch): (&&str, &Batch)| {
            let series = batch.runs.chunks(MESHES.len()).enumerate().map(|(colour, runs)| {
                let points =
                    runs.iter().filter_map(|run| Some((run.outcome().cell_stages as f64, error(run)?)));
                Series::new(&runs[0].label, Line::Marked(colour), points)
            });
            convergence::work_chart(name, "L1 error of ρ", series.collect())
        };
        Figure::new(2, MEETING.iter().zip(&batches).map(chart))
    });
    Ok(())
}
