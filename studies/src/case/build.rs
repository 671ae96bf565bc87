//! Checking a case's keys, and building the solver's problem from them.

use std::cell::Cell;
use std::sync::Arc;

use arz_solver::{Boundary, Model, Problem, Road};

use super::network::{RoadNames, junctions};
use super::pieces::Pieces;
use super::series::{Files, Series};
use super::spec::{CaseSpec, ProbeSpec, RoadSpec};
use super::states::{Extent, Formulas};
use super::values::Name;
use super::{Case, Probe, Source};
use crate::input::column::Column;
use crate::input::yaml::Fault;
use crate::limits;

/// Builds the case, and fills in the defaults of its keys.
pub fn build(source: Source, mut spec: CaseSpec) -> Result<Case, Fault> {
    let files = &*source.files;
    let model = model(&mut spec).map_err(|fault| fault.under("model"))?;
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

    let (mut roads, mut exact, mut unresolved) = (Vec::new(), Vec::new(), Vec::new());
    for (index, road_spec) in spec.roads.iter_mut().enumerate() {
        let place = |fault: Fault| fault.under(index).under("roads");
        let along =
            Extent { model, axis: Column::X, range: road_spec.domain, files, unresolved: &Cell::new(false) };
        roads.push(road(road_spec, &along, spec.end_time).map_err(place)?);
        unresolved.extend(along.unresolved.get().then_some(index));
        exact.extend(exact_formulas(road_spec).map_err(|fault| place(fault.under("exact")))?);
    }
    if let Some(index) = spec.roads.iter().position(|road| road.exact.is_none()).filter(|_| !exact.is_empty())
    {
        return Err(Fault::at(index, "missing key `exact`; give it on every road or on none").under("roads"));
    }
    let names = RoadNames::new(roads.iter().map(|road| Name(road.name.clone())))
        .map_err(|fault| fault.under("roads"))?;
    let mut problem = Problem::new(model, roads, spec.end_time);
    problem.junctions = junctions(&mut spec.junctions, &names).map_err(|fault| fault.under("junctions"))?;
    problem.check_layout().map_err(Fault::new)?;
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
    Ok(Case {
        name: source.name.clone(),
        spec,
        problem,
        settings,
        times,
        exact,
        probes,
        files: files.all(),
        unresolved,
        source,
    })
}

/// The solver's complaints begin with the name of the key.
fn named_fault(error: arz_solver::InvalidInput) -> Fault {
    let message = error.to_string();
    Fault::at(message.split(' ').next().unwrap_or_default(), &message)
}

fn model(spec: &mut CaseSpec) -> Result<Model, Fault> {
    let model = Model::new(spec.model.gamma, spec.model.v_ref).map_err(named_fault)?;
    model.with_kappa(*spec.model.kappa.get_or_insert(model.kappa())).map_err(named_fault)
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

fn road(spec: &mut RoadSpec, along: &Extent, end_time: f64) -> Result<Road, Fault> {
    let name = spec.id.clone().ok_or_else(|| Fault::new("missing key `id`"))?.0;
    let [a, b] = spec.domain;
    if !(a < b && (b - a).is_finite()) {
        return Err(Fault::at(
            "domain",
            format!("road `{name}` runs from {a} to {b}; give two finite, increasing numbers"),
        ));
    }
    if spec.cells.0 == 0 {
        return Err(Fault::at("cells", format!("road `{name}` needs at least 1 cell")));
    }
    let of_road = |key: &str, fault: Fault| fault.about(format_args!("road `{name}`")).under(key);
    let initial = along.profile(&mut spec.initial).map_err(|fault| of_road("initial", fault))?;
    let initial = initial.ok_or_else(|| Fault::at("initial", "only an end can be free; give a state"))?;
    let mut road = Road::new(&name, spec.domain, spec.cells.0, initial);
    let in_time = Extent { axis: Column::Time, range: [0.0, end_time], ..*along };
    for ((key, given), end) in
        [("left", &mut spec.left), ("right", &mut spec.right)].into_iter().zip(&mut road.ends)
    {
        *end = match given {
            Some(_) if spec.periodic => {
                return Err(of_road(key, Fault::new("a periodic road has no ends to set")));
            }
            Some(pieces) => in_time
                .profile(pieces)
                .map_err(|fault| of_road(key, fault))?
                .map_or(Boundary::Free, Boundary::Prescribed),
            None if spec.periodic => Boundary::Periodic,
            None => Boundary::Free,
        };
    }
    Ok(road)
}

fn exact_formulas(road: &RoadSpec) -> Result<Option<Formulas>, Fault> {
    match &road.exact {
        Some(spec) if spec.until.is_some() || spec.file.is_some() => {
            Err(Fault::new("it takes only formulas in x and t"))
        }
        spec => spec.as_ref().map(|spec| Formulas::new(spec, &["x", "t"])).transpose(),
    }
}

fn fill_free_ends(specs: &mut [RoadSpec], problem: &Problem) {
    for spec in specs.iter_mut().filter(|spec| !spec.periodic) {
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
    let observed = spec.file.as_mut().map(|file| observations(file, problem.end_time, files)).transpose();
    Ok(Probe { name, road, x: spec.x, observed: observed.map_err(|error| Fault::at("file", error))? })
}

fn observations(file: &mut String, end_time: f64, files: &Files) -> crate::error::Result<Arc<Series>> {
    let series = files.load(file, Column::Time, false)?;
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
