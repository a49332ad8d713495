//! The headline, the form and the methods of `permute`.

use mixloc_analysis::{Adjusted, Permuted, Scheme};
use mixloc_perm::{Alternative, Kind, PermutationTest};
use serde_json::json;

use super::{counts, variables};
use crate::{
    Context, Report,
    document::Topic,
    json,
    label::list,
    number,
    plot::groups,
    reports::{
        adjustment::condition,
        follow_ups::{describe_pairs, permuted_rows},
        headline::{Headline, missing_sentence},
        references::{FREEDMAN_LANE, JOHANSEN, KHAMIS, OBRIEN, URQUHART_WILLIAMS, WESTFALL_YOUNG},
    },
};

impl<'a> Report<'a> {
    /// The report of a test from [`mixloc_perm`]. `groups` has the labels of the groups in order,
    /// and is empty for regressors.
    pub fn permute(test: &'a PermutationTest, groups: &[String], context: &'a Context) -> Self {
        let scheme = match test.kind {
            Kind::Johansen | Kind::MaxZ | Kind::MaxChiSquared => {
                Scheme::Studentised { is_unequal: true }
            }
            _ => Scheme::Pooled,
        };
        let mut adjusted = Adjusted::default();
        adjusted.strata_count = if test.strata > 1 { test.strata } else { 0 };
        let mut report = Setting {
            test,
            groups,
            scheme: &scheme,
            adjusted: &adjusted,
        }
        .report(context);
        report.methods += &missing_sentence(context);
        report
    }
}

/// The report of a result of `mixloc-analysis`, short of each outcome's effect.
pub(crate) fn report<'a>(result: &'a Permuted, context: &'a Context) -> Report<'a> {
    let mut report = Setting {
        test: &result.test,
        groups: &result.groups,
        scheme: &result.scheme,
        adjusted: &result.adjusted,
    }
    .report(context);
    report.describe_adjustment(&result.adjusted);
    let symbol = result.test.kind.to_string();
    describe_pairs(&mut report, &permuted_rows(&result.pairwise), &symbol);
    if !result.pairwise.is_empty() {
        report.methods +=
            " Each pair of groups was tested in the same way, with Holm's adjustment.";
    }
    report.methods += &missing_sentence(context);
    report.fields(json!({ "em_iterations": result.iterations }));
    report
}

const STUDENTISED: &str = "is studentised (mixloc's extension)";

/// A test, and what it was a test of.
struct Setting<'a, 's> {
    test: &'a PermutationTest,
    groups: &'s [String],
    scheme: &'s Scheme,
    adjusted: &'s Adjusted,
}

