//! Checking a case's keys, and building the solver's problem from them.

use std::sync::Arc;

use arz_solver::{Boundary, Problem};

use super::context::Context;
use super::equations::{Equations, named_fault};
use super::files::{Files, Purpose};
use super::form::Place;
use super::network::{RoadNames, junctions};
use super::pieces::Pieces;
use super::road::{self, Built};
use super::series::Series;
use super::spec::{CaseSpec, ProbeSpec, RoadSpec};
use super::states::Extent;
use super::values::Name;
use super::{Case, Probe, Source, constants};
use crate::input::layout::Layout;
use crate::input::yaml::Fault;
use crate::limits;

/// Builds the case, and fills in the defaults of its keys.
pub fn build(source: Source, mut spec: CaseSpec) -> Result<Case, Fault> {
    let files = &*source.files;
    let constants = constants::resolve(&spec.constants).map_err(|fault| fault.under("constants"))?;
    let context = Context {
        files,
        constants,
        end_time: spec.end_time,
        solutions: Default::default(),
        warnings: Default::default(),
    };
    let equations = equations(&mut spec, &context)?;
    let times = times(&spec)?;
    let settings = spec.scheme.fill();
    settings.check().map_err(|error| named_fault(error).under("scheme"))?;
    let cells = spec.roads.iter().fold(0usize, |sum, road| sum.saturating_add(road.cells.0));
    if cells > limits::CELLS {
        return Err(Fault::at(
            "roads",
            format!("there are {cells} cells in all; the limit is {}", limits::CELLS),
        ));
    }
    if let [only] = &mut spec.roads[..] {
        only.id.get_or_insert_with(|| Name("main".to_owned()));
    }

    let built = roads(&mut spec.roads, &equations, &context).map_err(|fault| fault.under("roads"))?;
    let exact = built.iter().filter_map(|built| built.exact.clone()).collect();
    let (roads, origins): (Vec<_>, _) = built.into_iter().map(|built| (built.road, built.origin)).unzip();
    let names = RoadNames::new(roads.iter().map(|road| Name(road.name.clone())))
        .map_err(|fault| fault.under("roads"))?;
    let mut problem = Problem::new(equations[0].model, roads, spec.end_time);
    // A program that changes a problem's law changes it on every road that agrees with the first.
    for road in &mut problem.roads {
        road.model.take_if(|model| *model == problem.model);
    }
    problem.junctions = junctions(&mut spec.junctions, &names).map_err(|fault| fault.under("junctions"))?;
    limit_flows(&mut spec, &mut problem, &equations, &context)?;
    problem.check_layout().map_err(Fault::new)?;
    arz_solver::Simulation::suits(&problem, &settings)
        .map_err(|error| Fault::at("variant", error).under("scheme"))?;
    fill_free_ends(&mut spec.roads, &problem);

    if spec.probes.len() > limits::PROBES {
        return Err(Fault::at("probes", format!("there are too many; the limit is {}", limits::PROBES)));
    }
    let mut probes: Vec<Probe> = Vec::new();
    for (index, probe_spec) in spec.probes.iter_mut().enumerate() {
        probes.push(
            probe(probe_spec, &probes, &problem, &names, files)
                .map_err(|fault| fault.under(index).under("probes"))?,
        );
    }
    let unused = context.constants.unused().map(|name| {
        let is_hidden = equations[0].parameters.iter().any(|own| own.0 == name);
        format!(
            "no formula uses the constant `{name}`{}",
            if is_hidden { "; that name means the model's own key" } else { "" }
        )
    });
    let warnings = unused.chain(context.warnings.take()).collect();
    let description = match equations.iter().all(|own| own.description == equations[0].description) {
        true => equations[0].description.clone(),
        false => format!("A model for each road (the first has {})", equations[0].description),
    };
    Ok(Case {
        name: source.name.clone(),
        spec,
        problem,
        settings,
        times,
        exact,
        origins,
        probes,
        files: files.all(),
        equations: description,
        build_warnings: warnings,
        source,
    })
}

