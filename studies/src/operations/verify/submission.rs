//! Another program's solution on one mesh.

use arz_solver::Road;

use super::mesh;
use super::samples::{Rows, Samples};
use crate::case::Case;
use crate::case::ids::Ids;
use crate::error::{Result, bad_input};
use crate::input::column::Column;
use crate::input::columns::Columns;
use crate::input::yaml;

/// Times this close, relative to the end time, are the same: a file may print five digits.
const SAME_TIME: f64 = 1e-4;

/// One road's values, from left to right.
#[derive(Clone, Default)]
pub struct RoadValues {
    pub x: Vec<f64>,
    /// The ends of the stretch that each value stands for.
    pub faces: Vec<f64>,
    pub rho: Vec<f64>,
    /// NaN where there is none.
    pub v: Vec<f64>,
    /// The file's columns of a state besides ρ, from which v is found once the reference is known.
    pub others: Vec<(Column, Vec<f64>)>,
}

impl RoadValues {
    pub fn width(&self, cell: usize) -> f64 {
        self.faces[cell + 1] - self.faces[cell]
    }
}

#[derive(Clone, Default)]
pub struct Submission {
    pub label: String,
    pub roads: Vec<RoadValues>,
    pub cells: usize,
    /// The mean cell width.
    pub dx: f64,
    pub has_v: bool,
    /// The file's time, if it has one and that is not the case's end time.
    pub wrong_time: Option<f64>,
    /// Whether they are point values, and not cell averages.
    pub points: bool,
    pub is_frame: bool,
    /// How the file was read, in phrases.
    pub reading: Vec<String>,
    /// A column that contradicts the first measure of speed: the two, and by how much for the average vehicle.
    pub discord: Option<([Column; 2], f64)>,
}

impl Submission {
    pub fn new(samples: &Samples, case: &Case, points: bool) -> Result<Self> {
        let label = &samples.label;
        samples
            .rows(case)
            .and_then(|rows| Self::from_rows(label.clone(), rows, case, points))
            .map_err(|error| error.within(label))
    }

    fn from_rows(
        label: String,
        Rows { columns, time, is_frame, origin }: Rows,
        case: &Case,
        asked: bool,
    ) -> Result<Self> {
        let (problem, columns, times) = (&case.problem, &*columns, columns.get(Column::Time));
        let distance = |time: &f64| (time - problem.end_time).abs();
        let time = time.or_else(|| times?.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b))));
        let mut rows = vec![Vec::new(); problem.roads.len()];
        let (road_of, named) = (road_indices(columns, case)?, columns.get(Column::Road));
        for row in (0..columns.lines.len()).filter(|&row| times.is_none_or(|times| Some(times[row]) == time))
        {
            rows[named.map_or(0, |named| road_of[named[row] as usize])].push(row);
        }
        let xs = columns.get(Column::X).filter(|_| columns.get(Column::Dx).is_none()).unwrap_or_default();
        let on_ends = |(road, rows): (&Road, &Vec<usize>)| {
            !xs.is_empty()
                && rows.len() > 1
                && rows.iter().any(|&row| mesh::is_end(xs[row], road.domain, rows.len()))
        };
        let points = asked || problem.roads.iter().zip(&rows).any(on_ends);
        let road = |(index, rows): (usize, Vec<usize>)| match rows.is_empty() {
            true => Err(bad_input!("there are no rows for road `{}`", case.road_name(index))),
            false => road_values(columns, rows, &problem.roads[index], points),
        };
        let mut roads: Vec<RoadValues> = rows.into_iter().enumerate().map(road).collect::<Result<_>>()?;
        let cells = roads.iter().map(|road| road.x.len()).sum();
        let mut reading = describe(columns, origin, cells, [points, asked]);
        for (values, road) in
            roads.iter_mut().zip(&problem.roads).filter(|(_, road)| points && road.is_periodic())
        {
            reading.extend(close_ring(values, road).map(str::to_owned));
        }
        // Points that include both ends have one interval fewer.
        let intervals = |road: &RoadValues| {
            road.x.len()
                - usize::from(
                    road.x.len() > 1 && road.x[0] <= road.faces[0] && road.x.last() >= road.faces.last(),
                )
        };
        let length: f64 = problem.roads.iter().map(|road| road.length()).sum();
        let dx = length / roads.iter().map(intervals).sum::<usize>() as f64;
        let wrong_time = time.filter(|time| distance(time) > SAME_TIME * problem.end_time);
        Ok(Self { label, roads, cells, dx, wrong_time, points, is_frame, reading, ..Self::default() })
    }
}

