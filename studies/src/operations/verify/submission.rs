//! Another program's solution on one mesh.

use super::mesh;
use super::samples::Samples;
use crate::case::Case;
use crate::case::form::state_from;
use crate::case::ids::Ids;
use crate::error::{Result, bad_input};
use crate::input::column::Column;
use crate::input::columns::Columns;
use crate::input::yaml;

/// Times this close, relative to the end time, are the same: a file may print five digits.
const SAME_TIME: f64 = 1e-4;

/// One road's values, from left to right.
pub struct RoadValues {
    pub x: Vec<f64>,
    /// The ends of the stretch that each value stands for.
    pub faces: Vec<f64>,
    pub rho: Vec<f64>,
    /// NaN where there is none.
    pub v: Vec<f64>,
}

impl RoadValues {
    pub fn width(&self, cell: usize) -> f64 {
        self.faces[cell + 1] - self.faces[cell]
    }
}

pub struct Submission {
    pub label: String,
    pub roads: Vec<RoadValues>,
    pub cells: usize,
    /// The mean cell width.
    pub dx: f64,
    pub has_v: bool,
    /// The file's time, if it has one and that is not the case's end time.
    pub wrong_time: Option<f64>,
}

impl Submission {
    pub fn new(samples: &Samples, case: &Case, points: bool) -> Result<Self> {
        let Samples { label, columns, time } = samples;
        Self::from_columns(label.clone(), columns, *time, case, points).map_err(|error| error.within(label))
    }

    fn from_columns(
        label: String,
        columns: &Columns,
        time: Option<f64>,
        case: &Case,
        points: bool,
    ) -> Result<Self> {
        let (problem, times) = (&case.problem, columns.get(Column::Time));
        let distance = |time: &f64| (time - problem.end_time).abs();
        let time = time.or_else(|| times?.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b))));
        let mut rows = vec![Vec::new(); problem.roads.len()];
        let (road_of, named) = (road_indices(columns, case)?, columns.get(Column::Road));
        for row in (0..columns.lines.len()).filter(|&row| times.is_none_or(|times| Some(times[row]) == time))
        {
            rows[named.map_or(0, |named| road_of[named[row] as usize])].push(row);
        }
        let road = |(index, rows): (usize, Vec<usize>)| match rows.is_empty() {
            true => Err(bad_input!("there are no rows for road `{}`", case.road_name(index))),
            false => road_values(columns, rows, case, index, points),
        };
        let roads: Vec<RoadValues> = rows.into_iter().enumerate().map(road).collect::<Result<_>>()?;
        // Points that include both ends have one interval fewer.
        let intervals = |road: &RoadValues| {
            road.x.len()
                - usize::from(
                    road.x.len() > 1 && road.x[0] <= road.faces[0] && road.x.last() >= road.faces.last(),
                )
        };
        let length: f64 = problem.roads.iter().map(|road| road.length()).sum();
        let (cells, dx) = (
            roads.iter().map(|road| road.x.len()).sum(),
            length / roads.iter().map(intervals).sum::<usize>() as f64,
        );
        Ok(Self {
            label,
            roads,
            cells,
            dx,
            has_v: columns.get(Column::V).or(columns.get(Column::Y)).is_some(),
            wrong_time: time.filter(|time| distance(time) > SAME_TIME * problem.end_time),
        })
    }
}

/// The case's road for each name in the file.
fn road_indices(columns: &Columns, case: &Case) -> Result<Vec<usize>> {
    let names: Vec<&str> = case.problem.roads.iter().map(|road| &*road.name).collect();
    let Some(named) = columns.get(Column::Road) else {
        return if names.len() == 1 {
            Ok(vec![0])
        } else if columns.in_memory {
            Err(bad_input!("a network needs each value's road; give them with `on_roads`"))
        } else {
            Err(bad_input!("the header has no column `road`, which a network needs"))
        };
    };
    let ids: Ids = names.iter().enumerate().collect();
    let find = |(place, name): (usize, &String)| {
        // A program that writes only numbers calls road 1 `1.0`.
        let whole = name.parse::<f64>().map(|number| number.to_string()).unwrap_or_default();
        ids.find(name).or(ids.find(&whole)).ok_or_else(|| {
            columns.fault(
                named.iter().position(|&index| index == place as f64).unwrap_or(0),
                yaml::unknown("road", name, &names),
            )
        })
    };
    columns.roads.iter().enumerate().map(find).collect()
}

fn road_values(
    columns: &Columns,
    mut rows: Vec<usize>,
    case: &Case,
    index: usize,
    points: bool,
) -> Result<RoadValues> {
    let (road, model) = (&case.problem.roads[index], case.problem.model_of(index));
    let [all_x, all_rho] = [Column::X, Column::Rho].map(|column| columns.get(column).unwrap_or_default());
    if !all_x.is_empty() {
        rows.sort_by(|&a, &b| all_x[a].total_cmp(&all_x[b]));
        rows.dedup_by(|a, b| columns.values.iter().all(|(_, values)| values[*a] == values[*b]));
        if let Some(&[a, b]) = rows.array_windows().find(|&&[a, b]| all_x[a] == all_x[b]) {
            return Err(columns
                .fault(b, format!("x = {} is also on {}, with other values", all_x[b], columns.place(a))));
        }
    }
    let pick = |values: &[f64]| rows.iter().map(|&row| values[row]).collect::<Vec<f64>>();
    let centre = |cell: usize| road.domain[0] + road.length() * (cell as f64 + 0.5) / rows.len() as f64;
    let widths = columns.get(Column::Dx).map(pick);
    let next_centre =
        |face: &mut f64, width: &f64| Some(std::mem::replace(face, *face + width) + 0.5 * width);
    let x = match &widths {
        _ if !all_x.is_empty() => pick(all_x),
        Some(widths) => widths.iter().scan(road.domain[0], next_centre).collect(),
        None => (0..rows.len()).map(centre).collect(),
    };
    let faces = mesh::faces(&x, widths.as_deref(), road.domain, points)
        .map_err(|(cell, reason)| columns.fault(rows[cell], format!("road `{}`: {reason}", road.name)))?;
    let velocity =
        |&row: &usize| match (columns.get(Column::V), columns.get(Column::Y), columns.get(Column::C)) {
            (Some(v), ..) => v[row],
            (_, Some(y), Some(c)) => state_from(model, all_rho[row], (Column::Y, y[row]), c[row]).v,
            _ => f64::NAN,
        };
    Ok(RoadValues { x, faces, rho: pick(all_rho), v: rows.iter().map(velocity).collect() })
}
