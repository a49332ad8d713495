//! The reports of a law's tails and quantiles.

use mixloc_dist::{Algorithm, Evaluation, LabelledDensity, LabelledTails, Method, Quantile, Tails};
use serde_json::json;

use super::mixed::sum_phrases;
use crate::{Report, document::Topic, number};

/// The digits of a value that is not sampled; the JSON has them all.
const DIGITS: usize = 10;

/// How a value was obtained.
struct Origin {
    method: Method,
    algorithm: Option<Algorithm>,
    relative_error: Option<f64>,
    standard_error: Option<f64>,
    /// The standard error over the upper tail, which is known where that underflows.
    relative_standard_error: Option<f64>,
    seed: Option<u64>,
}

impl Origin {
    const EXACT: Self = Self {
        method: Method::Exact,
        algorithm: None,
        relative_error: None,
        standard_error: None,
        relative_standard_error: None,
        seed: None,
    };

    fn of(method: Method) -> Self {
        Self {
            method,
            ..Self::EXACT
        }
    }

    fn of_sum(method: Method, algorithm: Algorithm, seed: u64) -> Self {
        Self {
            method,
            algorithm: Some(algorithm),
            seed: (method == Method::Sampled).then_some(seed),
            ..Self::EXACT
        }
    }

    /// The digits that the method can bear out.
    fn digits(&self) -> usize {
        match (self.method, self.algorithm) {
            (Method::Exact, Some(Algorithm::Transform)) => number::MAIN,
            (Method::Exact, _) => DIGITS,
            _ => number::SIDE,
        }
    }

    /// A report of some statements about the law.
    fn report(&self, law: &str, statements: &[String]) -> Report<'static> {
        let mut how = vec![number::method(self.method, self.standard_error)];
        if self.algorithm.is_some() {
            how.extend(sum_phrases(
                None,
                self.method,
                self.algorithm,
                self.relative_error,
            ));
        }
        how.extend(self.relative_standard_error.map(|error| {
            format!(
                "relative error {}% of the upper tail",
                number::significant(100.0 * error, 2)
            )
        }));
        how.extend(self.seed.map(|seed| format!("seed {seed}")));
        let how = how.join(", ");
        let mut report = Report::new(law);
        for statement in statements {
            report.fact(Topic::Result, format!("{statement} ({how})"));
        }
        report.summary = format!("For this law, {} ({how}).", statements.join(" and "));
        report.fields(json!({
            "distribution": law,
            "method": self.method.to_string(),
            "algorithm": self.algorithm.map(|algorithm| algorithm.to_string()),
            "relative_error": self.relative_error,
            "standard_error": self.standard_error,
            "relative_standard_error": self.relative_standard_error,
            "seed": self.seed,
        }));
        report
    }

    /// `relations` are those of the lower and the upper tail to the point.
    fn tails(&self, law: &str, at: f64, tails: Tails, relations: [&str; 2]) -> Report<'static> {
        let statement = |relation: &str, value, ln_value| {
            format!(
                "P(X {relation} {}) = {}",
                number::significant(at, 15),
                number::probability(value, ln_value, self.digits())
            )
        };
        let lower = statement(relations[0], tails.cdf(), tails.ln_cdf());
        let upper = statement(relations[1], tails.sf(), tails.ln_sf());
        let mut report = self.report(law, &[upper, lower]);
        report.fields(json!({
            "at": at,
            "cdf": tails.cdf(),
            "sf": tails.sf(),
            "log_cdf": tails.ln_cdf(),
            "log_sf": tails.ln_sf(),
        }));
        report
    }

    fn quantile(&self, law: &str, place: &str, value: f64) -> Report<'static> {
        let mut report = self.report(
            law,
            &[format!(
                "{place} is {}",
                number::significant(value, self.digits())
            )],
        );
        report.fields(json!({ "quantile": value }));
        report
    }
}

impl Report<'static> {
    /// The exact tails of a continuous law at a point. `law` names it with its parameters.
    pub fn tails(law: &str, at: f64, tails: Tails) -> Self {
        Origin::EXACT.tails(law, at, tails, ["<=", ">"])
    }

    /// The same for a law that may be approximate, with its density.
    pub(crate) fn tails_with_density(
        law: &str,
        at: f64,
        tails: LabelledTails,
        density: Option<LabelledDensity>,
    ) -> Self {
        let mut report = Origin::of(tails.method).tails(law, at, tails.tails, ["<=", ">"]);
        if let Some(LabelledDensity {
            ln_density, method, ..
        }) = density
        {
            let value = match ln_density.exp() {
                f64::INFINITY => "infinite".to_owned(),
                value => number::probability(value, ln_density, Origin::of(method).digits()),
            };
            report.fact(Topic::Result, format!("the density is {value} ({method})"));
            report.fields(json!({ "pdf": ln_density.exp(), "log_pdf": ln_density }));
        }
        report
    }

    /// A quantile of a continuous law that may be approximate.
    pub(crate) fn labelled_quantile(law: &str, place: &str, value: f64, method: Method) -> Self {
        Origin::of(method).quantile(law, place, value)
    }

    /// The tails of a [`LikelihoodRatio`](mixloc_dist::LikelihoodRatio), whose upper tail includes the point.
    pub fn tails_of_sum(law: &str, at: f64, sum: &Evaluation, seed: u64) -> Self {
        let origin = Origin {
            relative_error: sum.relative_error,
            standard_error: sum.standard_error,
            relative_standard_error: sum.relative_standard_error,
            ..Origin::of_sum(sum.method, sum.algorithm, seed)
        };
        origin.tails(law, at, sum.tails, ["<", ">="])
    }

    /// An exact quantile of a continuous law. `place` says which, as in `the 0.95 quantile`.
    pub fn quantile(law: &str, place: &str, value: f64) -> Self {
        Origin::EXACT.quantile(law, place, value)
    }

    /// A quantile of a [`LikelihoodRatio`](mixloc_dist::LikelihoodRatio), with `place` as for [`quantile`](Self::quantile).
    pub fn quantile_of_sum(law: &str, place: &str, quantile: &Quantile, seed: u64) -> Self {
        Origin::of_sum(quantile.method, quantile.algorithm, seed).quantile(
            law,
            place,
            quantile.value,
        )
    }
}
