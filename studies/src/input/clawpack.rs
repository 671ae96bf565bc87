//! Clawpack's ASCII frames, `fort.qNNNN`, of one grid in one dimension.

use std::path::Path;

use super::column::Column;
use super::columns::Columns;
use super::{decode, number};
use crate::error::{Result, bad_input};
use crate::text::excerpt;

/// Whether the text starts as a frame does.
pub fn is_frame(text: &str) -> bool {
    let mut words = text.split_whitespace().skip(1);
    words.next().is_some_and(|label| ["grid_number", "patch_number"].contains(&label))
}

/// Reads the cell averages of (ρ, y) or (ρ, y, z), with c in place of z. The second may be another measure of speed.
pub fn parse(text: &str) -> Result<Columns> {
    let mut lines = (1u32..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).skip(2);
    // The labels hold the dimension's name, which is x by default.
    let mut labelled = |[before, after]: [&str; 2]| {
        let label = format!("{before}x{after}");
        let (line, text) =
            lines.next().ok_or_else(|| bad_input!("the frame ends before its `{label}` line"))?;
        let mut words = text.split_whitespace();
        let value = words.next().and_then(number::parse).filter(|value| {
            value.is_finite()
                && words.next().is_some_and(|word| word.starts_with(before) && word.ends_with(after))
        });
        value.ok_or_else(|| {
            bad_input!("line {line}: expected a number and `{label}`, as in a one-dimensional frame")
        })
    };
    let (cells, low, dx) = (labelled(["m", ""])?, labelled(["", "low"])?, labelled(["d", ""])?);
    let order = [Column::X, Column::Rho, Column::Y, Column::C];
    let mut frame =
        Columns { values: order.map(|column| (column, Vec::new())).to_vec(), ..Columns::default() };
    let mut equations = None;
    for (line, row) in lines {
        if is_frame(row) {
            return Err(bad_input!(
                "line {line}: a second grid starts here; only frames of one grid can be read"
            ));
        }
        let q: Option<Vec<f64>> = row.split_whitespace().take(4).map(number::parse).collect();
        let Some(q) =
            q.filter(|q| (2..=3).contains(&q.len()) && *equations.get_or_insert(q.len()) == q.len())
        else {
            return Err(bad_input!(
                "line {line}: expected rho and y, or rho, y and z, but found `{}`",
                excerpt(row.trim(), 60)
            ));
        };
        let x = low + (frame.lines.len() as f64 + 0.5) * dx;
        let c = q.get(2).filter(|_| q[0] > 0.0).map_or(1.0, |z| z / q[0]);
        frame.values.iter_mut().zip([x, q[0], q[1], c]).for_each(|((_, values), value)| values.push(value));
        frame.lines.push(line);
    }
    if frame.lines.is_empty() || frame.lines.len() as f64 != cells {
        return Err(bad_input!("line 3: mx is {cells}, but {} rows follow", frame.lines.len()));
    }
    Ok(frame)
}

/// The frame's time, if its `fort.tNNNN` lies beside it.
pub fn time_of(path: &Path) -> Result<Option<f64>> {
    let name = path.file_name().and_then(|name| name.to_str()).and_then(|name| name.rsplit_once(".q"));
    let Some(sibling) = name
        .map(|(stem, frame)| path.with_file_name(format!("{stem}.t{frame}")))
        .filter(|path| path.is_file())
    else {
        return Ok(None);
    };
    let time = decode::read(&sibling, 1 << 20)?.split_whitespace().next().and_then(number::parse);
    time.filter(|time| time.is_finite())
        .map(Some)
        .ok_or_else(|| bad_input!("{}: line 1: expected the time", sibling.display()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fuzz::{mutated, seeded};

    const FRAME: &str =
        " 1 grid_number\n 1 AMR_level\n 2 mx\n 0.0E+00 xlow\n 0.5D+00 dx\n\n 0.8 0.3\n 0.5 0.1\n";

    #[test]
    fn a_frame_gives_centres_and_averages() {
        let frame = parse(FRAME).unwrap();
        assert_eq!(
            (frame.get(Column::X), frame.get(Column::Y)),
            (Some(&[0.25, 0.75][..]), Some(&[0.3, 0.1][..]))
        );
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn any_input_gives_whole_rows_or_an_error(bytes in mutated(FRAME)) {
            if let Ok(frame) = parse(&String::from_utf8_lossy(&bytes)) {
                prop_assert!(frame.values.iter().all(|(_, values)| values.len() == frame.lines.len()));
            }
        }
    }
}
