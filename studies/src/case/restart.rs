//! Initial data from a solution: a table with several roads or times, or of cell averages.

use std::ops::Range;

use super::form::Place;
use super::ids::Ids;
use super::series::{Data, Series, parse_for};
use crate::error::{Result, bad_input};
use crate::input::column::{Column, Gaps};
use crate::input::columns::Columns;
use crate::input::yaml::unknown;

/// Times and faces may be off by this fraction of the last time and of a cell, as printed ones are.
const PRINTED: [f64; 2] = [1e-6, 0.01];
/// A velocity this far below 0, relative to the fastest, is the round-off of standing traffic.
const STANDING: f64 = 1e-9;

const KEYS: [Column; 2] = [Column::Road, Column::Time];

/// The rows in the order of their roads, and then of their times.
pub fn parse(data: Data) -> Result<Columns> {
    let columns =
        parse_for(data, Place::Initial, &[Column::Road, Column::Time, Column::Dx], Gaps::NonFinite)?;
    let keys: Vec<&[f64]> = KEYS.iter().filter_map(|&key| columns.get(key)).collect();
    let mut order: Vec<usize> = (0..columns.lines.len()).collect();
    order.sort_by(|&a, &b| {
        keys.iter().fold(std::cmp::Ordering::Equal, |so, key| so.then(key[a].total_cmp(&key[b])))
    });
    Ok(columns.pick(&order))
}

/// Whether there is more to these columns than points along one road.
pub fn is_solution(columns: &Columns) -> bool {
    KEYS.iter().chain(&[Column::Dx]).any(|&key| columns.get(key).is_some())
}

/// The widths of the cells, if x has the centres of equal ones that fill the range.
pub fn equal_widths(columns: &Columns, [from, to]: [f64; 2]) -> Option<Vec<f64>> {
    let mut x = columns.get(Column::X).filter(|x| x.len() > 1)?.to_vec();
    x.sort_by(f64::total_cmp);
    let width = (to - from) / x.len() as f64;
    let is_centre =
        |(cell, x): (usize, &f64)| (x - from - (cell as f64 + 0.5) * width).abs() < 0.4 * PRINTED[1] * width;
    x.iter().enumerate().all(is_centre).then(|| vec![width; x.len()])
}

/// The part of `rows`, along which the values rise, that has this value.
fn equal(values: &[f64], rows: Range<usize>, value: f64) -> Range<usize> {
    let count =
        |below: fn(&f64, &f64) -> bool| values[rows.clone()].partition_point(|own| below(own, &value));
    rows.start + count(f64::lt)..rows.start + count(f64::le)
}

/// One road at one time, by default the last, and which time that is.
pub fn select(solution: &Series, road: &str, wanted: Option<f64>) -> Result<(Series, Option<f64>)> {
    let Series { label, columns } = solution;
    let mut rows = 0..columns.lines.len();
    if let Some(roads) = columns.get(Column::Road).filter(|_| columns.roads.len() > 1) {
        let index = columns.roads.iter().position(|name| name == road);
        let index = index
            .or_else(|| columns.roads.iter().enumerate().collect::<Ids>().find(road))
            .ok_or_else(|| {
                let names: Vec<&str> = columns.roads.iter().map(String::as_str).collect();
                bad_input!("{label}: it has no rows for this road: {}", unknown("road", road, &names))
            })?;
        rows = equal(roads, rows, index as f64);
    }
    let mut time = None;
    if let Some(times) = columns.get(Column::Time) {
        let own = &times[rows.clone()];
        let (first, last) = (own[0], own[own.len() - 1]);
        let distance = |time: &f64| (time - wanted.unwrap_or(last)).abs();
        let nearest = own.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(last);
        if let Some(wanted) = wanted.filter(|_| !(distance(&nearest) <= PRINTED[0] * nearest.abs())) {
            return Err(bad_input!(
                "{label}: it has no rows at t = {wanted}; {}the nearest is {nearest}",
                if first < last {
                    format!("its times run from {first} to {last}, and ")
                } else {
                    String::new()
                }
            ));
        }
        (rows, time) = (equal(times, rows, nearest), Some(nearest));
    } else if wanted.is_some() {
        return Err(bad_input!("{label}: it has no column `time`, so leave the key `time` out"));
    }
    let mut columns = columns.pick(&rows.collect::<Vec<_>>());
    mend(&mut columns);
    Ok((Series::sorted(label.clone(), columns)?, time))
}

/// Fills in what vacuum lacks, and takes the round-off out of standing traffic.
fn mend(columns: &mut Columns) {
    let empty: Vec<bool> =
        columns.get(Column::Rho).unwrap_or_default().iter().map(|&rho| rho == 0.0).collect();
    let speeds = [Column::V, Column::W].into_iter().filter_map(|column| columns.get(column)).flatten();
    let noise = STANDING * speeds.fold(0.0, |most: f64, speed| most.max(speed.abs()));
    for (column, values) in &mut columns.values {
        for (value, &is_empty) in values.iter_mut().zip(&empty) {
            if (is_empty && value.is_nan()) || (*column == Column::V && (-noise..0.0).contains(value)) {
                *value = f64::from(*column == Column::C);
            }
        }
    }
}

/// The faces between cells of these widths, which must cover the range.
pub fn inner_faces(cells: &Series, widths: &[f64], [from, to]: [f64; 2]) -> Result<Vec<f64>> {
    let (x, last) = (cells.axis(), widths.len() - 1);
    let face = |cell: usize, side: f64| x[cell] + side * 0.5 * widths[cell];
    let slack = |cell: usize| PRINTED[1] * widths[cell];
    if let Some(cell) = (0..last)
        .find(|&cell| !((face(cell, 1.0) - face(cell + 1, -1.0)).abs() < slack(cell).max(slack(cell + 1))))
    {
        let message = format!(
            "by x and dx this cell starts at {}, but the one before ends at {}",
            face(cell + 1, -1.0),
            face(cell, 1.0)
        );
        return Err(cells.fault(cell + 1, message));
    }
    let (a, b) = (face(0, -1.0), face(last, 1.0));
    if a > from + slack(0) || b < to - slack(last) {
        let message = format!("the cells cover x from {a} to {b}, but must cover {from} to {to}");
        return Err(cells.fault(if a > from + slack(0) { 0 } else { last }, message));
    }
    // Equal cells get the very faces of a mesh, so that none takes a sliver of its neighbour.
    let regular = |face: usize| from + (to - from) * face as f64 / x.len() as f64;
    if (0..=last).all(|cell| (x[cell] - 0.5 * (regular(cell) + regular(cell + 1))).abs() <= 0.1 * slack(cell))
    {
        return Ok((1..=last).map(regular).collect());
    }
    Ok((0..last).map(|cell| 0.5 * (face(cell, 1.0) + face(cell + 1, -1.0))).collect())
}
