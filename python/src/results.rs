//! The results of the operations, which stay in Rust until a part is asked for.

use std::sync::Arc;

use arz_studies::{self as arz, Options, Outcome};
use pyo3::prelude::*;

use crate::convert::{self, Cells, Columns, Plots};
use crate::worker::wait;

/// Its warnings, and any breakdown as one more.
fn warnings(outcome: &Outcome) -> Vec<String> {
    let failure = outcome.failure.iter().map(|failure| format!("the scheme broke down {failure}"));
    outcome.warnings.iter().cloned().chain(failure).collect()
}

#[derive(Clone)]
enum Owner {
    Alone(Arc<arz::Run>),
    Among(Arc<arz::Comparison>, usize),
}

impl Owner {
    fn run(&self) -> &arz::Run {
        match self {
            Self::Alone(run) => run,
            Self::Among(all, index) => &all.runs()[*index],
        }
    }
}

#[pyclass(frozen)]
pub struct Run(Owner);

impl Run {
    pub fn alone(run: arz::Run) -> Self {
        Self(Owner::Alone(run.into()))
    }
}

#[pymethods]
impl Run {
    /// At each output time.
    fn solutions<'py>(&self, py: Python<'py>) -> PyResult<Vec<Cells<'py>>> {
        let run = self.0.run();
        run.earlier_solutions()
            .iter()
            .cloned()
            .chain([run.solution()])
            .map(|own| convert::cells(py, own))
            .collect()
    }

    fn summary(&self) -> String {
        self.0.run().summary().to_string()
    }

    fn warnings(&self) -> Vec<String> {
        warnings(self.0.run().outcome())
    }

    fn probes(&self, py: Python) -> PyResult<Columns> {
        convert::columns(py, &self.0.run().probes())
    }

    fn plots(&self, py: Python) -> PyResult<Plots> {
        let owner = self.0.clone();
        wait(py, Options::default(), move |options| owner.run().plots(options).map(convert::plots))
    }
}

/// A result with a table, a text and plots.
macro_rules! tabled {
    ($name:ident { $($methods:tt)* }) => {
        #[pyclass(frozen)]
        pub struct $name(pub Arc<arz::$name>);

        #[pymethods]
        impl $name {
            fn table(&self, py: Python) -> PyResult<Columns> {
                convert::columns(py, &self.0.table())
            }

            fn text(&self) -> String {
                self.0.to_string()
            }

            fn plots(&self, py: Python) -> PyResult<Plots> {
                let own = self.0.clone();
                wait(py, Options::default(), move |_| own.plots().map(convert::plots))
            }

            $($methods)*
        }
    };
}

tabled!(Comparison {
    fn runs(&self) -> Vec<Run> {
        (0..self.0.runs().len()).map(|index| Run(Owner::Among(self.0.clone(), index))).collect()
    }
});

tabled!(Sweep {
    fn warnings(&self) -> Vec<String> {
        self.0.outcomes().flat_map(|outcome| outcome.warnings.clone()).collect()
    }
});

tabled!(Verdict {
    fn json(&self) -> String {
        self.0.json().to_string()
    }
});
