//! The first global invariant domain (Section 4.1.1).

use super::mesh::Mesh;
use crate::basis::legendre;
use crate::domain::Domain;
use crate::setup::Setup;
use crate::{Conserved, FirstBounds, Model};

/// N_s/N_x in the paper.
const SAMPLES_PER_CELL: usize = 1000;

pub(super) fn sample(setup: &Setup, mesh: &Mesh) -> Domain {
    let projected = setup.settings.first_bounds == FirstBounds::Projection;
    let mut domain = if projected { Domain::EMPTY } else { setup.data.initial };
    let mut include = |model: &Model, u: Conserved| {
        if u[0] > 0.0 && u[2] > 0.0 {
            let state = model.state(u);
            domain.include(&Domain::point(state.v, u[1] / u[0], state.c));
        }
    };
    let xi = |i: usize| 2.0 * i as f64 / (SAMPLES_PER_CELL - 1) as f64 - 1.0;
    let samples = if projected { 0..SAMPLES_PER_CELL } else { 0..0 };
    let bases: Vec<[f64; 9]> = samples.map(|i| legendre(xi(i)).0).collect();
    for (index, road) in setup.problem.roads.iter().enumerate() {
        for cell in (0..road.cells).map(|cell| mesh.polynomial(index, cell)) {
            // The averages belong to the domain even where the data have a spike between two samples.
            include(setup.model(index), cell.map(|u| u[0]));
            if projected && cell.iter().any(|u| u[1..].iter().any(|&mode| mode != 0.0)) {
                for basis in &bases {
                    include(
                        setup.model(index),
                        cell.map(|u| (0..=setup.settings.degree).map(|m| u[m] * basis[m]).sum()),
                    );
                }
            }
        }
    }
    setup.first_domain(&domain)
}
