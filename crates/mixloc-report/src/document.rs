//! The document that every renderer reads.

use std::fmt;

use serde_json::{Map, Value};

use crate::plot::Plot;

/// A result, ready to be shown as text, JSON or HTML. There is a constructor for each kind of result.
///
/// Plots are computed only for HTML, so a report borrows its result.
pub struct Report<'a> {
    pub(crate) title: String,
    /// The result in a sentence.
    pub(crate) summary: String,
    facts: Vec<(Topic, String)>,
    pub(crate) tables: Vec<Table>,
    pub(crate) plots: Box<dyn Fn() -> Vec<Plot> + 'a>,
    /// A paragraph for a paper.
    pub(crate) methods: String,
    pub(crate) references: Vec<&'static str>,
    pub(crate) warnings: Vec<String>,
    pub(crate) json: Map<String, Value>,
    pub(crate) long_array: Option<LongArray<'a>>,
}

/// A JSON field whose items are made only as they are written.
pub(crate) struct LongArray<'a> {
    pub(crate) name: &'static str,
    pub(crate) len: usize,
    pub(crate) item: Box<dyn Fn(usize) -> Value + 'a>,
}

impl<'a> Report<'a> {
    /// What the reader should know. The text form leaves these out, for the caller to send to
    /// standard error; the other forms hold them. Pass them through [`printable`](crate::printable).
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            summary: String::new(),
            facts: Vec::new(),
            tables: Vec::new(),
            plots: Box::new(Vec::new),
            methods: String::new(),
            references: Vec::new(),
            warnings: Vec::new(),
            json: Map::new(),
            long_array: None,
        }
    }

    /// Adds a line after the others of its topic.
    pub(crate) fn fact(&mut self, topic: Topic, text: impl Into<String>) {
        let place = self.facts.partition_point(|(other, _)| *other <= topic);
        self.facts.insert(place, (topic, text.into()));
    }

    /// The lines in order, each with its topic if it is the first of that topic.
    pub(crate) fn facts(&self) -> impl Iterator<Item = (Option<Topic>, &str)> {
        let runs = self.facts.chunk_by(|a, b| a.0 == b.0);
        runs.flat_map(|run| run.iter().enumerate())
            .map(|(i, (topic, text))| ((i == 0).then_some(*topic), text.as_str()))
    }

    /// Adds a table, unless it has no rows.
    pub(crate) fn table(&mut self, table: Table) {
        if !table.rows.is_empty() {
            self.tables.push(table);
        }
    }

    pub(crate) fn draw(&mut self, plots: impl Fn() -> Vec<Plot> + 'a) {
        self.plots = Box::new(plots);
    }

    /// Puts more plots before the others.
    pub(crate) fn draw_first(&mut self, plots: impl Fn() -> Vec<Plot> + 'a) {
        let others = std::mem::replace(&mut self.plots, Box::new(Vec::new));
        self.draw(move || [plots(), others()].concat());
    }

    /// Adds the fields of a JSON object.
    pub(crate) fn fields(&mut self, object: Value) {
        if let Value::Object(fields) = object {
            self.json.extend(fields);
        }
    }

    /// Adds the one field whose items are made only as they are written.
    pub(crate) fn long_field<T>(
        &mut self,
        name: &'static str,
        items: &'a [T],
        value: impl Fn(&T) -> Value + 'a,
    ) {
        self.json.insert(name.to_owned(), Value::Null);
        self.long_array = Some(LongArray {
            name,
            len: items.len(),
            item: Box::new(move |index| value(&items[index])),
        });
    }

    /// The same report with its plots computed, so that it borrows nothing. It must have no long array.
    pub(crate) fn detached(self) -> Report<'static> {
        let plots = (self.plots)();
        Report {
            title: self.title,
            summary: self.summary,
            facts: self.facts,
            tables: self.tables,
            plots: Box::new(move || plots.clone()),
            methods: self.methods,
            references: self.references,
            warnings: self.warnings,
            json: self.json,
            long_array: None,
        }
    }

    /// Rewrites the prose that may name an option.
    pub(crate) fn respell(&mut self, spell: impl Fn(&str) -> String) {
        let facts = self.facts.iter_mut();
        let facts = facts
            .filter(|(topic, _)| !matches!(topic, Topic::Data | Topic::Columns | Topic::Labels));
        let notes = self.tables.iter_mut().flat_map(|table| &mut table.notes);
        for text in facts.map(|(_, text)| text).chain(notes) {
            *text = spell(text);
        }
        let warnings: Vec<String> = self.warnings.drain(..).map(|text| spell(&text)).collect();
        self.warn(&warnings);
    }

    /// Adds the warnings that are new.
    pub(crate) fn warn(&mut self, warnings: &[impl ToString]) {
        for warning in warnings.iter().map(ToString::to_string) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report")
            .field("title", &self.title)
            .field("facts", &self.facts)
            .finish_non_exhaustive()
    }
}

