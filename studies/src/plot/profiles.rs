//! Solutions along their roads, against the dashed reference.

use arz_solver::{Cell, Problem, Simulation, State};

use super::chart::{Chart, MARGIN};
use super::figure::Figure;
use super::series::{Line, Series};
use crate::field::Field;
use crate::measure::extent;

/// A curve of more points is reduced to the extremes of this many bins.
const BINS: usize = 600;
/// A cell is wide if it spans this many of the road's uniform cells.
const WIDE: f64 = 4.0;
/// Roads beyond this many get no profile.
pub const MOST_ROADS: usize = 48;
/// A network's scale spans at least this fraction of its largest value, so a ripple of 0.1% is a hundredth of it.
const LEAST_SPAN: f64 = 0.1;
/// This fraction of a road's highest and lowest points may be a spike, such as a short queue at a junction,
/// which must not flatten the other roads' profiles.
const SPIKE: f64 = 0.02;

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    Density,
    Velocity,
    Label,
}

impl Quantity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Density => "density ρ",
            Self::Velocity => "velocity v",
            Self::Label => "label c",
        }
    }

    fn of(self, state: State) -> f64 {
        match self {
            Self::Density => state.rho,
            _ if state.rho == 0.0 => f64::NAN,
            Self::Velocity => state.v,
            Self::Label => state.c,
        }
    }
}

/// A solution's states along each road.
#[derive(Clone)]
pub struct Curve {
    pub label: String,
    pub line: Line,
    pub roads: Vec<Vec<(f64, State)>>,
}

impl Curve {
    /// A run's cell averages.
    pub fn of_run(label: &str, colour: usize, run: &Simulation) -> Self {
        let (problem, roads) = (run.problem(), run.problem().roads.len().min(MOST_ROADS));
        let road = |road: usize| {
            // A gap, or a cell that has been stretched, is drawn from face to face.
            let is_wide = |cell: &Cell| cell.average[0] == 0.0 || cell.dx > WIDE * problem.roads[road].dx();
            let points = |cell: Cell| {
                let places = if is_wide(&cell) { cell.faces.map(Some) } else { [Some(cell.x), None] };
                places.into_iter().flatten().map(move |x| (x, cell.state(problem.model_of(road))))
            };
            reduce_by(run.cells(road).len().div_ceil(BINS), run.cells(road).flat_map(points))
        };
        Self { label: label.to_owned(), line: Line::Solid(colour), roads: (0..roads).map(road).collect() }
    }

    /// A reference at evenly spaced points, and on both sides of each jump.
    pub fn of_reference(problem: &Problem, field: &dyn Field) -> Self {
        let road = |(index, road): (usize, &arz_solver::Road)| {
            let mut places: Vec<f64> = (0..2 * BINS)
                .map(|i| road.domain[0] + road.length() * (i as f64 + 0.5) / (2 * BINS) as f64)
                .collect();
            places.extend(
                field
                    .jumps(index)
                    .iter()
                    .flat_map(|jump| [-1e-9, 1e-9].map(|side| jump.x + side * road.length())),
            );
            places.sort_by(f64::total_cmp);
            places.into_iter().map(|x| (x, field.state(index, x))).collect()
        };
        let roads = problem.roads.iter().enumerate().take(MOST_ROADS).map(road).collect();
        Self { label: "reference".to_owned(), line: Line::Reference, roads }
    }
}

/// Keeps, of each bin, the points at which ρ and v are least and greatest, so that no spike is lost.
pub fn reduce(points: impl ExactSizeIterator<Item = (f64, State)>) -> Vec<(f64, State)> {
    reduce_by(points.len().div_ceil(BINS), points)
}

fn reduce_by(size: usize, points: impl Iterator<Item = (f64, State)>) -> Vec<(f64, State)> {
    let (mut kept, mut points) = (Vec::new(), points.peekable());
    while points.peek().is_some() {
        let bin: Vec<_> = points.by_ref().take(size).collect();
        let greatest =
            |key: fn(State) -> f64| (0..bin.len()).max_by(|&a, &b| key(bin[a].1).total_cmp(&key(bin[b].1)));
        let chosen = [greatest(|s| s.rho), greatest(|s| -s.rho), greatest(|s| s.v), greatest(|s| -s.v)];
        kept.extend(
            (0..bin.len())
                .filter(|&index| size <= 4 || chosen.contains(&Some(index)))
                .map(|index| bin[index]),
        );
    }
    kept
}

/// The range of the values without their spikes.
fn bulk(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_unstable_by(f64::total_cmp);
    let spike = (SPIKE * values.len() as f64) as usize;
    extent(values[spike..values.len() - spike].iter().copied())
}

