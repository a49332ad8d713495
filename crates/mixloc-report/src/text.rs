//! The text form.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::{
    Report,
    document::{Content, Table, Topic},
    label::{shorten, wrap},
};

/// The width of the topics' column.
const MARGIN: usize = 13;
/// The narrowest page that is laid out.
const NARROWEST: usize = 40;
/// The widest cell of a table.
const CELL: usize = 36;
const GAP: &str = "  ";

impl Report<'_> {
    /// The report as plain text, in lines of about `width` columns. Long tables are cut short.
    pub fn to_text(&self, width: usize) -> String {
        Page::new(width, Style::new(), Style::new()).render(self)
    }

    /// The same as [`to_text`](Self::to_text), with ANSI codes that make the headings and the
    /// answer stand out on a terminal.
    pub fn to_coloured_text(&self, width: usize) -> String {
        Page::new(
            width,
            Style::new().bold(),
            AnsiColor::Cyan.on_default().bold(),
        )
        .render(self)
    }
}

struct Page {
    text: String,
    width: usize,
    heading: Style,
    answer: Style,
}

impl Page {
    fn new(width: usize, heading: Style, answer: Style) -> Self {
        Self {
            text: String::new(),
            width: width.max(NARROWEST),
            heading,
            answer,
        }
    }

    fn render(mut self, report: &Report) -> String {
        self.paragraph(&report.title, self.heading);
        self.text.push('\n');
        for (topic, text) in report.facts() {
            self.fact(topic, text);
        }
        for table in report.tables.iter().filter(|table| table.text_rows > 0) {
            self.table(table);
        }
        self.text
    }

    fn paragraph(&mut self, text: &str, style: Style) {
        for line in wrap(text, self.width) {
            self.text += &format!("{style}{line}{style:#}\n");
        }
    }

    fn fact(&mut self, topic: Option<Topic>, text: &str) {
        let style = match topic {
            Some(topic) if topic.is_answer() => self.answer,
            _ => Style::new(),
        };
        let mut heading = topic.map_or("", Topic::heading);
        for line in wrap(text, self.width - MARGIN) {
            self.text += &format!("{heading:MARGIN$}{style}{line}{style:#}\n");
            heading = "";
        }
    }

    fn table(&mut self, table: &Table) {
        let headings = table
            .columns
            .iter()
            .map(|column| shorten(&column.heading, CELL));
        let mut grid = vec![headings.collect::<Vec<_>>()];
        for row in table.rows.iter().take(table.text_rows) {
            grid.push(row.iter().map(|cell| shorten(cell, CELL)).collect());
        }
        let widths: Vec<usize> = (0..table.columns.len())
            .map(|j| grid.iter().map(|row| row[j].width()).max().unwrap_or(0))
            .collect();
        self.text.push('\n');
        self.paragraph(&table.title, self.heading);
        for (i, panel) in panels(table, &widths, self.width).iter().enumerate() {
            if i > 0 {
                self.text.push('\n');
            }
            for row in &grid {
                let cell = |&j: &usize| pad(&row[j], widths[j], table.columns[j].content);
                let cells: Vec<String> = panel.iter().map(cell).collect();
                self.text += &format!("{GAP}{}\n", cells.join(GAP).trim_end());
            }
        }
        for note in table.notes_after(table.text_rows) {
            for line in wrap(&note, self.width - GAP.len()) {
                self.text += &format!("{GAP}{line}\n");
            }
        }
    }
}

/// Splits the columns into sets that fit the page, each starting with the rows' labels.
fn panels(table: &Table, widths: &[usize], page: usize) -> Vec<Vec<usize>> {
    let (labels, others): (Vec<usize>, Vec<usize>) =
        (0..widths.len()).partition(|&j| table.columns[j].content == Content::Label);
    let (mut panels, mut panel) = (Vec::new(), labels.clone());
    for j in others {
        let needed: usize = panel
            .iter()
            .chain([&j])
            .map(|&j| GAP.len() + widths[j])
            .sum();
        if needed > page && panel.len() > labels.len() {
            panels.push(std::mem::replace(&mut panel, labels.clone()));
        }
        panel.push(j);
    }
    panels.push(panel);
    panels
}

fn pad(cell: &str, width: usize, content: Content) -> String {
    let space = " ".repeat(width - cell.width());
    match content {
        Content::Number => space + cell,
        Content::Label | Content::Words => format!("{cell}{space}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_is_split_and_a_long_one_cut() {
        let mut table =
            Table::new("Means", &["group"]).numbers(&["a long variable name", "and another one"]);
        table.text_rows = 2;
        for group in ["対照", "b\u{1b}", "c"] {
            table
                .rows
                .push(vec![group.into(), "1.5".into(), "2".into()]);
        }
        let mut report = Report::new("Title");
        report.fact(Topic::Null, "nothing");
        report.fact(Topic::Rows, "3");
        report.table(table);
        let expected = r"Title

Rows         3
Null         nothing

Means
  group    a long variable name
  対照                      1.5
  b\u{1b}                   1.5

  group    and another one
  対照                   2
  b\u{1b}                2
  ... and 1 more; the JSON has them all.
";
        assert_eq!(report.to_text(40), expected);
        assert!(
            report
                .to_coloured_text(40)
                .starts_with("\u{1b}[1mTitle\u{1b}[0m\n")
        );
    }
}
