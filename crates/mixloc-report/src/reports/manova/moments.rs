//! The permutation moments of Pillai's trace.

use mixloc_perm::Moments;
use serde_json::{Value, json};

use crate::{
    document::{Report, Topic},
    json, number,
    reports::references::URQUHART_WILLIAMS,
};

pub(super) fn describe_moments(report: &mut Report, moments: &Moments) {
    let named = |values: &[(&str, Option<f64>)]| {
        let phrase = |&(name, value): &(&str, Option<f64>)| {
            Some(format!("{name} = {}", number::side(value?)))
        };
        values
            .iter()
            .filter_map(phrase)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let first = [
        ("mean", Some(moments.mean)),
        ("variance", Some(moments.variance)),
        ("skewness", moments.skewness),
    ];
    let second = [
        ("u", Some(moments.u)),
        ("K", Some(moments.k)),
        ("D", Some(moments.d)),
        ("delta", moments.delta),
    ];
    report.fact(
        Topic::Moments,
        format!("Pillai's trace, permuted: {}", named(&first)),
    );
    report.fact(Topic::Moments, named(&second));
    let beta = moments
        .beta_p_value
        .map(|p| format!("; beta curve {}", number::p_phrase(&p)));
    report.fact(
        Topic::Moments,
        format!(
            "Pearson III curve {}{}",
            number::p_phrase(&moments.p_value),
            beta.unwrap_or_default()
        ),
    );
    report.warn(&moments.warnings);
    report.methods += " As a check that needs no normality, the exact mean and variance of Pillai's trace over \
        all permutations (Urquhart and Williams) and its skewness were fitted by a Pearson type III curve.";
    report.references.push(URQUHART_WILLIAMS);
}

pub(super) fn moments_json(moments: &Moments) -> Value {
    let values = json!({
        "mean": moments.mean,
        "variance": moments.variance,
        "skewness": moments.skewness,
        "normal_variance": moments.normal_variance,
        "u": moments.u,
        "k": moments.k,
        "d": moments.d,
        "delta": moments.delta,
        "beta_p_value": moments.beta_p_value.map(|p| p.value),
        "beta_log_p_value": moments.beta_p_value.map(|p| p.ln_value),
    });
    json::merged(values, json::p_value(&moments.p_value))
}
