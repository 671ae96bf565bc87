//! A page of markdown with its figures.

use crate::error::Result;
use crate::output::Output;
use crate::plot::{Figure, Format};
use crate::table::Table;
use crate::text::markdown;

/// Files by name.
pub type Files = Vec<(String, Vec<u8>)>;

pub struct Page {
    text: String,
    /// `None` for a page without plots.
    format: Option<Format>,
    figures: Vec<(String, Figure)>,
}

impl Page {
    pub fn new(title: &str, format: Option<Format>) -> Self {
        Self { text: format!("# {}\n", markdown(title)), format, figures: Vec::new() }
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

    /// Writes the page as `report.md`.
    pub fn write(self, output: &mut Output) -> Result<()> {
        self.into_files("report.md")?.iter().try_for_each(|(name, contents)| output.write(name, contents))
    }
}
