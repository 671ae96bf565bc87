//! The SVG document: what `plotters` writes, at its true size and with what its backend cannot write.

use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::prelude::*;

use super::style::{Dashes, offset, px};
use crate::error::{Error, Result};
use crate::text::xml;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn<T = ()> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// A PNG that is stretched under the drawing. `plotters` would want a pixel of it for every unit.
pub struct Backdrop {
    /// The units that it covers, across and down.
    pub place: (Range<i32>, Range<i32>),
    /// For those who cannot see it.
    pub description: String,
    pub png: Vec<u8>,
}

impl Backdrop {
    fn element(&self) -> String {
        let (across, down) = &self.place;
        format!(
            "<image x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" aria-label=\"{}\" preserveAspectRatio=\"none\" \
             href=\"data:image/png;base64,{}\"/>\n",
            across.start,
            down.start,
            across.len(),
            down.len(),
            xml(&self.description),
            BASE64_STANDARD.encode(&self.png)
        )
    }
}

/// A picture of this many pixels.
pub fn document(width: f64, height: f64, draw: impl FnOnce(&Area) -> Drawn<Vec<Backdrop>>) -> Result<String> {
    let (width, height) = (width.round(), height.round());
    let (across, down) = offset(width, height);
    let mut drawing = String::new();
    let backdrops =
        draw(&SVGBackend::with_string(&mut drawing, (across as u32, down as u32)).into_drawing_area())
            .map_err(|error| Error::System(format!("cannot draw a plot: {error}")))?;
    let (_opening_tag, elements) = drawing.split_once('\n').unwrap_or_default();
    // `plotters` gives no width to a rectangle's outline, which therefore inherits this one.
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {across} {down}\" \
         font-family=\"DejaVu Sans, Helvetica, Arial, sans-serif\" stroke-width=\"{}\" stroke-linejoin=\"round\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}{}",
        px(1.0),
        backdrops.iter().map(Backdrop::element).collect::<String>(),
        finish(elements)
    ))
}

/// Puts in the dashes, and takes out needless attributes and the characters that XML forbids. No name can
/// pass for an attribute, since its quotation marks are escaped.
fn finish(elements: &str) -> String {
    let lean = elements.replace(r#" opacity="1""#, "").replace(r#" font-family="sans-serif""#, "");
    let dashed = Dashes::ALL.into_iter().fold(lean, |svg, dashes| {
        let (dash, gap) = offset(dashes.0.into(), dashes.1.into());
        svg.replace(
            &format!(r#"opacity="{}""#, dashes.opacity()),
            &format!(r#"stroke-dasharray="{dash} {gap}""#),
        )
    });
    dashed.replace(|c| c != '\n' && matches!(c, '\0'..' ' | '\u{fffe}' | '\u{ffff}'), " ")
}
