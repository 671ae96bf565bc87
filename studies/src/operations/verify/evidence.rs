//! What every check of `verify` looks at.

use std::sync::OnceLock;

use arz_solver::DataRange;

use super::accuracy::Measured;
use super::submission::Submission;
use super::yardstick;
use crate::case::Case;
use crate::error::Result;
use crate::measure::{self, SUPPORT};
use crate::options::Options;
use crate::reference::Reference;

/// What [`verify`](crate::verify) should take the values for, and expect of them.
///
/// ```
/// let mut expected = arz_studies::Expectations::default();
/// expected.order = Some(2.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Expectations {
    /// Fail unless the L1 error of the density falls at about this order or faster.
    pub order: Option<f64>,
    /// Whether they are point values, and not cell averages.
    pub points: bool,
    /// Fail on any breach of the bounds on v and w, not only a gross one.
    pub strict_bounds: bool,
}

pub(crate) struct Evidence {
    pub expected: Expectations,
    /// For the runs that the checks make.
    pub options: Options,
    pub case: Case,
    pub data: DataRange,
    pub reference: Reference,
    /// From the coarsest to the finest.
    pub meshes: Vec<Measured>,
    /// For each mesh, computed when a check first asks.
    yardsticks: Vec<OnceLock<Option<Measured>>>,
    /// Whether a number of the problem was fitted to the solutions, and so is right only as far as they are.
    pub is_fitted: bool,
}

impl Evidence {
    pub fn new(
        case: Case,
        reference: Reference,
        files: Vec<Submission>,
        expected: Expectations,
        options: &Options,
    ) -> Result<Self> {
        let yardsticks = files.iter().map(|_| OnceLock::new()).collect();
        let meshes =
            files.into_iter().map(|file| Measured::new(file, &case.problem, &*reference.field)).collect();
        Ok(Self {
            expected,
            options: options.silent(),
            data: case.data()?,
            case,
            reference,
            meshes,
            yardsticks,
            is_fitted: false,
        })
    }

    pub fn finest(&self) -> &Measured {
        &self.meshes[self.meshes.len() - 1]
    }

    pub fn yardstick(&self, mesh: usize) -> Option<&Measured> {
        self.yardsticks[mesh]
            .get_or_init(|| {
                yardstick::measure(&self.case, &self.meshes[mesh].file, &*self.reference.field, &self.options)
            })
            .as_ref()
    }

    pub fn finest_yardstick(&self) -> Option<&Measured> {
        self.yardstick(self.meshes.len() - 1)
    }

    /// A position, with its road if there are several.
    pub fn place(&self, road: usize, x: f64) -> String {
        let on = if self.case.problem.roads.len() > 1 {
            format!(" on road `{}`", self.case.road_name(road))
        } else {
            String::new()
        };
        format!("x = {}{on}", crate::text::short(x))
    }

    /// Errors up to this size say nothing.
    pub fn floor(&self) -> f64 {
        self.reference.floor(self.finest().vehicles[1])
    }

    /// Whether the reference's own error may be much of this mesh's.
    pub fn is_uncertain(&self, mesh: &Measured) -> bool {
        mesh.rho.l1 > self.floor() && mesh.rho.l1 < SUPPORT * self.reference.uncertainty
    }

    /// The order of the L1 error from the mesh `coarse` to the mesh `fine`.
    pub fn order(&self, coarse: usize, fine: usize) -> Option<f64> {
        let [a, b] = [coarse, fine].map(|mesh| (self.meshes[mesh].file.dx, self.meshes[mesh].rho.l1));
        measure::order(a, b, self.floor())
    }
}
