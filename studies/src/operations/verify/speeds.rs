//! The velocity in a file, from columns whose names mean different things to different people.

use arz_solver::{Model, Problem, State};

use super::submission::Submission;
use crate::input::column::Column;

/// Another meaning than the usual one is taken if it leaves this fraction of the error in v.
const CLEARLY: f64 = 0.5;

/// What is taken from v before the value is written.
#[derive(Clone, Copy, PartialEq)]
enum Offset {
    None,
    /// −p, which makes w.
    Pressure,
    /// The speed to which drivers relax, as control codes have it.
    Equilibrium,
    /// The same without relaxation: Greenshields' v_max − p, or p(1) − p.
    Greenshields,
}

/// Whether the value is multiplied by ρ, and its offset.
#[derive(Clone, Copy, PartialEq)]
struct Meaning(bool, Offset);

impl Meaning {
    /// The usual one first.
    fn of(column: Column, is_frame: bool) -> Vec<Self> {
        let markers = |dense: bool| {
            [Offset::Pressure, Offset::Equilibrium, Offset::Greenshields].map(|offset| Self(dense, offset))
        };
        let [speed, flow] = [false, true].map(|dense| [Self(dense, Offset::None)]);
        match column {
            Column::W => markers(false).to_vec(),
            Column::Y if is_frame => [&markers(true)[..], &speed, &flow].concat(),
            Column::Y => markers(true).to_vec(),
            Column::Q => [&flow[..], &markers(true)].concat(),
            _ => speed.to_vec(),
        }
    }

    fn words(self) -> &'static str {
        let names = match self.1 {
            Offset::None => ["v", "ρv"],
            Offset::Pressure => ["v + p", "ρ(v + p)"],
            Offset::Equilibrium | Offset::Greenshields => ["v − V(ρ)", "ρ(v − V(ρ))"],
        };
        names[usize::from(self.0)]
    }

    /// NaN where the meaning does not apply.
    fn speed(self, problem: &Problem, road: usize, [rho, c]: [f64; 2], value: f64) -> f64 {
        let (model, relaxation): (&Model, _) = (problem.model_of(road), &problem.roads[road].relaxation);
        let offset = match self.1 {
            Offset::None => 0.0,
            Offset::Pressure => -model.pressure(rho, c),
            Offset::Equilibrium => relaxation.as_ref().map_or(f64::NAN, |relaxation| relaxation.speed(rho)),
            Offset::Greenshields => {
                model.v_max().unwrap_or_else(|| model.pressure(1.0, 1.0)) - model.pressure(rho, c)
            }
        };
        offset + if self.0 { value / rho } else { value }
    }
}

/// How far two sets of speeds are apart, for the average vehicle. A NaN in the first counts as infinitely far.
fn distance(file: &Submission, found: &[Vec<f64>], other: impl Fn(usize, usize) -> f64) -> f64 {
    let (mut total, mut vehicles) = (0.0, 0.0);
    for (road, values) in file.roads.iter().enumerate() {
        for cell in
            (0..values.x.len()).filter(|&cell| values.rho[cell] > 0.0 && other(road, cell).is_finite())
        {
            let (weight, miss) =
                (values.width(cell) * values.rho[cell], (found[road][cell] - other(road, cell)).abs());
            (total, vehicles) =
                (total + weight * if miss.is_nan() { f64::INFINITY } else { miss }, vehicles + weight);
        }
    }
    if vehicles > 0.0 { total / vehicles } else { 0.0 }
}

/// Fills in the file's v from the first of its columns v, w, y and q, and holds the others to it. Each has the
/// meaning that suits the reference, or that first column, best. A flow beside another is left unread.
pub fn interpret(file: &mut Submission, problem: &Problem, expected: &[Vec<State>]) {
    let mut first: Option<(Column, Vec<Vec<f64>>)> = None;
    for column in [Column::V, Column::W, Column::Y, Column::Q] {
        let of = |road: usize, column| {
            file.roads[road].others.iter().find(|other| other.0 == column).map(|other| &other.1)
        };
        if of(0, column).is_none() {
            continue;
        }
        if column == Column::Q && first.is_some() {
            file.reading.push("q is left unread, beside a velocity".to_owned());
            continue;
        }
        let read = |meaning: Meaning| {
            let road = |(road, states): (usize, &Vec<State>)| {
                let label = |cell: usize| of(road, Column::C).map_or(states[cell].c, |labels| labels[cell]);
                let cell = |(cell, &value): (usize, &f64)| {
                    let c = Some(label(cell)).filter(|c| !c.is_nan()).unwrap_or(1.0);
                    meaning.speed(problem, road, [file.roads[road].rho[cell], c], value)
                };
                of(road, column).into_iter().flatten().enumerate().map(cell).collect()
            };
            let speeds: Vec<Vec<f64>> = expected.iter().enumerate().map(road).collect();
            let other = |road: usize, cell: usize| {
                first.as_ref().map_or(expected[road][cell].v, |first| first.1[road][cell])
            };
            (distance(file, &speeds, other), meaning, speeds)
        };
        let readings = Meaning::of(column, file.is_frame).into_iter().map(read);
        let Some((miss, meaning, speeds)) =
            readings.reduce(|best, next| if next.0 < CLEARLY * best.0 { next } else { best })
        else {
            continue;
        };
        if column != Column::V {
            let name = if file.is_frame { "its second quantity" } else { column.name() };
            file.reading.push(format!("{name} is taken for {}", meaning.words()));
        }
        match &first {
            Some((used, _)) if file.discord.is_none_or(|worst| miss > worst.1) => {
                file.discord = Some(([*used, column], miss))
            }
            Some(_) => {}
            None => first = Some((column, speeds)),
        }
    }
    file.has_v |= first.is_some();
    for (values, speeds) in file.roads.iter_mut().zip(first.into_iter().flat_map(|first| first.1)) {
        (values.v, values.others) = (speeds, Vec::new());
    }
}
