//! What the reports of the two likelihood ratio tests share.

use mixloc_dist::{Algorithm, Method, Tables};
use mixloc_stats::{PValue, Parts, SeparateTests, Statistic};
use serde_json::{Value, json};

use crate::{
    Report,
    document::Topic,
    json,
    number::{self, MAIN},
};

pub(super) const SYMBOL: &str = "-2 ln lambda";

/// The statistic of a sum over tables, with its p-values.
pub(super) struct Mixed<'a> {
    pub(super) statistic: &'a Statistic,
    pub(super) parts: &'a Parts,
    pub(super) tables: Tables,
    pub(super) p_value: &'a PValue,
    pub(super) p_value_nonempty: Option<&'a PValue>,
}

impl Mixed<'_> {
    /// The statistic as the sum of its parts, where it has two.
    pub(super) fn split(&self) -> String {
        match (self.parts.categorical, self.parts.continuous) {
            (Some(_), Some(_)) => format!(
                " = {} (categorical) + {} (continuous)",
                number::main(self.statistic.g2),
                number::main(self.statistic.continuous)
            ),
            _ => String::new(),
        }
    }

    pub(super) fn how(&self) -> Vec<String> {
        match self.parts.categorical {
            Some(_) => sum_phrases(
                Some(self.tables),
                self.p_value.method,
                self.p_value.algorithm,
                self.p_value.relative_error,
            ),
            None => Vec::new(),
        }
    }

    pub(super) fn describe(&self, report: &mut Report) {
        self.describe_as("G2", report);
    }

    /// The same with another symbol for the statistic of the counts.
    pub(super) fn describe_as(&self, of_counts: &str, report: &mut Report) {
        let shown = |p| number::p_digits(p, MAIN);
        if let Some(other) = self
            .p_value_nonempty
            .filter(|other| shown(other) != shown(self.p_value))
        {
            let method = number::how(other);
            report.fact(
                Topic::PValue,
                format!(
                    "{} ({method}) over the paper's nonempty tables",
                    shown(other)
                ),
            );
        }
        if let Some(p) = &self
            .parts
            .categorical
            .filter(|_| self.parts.continuous.is_some())
        {
            report.fact(
                Topic::Parts,
                format!(
                    "counts alone: {of_counts} = {}, {}",
                    number::side(self.statistic.g2),
                    number::p_phrase(p)
                ),
            );
        }
        if let Some(test) = &self.parts.continuous {
            let wilks = number::probability(test.wilks, test.ln_wilks, number::SIDE);
            report.fact(
                Topic::Parts,
                format!(
                    "means alone: Wilks' ratio = {wilks}, {}",
                    number::p_phrase(&test.p_value)
                ),
            );
        }
        report.fields(json!({
            "wilks": self.statistic.wilks,
            "g2": self.statistic.g2,
            "tables": self.tables.to_string(),
            "algorithm": self.p_value.algorithm.map(|algorithm| algorithm.to_string()),
            "relative_error": self.p_value.relative_error,
            "p_value_nonempty": self.p_value_nonempty.map(|p| p.value),
            "nonempty": self.p_value_nonempty.map(json::p_value),
            "parts": json::parts(self.parts, self.statistic),
        }));
    }

    /// The sentences of a methods paragraph on the p-value; `margins` says what is held fixed.
    pub(super) fn methods(&self, margins: &str) -> String {
        let set = match self.tables {
            Tables::Nonempty => "without an empty cell",
            _ => "(empty cells included)",
        };
        let kind = match self.p_value.method {
            Method::Exact => "The exact p-value was computed from",
            Method::Sampled => "The p-value was estimated by sampling from",
            _ => "The approximate p-value was computed from",
        };
        let assumption = match self.parts.continuous {
            Some(_) => {
                " It assumes independent rows that are normal within cells, with one covariance matrix."
            }
            None => " It assumes independent rows.",
        };
        format!(" {kind} all tables of counts {set} that have the observed {margins}.{assumption}")
    }
}

/// How a sum over tables was done.
pub(super) fn sum_phrases(
    tables: Option<Tables>,
    method: Method,
    algorithm: Option<Algorithm>,
    relative_error: Option<f64>,
) -> Vec<String> {
    let algorithm = algorithm.and_then(|algorithm| match algorithm {
        Algorithm::Enumerate => Some("by enumeration".to_owned()),
        Algorithm::Transform => Some("by transform".to_owned()),
        _ => (method == Method::Approximate)
            .then(|| "a conservative bound from drawn tables".to_owned()),
    });
    // A smaller error cannot show in the digits that are printed.
    let error = relative_error.filter(|&error| error > 1e-7);
    let error =
        error.map(|error| format!("relative error about {}", number::significant(error, 1)));
    [
        tables.map(|tables| format!("{tables} tables")),
        algorithm,
        error,
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub(super) fn separate_json(tests: &SeparateTests) -> Value {
    json::merged(
        json::p_value(&tests.p_value),
        json!({
            "tests": tests.tests,
            "counts": tests.counts.as_ref().map(json::p_value),
            "states": json::array(&tests.states, |test| json!(test.as_ref().map(json::wilks))),
        }),
    )
}
