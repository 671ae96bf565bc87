//! Rendering figures to PNG and GIF.

use std::sync::LazyLock;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{FontdbResolver, Options, Resolvers, Tree, fontdb};

use super::figure::Figure;
use crate::error::{Error, Result};

/// Pixels for each unit of the SVG: about 300 dpi at a page's width.
const PRINT_SCALE: f32 = 2.5;
/// Hundredths of a second for each frame, and for the last.
const DELAYS: [u16; 2] = [8, 120];

/// The font is built in, so that no machine needs one of its own.
static FONT: LazyLock<FontdbResolver> = LazyLock::new(|| {
    FontdbResolver::new(|| {
        let mut fonts = fontdb::Database::new();
        fonts.load_font_data(dejavu::sans::regular().to_vec());
        fonts
    })
});

fn failed(error: impl std::fmt::Display) -> Error {
    Error::System(format!("cannot render a plot: {error}"))
}

fn render(svg: &str, scale: f32) -> Result<Pixmap> {
    let resolvers = Resolvers { font: &*FONT, ..Resolvers::default() };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(failed)?;
    let size = tree.size().to_int_size().scale_by(scale);
    let mut picture = size
        .and_then(|size| Pixmap::new(size.width(), size.height()))
        .ok_or_else(|| failed("it is too large"))?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut picture.as_mut());
    Ok(picture)
}

pub fn png(svg: &str) -> Result<Vec<u8>> {
    render(svg, PRINT_SCALE)?.encode_png().map_err(failed)
}

/// Figures of one size, shown in turn.
pub struct Animation(pub Vec<Figure>);

impl Animation {
    pub fn gif(self) -> Result<Vec<u8>> {
        use rayon::prelude::*;
        let count = self.0.len();
        let frame = |(index, figure): (usize, Figure)| {
            let mut picture = render(&figure.svg()?, 1.0)?;
            let mut frame = gif::Frame::from_rgba_speed(
                picture.width() as u16,
                picture.height() as u16,
                picture.data_mut(),
                6,
            );
            frame.delay = DELAYS[usize::from(index + 1 == count)];
            Ok(frame)
        };
        let frames: Vec<gif::Frame> = self.0.into_par_iter().enumerate().map(frame).collect::<Result<_>>()?;
        let first = frames.first().ok_or_else(|| failed("it has no frames"))?;
        let mut encoder = gif::Encoder::new(Vec::new(), first.width, first.height, &[]).map_err(failed)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
        frames.iter().try_for_each(|frame| encoder.write_frame(frame)).map_err(failed)?;
        encoder.into_inner().map_err(failed)
    }
}
