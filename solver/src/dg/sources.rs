//! Sources within a step. While the step is short beside τ, they go into each Euler step with the fluxes, which
//! keeps the order. Stiff relaxation is solved exactly after each stage instead, so that the step need not shrink.

use super::Dg;
use super::kernels::primitives::{Primitives, Scratch};
use super::kernels::source::{AddSource, Relax};
use super::tile::Tile;
use crate::basis::legendre;
use crate::domain::Domain;
use crate::lobatto_rule;
use crate::pace::Pace;
use crate::physics::Physics;
use crate::run::Run;
use crate::runge_kutta::Tableau;
use crate::setup::Setup;
use crate::simd::{BLOCK, Row, Unit};
use crate::sum::Sum;

/// One stage of a step.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub index: usize,
    /// The length of the whole step.
    pub dt: f64,
    /// The time of the state that the stage starts from.
    pub time: f64,
    /// Whether that state is a solution in its own right, so that it may set bounds.
    pub settled: bool,
}

/// The sources of one kind of road, at one stage.
pub(super) struct Sources<'a> {
    pub setup: &'a Setup,
    pub physics: &'a Physics,
    pub unit: Unit,
    pub moment: Moment,
    pub domain: &'a Domain,
}

impl Sources<'_> {
    fn tableau(&self) -> &'static Tableau {
        Tableau::of(self.setup.settings.time_scheme)
    }

    pub fn are_split(&self) -> bool {
        self.physics.stiff(self.tableau().euler * self.moment.dt).is_some()
    }

    /// Before the Euler step, with the velocities in the scratch rows: finds the sources that go into it.
    pub fn find(&self, tile: &mut Tile, scratch: &mut Scratch) {
        let (Moment { dt, settled, .. }, modes) = (self.moment, tile.now.modes);
        if let Some(relaxation) = self.physics.relaxation.as_ref().filter(|_| !self.are_split()) {
            let widen = settled.then(|| (self.domain, relaxation.reach(dt)));
            self.unit.run(modes, Relax { tile, scratch, relaxation, weight: 1.0 / relaxation.time(), widen });
        }
        if self.physics.forced {
            self.force(tile, scratch);
        }
    }

    /// Adds the forcing, interpolated at the nodes, to any relaxation in the scratch rows.
    fn force(&self, tile: &Tile, scratch: &mut Scratch) {
        let (modes, rule) = (tile.now.modes, lobatto_rule(self.setup.settings.degree));
        let norm =
            |m: usize| rule.iter().map(|&(xi, weight)| weight * legendre(xi).0[m].powi(2)).sum::<f64>();
        let parts: Vec<Vec<f64>> = rule
            .iter()
            .map(|&(xi, weight)| (0..modes).map(|m| weight * legendre(xi).0[m] / norm(m)).collect())
            .collect();
        for i in (0..3).filter(|&i| i != 1 || self.physics.relaxation.is_none()) {
            scratch.sources[i][..tile.end.div_ceil(BLOCK) * modes].fill(Row::default());
        }
        for piece in &tile.pieces {
            let road = &self.setup.problem.roads[piece.road as usize];
            let Some(forcing) = &road.forcing else { continue };
            let at = |cell: f64| forcing.at(road.position(cell), self.moment.time);
            // A cell's first node is the last of the cell before.
            let mut rates = at(piece.cell(piece.from) as f64);
            for slot in piece.from..piece.to {
                for (q, (&(xi, _), parts)) in rule.iter().zip(&parts).enumerate() {
                    if q > 0 {
                        rates = at(piece.cell(slot) as f64 + 0.5 * (1.0 + xi));
                    }
                    for (rows, rate) in scratch.sources.iter_mut().zip(rates) {
                        let rows = rows[slot / BLOCK * modes..].iter_mut();
                        rows.zip(parts).for_each(|(row, part)| row.0[slot % BLOCK] += part * rate);
                    }
                }
            }
        }
    }

    /// After the Euler step: adds what [`find`](Self::find) found.
    pub fn add(&self, tile: &mut Tile, scratch: &mut Scratch) {
        let (tableau, modes) = (self.tableau(), tile.now.modes);
        let within = Some((tableau.stages[self.moment.index], tableau.euler * self.moment.dt));
        for component in components(self.physics) {
            // Split relaxation follows the limiter.
            self.unit.run(modes, AddSource { tile, scratch, component, within, idle: self.are_split() });
        }
    }

    /// After the limiter, with the velocities in the scratch rows: solves stiff relaxation at the nodes.
    pub fn split_off(&self, tile: &mut Tile, scratch: &mut Scratch) {
        let (Some(relaxation), modes) = (&self.physics.relaxation, tile.now.modes) else { return };
        let weight = self.tableau().relaxed_fraction(self.moment.index, self.moment.dt / relaxation.time());
        self.unit.run(modes, Relax { tile, scratch, relaxation, weight, widen: Some((self.domain, 1.0)) });
        self.unit.run(modes, AddSource { tile, scratch, component: 1, within: None, idle: false });
        tile.found.drift *= 1.0 - weight;
    }
}

