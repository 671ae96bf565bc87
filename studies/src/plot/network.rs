//! A network drawn with its roads coloured by density.

use std::collections::HashMap;
use std::sync::Arc;

use super::axis::Axis;
use super::canvas::{Anchor, Area, Canvas, INK, Point};
use super::colour::{BAR_ROOM, draw_bar, shade_code};
use super::layout::{self, Link, distance};
use super::panel::Panel;
use crate::case::Case;
use crate::measure::extent;
use crate::text::excerpt;

/// Beyond this many roads, names and arrows would hide the picture.
const LABELLED: usize = 100;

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

impl Panel for NetworkMap {
    fn draw(&self, canvas: &mut Canvas, area: Area) {
        let (roads, inner) = (&self.drawing.roads, area.inset(28.0, 28.0, BAR_ROOM + 20.0, 28.0));
        let outline = || roads.iter().flat_map(|road| [0.0, 0.25, 0.5, 0.75, 1.0].map(|s| along(road.1, s)));
        let ([left, right], [low, high]) =
            (extent(outline().map(|at| at.0)), extent(outline().map(|at| at.1)));
        let zoom = (inner.width / (right - left)).min(inner.height / (high - low)).min(1e100);
        let centre = inner.at(0.5, 0.5);
        let place = |(x, y): Point| {
            (centre.0 + zoom * (x - (left + right) / 2.0), centre.1 - zoom * (y - (low + high) / 2.0))
        };
        let scale =
            Axis { range: self.range, ..Axis::default() }.fit(self.densities.iter().flatten().copied(), 0.0);
        let width = (70.0 / (roads.len() as f64).sqrt()).clamp(1.5, 11.0);
        for ((name, curve), densities) in roads.iter().zip(&self.densities) {
            let (curve, parts) =
                (curve.map(place), densities.len().max(if roads.len() <= LABELLED { 24 } else { 1 }));
            let colour = |part: usize| shade_code(scale.fraction(densities[part * densities.len() / parts]));
            let colours: Vec<String> = (0..parts).map(colour).collect();
            let mut first = 0;
            for same in colours.chunk_by(|a, b| a == b) {
                // Each stretch runs on under the next, so no seam shows.
                let points: Vec<Point> = (first..=parts.min(first + same.len() + 1))
                    .map(|part| along(curve, part as f64 / parts as f64))
                    .collect();
                canvas.line(&points, &same[0], width, "");
                first += same.len();
            }
            if roads.len() <= LABELLED {
                label_road(canvas, name, curve, width);
            }
        }
        for (name, at) in self.drawing.junctions.iter().filter(|_| roads.len() <= LABELLED) {
            let at = place(*at);
            canvas.circle(at, 11.0, "white", INK);
            canvas.text((at.0, at.1 + 3.5), name, 10.0, Anchor::Middle);
        }
        draw_bar(canvas, area.inset(0.0, 60.0, BAR_ROOM, 60.0), scale, "ρ");
    }

    fn size(&self) -> Option<(f64, f64)> {
        Some(if self.drawing.roads.len() > 12 { (780.0, 680.0) } else { (620.0, 440.0) })
    }
}

/// The name on one side of the road, and an arrow on the other.
fn label_road(canvas: &mut Canvas, name: &str, curve: [Point; 4], width: f64) {
    let (middle, ahead) = (along(curve, 0.5), along(curve, 0.51));
    let length = distance(middle, ahead).max(1e-9);
    let (dx, dy) = ((ahead.0 - middle.0) / length, (ahead.1 - middle.1) / length);
    let at = |forward: f64, aside: f64| {
        (middle.0 + forward * dx - aside * dy, middle.1 + forward * dy + aside * dx)
    };
    let aside = width / 2.0 + 6.0;
    canvas.line(&[at(-9.0, aside), at(4.0, aside)], INK, 1.0, "");
    canvas.polygon(&[at(9.0, aside), at(3.0, aside - 2.8), at(3.0, aside + 2.8)], INK);
    let label = at(0.0, -aside - 2.0 - dy.abs() * 0.5 * super::canvas::text_width(name, 11.0));
    canvas.text((label.0, label.1 + 4.0), name, 11.0, Anchor::Middle);
}
