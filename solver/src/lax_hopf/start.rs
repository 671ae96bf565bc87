//! The initial data, cut into pieces that have no jump.

use super::TooIntricate;
use super::fit::{self, Fit};
use crate::{DataRange, GAUSS_RULE, Model, Profile, Road, State};

/// A panel's data are a polynomial to this fraction of their scale.
const RESOLVED: f64 = 1e-11;
/// Data that are not so on a panel of this fraction of the road have a jump there.
const NARROWEST: f64 = 1e-13;
/// The data are looked at this often along the road, so that a narrow bump is not missed.
const LOOKS: f64 = 30_000.0;
const LEAST: f64 = 1e-100;
const MOST_PANELS: usize = 50_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Driver {
    pub rho: f64,
    pub v: f64,
    pub c: f64,
    pub p: f64,
}

/// A stretch of a piece on which Gauss quadrature is exact. Places are offsets from the piece's start.
pub(super) struct Panel {
    pub span: [f64; 2],
    pub nodes: [Driver; 8],
    /// The vehicles of the piece that are behind it.
    pub behind: f64,
}

pub(super) enum Traffic {
    None,
    Uniform(Driver),
    Varying(Vec<Panel>),
}

pub(super) struct Piece {
    pub start: f64,
    pub length: f64,
    pub traffic: Traffic,
    /// The places between which the data are its own.
    inside: [f64; 2],
}

impl Piece {
    pub fn vehicles(&self) -> f64 {
        match &self.traffic {
            Traffic::None => 0.0,
            Traffic::Uniform(driver) => driver.rho * self.length,
            Traffic::Varying(panels) => panels
                .last()
                .map_or(0.0, |last| last.behind + vehicles(&last.nodes, last.span[1] - last.span[0])),
        }
    }
}

pub(super) struct Start {
    pub model: Model,
    /// On an open road the first and the last have no end. Both then start at an end of the road, with no length.
    pub pieces: Vec<Piece>,
    pub is_ring: bool,
    pub length: f64,
    /// Of ρ, v and c.
    pub scales: [f64; 3],
    profile: Profile,
}

impl Start {
    pub fn new(
        model: Model,
        road: &Road,
        data: &DataRange,
        outside: [Option<State>; 2],
    ) -> Result<Self, TooIntricate> {
        let ([a, b], profile) = (road.domain, road.initial.clone());
        let scales = [data.rho[1], data.speed_scale, data.c[1]];
        let mut start =
            Self { model, pieces: Vec::new(), is_ring: road.is_periodic(), length: b - a, scales, profile };
        let mut edges = [&[a], road.initial.breaks_between(a, b), &[b]].concat();
        edges.dedup();
        let mut spans = Vec::new();
        for &[from, to] in edges.array_windows() {
            let first = spans.len();
            match road.initial.is_stepwise() {
                true => spans.push([from.next_up(), to]),
                false => start.resolve([from.next_up(), to], &mut spans)?,
            }
            let groups: Vec<_> = spans[first..].chunk_by(|before, after| before[1] == after[0]).collect();
            for (index, group) in groups.iter().enumerate() {
                let ends = [
                    if index == 0 { from } else { group[0][0] },
                    groups.get(index + 1).map_or(to, |next| next[0][0]),
                ];
                start.pieces.push(start.cut(ends, group));
            }
        }
        if !start.is_ring {
            let beyond = |side: usize| {
                let (x, inside) = (road.domain[side], [a.next_up(), b][side]);
                let own = Some(road.initial.at(inside)).filter(|&state| !data.is_gap(state));
                let traffic = outside[side].or(own).map_or(Traffic::None, |state| start.uniform(state));
                Piece { start: x, length: 0.0, traffic, inside: [x; 2] }
            };
            let [left, right] = [0, 1].map(beyond);
            start.pieces.insert(0, left);
            start.pieces.push(right);
        }
        Ok(start)
    }

