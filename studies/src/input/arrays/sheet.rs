//! A file's arrays by the quantities that they hold, and one line through them as columns.

use super::Array;
use crate::error::{Error, Result, bad_input};
use crate::input::column::{Column, Gaps, Wanted};
use crate::input::columns::Columns;
use crate::input::layout::{Layout, NOTHING};
use crate::limits::ARRAY_LINE;
use crate::text::{excerpt, short};

/// The most arrays that a message lists.
const LISTED: usize = 40;
/// A row or column is the initial density if it is this near, as a share of the vehicles, and the other is this many
/// times further.
const LIKE: (f64, f64) = (0.1, 3.0);

/// A place may lie this many spacings beyond a matrix.
const REACH: f64 = 1.01;

/// The line through a matrix of space and time.
#[derive(Clone, Copy)]
pub enum Cut<'a> {
    /// Along the road, at the time that is nearest to this one, or else at the last.
    Time(Option<f64>),
    /// The same for a solution of known data. The function says how far densities are from those, which tells the axes
    /// apart.
    End(f64, &'a dyn Fn(&[f64]) -> f64),
    /// Through time, at the position that is nearest to this one.
    Place(f64),
}

#[derive(Clone, Debug)]
pub struct Sheet {
    /// What kind of file it is.
    pub kind: &'static str,
    found: Vec<(Column, Array)>,
    /// The other arrays, without their numbers.
    others: Vec<Array>,
    layout: Layout,
}

impl Array {
    /// Along one axis, at an index on the other.
    fn line(&self, axis: usize, at: usize) -> Vec<f64> {
        let strides = if self.by_columns { [1, self.shape[0]] } else { [self.shape[1], 1] };
        (0..self.shape[axis])
            .map(|index| self.values[index * strides[axis] + at * strides[1 - axis]])
            .collect()
    }

    /// The name without that of any struct, and that struct's.
    fn parts(&self) -> (&str, &str) {
        self.name.rsplit_once('.').unwrap_or(("", &self.name))
    }
}

fn list<'a>(arrays: impl Iterator<Item = &'a Array>) -> String {
    let mut arrays: Vec<&Array> = arrays.collect();
    // A struct's many parameters come last.
    arrays.sort_by_key(|array| (array.shape.is_empty(), array.stranger.is_some()));
    let more =
        if arrays.len() > LISTED { format!(", and {} more", arrays.len() - LISTED) } else { String::new() };
    let listed = arrays.iter().take(LISTED).map(|array| array.describe()).collect::<Vec<_>>().join(", ");
    if listed.is_empty() { "no arrays".to_owned() } else { listed + &more }
}

/// The columns of a table, which may lie along either axis.
fn split(table: &Array, layout: &Layout) -> Result<Vec<Array>> {
    let count = layout.columns.len();
    let lengths = match table.shape[..] {
        [_] if count == 1 => {
            return Ok(vec![Array { name: layout.columns[0].trim().to_owned(), ..table.clone() }]);
        }
        [length] if length == count => [1, count],
        [rows, columns] if rows == count || columns == count => [rows, columns],
        _ => return Err(bad_input!("{count} columns are named, but it holds {}", table.describe())),
    };
    let (table, axis) =
        (Array { shape: lengths.to_vec(), ..table.clone() }, usize::from(lengths[1] != count));
    let column = |(index, name): (usize, &String)| Array {
        name: name.trim().to_owned(),
        shape: vec![lengths[axis]],
        values: table.line(axis, index),
        lines: if axis == 0 { table.lines.clone() } else { Vec::new() },
        is_single: table.is_single,
        ..Array::default()
    };
    Ok(layout.columns.iter().enumerate().filter(|(_, name)| name.trim() != NOTHING).map(column).collect())
}

impl Sheet {
    pub fn new(kind: &'static str, mut arrays: Vec<Array>, layout: &Layout) -> Result<Self> {
        let mut layout = layout.clone();
        match &arrays[..] {
            [only] if only.stranger.is_some() || only.shape.len() > 2 => {
                return Err(bad_input!(
                    "it holds {}, and only vectors and matrices of real numbers are read",
                    only.describe()
                ));
            }
            [table] if !layout.columns.is_empty() => {
                (arrays, layout.ignores_u, layout.names) = (split(table, &layout)?, false, Vec::new())
            }
            [_, _, ..] if !layout.columns.is_empty() => {
                return Err(bad_input!(
                    "columns are named, but it is no table: it holds {}; use {}",
                    list(arrays.iter()),
                    layout.naming(Column::Rho, "NAME")
                ));
            }
            _ => {}
        }
        let names: Vec<&str> = arrays.iter().flat_map(|array| [&array.name, array.parts().1]).collect();
        layout
            .check_names(&names)
            .map_err(|error| bad_input!("{error}; it holds {}", list(arrays.iter())))?;
        let mut sheet = Self { kind, found: Vec::new(), others: arrays, layout };
        if matches!(&sheet.others[..], [only] if only.name.is_empty()) {
            sheet.found.extend(sheet.others.pop().map(|array| (Column::Rho, array)));
        }
        for column in Column::ALL {
            let chosen = sheet.choose(column)?.map(|place| sheet.others.remove(place));
            sheet.found.extend(chosen.map(|array| (column, array)));
        }
        sheet.others.iter_mut().for_each(|array| array.values = Vec::new());
        Ok(sheet)
    }

