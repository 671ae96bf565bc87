//! The file formats of a figure.

use super::figure::Figure;
use super::raster;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Png,
}

impl Format {
    pub fn name(self, stem: &str) -> String {
        format!("{stem}.{}", if self == Self::Svg { "svg" } else { "png" })
    }

    pub fn encode(self, figure: &Figure) -> Result<Vec<u8>> {
        match self {
            Self::Svg => Ok(figure.svg()?.into_bytes()),
            Self::Png => raster::png(&figure.svg()?),
        }
    }
}