    /// Adds the panels of an interval. Where it has a jump, they leave a sliver out.
    fn resolve(&self, [a, b]: [f64; 2], spans: &mut Vec<[f64; 2]>) -> Result<(), TooIntricate> {
        let size = self.length.max(a.abs()).max(b.abs());
        if b - a < NARROWEST * size {
            return Ok(());
        }
        let values = |x: f64| match self.profile.at(x) {
            State { rho: 0.0, .. } => [0.0; 4],
            State { rho, v, c } => [rho / self.scales[0], v / self.scales[1], c / self.scales[2], 1.0],
        };
        let places = fit::places([a, b]);
        let mut fit = Fit::new(&places, &places.map(values));
        // On a steep slope, the rounding of x shows in the values.
        let noise = 16.0 * f64::EPSILON * size / (b - a);
        let holds = |fit: &Fit<4>| {
            (0..4).all(|k| fit.errors[k] <= RESOLVED + noise * (fit.ranges[k][1] - fit.ranges[k][0]))
        };
        if holds(&fit) {
            let looks = (LOOKS * (b - a) / self.length).ceil();
            (0..looks as u32)
                .map(|look| a + (b - a) * (f64::from(look) + 0.5) / looks)
                .for_each(|x| fit.test(x, values(x)));
        }
        if holds(&fit) && fit.ranges[3][0] == fit.ranges[3][1] {
            spans.push([a, b]);
            return if spans.len() > MOST_PANELS { Err(TooIntricate) } else { Ok(()) };
        }
        if b - a < 2.0 * NARROWEST * size {
            return Ok(());
        }
        self.resolve([a, 0.5 * (a + b)], spans)?;
        self.resolve([0.5 * (a + b), b], spans)
    }

    fn uniform(&self, state: State) -> Traffic {
        if state.rho > 0.0 { Traffic::Uniform(self.driver_in(state)) } else { Traffic::None }
    }

    fn cut(&self, [start, end]: [f64; 2], spans: &[[f64; 2]]) -> Piece {
        let inside = [spans[0][0], spans[spans.len() - 1][1]];
        let (first, length) = (self.profile.at(inside[0]), end - start);
        let mut piece = Piece { start, length, traffic: self.uniform(first), inside };
        if self.profile.is_stepwise() || first.rho == 0.0 {
            return piece;
        }
        let (mut panels, mut behind) = (Vec::new(), 0.0);
        for (index, own) in spans.iter().enumerate() {
            let span = [
                if index == 0 { 0.0 } else { own[0] - start },
                spans.get(index + 1).map_or(length, |next| next[0] - start),
            ];
            let nodes = self.nodes(&piece, span[1], span[1] - span[0]);
            panels.push(Panel { span, nodes, behind });
            behind += vehicles(&nodes, span[1] - span[0]);
        }
        if panels.iter().flat_map(|panel| panel.nodes).any(|driver| driver != self.driver_in(first)) {
            piece.traffic = Traffic::Varying(panels);
        }
        piece
    }

    /// A piece by its number, which counts on round a ring.
    pub fn piece(&self, number: i64) -> &Piece {
        &self.pieces[number.rem_euclid(self.pieces.len() as i64) as usize]
    }

    fn driver_in(&self, State { rho, v, c }: State) -> Driver {
        // A formula that rises from 0 may give a density whose inverse overflows.
        let rho = rho.max(LEAST * self.scales[0]);
        Driver { rho, v, c, p: self.model.pressure(rho, c) }
    }

    /// The driver at an offset, unless the piece is empty.
    pub fn driver(&self, piece: &Piece, offset: f64) -> Option<Driver> {
        match piece.traffic {
            Traffic::None => None,
            Traffic::Uniform(driver) => Some(driver),
            Traffic::Varying(_) => Some(self.varying(piece, offset)),
        }
    }

    pub fn varying(&self, piece: &Piece, offset: f64) -> Driver {
        self.driver_in(self.profile.at((piece.start + offset).clamp(piece.inside[0], piece.inside[1])))
    }

    /// The drivers at the Gauss nodes of the stretch of this width behind `front`.
    pub fn nodes(&self, piece: &Piece, front: f64, width: f64) -> [Driver; 8] {
        GAUSS_RULE.map(|(xi, _)| self.varying(piece, front - 0.5 * width * (1.0 - xi)))
    }
}

/// The integral of values at the Gauss nodes of a stretch.
pub(super) fn integral(values: [f64; 8], width: f64) -> f64 {
    0.5 * width * GAUSS_RULE.iter().zip(values).map(|((_, weight), value)| weight * value).sum::<f64>()
}

pub(super) fn vehicles(nodes: &[Driver; 8], width: f64) -> f64 {
    integral(nodes.map(|driver| driver.rho), width)
}
