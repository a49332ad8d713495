//! Words that show a row not to be data.

/// Words, in lower case, that head a row computed from the rows above it.
pub(crate) const SUMMARIES: [&str; 24] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "mean",
    "means",
    "average",
    "avg",
    "median",
    "sd",
    "std",
    "stdev",
    "min",
    "max",
    "count",
    "overall",
    "all",
    "summe",
    "gesamt",
    "mittelwert",
    "moyenne",
    "totale",
    "totaal",
    "promedio",
];

pub(crate) fn is_summary(text: &str) -> bool {
    let text = text.trim_end_matches([':', ' ']).to_lowercase();
    SUMMARIES.contains(&text.as_str()) || text.starts_with("total ") || text.ends_with(" total")
}

pub(crate) fn is_prose(text: &str) -> bool {
    text.contains(": ") || text.split_whitespace().count() > 3
}