    /// Of several arrays for a quantity, the one that lies beside the first that was found, is in no struct, or has
    /// the very name, in this order.
    fn choose(&self, column: Column) -> Result<Option<usize>> {
        let (layout, given) = (&self.layout, self.layout.given(column));
        let whole = given.is_some_and(|given| given.contains('.'));
        // A lone number of such a name is a parameter, unless it is the time.
        let is_usable = |array: &Array| {
            given.is_some()
                || (array.stranger.is_none() && (column == Column::Time || !array.shape.is_empty()))
        };
        let name = |array: &'_ Array| if whole { 0 } else { array.name.len() - array.parts().1.len() };
        let names: Vec<&str> = self
            .others
            .iter()
            .map(|array| if is_usable(array) { &array.name[name(array)..] } else { "" })
            .collect();
        let (mut places, home) =
            (layout.find(column, &names), self.found.first().map(|(_, array)| array.parts().0));
        places.retain(|&place| {
            given.is_some() || home.is_none_or(|home| ["", home].contains(&self.others[place].parts().0))
        });
        let spelling = given.map_or_else(
            || places.first().map_or(String::new(), |&place| names[place].to_lowercase()),
            str::to_owned,
        );
        let preferences: [&dyn Fn(usize) -> bool; 3] = [
            &|place| Some(self.others[place].parts().0) == home,
            &|place| self.others[place].parts().0.is_empty(),
            &|place| names[place] == spelling || !names[place].eq_ignore_ascii_case(&spelling),
        ];
        for prefers in preferences {
            if places.iter().any(|&place| prefers(place)) {
                places.retain(|&place| prefers(place));
            }
        }
        // Beside `u`, a capital V is often the equilibrium speed.
        if given.is_none() && matches!(places[..], [only] if names[only] == "V") {
            places.extend((0..names.len()).filter(|&place| names[place] == "u"));
        }
        match places[..] {
            [] => Ok(None),
            [only] if self.others[only].stranger.is_none() && self.others[only].shape.len() <= 2 => {
                Ok(Some(only))
            }
            [only] => Err(self.unclear(format_args!(
                "{} should be {}, but only vectors and matrices of real numbers are read; {} leaves it out",
                self.others[only].describe(),
                column.name(),
                layout.naming(column, NOTHING)
            ))),
            [first, ..] => Err(self.unclear(format_args!(
                "{} could each be {}; choose one, as with {}",
                list(places.iter().map(|&place| &self.others[place])),
                column.name(),
                layout.naming(column, &excerpt(&self.others[first].name, 40))
            ))),
        }
    }

    fn get(&self, column: Column) -> Option<&Array> {
        self.found.iter().find(|(own, _)| *own == column).map(|(_, array)| array)
    }

    pub fn has(&self, column: Column) -> bool {
        self.get(column).is_some()
    }

    fn unclear(&self, reason: impl std::fmt::Display) -> Error {
        bad_input!(
            "{reason}. It holds {}",
            list(self.found.iter().map(|(_, array)| array).chain(&self.others))
        )
    }

    /// A coordinate as a vector, and the axis along which it runs if it is a whole grid.
    fn coordinate(&self, column: Column, shape: &[usize]) -> Option<(Vec<f64>, Option<usize>)> {
        let array = self.get(column)?;
        let (values, axis) = if array.shape.len() < 2 {
            (array.values.clone(), None)
        } else {
            let varies = |axis: &usize| array.line(*axis, 0).iter().any(|value| *value != array.values[0]);
            let axis = (0..2).find(varies).filter(|axis| array.shape == shape && !varies(&(1 - axis)))?;
            (array.line(axis, 0), Some(axis))
        };
        // In single precision, 0.1 stands for 0.1.
        let widen = |value: f64| {
            if array.is_single { (value as f32).to_string().parse().unwrap_or(value) } else { value }
        };
        Some((values.into_iter().map(widen).collect(), axis))
    }

