//! What every report of a test says, and says in the same way.

use mixloc_dist::Method;
use mixloc_stats::{Checks, FRatio, PValue, Warning, WilksTest};
use serde_json::{Map, Value, json};

use crate::{
    Context, Report,
    document::Topic,
    json,
    label::list,
    number::{self, MAIN},
};

/// The main result of a test.
pub(crate) struct Headline<'h> {
    /// The value of `test` in the JSON.
    pub(crate) name: &'static str,
    pub(crate) title: &'h str,
    pub(crate) n: u64,
    pub(crate) symbol: &'h str,
    pub(crate) statistic: f64,
    /// What follows the statistic on its line, such as degrees of freedom.
    pub(crate) beside: String,
    pub(crate) p_value: &'h PValue,
    /// Phrases on how the p-value was got, beyond its method.
    pub(crate) how: Vec<String>,
    /// The null hypothesis, as a clause.
    pub(crate) null: String,
    pub(crate) warnings: &'h [Warning],
}

impl Headline<'_> {
    pub(crate) fn report<'a>(self, context: &Context) -> Report<'a> {
        let p = self.p_value;
        let seed = (p.method == Method::Sampled).then_some(context.seed);
        let mut report = Report::new(self.title);
        report.fields(json!({ "test": self.name }));
        report.fields(json::test(self.statistic, p));
        report.fields(json!({
            "seed": seed,
            "alpha": context.alpha,
            "reject": context.alpha.map(|alpha| p.value <= alpha),
        }));
        report.describe_data(self.n, context);
        report.warn(self.warnings);

        let statistic = format!("{} = {}", self.symbol, number::main(self.statistic));
        let mut how = vec![number::how(p)];
        how.extend(
            self.how
                .into_iter()
                .chain(seed.map(|seed| format!("seed {seed}"))),
        );
        report.fact(Topic::Statistic, format!("{statistic}{}", self.beside));
        report.fact(
            Topic::PValue,
            format!("{} ({})", number::p_digits(p, MAIN), how.join(", ")),
        );
        report.summary = format!(
            "The test of the hypothesis that {} gave {statistic} and {}, from {} rows.",
            self.null,
            number::p_phrase(p),
            self.n
        );
        report.fact(Topic::Null, self.null);
        if let Some(alpha) = context.alpha {
            let verdict = verdict(p, alpha);
            report.summary += &format!(" The hypothesis is {verdict}.");
            report.fact(Topic::Decision, format!("the null is {verdict}"));
        }
        report
    }
}

fn verdict(p: &PValue, alpha: f64) -> String {
    let outcome = if p.value <= alpha {
        "rejected"
    } else {
        "not rejected"
    };
    let close = p
        .standard_error
        .is_some_and(|error| (p.value - alpha).abs() < 2.0 * error);
    let doubt = if close {
        ", but by less than the sampling error"
    } else {
        ""
    };
    format!("{outcome} at the {alpha} level{doubt}")
}

