//! A network drawn with its roads coloured by density.

use std::collections::HashMap;
use std::sync::Arc;

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::colour::shade;
use super::colour_bar::{self, BAR_ROOM};
use super::layout::{self, Link, distance};
use super::panel::Panel;
use super::polyline::Point;
use super::style::{INK, font, in_pixels, offset, px, stroke, text_width};
use super::svg::{Area, Backdrop, Drawn};
use crate::case::Case;
use crate::measure::extent;
use crate::text::excerpt;

/// Beyond this many roads, names and arrows would hide the picture.
const LABELLED: usize = 100;
/// Pixels round the roads, for their names.
const BORDER: f64 = 28.0;
/// A drawing smaller than this fraction of its distance from the origin is round-off, and is not magnified.
const ROUND_OFF: f64 = 1e-12;

/// The plane of the roads, with equal scales across and up.
type Plane<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// The geometry, which every frame of an animation shares.
struct Drawing {
    /// Each road's name, and the control points of its cubic curve.
    roads: Vec<(String, [Point; 4])>,
    junctions: Vec<(String, Point)>,
}

#[derive(Clone)]
pub struct NetworkMap {
    drawing: Arc<Drawing>,
    /// For each road, the density at equally spaced points.
    densities: Vec<Vec<f64>>,
    range: Option<[f64; 2]>,
}

fn along([a, b, c, d]: [Point; 4], s: f64) -> Point {
    let (r, mix) = (1.0 - s, |p: [f64; 4], r: f64| {
        r * r * r * p[0] + 3.0 * r * s * (r * p[1] + s * p[2]) + s * s * s * p[3]
    });
    (mix([a.0, b.0, c.0, d.0], r), mix([a.1, b.1, c.1, d.1], r))
}

impl NetworkMap {
    pub fn new(case: &Case) -> Self {
        let problem = &case.problem;
        let mut given: Vec<Option<Point>> =
            case.spec.junctions.iter().map(|spec| spec.position.map(Into::into)).collect();
        let mut ends = vec![[None; 2]; problem.roads.len()];
        for (node, junction) in problem.junctions.iter().enumerate() {
            junction.outgoing.iter().for_each(|&road| ends[road][0] = Some(node));
            junction.incoming.iter().for_each(|&road| ends[road][1] = Some(node));
        }
        let mut open_end = || {
            given.push(None);
            given.len() - 1
        };
        let link = |(ends, road): (&[Option<usize>; 2], &arz_solver::Road)| Link {
            ends: ends.map(|end| end.unwrap_or_else(&mut open_end)),
            length: road.length(),
        };
        let links: Vec<Link> = ends.iter().zip(&problem.roads).map(link).collect();
        let mut places = layout::place(&given, &links);
        if given.iter().all(Option::is_none) {
            turn_eastwards(&mut places, &links);
        }
        let longest =
            links.iter().map(|link| distance(places[link.ends[0]], places[link.ends[1]])).fold(0.0, f64::max);
        let names = problem.roads.iter().map(|road| excerpt(&road.name, 14));
        let roads = names.zip(curves(&places, &links, if longest > 0.0 { longest } else { 1.0 })).collect();
        let junctions =
            problem.junctions.iter().map(|junction| excerpt(&junction.name, 8)).zip(places).collect();
        Self { drawing: Arc::new(Drawing { roads, junctions }), densities: Vec::new(), range: None }
    }

    /// The same network with these densities, on a colour scale of this range or else of their own.
    pub fn showing(&self, densities: Vec<Vec<f64>>, range: Option<[f64; 2]>) -> Self {
        Self { drawing: self.drawing.clone(), densities, range }
    }
}

/// Turns the drawing so that traffic flows, on the whole, from left to right.
fn turn_eastwards(places: &mut [Point], links: &[Link]) {
    let flow = links
        .iter()
        .map(|link| link.ends.map(|end| places[end]))
        .fold((0.0, 0.0), |sum, [a, b]| (sum.0 + b.0 - a.0, sum.1 + b.1 - a.1));
    let (sin, cos) = libm::sincos(-libm::atan2(flow.1, flow.0));
    places.iter_mut().for_each(|at| *at = (at.0 * cos - at.1 * sin, at.0 * sin + at.1 * cos));
}

/// Straight roads, except that those between the same two nodes bow apart, and a loop is a loop.
fn curves(places: &[Point], links: &[Link], size: f64) -> Vec<[Point; 4]> {
    let pair = |link: &Link| (link.ends[0].min(link.ends[1]), link.ends[0].max(link.ends[1]));
    let mut counts: HashMap<(usize, usize), (f64, f64)> = HashMap::new();
    links.iter().for_each(|link| counts.entry(pair(link)).or_default().0 += 1.0);
    let curve = |link: &Link| {
        let (total, drawn) = counts.entry(pair(link)).or_default();
        let ([a, b], rank) = (link.ends.map(|end| places[end]), *drawn);
        *drawn += 1.0;
        if link.ends[0] == link.ends[1] {
            let reach = size * (0.5 + 0.25 * rank);
            return [a, (a.0 + reach, a.1 + reach), (a.0 - reach, a.1 + reach), a];
        }
        let bow = 0.35 * (rank - (*total - 1.0) / 2.0) * if link.ends[0] < link.ends[1] { 1.0 } else { -1.0 };
        let inner =
            |s: f64| (a.0 + s * (b.0 - a.0) - bow * (b.1 - a.1), a.1 + s * (b.1 - a.1) + bow * (b.0 - a.0));
        [a, inner(1.0 / 3.0), inner(2.0 / 3.0), b]
    };
    links.iter().map(curve).collect()
}

