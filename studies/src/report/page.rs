//! A page of markdown with its figures.

use crate::error::Result;
use crate::outcome::Outcome;
use crate::plot::{Figure, Format};
use crate::table::Table;
use crate::text::markdown;

/// Files by name.
pub type Files = Vec<(String, Vec<u8>)>;

/// All that is shown of a result.
pub struct Report {
    pub files: Files,
    /// For standard output.
    pub text: String,
    pub warnings: Vec<String>,
}

pub struct Page {
    text: String,
    /// `None` for a page without plots.
    format: Option<Format>,
    figures: Vec<(String, Figure)>,
    warnings: Vec<String>,
}

impl Page {
    pub fn new(title: &str, format: Option<Format>) -> Self {
        Self { text: format!("# {}\n", markdown(title)), format, figures: Vec::new(), warnings: Vec::new() }
    }

    /// A paragraph that is already markdown.
    pub fn markdown(&mut self, text: impl AsRef<str>) {
        self.text.extend(["\n", text.as_ref().trim_end(), "\n"]);
    }

    /// A paragraph of plain text, which may hold users' names.
    pub fn say(&mut self, text: impl AsRef<str>) {
        self.markdown(markdown(&text.as_ref().replace('\n', " ")));
    }

    pub fn heading(&mut self, text: &str) {
        self.markdown(format!("## {}", markdown(text)));
    }

    /// A section of plain items, unless there are none.
    pub fn list(&mut self, heading: &str, items: &[String]) {
        if !items.is_empty() {
            self.heading(heading);
            self.markdown(items.iter().map(|item| format!("- {}\n", markdown(item))).collect::<String>());
        }
    }

    /// Lists each of the runs' warnings once.
    pub fn warn<'a>(&mut self, outcomes: impl IntoIterator<Item = &'a Outcome>) {
        const MOST: usize = 20;
        for warning in outcomes.into_iter().flat_map(|outcome| &outcome.warnings) {
            if self.warnings.len() < MOST && !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
        self.list("Warnings", &self.warnings.clone());
    }

    pub fn table(&mut self, table: &Table) {
        self.markdown(table.markdown());
    }

    /// Adds a figure, which is made only if plots are wanted.
    pub fn figure(&mut self, stem: &str, caption: &str, figure: impl FnOnce() -> Figure) {
        if let Some((format, figure)) =
            self.format.map(|format| (format, figure())).filter(|(_, figure)| !figure.is_empty())
        {
            let name = format.name(stem);
            self.markdown(format!("![{}]({name})", markdown(caption)));
            self.figures.push((name, figure));
        }
    }

    pub fn into_files(self, name: &str) -> Result<Files> {
        let mut files = vec![(name.to_owned(), self.text.into_bytes())];
        for (name, figure) in self.figures {
            files.push((name, self.format.unwrap_or(Format::Svg).encode(&figure)?));
        }
        Ok(files)
    }

    /// The page as `report.md`, after these other files.
    pub fn into_report(
        self,
        tables: impl IntoIterator<Item = (&'static str, String)>,
        text: String,
    ) -> Result<Report> {
        let tables = tables.into_iter().map(|(name, contents)| (name.to_owned(), contents.into_bytes()));
        let warnings = self.warnings.clone();
        Ok(Report { files: tables.chain(self.into_files("report.md")?).collect(), text, warnings })
    }
}