    /// The axis of a matrix along which time runs, and how that is known.
    fn time_axis(&self, matrix: &Array, cut: Cut) -> Result<(usize, &'static str)> {
        let axis_of = |column: Column, spare: usize| {
            let (values, grid) = self.coordinate(column, &matrix.shape)?;
            let fitting = |spare: usize| {
                (0..2).filter(|&axis| matrix.shape[axis] + spare == values.len()).collect::<Vec<_>>()
            };
            let axes = Some(fitting(0)).filter(|axes| !axes.is_empty()).unwrap_or_else(|| fitting(spare));
            grid.or(if let [only] = axes[..] { Some(only) } else { None })
        };
        let by_data = || {
            let Cut::End(_, distance) = cut else { return None };
            let distances = [1, 0].map(|space| distance(&matrix.line(space, 0)));
            (0..2)
                .find(|&axis| distances[axis] < LIKE.0 && !(distances[1 - axis] <= LIKE.1 * distances[axis]))
        };
        let known = (self.layout.time_axis.map(|axis| (axis, "as asked")))
            .or_else(|| Some((1 - axis_of(Column::X, 1)?, "by the shape of x")))
            .or_else(|| Some((axis_of(Column::Time, 0)?, "by the shape of t")))
            .or_else(|| Some((by_data()?, "since it then starts with the initial data")));
        let [table, axis] = self.layout.shaping();
        known.ok_or_else(|| {
            let table = if self.found.len() == 1 { format!("; if it is a table, name its columns with {table}") } else { String::new() };
            self.unclear(format_args!("nothing tells which axis is time: say so with {axis}, for a time in each row or in each column{table}"))
        })
    }

    /// The columns, and for a matrix a phrase on where they were taken.
    pub fn columns(&self, wanted: &Wanted, cut: Cut) -> Result<(Columns, Option<String>)> {
        let layout = &self.layout;
        if let Some(&missing) = wanted.required.iter().find(|&&column| !self.has(column)) {
            let advice = match self.found.first().is_some_and(|(_, array)| array.name.is_empty()) {
                true => format!("name its columns with {}", layout.shaping()[0]),
                false => format!("say which holds it with {}", layout.naming(missing, "NAME")),
            };
            return Err(self.unclear(format_args!("no array is named {}: {advice}", missing.name())));
        }
        let asked: Vec<Column> = wanted
            .required
            .iter()
            .chain(wanted.optional)
            .copied()
            .filter(|&column| self.has(column))
            .collect();
        let states = asked.iter().filter(|column| Column::OF_STATES.contains(column));
        let lead = states
            .chain(&asked)
            .find_map(|&column| self.get(column))
            .ok_or_else(|| self.unclear("nothing is named"))?;
        if lead.values.is_empty() {
            return Err(self.unclear(format_args!("{} is empty", lead.describe())));
        }
        let (along, across) =
            if let Cut::Place(_) = cut { (Column::Time, Column::X) } else { (Column::X, Column::Time) };
        // The axis of the line, its index on the other, and the coordinate there.
        let (mut axis, mut at, mut fixed, mut phrase) = (0, 0, None, None);
        if lead.shape.len() == 2 {
            let (time_axis, reason) = self.time_axis(lead, cut)?;
            axis = if along == Column::Time { time_axis } else { 1 - time_axis };
            if lead.name.is_empty() && starts_with_times(lead, time_axis) {
                return Err(self.unclear("the first value at each time rises from 0, as times or row numbers do: save the densities alone, or the two as the arrays `t` and `rho`"));
            }
            (at, fixed) = self.position(across, (lead, 1 - axis), cut)?;
            let (rows, count) = (["row", "column"][1 - axis], lead.shape[1 - axis]);
            let which = fixed.map_or_else(
                || "taken to be at the end time".to_owned(),
                |value| format!("at {} = {}", across.name(), short(value)),
            );
            phrase = Some(format!(
                "a matrix with a time in each {}, {reason}; {rows} {} of {count} is {which}",
                ["row", "column"][time_axis],
                at + 1
            ));
        }
        let count = lead.shape.get(axis).copied().unwrap_or(1);
        if count > ARRAY_LINE {
            return Err(bad_input!("{} is too long; the limit is {ARRAY_LINE} numbers", lead.describe()));
        }
        let has_lines = lead.lines.len() == count && axis == 0;
        let lines = if has_lines { lead.lines.clone() } else { (0..count as u32).collect() };
        let mut columns = Columns { lines, in_memory: !has_lines, ..Columns::default() };
        let mut widths = None;
        for &column in &asked {
            let Some(array) = self.get(column) else { continue };
            let coordinate = || self.coordinate(column, &lead.shape).map(|(values, _)| values);
            let values = match column {
                _ if column == across && lead.shape.len() == 2 => fixed.map(|value| vec![value; count]),
                Column::Time if array.shape.is_empty() => coordinate().map(|time| vec![time[0]; count]),
                Column::X if array.shape == [count + 1] => coordinate().map(|faces| {
                    widths = Some(faces.array_windows().map(|[a, b]| b - a).collect());
                    faces.array_windows().map(|[a, b]| 0.5 * (a + b)).collect()
                }),
                Column::X | Column::Time | Column::Dx => coordinate(),
                _ if array.shape.len() < 2 => Some(array.values.clone()),
                _ => (array.shape == lead.shape).then(|| array.line(axis, at)),
            };
            match values.filter(|values| values.len() == count) {
                Some(values) => columns.values.push((column, values)),
                // The times of a run may be kept beside its last state alone.
                None if column == across && layout.given(column).is_none() => continue,
                None => {
                    let (own, other, advice) =
                        (array.describe(), lead.describe(), layout.naming(column, NOTHING));
                    return Err(self.unclear(format_args!(
                        "{own} does not fit {other}: name another, or leave it out with {advice}"
                    )));
                }
            }
            columns.headings.push(array.name.clone());
        }
        if let Some(widths) =
            widths.filter(|_| wanted.optional.contains(&Column::Dx) && columns.get(Column::Dx).is_none())
        {
            columns.values.push((Column::Dx, widths));
            columns.headings.push("the faces in x".to_owned());
        }
        let unread = self
            .found
            .iter()
            .filter(|(column, _)| columns.get(*column).is_none() && (*column != across || fixed.is_none()));
        let unread: Vec<String> =
            unread.map(|(_, array)| array).chain(&self.others).map(|array| array.name.clone()).collect();
        columns.has_more = !unread.is_empty();
        columns.headings.extend(unread);
        finish(&mut columns, wanted.gaps)?;
        Ok((columns, phrase))
    }

