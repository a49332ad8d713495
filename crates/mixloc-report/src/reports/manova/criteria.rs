//! The four statistics of a linear hypothesis.

use mixloc_stats::{Criterion, Manova, PValue, WilksTest, linear::Criteria};
use serde_json::{Value, json};

use crate::{
    document::{Report, Table, Topic},
    json, number,
    reports::headline::f_df,
};

/// The key in the JSON and the name of each criterion beside Wilks'.
const NAMES: [(&str, &str); 3] = [
    ("pillai", "Pillai"),
    ("hotelling_lawley", "Hotelling-Lawley"),
    ("roy", "Roy"),
];

/// The tests of one hypothesis, with the p-values from their own laws.
pub(super) struct Tests<'a> {
    pub(super) wilks: &'a WilksTest,
    others: [(&'a Criterion, Option<PValue>); 3],
    pub(super) eigenvalues: &'a [f64],
    pub(super) eta_squared: f64,
}

impl<'a> Tests<'a> {
    pub(super) fn new(tests: &'a Criteria) -> Self {
        Self {
            wilks: &tests.wilks,
            others: [&tests.pillai, &tests.hotelling_lawley, &tests.roy].map(with_p_value),
            eigenvalues: &tests.eigenvalues,
            eta_squared: tests.eta_squared,
        }
    }

    pub(super) fn of_manova(tests: &'a Manova) -> Self {
        Self {
            wilks: &tests.wilks,
            others: [&tests.pillai, &tests.hotelling_lawley, &tests.roy].map(with_p_value),
            eigenvalues: &tests.eigenvalues,
            eta_squared: tests.eta_squared,
        }
    }

    /// Adds them as the main result, whose Wilks' test is the headline.
    pub(super) fn describe(&self, report: &mut Report) {
        let eta = number::significant(self.eta_squared, 3);
        report.fact(Topic::Effect, format!("partial eta2 = {eta}"));
        report.fields(self.json());
        let mut table = table("Other criteria", &[]);
        self.add_rows(&mut table, &[]);
        report.table(table);
    }

    /// Adds a row for each criterion but Wilks' to a [`table`].
    pub(super) fn add_rows(&self, table: &mut Table, labels: &[&str]) {
        for ((_, name), (criterion, p_value)) in NAMES.iter().zip(&self.others) {
            let bound = if criterion.lower_bound { ">= " } else { "" };
            let cells = [
                Some(number::side(criterion.statistic)),
                p_value.as_ref().map(number::p_cell),
                p_value.map(|p| p.method.to_string()),
                criterion.f.map(|f| number::side(f.value)),
                criterion.f.as_ref().map(f_df),
                criterion
                    .p_value
                    .map(|p| format!("{bound}{}", number::p_cell(&p))),
            ];
            let labels = labels.iter().chain([name]).map(|&label| label.to_owned());
            table
                .rows
                .push(labels.chain(cells.map(or_absent)).collect());
        }
        if self.eigenvalues.len() > 1 && table.notes.is_empty() {
            let note = "The p of F is the approximation that other programs print; for Roy's root it is a lower bound.";
            table.notes.push(note.to_owned());
        }
    }

    /// The fields of a Wilks test, and an object for each other criterion.
    pub(super) fn json(&self) -> Value {
        let mut fields = json::wilks(self.wilks);
        for ((key, _), (criterion, p_value)) in NAMES.iter().zip(&self.others) {
            let more = json!({
                "f": criterion.f.map(|f| f.value),
                "df1": criterion.f.map(|f| f.df1),
                "df2": criterion.f.map(|f| f.df2),
                "lower_bound": criterion.lower_bound && *p_value == criterion.p_value,
                "f_p_value": criterion.p_value.map(|p| p.value),
                "f_log_p_value": criterion.p_value.map(|p| p.ln_value),
            });
            fields[key] = json::merged(json::test(criterion.statistic, p_value.as_ref()), more);
        }
        json::merged(
            fields,
            json!({ "eigenvalues": self.eigenvalues, "eta_squared": self.eta_squared }),
        )
    }

    /// The same fields for a hypothesis that has no multivariate test.
    pub(super) fn absent() -> Value {
        let mut fields = json::test(Value::Null, None);
        let wilks = [
            "wilks",
            "dim",
            "df_hypothesis",
            "df_error",
            "f",
            "df1",
            "df2",
        ];
        for key in wilks
            .into_iter()
            .chain(NAMES.map(|(key, _)| key))
            .chain(["eigenvalues", "eta_squared"])
        {
            fields[key] = Value::Null;
        }
        fields
    }
}

/// A criterion with the p-value from its own law or, failing that, from its F.
fn with_p_value(criterion: &Criterion) -> (&Criterion, Option<PValue>) {
    (
        criterion,
        criterion.exact_p_value().ok().or(criterion.p_value),
    )
}

/// A table of criteria, with some labels before each one's name.
pub(super) fn table(title: &str, labels: &[&str]) -> Table {
    Table::new(title, &[labels, &["criterion"]].concat())
        .numbers(&["statistic", "p"])
        .words(&["method"])
        .numbers(&["F", "df", "p of F"])
}

pub(super) fn or_absent(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| number::ABSENT.to_owned())
}