/// The range that a network's roads share, widened if a spike on this road would leave it.
fn shared_range(curves: &[Curve], road: usize, quantity: Quantity) -> [f64; 2] {
    let value = |point: &(f64, State)| quantity.of(point.1);
    let padded = |[low, high]: [f64; 2]| {
        let shortfall = LEAST_SPAN * low.abs().max(high.abs()) - (high - low);
        let pad = (MARGIN * (high - low)).max(shortfall / 2.0);
        [low - pad, high + pad]
    };
    let shared =
        extent(curves.iter().flat_map(|curve| &curve.roads).flat_map(|road| bulk(road.iter().map(value))));
    let own = extent(curves.iter().flat_map(|curve| &curve.roads[road]).map(value));
    match padded(shared) {
        [low, high] if low <= own[0] && own[1] <= high => [low, high],
        _ => padded(extent(shared.into_iter().chain(own))),
    }
}

/// One road's profile. The roads of a network share a scale, so that they can be compared.
pub fn chart(title: &str, curves: &[Curve], road: usize, quantity: Quantity) -> Chart {
    let series = curves.iter().map(|curve| {
        Series::new(
            &curve.label,
            curve.line,
            curve.roads[road].iter().map(|&(x, state)| (x, quantity.of(state))),
        )
    });
    let mut chart = Chart::new(title, "x", quantity.name(), series);
    let is_network = curves.iter().any(|curve| curve.roads.len() > 1);
    chart.y.range = is_network.then(|| shared_range(curves, road, quantity));
    chart
}

/// ρ and v, and c if it varies, a row for each road. A large network shows ρ alone.
pub fn charts(problem: &Problem, curves: &[Curve]) -> (usize, Vec<Chart>) {
    let roads = problem.roads.len().min(MOST_ROADS);
    let labels = extent(curves.iter().flat_map(|curve| curve.roads.iter().flatten()).map(|point| point.1.c));
    let shown = if roads > 8 { 1 } else { 2 + usize::from(labels[1] - labels[0] > 1e-6 * labels[1]) };
    let quantities = &[Quantity::Density, Quantity::Velocity, Quantity::Label][..shown];
    let panel = |road: usize, quantity: Quantity| {
        let title = if problem.roads.len() > 1 {
            format!("road {}", problem.roads[road].name)
        } else {
            String::new()
        };
        let [from, to] = problem.roads[road].domain;
        chart(&title, curves, road, quantity).zoom(from, to)
    };
    let charts =
        (0..roads).flat_map(|road| quantities.iter().map(move |&quantity| panel(road, quantity))).collect();
    (if shown == 1 || (shown == 2 && roads > 3) { 4 } else { shown }, charts)
}

pub fn figure(problem: &Problem, curves: &[Curve]) -> Figure {
    let (columns, charts) = charts(problem, curves);
    Figure::new(columns, charts)
}

/// The profiles; on a single road with a second row that zooms in on the strongest jump, if there is one.
pub fn figure_with_zoom(problem: &Problem, curves: &[Curve], reference: Option<&dyn Field>) -> Figure {
    let (columns, mut charts) = charts(problem, curves);
    let strongest = reference
        .and_then(|field| field.jumps(0).into_iter().max_by(|a, b| a.drop.abs().total_cmp(&b.drop.abs())));
    if let ([road], Some(jump)) = (&problem.roads[..], strongest) {
        let reach = (20.0 * road.dx()).clamp(0.01 * road.length(), 0.12 * road.length());
        let (from, to) = ((jump.x - reach).max(road.domain[0]), (jump.x + reach).min(road.domain[1]));
        let title = format!("at the {}", if jump.is_shock { "shock" } else { "contact" });
        charts.extend(
            charts.clone().into_iter().map(|chart| Chart { title: title.clone(), ..chart.zoom(from, to) }),
        );
    }
    Figure::new(columns, charts)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The range of ρ that each road's chart is given.
    fn ranges<const N: usize>(roads: &[[f64; N]]) -> Vec<Option<[f64; 2]>> {
        let road = |densities: &[f64; N]| densities.map(|rho| (rho, State::new(rho, 1.0))).to_vec();
        let curves =
            [Curve { label: String::new(), line: Line::Solid(0), roads: roads.iter().map(road).collect() }];
        (0..roads.len()).map(|road| chart("", &curves, road, Quantity::Density).y.range).collect()
    }

    #[test]
    fn the_roads_of_a_network_share_a_scale() {
        assert_eq!(ranges(&[[0.5, 0.5005], [0.0, 1.0]]), [Some([-0.06, 1.06]); 2]);
        assert_eq!(ranges(&[[0.5, 0.5005]]), [None]);
    }

    #[test]
    fn a_ripple_on_every_road_stays_small() {
        let [low, high] = ranges(&[[0.5, 0.5005]; 2])[0].unwrap();
        assert!(low < 0.5 && high > 0.5005 && high - low > 0.049, "{low} to {high}");
    }

    #[test]
    fn a_spike_widens_only_its_own_road() {
        let steps: [f64; 100] = std::array::from_fn(|cell| (cell % 2) as f64);
        let mut queue = steps;
        queue[99] = 100.0;
        assert_eq!(ranges(&[steps, queue]), [Some([-0.06, 1.06]), Some([-6.0, 106.0])]);
    }
}
