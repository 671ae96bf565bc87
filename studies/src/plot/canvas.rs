//! The few SVG elements that plots are made of.

use crate::text::xml;

pub type Point = (f64, f64);

pub const INK: &str = "#222222";

#[derive(Clone, Copy)]
pub struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn inset(self, left: f64, top: f64, right: f64, bottom: f64) -> Self {
        Self {
            x: self.x + left,
            y: self.y + top,
            width: self.width - left - right,
            height: self.height - top - bottom,
        }
    }

    pub fn right(self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(self) -> f64 {
        self.y + self.height
    }

    /// The point at these fractions of the width and height, from the lower left corner.
    pub fn at(self, across: f64, up: f64) -> Point {
        (self.x + across * self.width, self.bottom() - up * self.height)
    }

    fn attributes(self) -> String {
        format!(
            r#"x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}""#,
            self.x, self.y, self.width, self.height
        )
    }
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
}

/// An estimate for DejaVu Sans, the widest of the fonts that a viewer may use.
pub fn text_width(text: &str, size: f64) -> f64 {
    0.6 * size * text.chars().count() as f64
}

pub struct Canvas {
    svg: String,
    clips: usize,
}

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"DejaVu Sans, Helvetica, Arial, sans-serif\" fill=\"{INK}\" stroke-linejoin=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        );
        Self { svg, clips: 0 }
    }

    pub fn finish(self) -> String {
        self.svg + "</svg>\n"
    }

    pub fn text(&mut self, (x, y): Point, text: &str, size: f64, anchor: Anchor) {
        let placement = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.to_owned(),
            Anchor::End => r#" text-anchor="end""#.to_owned(),
            Anchor::Upright => format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#),
        };
        self.svg += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\"{placement}>{}</text>\n",
            xml(text)
        );
    }

    fn points(points: &[Point]) -> String {
        let mut pairs: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        pairs.dedup();
        pairs.join(" ")
    }

    /// A line through the points; `dashes` is empty for a solid one.
    pub fn line(&mut self, points: &[Point], colour: &str, width: f64, dashes: &str) {
        let dashes =
            if dashes.is_empty() { String::new() } else { format!(r#" stroke-dasharray="{dashes}""#) };
        let points = Self::points(points);
        self.svg += &format!(
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width:.1}\"{dashes}/>\n"
        );
    }

    pub fn polygon(&mut self, points: &[Point], fill: &str) {
        self.svg += &format!("<polygon points=\"{}\" fill=\"{fill}\"/>\n", Self::points(points));
    }

    pub fn circle(&mut self, (x, y): Point, radius: f64, fill: &str, outline: &str) {
        self.svg += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"{outline}\"/>\n"
        );
    }

    pub fn rectangle(&mut self, area: Area, fill: &str, outline: &str) {
        self.svg += &format!("<rect {} fill=\"{fill}\" stroke=\"{outline}\"/>\n", area.attributes());
    }

    /// A PNG, stretched over the area.
    pub fn image(&mut self, area: Area, png: &[u8]) {
        let data = base64::Engine::encode(&base64::engine::general_purpose::STANDARD, png);
        self.svg += &format!(
            "<image {} preserveAspectRatio=\"none\" href=\"data:image/png;base64,{data}\"/>\n",
            area.attributes()
        );
    }

    /// Draws only what falls inside the area.
    pub fn clipped(&mut self, area: Area, draw: impl FnOnce(&mut Self)) {
        self.clips += 1;
        let id = self.clips;
        self.svg += &format!(
            "<clipPath id=\"c{id}\"><rect {}/></clipPath>\n<g clip-path=\"url(#c{id})\">\n",
            area.attributes()
        );
        draw(self);
        self.svg += "</g>\n";
    }
}
