//! `solution.csv`, written as it is produced.

use arz_solver::{Conserved, Problem};

use crate::error::Result;
use crate::output::{Output, Stream};
use crate::text::{csv_text, exact};

pub const NAME: &str = "solution.csv";

pub struct SolutionFile(Stream);

impl SolutionFile {
    pub fn create(output: &mut Output) -> Result<Self> {
        let mut stream = output.create(NAME)?;
        stream.write(b"time,road,x,dx,rho,v,w,c\n")?;
        Ok(Self(stream))
    }

    /// Writes every cell at one time. What is undefined, as v is in vacuum, stays empty.
    pub fn write(
        &mut self,
        problem: &Problem,
        time: f64,
        average: impl Fn(usize, usize) -> Conserved,
    ) -> Result<()> {
        let field = |value: f64| if value.is_finite() { exact(value) } else { String::new() };
        for (index, road) in problem.roads.iter().enumerate() {
            let name = csv_text(&road.name);
            let name =
                if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name };
            let (start, dx) = (format!("{},{name}", exact(time)), exact(road.dx()));
            for cell in 0..road.cells {
                let u = average(index, cell);
                let state = problem.model.state(u);
                let [x, rho, v, w, c] =
                    [road.position(cell as f64 + 0.5), u[0], state.v, u[1] / u[0], state.c].map(field);
                self.0.write(format!("{start},{x},{dx},{rho},{v},{w},{c}\n").as_bytes())?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}
