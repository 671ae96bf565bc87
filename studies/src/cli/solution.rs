//! `solution.csv`, written as it is produced.

use crate::cli::output::{Output, Stream};
use crate::error::Result;
use crate::solution::{Solution, View};
use crate::text::{csv_text, exact};

pub const NAME: &str = "solution.csv";

pub struct SolutionFile(Stream);

impl SolutionFile {
    pub fn create(output: &mut Output) -> Result<Self> {
        let mut stream = output.create(NAME)?;
        stream.write(format!("{}\n", Solution::HEADINGS.join(",")).as_bytes())?;
        Ok(Self(stream))
    }

    /// Writes every cell at one time. What is undefined, as v is in vacuum, stays empty.
    pub fn write(&mut self, view: View) -> Result<()> {
        let field = |value: f64| if value.is_finite() { exact(value) } else { String::new() };
        for (index, road) in view.problem().roads.iter().enumerate() {
            let name = csv_text(&road.name);
            let name =
                if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name };
            let start = format!("{},{name}", exact(view.time()));
            for row in view.rows(index) {
                let [x, dx, rho, v, w, c] = row.map(field);
                self.0.write(format!("{start},{x},{dx},{rho},{v},{w},{c}\n").as_bytes())?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}
