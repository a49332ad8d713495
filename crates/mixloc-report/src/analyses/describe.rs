//! The report of `describe`.

use mixloc_analysis::Described;
use mixloc_table::{Contents, Kind};
use serde_json::{Value, json};

use crate::{
    answer::Reportable,
    context::Context,
    document::{Report, Table},
    json, number,
};

/// The most levels of one column that are shown, outside JSON.
const SHOWN: usize = 12;

impl Reportable for Described {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        let mut report = Report::new("The columns of a table");
        report.summary = format!("Rows: {}. Columns: {}.", self.n, self.columns.len());
        report.describe_data(self.n, context);
        let mut table = Table::new("Columns", &["column"])
            .words(&["kind"])
            .numbers(&["missing"])
            .words(&["values"]);
        let row = |contents: &Contents| {
            let name = contents.column.name().to_owned();
            vec![
                name,
                kind(contents).to_owned(),
                contents.missing.to_string(),
                values(contents),
            ]
        };
        table.rows = self.columns.iter().map(row).collect();
        table.text_rows = usize::MAX;
        report.table(table);
        report.table(levels(&self.columns));
        report.fields(json!({ "variables": json::array(&self.columns, fields) }));
        report.warn(&context.warnings);
        report
    }
}

fn kind(contents: &Contents) -> &'static str {
    match contents.column.kind() {
        _ if !contents.column.is_readable() => "unreadable",
        Kind::Continuous => "continuous",
        Kind::Discrete => "discrete",
        Kind::Text if contents.column.is_labelled() => "labelled",
        Kind::Text => "text",
        Kind::Identifier => "identifier",
        _ => "empty",
    }
}

fn values(contents: &Contents) -> String {
    let Contents { column, levels, .. } = contents;
    let mut parts: Vec<String> = Vec::new();
    match levels.len() {
        0 => {}
        1 => parts.push("1 level".to_owned()),
        count if contents.unlisted > 0 => parts.push(format!("over {count} levels")),
        count => parts.push(format!("{count} levels")),
    }
    if let Some((low, high)) = contents.range {
        let [low, high] = [low, high].map(|end| match end.to_string() {
            exact if exact.len() <= 12 => exact,
            _ => number::main(end),
        });
        let unit = column
            .unit()
            .map(|unit| format!(" ({unit})"))
            .unwrap_or_default();
        parts.push(format!("{low} to {high}{unit}"));
    }
    if contents.unreadable > 0 {
        parts.push(format!("{} unreadable", contents.unreadable));
    }
    parts.join(", ")
}

fn levels(columns: &[Contents]) -> Table {
    let mut table = Table::new("Levels", &["column", "level"]).numbers(&["n"]);
    table.text_rows = usize::MAX;
    for Contents { column, levels, .. } in columns
        .iter()
        .filter(|contents| contents.column.kind() != Kind::Identifier)
    {
        let row = |(level, n): &(String, u64)| {
            vec![column.name().to_owned(), level.clone(), n.to_string()]
        };
        table.rows.extend(levels.iter().take(SHOWN).map(row));
        if levels.len() > SHOWN {
            table.notes = vec![format!(
                "Only the first {SHOWN} levels of a column are shown; the JSON has more."
            )];
        }
    }
    table
}

fn fields(contents: &Contents) -> Value {
    json!({
        "name": contents.column.name(),
        "label": contents.column.description(),
        "kind": kind(contents),
        "unit": contents.column.unit(),
        "missing": contents.missing,
        "unreadable": contents.unreadable,
        "min": contents.range.map(|(low, _)| low),
        "max": contents.range.map(|(_, high)| high),
        "levels": json::array(&contents.levels, |(name, n)| json!({ "name": name, "n": n })),
        "unlisted": contents.unlisted,
    })
}
