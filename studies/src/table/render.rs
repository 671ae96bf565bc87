//! A table as text.

use super::{Entry, Table};
use crate::text;

impl Table {
    fn rows(&self, show: impl Fn(usize, Entry) -> String) -> Vec<Vec<String>> {
        let row = |row: usize| {
            (0..self.headings.len()).map(|column| show(column, self.entry(row, column))).collect()
        };
        (0..self.frame.height()).map(row).collect()
    }

    /// An entry for people: orders to two decimals, and errors as the paper prints them.
    fn rounded(&self, column: usize, entry: Entry) -> String {
        let heading = &self.headings[column];
        let is_error = ["l1", "l2", "linf", "L1", "balance"].iter().any(|prefix| heading.starts_with(prefix));
        match entry {
            Entry::Empty => "–".to_owned(),
            Entry::Count(count) => count.to_string(),
            Entry::Number(order) if heading.starts_with("order") => format!("{order:.2}"),
            Entry::Number(error) if is_error => text::scientific(error),
            Entry::Number(number) => text::short(number),
            Entry::Text(text) => text,
        }
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.frame.columns()[column].dtype().is_primitive_numeric()
    }

    /// Every number reads back to the same double.
    pub fn csv(&self) -> String {
        let field = |_, entry: Entry| match entry {
            Entry::Empty => String::new(),
            Entry::Count(count) => count.to_string(),
            Entry::Number(number) => text::exact(number),
            Entry::Text(text) => text::csv_text(&text),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in std::iter::once(self.headings.iter().map(|name| text::csv_text(name)).collect())
            .chain(self.rows(field))
        {
            writer.write_record(record).expect("the rows have one length, and memory takes any write");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    pub fn terminal(&self) -> String {
        let mut rows = self.rows(|column, entry| self.rounded(column, entry));
        rows.insert(0, self.headings.clone());
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.headings.len()).map(width).collect();
        rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
        let pad = |(column, (text, &width)): (usize, (&String, &usize))| match self.is_numeric(column) {
            true => format!("{text:>width$}"),
            false => format!("{text:<width$}"),
        };
        let line =
            |row: &Vec<String>| row.iter().zip(&widths).enumerate().map(pad).collect::<Vec<_>>().join("  ");
        rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
    }

    pub fn markdown(&self) -> String {
        let mut rows = self.rows(|column, entry| text::markdown(&self.rounded(column, entry)));
        rows.insert(0, self.headings.iter().map(|heading| text::markdown(heading)).collect());
        rows.insert(
            1,
            (0..self.headings.len())
                .map(|c| if self.is_numeric(c) { "--:" } else { "---" }.to_owned())
                .collect(),
        );
        rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect()
    }

    /// A `tabular` that needs no package.
    pub fn latex(&self) -> String {
        let cell = |column: usize, entry: Entry| {
            let (is_number, shown) = (matches!(entry, Entry::Number(_)), self.rounded(column, entry));
            match shown.split_once('e') {
                Some((mantissa, exponent)) if is_number => format!("${mantissa} \\times 10^{{{exponent}}}$"),
                _ if is_number => format!("${shown}$"),
                _ => text::latex(&shown).replace('–', "--"),
            }
        };
        let line = |row: Vec<String>| format!("{} \\\\\n", row.join(" & "));
        let alignment: String =
            (0..self.headings.len()).map(|c| if self.is_numeric(c) { 'r' } else { 'l' }).collect();
        let head = line(self.headings.iter().map(|heading| text::latex(heading)).collect());
        let body: String = self.rows(cell).into_iter().map(line).collect();
        format!(
            "\\begin{{tabular}}{{{alignment}}}\n\\hline\n{head}\\hline\n{body}\\hline\n\\end{{tabular}}\n"
        )
    }
}