/// What a line of a report is about. Every report has its lines in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    Data,
    Design,
    Rows,
    Columns,
    Labels,
    Level,
    Form,
    Adjusted,
    Statistic,
    PValue,
    Result,
    Null,
    Decision,
    Parts,
    Effect,
    Moments,
    Others,
    Checks,
}

impl Topic {
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Data => "Data",
            Self::Design => "Design",
            Self::Rows => "Rows",
            Self::Form => "Form",
            Self::Adjusted => "Adjusted",
            Self::Level => "Level",
            Self::Columns => "Columns",
            Self::Labels => "Labels",
            Self::Statistic => "Statistic",
            Self::Parts => "Parts",
            Self::PValue => "p-value",
            Self::Result => "Result",
            Self::Null => "Null",
            Self::Decision => "Decision",
            Self::Effect => "Effect size",
            Self::Moments => "Moments",
            Self::Others => "Other tests",
            Self::Checks => "Checks",
        }
    }

    /// Whether the line is the answer, which stands out.
    pub(crate) fn is_answer(self) -> bool {
        matches!(self, Self::PValue | Self::Result)
    }
}

/// The most rows of a table that the text form shows, unless the table says otherwise.
pub(crate) const TEXT_ROWS: usize = 40;

#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub(crate) title: String,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Vec<String>>,
    pub(crate) notes: Vec<String>,
    /// The most rows to show as text; with 0, only the page has the table.
    pub(crate) text_rows: usize,
}

impl Table {
    /// A table whose first columns, `labels`, name each row.
    pub(crate) fn new(title: impl Into<String>, labels: &[&str]) -> Self {
        let table = Self {
            title: title.into(),
            columns: Vec::new(),
            rows: Vec::new(),
            notes: Vec::new(),
            text_rows: TEXT_ROWS,
        };
        table.with(labels, Content::Label)
    }

    pub(crate) fn numbers(self, headings: &[impl AsRef<str>]) -> Self {
        self.with(headings, Content::Number)
    }

    pub(crate) fn words(self, headings: &[&str]) -> Self {
        self.with(headings, Content::Words)
    }

    /// The notes, with one for the rows beyond the first `shown`.
    pub(crate) fn notes_after(&self, shown: usize) -> Vec<String> {
        let hidden = self.rows.len().saturating_sub(shown);
        let more = (hidden > 0).then(|| format!("... and {hidden} more; the JSON has them all."));
        more.into_iter().chain(self.notes.clone()).collect()
    }

    fn with(mut self, headings: &[impl AsRef<str>], content: Content) -> Self {
        self.columns.extend(headings.iter().map(|heading| Column {
            heading: heading.as_ref().to_owned(),
            content,
        }));
        self
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub(crate) heading: String,
    pub(crate) content: Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// Names the row, and is repeated when a wide table is split.
    Label,
    Number,
    Words,
}