impl Report<'_> {
    /// Says where the `n` rows came from and what their columns were used for.
    pub(crate) fn describe_data(&mut self, n: u64, context: &Context) {
        for same in context.sources.chunk_by(|a, b| a.format == b.format) {
            let names: Vec<String> = same.iter().map(|source| source.name.clone()).collect();
            self.fact(
                Topic::Data,
                format!("{} ({})", list(&names), same[0].format),
            );
        }
        let mut rows = format!("{n} used");
        if !context.filters.is_empty() {
            rows += &format!(" where {}", context.filters.join(" and "));
        }
        if context.dropped > 0 {
            rows += &format!("; {} dropped for missing values", context.dropped);
        }
        match &context.missing[..] {
            [] => {}
            [only] => rows += &format!(" in {only}"),
            [worst, ..] => rows += &format!(", most in {worst}"),
        }
        self.fact(Topic::Rows, rows);
        let roles = || context.roles.iter().filter(|role| !role.columns.is_empty());
        let phrases: Vec<String> = roles()
            .map(|role| format!("{}: {}", role.name, list(&role.columns)))
            .collect();
        if !phrases.is_empty() {
            self.fact(Topic::Columns, phrases.join("; "));
        }
        let labels = context.labels.iter();
        let labels: Vec<String> = labels
            .map(|(name, label)| format!("{name}: {label}"))
            .collect();
        if !labels.is_empty() {
            self.fact(Topic::Labels, labels.join("; "));
        }
        let labels = context.labels.iter();
        let labels: Map<String, Value> = labels
            .map(|(name, label)| (name.clone(), json!(label)))
            .collect();
        let columns: Map<String, Value> = roles()
            .map(|role| (role.name.replace(' ', "_"), json!(role.columns)))
            .collect();
        self.fields(json!({
            "n": n,
            "n_dropped": context.dropped,
            "files": json::array(&context.sources, |source| json!({ "name": source.name, "format": source.format })),
            "where": context.filters,
            "columns": columns,
            "variable_labels": labels,
        }));
        self.describe_gaps(context.gaps.as_ref());
        self.warn(&context.warnings);
    }

    /// Adds the checks of the assumptions.
    pub(crate) fn describe_checks(&mut self, checks: &Checks) {
        let mut phrases = Vec::new();
        if let Some(test) = &checks.box_m {
            phrases.push(format!(
                "Box's M p = {}",
                number::p_digits(&test.p_value, 2)
            ));
        }
        if let Some(test) = &checks.mardia {
            let [skewness, kurtosis] =
                [&test.skewness_p_value, &test.kurtosis_p_value].map(|p| number::p_digits(p, 2));
            phrases.push(format!(
                "Mardia's skewness p = {skewness}, kurtosis p = {kurtosis}"
            ));
        }
        if !phrases.is_empty() {
            self.fact(
                Topic::Checks,
                format!("{} (approximate)", phrases.join("; ")),
            );
        }
        self.fields(json!({ "checks": json::checks(checks) }));
    }
}

pub(crate) fn f_phrase(f: &FRatio) -> String {
    format!("F = {} on {} df", number::main(f.value), f_df(f))
}

pub(crate) fn f_df(f: &FRatio) -> String {
    format!("{} and {}", number::main(f.df1), number::main(f.df2))
}

/// The degrees of freedom of Wilks' ratio, by its F where it has one.
pub(crate) fn wilks_df(test: &WilksTest) -> String {
    match &test.f {
        Some(f) => f_phrase(f),
        None => format!(
            "dimension {}, {} and {} df",
            test.dim, test.df_hypothesis, test.df_error
        ),
    }
}

/// The headings for [`wilks_cells`].
pub(crate) const WILKS_HEADINGS: [&str; 4] = ["Wilks", "F", "df", "p"];

/// Wilks' test as part of a row, ending with its method.
pub(crate) fn wilks_cells(test: &WilksTest) -> [String; 5] {
    let absent = || number::ABSENT.to_owned();
    [
        number::probability(test.wilks, test.ln_wilks, number::SIDE),
        test.f.map_or_else(absent, |f| number::side(f.value)),
        test.f.as_ref().map_or_else(absent, f_df),
        number::p_cell(&test.p_value),
        test.p_value.method.to_string(),
    ]
}

/// How a methods paragraph says that rows were dropped.
pub(crate) fn missing_sentence(context: &Context) -> String {
    let are_kept = context.gaps.as_ref().is_some_and(|gaps| gaps.are_kept);
    match (context.dropped, are_kept) {
        (0, false) => String::new(),
        (dropped, false) => format!(" Rows with a missing value ({dropped}) were left out."),
        (0, true) => KEPT.to_owned(),
        (dropped, true) => format!(
            "{KEPT} Rows with no outcome, or without their group, stratum or a covariate ({dropped}), were left out."
        ),
    }
}

const KEPT: &str = " Rows with missing outcomes were kept: each gap was given its conditional mean under one \
    normal law, fitted by EM without the groups. This assumes that whether a value is missing depends at most on \
    what was observed, and not on the missing value itself.";