    /// The index at which a matrix is cut along an axis, and the coordinate there if the file has it.
    fn position(
        &self,
        column: Column,
        (matrix, axis): (&Array, usize),
        cut: Cut,
    ) -> Result<(usize, Option<f64>)> {
        let (last, known) = (matrix.shape[axis] - 1, self.coordinate(column, &matrix.shape));
        let wanted = match cut {
            Cut::Time(time) => time,
            Cut::End(place, _) | Cut::Place(place) => Some(place),
        };
        match (known.map(|known| known.0).filter(|values| values.len() == last + 1), cut) {
            (Some(values), _) => {
                let [low, high] = values
                    .iter()
                    .fold([f64::MAX, f64::MIN], |[low, high], &value| [low.min(value), high.max(value)]);
                if let Cut::Place(place) = cut
                    && (low - place).max(place - high) > REACH * (high - low) / last as f64
                {
                    return Err(bad_input!(
                        "its x runs from {} to {}, and does not reach {}",
                        short(low),
                        short(high),
                        short(place)
                    ));
                }
                let distance =
                    |index: &usize| (values[*index] - wanted.unwrap_or(high).max(low).min(high)).abs();
                let nearest = (0..=last).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(last);
                Ok((nearest, Some(values[nearest])))
            }
            (None, Cut::End(..) | Cut::Time(None)) => Ok((last, None)),
            (None, _) => {
                Err(self.unclear(format_args!("no array {} fits {}", column.name(), matrix.describe())))
            }
        }
    }
}

/// Whether the first place of a matrix looks like no part of the traffic beside it.
fn starts_with_times(matrix: &Array, time_axis: usize) -> bool {
    let [first, next] = [0, 1].map(|place| matrix.line(time_axis, place));
    first.len() > 2 && first[0] == 0.0 && next[0] != 0.0 && first.is_sorted_by(|a, b| a < b)
}

/// Refuses numbers that are not finite where none may be, and gives numbered roads their names.
fn finish(columns: &mut Columns, gaps: Gaps) -> Result<()> {
    for (column, values) in &columns.values {
        let may_lack = gaps == Gaps::NonFinite && Column::OF_STATES.contains(column);
        if let Some(row) = values.iter().position(|value| !value.is_finite() && !may_lack) {
            return Err(
                columns.fault(row, format!("{} is {}; it must be finite", column.name(), values[row]))
            );
        }
    }
    if let Some((_, roads)) = columns.values.iter_mut().find(|(column, _)| *column == Column::Road) {
        let mut ids = roads.clone();
        ids.sort_by(f64::total_cmp);
        ids.dedup();
        roads.iter_mut().for_each(|road| *road = ids.partition_point(|id| id < road) as f64);
        columns.roads = ids.iter().map(f64::to_string).collect();
    }
    Ok(())
}