impl Drawing {
    /// The plane that shows every road, as large as the area allows.
    fn plane<'a>(&self, area: &Area<'a>) -> Drawn<Plane<'a>> {
        let outline =
            || self.roads.iter().flat_map(|road| [0.0, 0.25, 0.5, 0.75, 1.0].map(|s| along(road.1, s)));
        let (across, up) = (extent(outline().map(|at| at.0)), extent(outline().map(|at| at.1)));
        let (width, height) = in_pixels(area.dim_in_pixel());
        let needed = |[low, high]: [f64; 2], room: f64| {
            (high - low).max(ROUND_OFF * high.abs()) / (room - 2.0 * BORDER)
        };
        let pixel = needed(across, width).max(needed(up, height)).max(f64::MIN_POSITIVE);
        let range = |[low, high]: [f64; 2], room: f64| {
            (low + high - room * pixel) / 2.0..(low + high + room * pixel) / 2.0
        };
        let chart = ChartBuilder::on(area).build_cartesian_2d(range(across, width), range(up, height))?;
        Ok(chart.plotting_area().clone())
    }
}

impl Panel for NetworkMap {
    fn draw(&self, area: &Area) -> Drawn<Option<Backdrop>> {
        let (roads, plane) =
            (&self.drawing.roads, self.drawing.plane(&area.margin(0, 0, 0, px(BAR_ROOM - 8.0)))?);
        let labelled = roads.len() <= LABELLED;
        let scale =
            Axis { range: self.range, ..Axis::default() }.fit(self.densities.iter().flatten().copied(), 0.0);
        let width = (70.0 / (roads.len() as f64).sqrt()).clamp(1.5, 11.0);
        for ((name, curve), densities) in roads.iter().zip(&self.densities) {
            let parts = densities.len().max(if labelled { 24 } else { 1 });
            let colour = |part: usize| shade(scale.fraction(densities[part * densities.len() / parts]));
            let colours: Vec<RGBColor> = (0..parts).map(colour).collect();
            let mut first = 0;
            for same in colours.chunk_by(|a, b| a == b) {
                // Each stretch runs on under the next, so no seam shows.
                let points: Vec<Point> = (first..=parts.min(first + same.len() + 1))
                    .map(|part| along(*curve, part as f64 / parts as f64))
                    .collect();
                plane.draw(&PathElement::new(points, stroke(same[0], width)))?;
                first += same.len();
            }
            if labelled {
                label_road(&plane, name, *curve, width)?;
            }
        }
        for (name, at) in self.drawing.junctions.iter().filter(|_| labelled) {
            let disc = |style: ShapeStyle| Circle::new((0, 0), px(11.0), style);
            let name = Text::new(name.clone(), offset(0.0, 1.0), font(10.0, HPos::Center));
            plane.draw(&(EmptyElement::at(*at) + disc(WHITE.filled()) + disc(stroke(INK, 1.0)) + name))?;
        }
        colour_bar::draw(area, [60.0, 60.0], scale, "ρ")?;
        Ok(None)
    }

    fn size(&self) -> Option<(f64, f64)> {
        Some(if self.drawing.roads.len() > 12 { (780.0, 680.0) } else { (620.0, 440.0) })
    }
}

/// The name on one side of the road, and an arrow on the other.
fn label_road(plane: &Plane, name: &str, curve: [Point; 4], width: f64) -> Drawn {
    let (middle, ahead) = (along(curve, 0.5), along(curve, 0.51));
    let length = distance(middle, ahead).max(f64::MIN_POSITIVE);
    // Offsets count downwards.
    let (dx, dy) = ((ahead.0 - middle.0) / length, (middle.1 - ahead.1) / length);
    let at = |forward: f64, aside: f64| offset(forward * dx - aside * dy, forward * dy + aside * dx);
    let aside = width / 2.0 + 6.0;
    let shaft = PathElement::new([at(-9.0, aside), at(4.0, aside)], stroke(INK, 1.0));
    let head = Polygon::new([at(9.0, aside), at(3.0, aside - 2.8), at(3.0, aside + 2.8)], INK);
    let (x, y) = at(0.0, -aside - 2.0 - dy.abs() * 0.5 * text_width(name, 11.0));
    let name = Text::new(name.to_owned(), (x, y + px(1.0)), font(11.0, HPos::Center));
    plane.draw(&(EmptyElement::at(middle) + shaft + head + name))
}