/// Each road's equations. The case's own model need not be whole if every road completes it.
fn equations(spec: &mut CaseSpec, context: &Context) -> Result<Vec<Equations>, Fault> {
    if spec.roads.is_empty() {
        return Err(Fault::at("roads", "roads is empty; give at least one road"));
    }
    let build = |keys: &_, checks_jam: bool| {
        let equations = Equations::new(keys, Some(&context.constants))?;
        if checks_jam && let Some(warning) = equations.check_jam(keys)? {
            context.warn(warning);
        }
        Ok(equations)
    };
    let common = spec.roads.iter().any(|road| road.model.is_none()).then(|| build(&spec.model, true));
    let common = common.transpose().map_err(|fault: Fault| fault.under("model"))?;
    let of_road = |(index, road): (usize, &RoadSpec)| match (&road.model, &common) {
        (None, Some(common)) => Ok(common.clone()),
        (own, _) => {
            let own = own.clone().unwrap_or_default();
            // The case's rho_max says nothing about a road's own formula.
            let built = build(&own.over(&spec.model), own.pressure.is_none() || own.rho_max.is_some());
            built.map_err(|fault| fault.under("model").under(index).under("roads"))
        }
    };
    let all = spec.roads.iter().enumerate().map(of_road).collect();
    if let Some(common) = common.filter(|common| !common.model.is_formula()) {
        spec.model.kappa = Some(common.model.kappa());
    }
    all
}

/// The output times in order, each once, ending with the end time.
fn times(spec: &CaseSpec) -> Result<Vec<f64>, Fault> {
    let end = spec.end_time;
    if !(end >= 0.0 && end.is_finite()) {
        return Err(Fault::at("end_time", format!("it is {end}; it must be a finite number, 0 or more")));
    }
    if spec.output_times.len() > limits::OUTPUT_TIMES {
        return Err(Fault::at(
            "output_times",
            format!("there are too many; the limit is {}", limits::OUTPUT_TIMES),
        ));
    }
    if let Some(index) = spec.output_times.iter().position(|time| !(0.0..=end).contains(time)) {
        let message =
            format!("{} is outside the run; it must lie from 0 to end_time, {end}", spec.output_times[index]);
        return Err(Fault::at(index, message).under("output_times"));
    }
    let mut times: Vec<f64> = spec.output_times.iter().chain([&end]).map(|time| time.abs()).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    Ok(times)
}

fn roads(specs: &mut [RoadSpec], equations: &[Equations], context: &Context) -> Result<Vec<Built>, Fault> {
    let all = |specs: &mut [RoadSpec]| -> Result<Vec<Built>, Fault> {
        let build =
            |(index, spec)| road::build(spec, &equations[index], context).map_err(|fault| fault.under(index));
        specs.iter_mut().enumerate().map(build).collect()
    };
    // Only the roads together show whether a file is a solution, so a first pass finds that out.
    let has_file = |road: &RoadSpec| match &road.initial {
        Some(Pieces::One(state)) => state.file.is_some(),
        Some(Pieces::Many(states)) => states.iter().any(|state| state.file.is_some()),
        _ => false,
    };
    if specs.iter().filter(|road| has_file(road)).count() > 1 {
        all(&mut specs.to_vec())?;
    }
    let built = all(specs)?;
    for key in ["exact", "manufactured"] {
        let has = |road: &RoadSpec| if key == "exact" { road.exact.is_some() } else { road.manufactured };
        if let Some(index) = specs.iter().position(|road| !has(road)).filter(|_| specs.iter().any(has)) {
            return Err(Fault::at(index, format!("missing key `{key}`; give it on every road or on none")));
        }
    }
    Ok(built)
}