impl<'a> Setting<'a, '_> {
    fn report(&self, context: &'a Context) -> Report<'a> {
        let (test, kind) = (self.test, self.test.kind.to_string());
        let (family, form) = match self.scheme {
            Scheme::SignFlips { .. } => ("Sign-flipping", "sign-flips"),
            Scheme::Studentised { .. } => ("Studentised permutation", "studentised"),
            _ if test.bootstrap => ("Bootstrap", "pooled"),
            _ => ("Permutation", "pooled"),
        };
        let mut report = Headline {
            name: "permute",
            title: &format!("{family} test of {kind}"),
            n: test.n,
            symbol: &kind,
            statistic: test.statistic,
            beside: self.side(),
            p_value: &test.p_value,
            how: vec![counts::tally(test)],
            null: self.hypothesis(),
            warnings: &test.warnings,
        }
        .report(context);
        let has_variables = !test.variables.is_empty();
        report.fields(counts::counts_json(test));
        report.fields(json!({
            "kind": kind_name(test.kind),
            "form": form,
            "alternative": test.alternative.to_string(),
            "bootstrap": test.bootstrap,
            "strata": test.strata,
            "groups": json::labels(self.groups),
            "variables": has_variables.then(|| json::array(&test.variables, variables::json)),
        }));
        if test.kind != Kind::Sum {
            report.table(variables::table(test, self.groups, self.symbol()));
        }
        self.describe_scheme(&mut report);
        self.describe_statistic(&mut report, context);
        report.draw(move || {
            let ranked = variables::ranked(test).into_iter();
            let adjusted: Vec<_> = ranked
                .map(|v| (v.name.clone(), v.p_value_stepdown))
                .collect();
            let steps = (has_variables && test.kind != Kind::Sum)
                .then(|| groups::p_values("Step-down p-values", &adjusted, context.alpha));
            counts::histogram(test).into_iter().chain(steps).collect()
        });
        report
    }

    /// The name of a single variable's statistic.
    fn symbol(&self) -> &'static str {
        let is_studentised = matches!(self.scheme, Scheme::Studentised { .. });
        match (is_studentised, self.test.df_hypothesis > 1) {
            (false, false) => "t",
            (false, true) => "F",
            (true, false) => "z",
            (true, true) => "chi-square",
        }
    }

    fn hypothesis(&self) -> String {
        let (given, same) = (condition(self.adjusted), "have the same distribution");
        match (self.scheme, self.groups) {
            (Scheme::SignFlips { null_mean }, _) if null_mean.iter().all(|&mu| mu == 0.0) => {
                "the rows are distributed symmetrically about 0".to_owned()
            }
            (Scheme::SignFlips { null_mean }, _) => {
                let centre = Vec::from_iter(null_mean.iter().map(f64::to_string));
                format!(
                    "the rows are distributed symmetrically about {}",
                    list(&centre)
                )
            }
            (_, []) => format!("the variables are unrelated to the regressors{given}"),
            (_, [first, second]) => format!("{first} and {second} {same}{given}"),
            (_, groups) => format!("the {} groups {same}{given}", groups.len()),
        }
    }

    fn side(&self) -> String {
        let (test, is_sum) = (self.test, self.test.kind == Kind::Sum);
        let scale = if is_sum {
            format!(", as {}", self.symbol())
        } else {
            String::new()
        };
        let what = if is_sum { "the sum" } else { "a mean" };
        let (relation, sign) = match test.alternative {
            Alternative::Greater => ("greater", "positive"),
            Alternative::Less => ("less", "negative"),
            _ if test.variables.is_empty() || test.df_hypothesis > 1 => return scale,
            _ => return format!("{scale}, two-sided"),
        };
        match (self.scheme, self.groups) {
            (Scheme::SignFlips { .. }, _) => {
                format!("{scale}, one-sided: {what} is {relation} than its null value")
            }
            (_, [first, second]) => {
                format!("{scale}, one-sided: {what} is {relation} in {first} than in {second}")
            }
            _ => format!("{scale}, one-sided: a slope is {sign}"),
        }
    }

    /// Says what was rearranged, and when that is exact.
    fn describe_scheme(&self, report: &mut Report) {
        let (kind, reference) = (self.test.kind, counts::reference(self.test));
        report.methods =
            format!("The p-value of {kind} came from {reference}, with ties counted as extreme.");
        let has_covariates = !self.adjusted.covariates.is_empty();
        let (how, when) = match self.scheme {
            Scheme::SignFlips { null_mean } => {
                report.fields(json!({ "null_mean": null_mean }));
                (
                    "flips the signs of whole rows",
                    "exact for pairs treated at random, or a symmetric sample",
                )
            }
            Scheme::Studentised { .. } if has_covariates => (
                STUDENTISED,
                "exact if the groups were randomised, and right in large samples if they share only their adjusted means",
            ),
            Scheme::Studentised { .. } => (
                STUDENTISED,
                "exact if the groups have one distribution, and right in large samples if they share only their means",
            ),
            _ if has_covariates => {
                report.references.push(FREEDMAN_LANE);
                (
                    "rearranges the residuals on the covariates (Freedman and Lane 1983)",
                    "approximate in level",
                )
            }
            _ => return,
        };
        report.fact(Topic::Form, format!("the test {how}"));
        report.fact(Topic::Form, when);
        report.methods += &format!(" The test {how}, and is {when}.");
    }

    fn describe_statistic(&self, report: &mut Report, context: &Context) {
        let (sentence, references) = match self.test.kind {
            Kind::Johansen => (
                " Each group had its own covariance matrix, and arrangements were ordered by the tail of \
                 Johansen's (1980) F law."
                    .to_owned(),
                vec![JOHANSEN],
            ),
            Kind::Sum => {
                let reversed = context.roles.iter().find(|role| role.name == "reverse");
                let reversed = reversed.filter(|role| !role.columns.is_empty());
                let signs = reversed.map(|role| format!(", with the sign of {} reversed", list(&role.columns)));
                let signed = self.test.variables.first().map_or(0.0, |sum| sum.statistic);
                if let ([first, second], 1) = (self.groups, self.test.df_hypothesis) {
                    let (symbol, value) = (self.symbol(), number::side(signed));
                    report.fact(Topic::Effect, format!("{symbol} = {value} for the sum, {first} minus {second}"));
                }
                (
                    format!(
                        " The variables were standardised and added (O'Brien 1984){}.",
                        signs.unwrap_or_default()
                    ),
                    vec![OBRIEN],
                )
            }
            _ if self.test.variables.is_empty() => (String::new(), vec![URQUHART_WILLIAMS]),
            _ => (
                " The p-values of single variables were adjusted for the family by the same arrangements (Khamis, \
                 Singh and Higgins 2004), in one step and by step-down (Westfall and Young 1993)."
                    .to_owned(),
                vec![KHAMIS, WESTFALL_YOUNG],
            ),
        };
        report.methods += &sentence;
        report.references.extend(references);
    }
}

fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Pillai => "pillai",
        Kind::MaxT => "max-t",
        Kind::MaxF => "max-f",
        Kind::Johansen => "johansen",
        Kind::MaxZ => "max-z",
        Kind::MaxChiSquared => "max-chi-squared",
        Kind::Sum => "sum",
        _ => "lrt",
    }
}
