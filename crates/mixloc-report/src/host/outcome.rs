//! A result in each form that a package shows.

use std::io::{self, Write};

use mixloc_analysis::{Analysis, Result, Session, Simulated};
use serde_json::{Value, json};

use super::{
    failure::{Failure, all_printable, usage},
    worker::Host,
};
use crate::{Answer, DataSet, Report, document::Topic, plot::Plot, printable};

/// The width of a report, as in a file or a pipe.
const WIDTH: usize = 100;
/// The most JSON of a simulated data set, which is about ten million numbers.
const MOST_BYTES: usize = 200 << 20;

/// What a [`Call`](super::Call) gives.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// What `--json` prints.
    pub json: String,
    /// The report; empty for `simulate`.
    pub text: String,
    /// The report's `title`, the `symbol` of its statistic, its `summary` in a sentence, and its
    /// `methods` paragraph with the `references`.
    pub prose: Value,
    /// What the user should know, in words that are safe to print.
    pub warnings: Vec<String>,
    answer: Option<Answer>,
}

impl Outcome {
    pub(super) fn of(answer: Answer) -> Self {
        let report = answer.report();
        let mut facts = report.facts();
        let statistic = facts.find(|(topic, _)| *topic == Some(Topic::Statistic));
        let symbol = statistic.and_then(|(_, text)| Some(text.split_once(" = ")?.0));
        let prose = json!({
            "title": report.title,
            "symbol": symbol,
            "summary": printable(&report.summary),
            "methods": printable(&report.methods),
            "references": report.references,
        });
        let (json, text) = (report.to_json(), report.to_text(WIDTH));
        let warnings = all_printable(report.warnings());
        drop(facts);
        drop(report);
        Self {
            json,
            text,
            prose,
            warnings,
            answer: Some(answer),
        }
    }

    pub(super) fn of_draws(analysis: Analysis<Simulated>, session: &Session) -> Result<Self> {
        let (drawn, mut sink) = (analysis.result, Sink(Vec::new(), session));
        DataSet::of(&drawn)
            .write_json(drawn.subjects(), drawn.seed, &mut sink)
            .map_err(|error| usage(error.to_string()))?;
        Ok(Self {
            json: String::from_utf8_lossy(&sink.0).into_owned(),
            warnings: all_printable(&analysis.notes.warnings),
            ..Self::default()
        })
    }
}

/// Bytes in memory, up to a limit or an interrupt.
struct Sink<'s>(Vec<u8>, &'s Session);

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_interrupted = self.1.watcher.iter().any(|own| own.is_interrupted());
        if is_interrupted || self.0.len() > MOST_BYTES {
            return Err(io::Error::other(
                "'n' gives over about ten million values; draw them in parts, each with its own \
                 seed, or into a file with the command `mixloc simulate`",
            ));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host<'_> {
    /// The page of an outcome, as `--html` writes it.
    ///
    /// # Errors
    /// If it has none, or the work is interrupted or panics.
    pub fn page(&mut self, outcome: &Outcome) -> std::result::Result<String, Failure> {
        self.render(outcome, |report| report.to_html())
    }

    /// The page's plots, for the host to draw: each with `title`, `caption`, `legend`, the axes `x`
    /// and `y`, and `marks`.
    ///
    /// # Errors
    /// As for [`page`](Self::page).
    pub fn plots(&mut self, outcome: &Outcome) -> std::result::Result<Vec<Value>, Failure> {
        self.render(outcome, |report| {
            (report.plots)().iter().map(Plot::to_value).collect()
        })
    }

    fn render<T: Send>(
        &mut self,
        outcome: &Outcome,
        form: fn(Report) -> T,
    ) -> std::result::Result<T, Failure> {
        let answer = outcome.answer.as_ref();
        let answer = answer.ok_or_else(|| usage("simulated data has no page"))?;
        self.attend(0, |_| Ok(form(answer.report())))
    }
}

/// A page as one element for another page, such as a notebook. Its styles reach nothing outside it.
pub fn embeddable(page: &str) -> String {
    const CLASS: &str = "mixloc-report";
    // A user's text is escaped, so that these tags are the page's own.
    let inside = |tag: &str| {
        let start = page.split_once(&format!("<{tag}>"))?.1;
        Some(start.split_once(&format!("</{tag}>"))?.0)
    };
    let scoped = |selector: &str| match selector.trim() {
        "body" => format!(".{CLASS}"),
        selector => format!(".{CLASS} {selector}"),
    };
    let rules = inside("style").unwrap_or_default();
    let rules = rules.split_inclusive(['{', '}']).map(|piece| {
        match piece.strip_suffix('{').filter(|head| !head.contains('@')) {
            Some(head) => Vec::from_iter(head.split(',').map(scoped)).join(", ") + " {",
            None => piece.to_owned(),
        }
    });
    // The last two classes keep MathJax from reading labels with dollar signs as formulas.
    format!(
        "<div class=\"{CLASS} tex2jax_ignore mathjax_ignore\">\n<style>{}</style>{}</div>\n",
        String::from_iter(rules),
        inside("body").unwrap_or_default()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_of_an_embedded_page_is_scoped() {
        let element = embeddable(&Report::new("</style><body>").to_html());
        let (style, body) = element.split_once("</style>").unwrap();
        let style = style.split_once("<style>").unwrap().1;
        let heads = style.split_inclusive(['{', '}']);
        let heads = heads.filter(|piece| piece.ends_with('{') && !piece.contains("@media"));
        let selectors: Vec<&str> = heads.flat_map(|head| head.split(',')).collect();
        assert!(selectors.len() > 20);
        for selector in selectors {
            assert!(selector.trim().starts_with(".mixloc-report"), "{selector}");
        }
        assert!(body.contains("<h1>&lt;/style&gt;") && !body.contains("body>"));
    }
}
