//! A sum that keeps its rounding errors.

/// A compensated sum, so that a balance shows the scheme's defect and not the bookkeeping's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    total: f64,
    lost: f64,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, term: f64) {
        let total = self.total + term;
        let taken = total - self.total;
        self.lost += (self.total - (total - taken)) + (term - taken);
        self.total = total;
    }

    pub fn value(&self) -> f64 {
        self.total + self.lost
    }
}