/// The components that have a source.
fn components(physics: &Physics) -> std::ops::Range<usize> {
    if physics.forced { 0..physics.pressure.components() } else { 1..2 }
}

impl Dg {
    /// Finds how far the first state is from equilibrium.
    pub(super) fn find_first_drift(&mut self, setup: &Setup, domain: &Domain) {
        let (unit, modes) = (self.unit, self.modes);
        self.mesh.sweep(|_, tile, scratch| {
            let Physics { pressure, relaxation: Some(relaxation), .. } = &setup.physics[tile.kind] else {
                return;
            };
            unit.run(modes, Primitives { tile, scratch, pressure, extremes: true });
            unit.run(modes, Relax { tile, scratch, relaxation, weight: 0.0, widen: Some((domain, 0.0)) });
            (tile.drift, tile.found.relaxed) = (tile.found.drift, Domain::EMPTY);
        });
    }

    /// The pace, allowing for the speeds that relaxation brings within the step.
    pub(super) fn hasten(&self, setup: &Setup, pace: Pace) -> Pace {
        let mut fastest = pace;
        for tile in &self.mesh.tiles {
            if let Some(relaxation) = &setup.physics[tile.kind].relaxation {
                let road = if pace.rate > tile.drift { pace.road } else { tile.pieces[0].road as usize };
                fastest.merge(pace.hastened(setup.settings.cfl, relaxation, tile.drift, road));
            }
        }
        fastest
    }

    /// Widens the global bounds by what the latest sweep found.
    pub(super) fn follow_relaxation(&mut self, setup: &Setup, run: &mut Run) {
        let mut relaxed = Domain::EMPTY;
        self.mesh.tiles.iter_mut().for_each(|tile| relaxed.include(&std::mem::take(&mut tile.found.relaxed)));
        run.widen(setup, &relaxed);
    }

    /// Sets OE's norms of the components that have a source, about the means that count it.
    pub(super) fn recentre_spreads(&mut self, setup: &Setup) {
        for &road in &self.sourced {
            for i in components(setup.physics_of(road)) {
                let gain: f64 = self
                    .mesh
                    .parts(road)
                    .map(|(tile, piece)| self.mesh.tiles[tile].ledgers[piece][i].total())
                    .sum();
                for (tile, piece) in self.mesh.parts(road) {
                    let tile = &mut self.mesh.tiles[tile];
                    let mean = tile.pieces[piece].mean[i] + gain / setup.problem.roads[road].cells as f64;
                    let [low, high] = tile.ledgers[piece][i].range;
                    tile.pieces[piece].spread[i] = (high - mean).max(mean - low).max(0.0);
                }
            }
        }
    }

    /// Books the sources of an accepted step.
    pub(super) fn book_sources(&mut self) {
        for tile in &mut self.mesh.tiles {
            tile.ledgers.as_flattened_mut().iter_mut().for_each(|ledger| ledger.close(true));
            tile.drift = tile.found.drift;
        }
    }

    pub(super) fn sum_ledgers(&self, setup: &Setup) -> [f64; 2] {
        let mut totals = [Sum::default(); 2];
        for (piece, ledgers) in self.mesh.tiles.iter().flat_map(|tile| tile.pieces.iter().zip(&tile.ledgers))
        {
            (0..2).for_each(|i| {
                totals[i].add(setup.problem.roads[piece.road as usize].dx() * ledgers[i].total())
            });
        }
        totals.map(|sum| sum.value())
    }
}