/// Puts each junction's limits on the ends of its incoming roads.
fn limit_flows(
    spec: &mut CaseSpec,
    problem: &mut Problem,
    equations: &[Equations],
    context: &Context,
) -> Result<(), Fault> {
    for (index, (keys, junction)) in spec.junctions.iter_mut().zip(&problem.junctions).enumerate() {
        let place = |fault: Fault| {
            fault.about(format_args!("junction `{}`", junction.name)).under(index).under("junctions")
        };
        if spec.roads[0].manufactured {
            return Err(place(Fault::new(
                "manufactured roads cannot be joined, since their formulas do not obey the rule",
            )));
        }
        for (name, &road) in keys.incoming.iter().zip(&junction.incoming) {
            let domain = problem.roads[road].domain;
            let (end, limit) = (&mut problem.roads[road].ends[1], keys.limit.get_mut(name));
            if matches!(end, Boundary::Controlled(_)) && spec.roads[road].right.is_some() {
                let message = format!(
                    "this end is at junction `{}`; to hold its flow back, use `limit` there",
                    junction.name
                );
                return Err(Fault::at("right", message).under(road).under("roads"));
            }
            if let (Boundary::Free, Some(limit)) = (&end, limit) {
                let range = [0.0, context.end_time];
                let extent = Extent {
                    context,
                    equations: &equations[road],
                    road: &name.0,
                    domain,
                    place: Place::Limit,
                    range,
                };
                *end =
                    extent.boundary(&mut limit.0).map_err(|fault| place(fault.under(name).under("limit")))?;
            }
        }
    }
    Ok(())
}

fn fill_free_ends(specs: &mut [RoadSpec], problem: &Problem) {
    for spec in specs.iter_mut().filter(|spec| !spec.periodic && !spec.manufactured) {
        spec.left.get_or_insert(Pieces::Free);
        spec.right.get_or_insert(Pieces::Free);
    }
    for junction in &problem.junctions {
        junction.incoming.iter().for_each(|&road| specs[road].right = None);
        junction.outgoing.iter().for_each(|&road| specs[road].left = None);
    }
}

fn probe(
    spec: &mut ProbeSpec,
    earlier: &[Probe],
    problem: &Problem,
    names: &RoadNames,
    files: &Files,
) -> Result<Probe, Fault> {
    let name = spec.id.get_or_insert_with(|| Name((earlier.len() + 1).to_string())).0.clone();
    if earlier.iter().any(|probe| probe.name == name) {
        return Err(Fault::at("id", format!("two probes are named `{name}`")));
    }
    if let [only] = &problem.roads[..] {
        spec.road.get_or_insert_with(|| Name(only.name.clone()));
    }
    let road = spec.road.as_ref().ok_or_else(|| Fault::new("missing key `road`, which a network needs"))?;
    let road = names.index(road).map_err(|message| Fault::at("road", message))?;
    let [a, b] = problem.roads[road].domain;
    if !(a..=b).contains(&spec.x) {
        return Err(Fault::at("x", format!("{} is not on the road, which runs from {a} to {b}", spec.x)));
    }
    let observed =
        spec.file.as_mut().map(|file| observations(file, [spec.x, problem.end_time], files)).transpose();
    Ok(Probe { name, road, x: spec.x, observed: observed.map_err(|error| Fault::at("file", error))? })
}

fn observations(
    file: &mut String,
    [x, end_time]: [f64; 2],
    files: &Files,
) -> crate::error::Result<Arc<Series>> {
    let series = files.load(file, Purpose::Observations, &Layout::of_case(), Some(x))?;
    *file = files.absolute(file);
    if !series.axis().iter().any(|time| (0.0..=end_time).contains(time)) {
        return Err(series.fault(0, format!("no observation lies within the run, from t = 0 to {end_time}")));
    }
    for (column, values) in &series.columns.values[1..] {
        if let Some(row) = values.iter().position(|&value| value < 0.0) {
            return Err(
                series.fault(row, format!("{} is {}; it cannot be negative", column.name(), values[row]))
            );
        }
    }
    Ok(series)
}