fn describe(columns: &Columns, origin: String, count: usize, [points, asked]: [bool; 2]) -> Vec<String> {
    const LISTED: usize = 30;
    let (used, unread) = columns.headings.split_at(columns.values.len().min(columns.headings.len()));
    let source = |((column, _), heading): (&(Column, _), &String)| match heading.as_str() {
        name if name.is_empty() || name == column.name() => column.name().to_owned(),
        name => format!("{} from `{name}`", column.name()),
    };
    let sources: Vec<String> = columns.values.iter().zip(used).map(source).collect();
    let mesh = match (points, columns.get(Column::X).or(columns.get(Column::Dx))) {
        (true, Some(_)) if !asked => "point values, since x lies on an end of the road",
        (true, Some(_)) => "point values",
        (true, None) => "point values at the centres of equal cells, since there is no x",
        (false, Some(_)) => "cell averages",
        (false, None) => "averages of equal cells, since there is no x",
    };
    let mut names: Vec<String> = unread.iter().take(LISTED).map(|name| format!("`{name}`")).collect();
    names.extend((unread.len() > LISTED).then(|| format!("and {} more", unread.len() - LISTED)));
    let lists = [("with", sources), ("left unread:", names)]
        .map(|(lead, list)| (!list.is_empty()).then(|| format!("{lead} {}", list.join(", "))));
    let [sources, names] = lists;
    [Some(origin), sources, Some(format!("{count} {mesh}")), names].into_iter().flatten().collect()
}

/// Gives a ring's points both of its ends, so that each stands for its own part of the road.
fn close_ring(values: &mut RoadValues, road: &Road) -> Option<&'static str> {
    let (last, domain) = (values.x.len() - 1, road.domain);
    let on_end = [0, last].map(|point| mesh::is_end(values.x[point], domain, last + 1));
    if on_end == [true; 2] {
        let is_same = (values.rho[0] - values.rho[last]).abs() <= 1e-6 * values.rho[0].abs();
        return Some(if is_same {
            "the ring's last point repeats its first"
        } else {
            "the ring's first and last points are one place, but differ"
        });
    }
    let side = on_end.iter().position(|&on_end| on_end)?;
    let [from, to] = [[0, last + 1], [last, 0]][side];
    for column in
        [&mut values.rho, &mut values.v].into_iter().chain(values.others.iter_mut().map(|other| &mut other.1))
    {
        column.insert(to, column[from]);
    }
    values.x.insert(to, domain[1 - side]);
    values.faces = mesh::midway(&values.x, domain);
    None
}

/// The case's road for each name in the file.
fn road_indices(columns: &Columns, case: &Case) -> Result<Vec<usize>> {
    let names: Vec<&str> = case.problem.roads.iter().map(|road| &*road.name).collect();
    let Some(named) = columns.get(Column::Road) else {
        return if names.len() == 1 {
            Ok(vec![0])
        } else if columns.in_memory {
            Err(bad_input!("a network needs each value's road; give them as `road`, or with `on_roads`"))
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

fn road_values(columns: &Columns, mut rows: Vec<usize>, road: &Road, points: bool) -> Result<RoadValues> {
    let [all_x, all_rho] = [Column::X, Column::Rho].map(|column| columns.get(column).unwrap_or_default());
    if !all_x.is_empty() {
        rows.sort_by(|&a, &b| all_x[a].total_cmp(&all_x[b]));
        rows.dedup_by(|a, b| {
            columns.values.iter().all(|(_, values)| values[*a].total_cmp(&values[*b]).is_eq())
        });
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
    let others = columns.values.iter().filter(|(column, _)| Column::OF_STATES[1..].contains(column));
    let others = others.map(|(column, values)| (*column, pick(values))).collect();
    Ok(RoadValues { x, faces, rho: pick(all_rho), v: vec![f64::NAN; rows.len()], others })
}
