//! The words of each warning.

use mixloc_linalg::Dependence;
use mixloc_stats::Warning;

use crate::{
    Moments,
    engine::{Job, Source},
    variable::Variable,
};

/// Beyond this `|D|`, the standard deviation of the trace is 5% from that of normal theory.
const UNSAFE_D: f64 = 0.1;
/// Below this, the fitted curves can be out by a factor of two or more.
const FAR_TAIL: f64 = 0.01;
/// Rounding is reported once it spans this share of the null statistic's standard deviation.
const COARSE: f64 = 1e-3;
/// The most variables that one warning names.
const NAMED: usize = 8;

pub(crate) fn dropped(names: &[&str], dependence: &Dependence, within_states: bool) -> Warning {
    let variable = names[dependence.column()].to_owned();
    let sources: Vec<_> = dependence
        .sources()
        .iter()
        .map(|&j| names[j].to_owned())
        .collect();
    match (sources.is_empty(), within_states) {
        (true, true) => Warning::ConstantWithinStates { variable },
        (true, false) => Warning::Constant { variable },
        (false, _) => Warning::Collinear { variable, sources },
    }
}

pub(crate) fn uneven_strata() -> Warning {
    Warning::Note(
        "the groups or regressors are not spread alike over the strata, so the statistic also \
         holds differences between strata; the p-value is valid, but subtracting each stratum's \
         means from the variables first may give more power"
            .into(),
    )
}

pub(crate) fn singular() -> Warning {
    Warning::Note(
        "the continuous variables have no error variance in some direction, so the statistic is \
         infinite; the p-value counts the arrangements where that is so"
            .into(),
    )
}

/// `blur` bounds the rounding error of a correlation, whose null spread is about `1 / sqrt(n)`.
pub(crate) fn coarse(blur: f64, n: usize) -> Option<Warning> {
    (blur * (n as f64).sqrt() > COARSE).then(|| {
        Warning::Note(
            "the values have few digits beyond their common offset, or are nearly collinear, so \
             near ties were counted as ties and the p-value may be too large; subtract the offset \
             before the values are stored"
                .into(),
        )
    })
}

pub(crate) fn of_variables(
    names: &[&str],
    variables: &[Option<Variable>],
    n: usize,
) -> Vec<Warning> {
    let note = |applies: fn(&Option<Variable>) -> bool, words: &str| {
        let found: Vec<_> = names
            .iter()
            .zip(variables)
            .filter(|(_, v)| applies(v))
            .collect();
        let named: Vec<_> = found
            .iter()
            .take(NAMED)
            .map(|(name, _)| format!("'{name}'"))
            .collect();
        let more = match found.len() - named.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        (!found.is_empty()).then(|| Warning::Note(format!("{words}: {}{more}", named.join(", "))))
    };
    let blur = variables
        .iter()
        .flatten()
        .map(|v| v.blur)
        .fold(0.0, f64::max);
    let notes = [
        note(
            Option::is_none,
            "constant, so left out of the maximum and given p = 1",
        ),
        note(
            |v| v.as_ref().is_some_and(|v| v.residual == 0.0),
            "fitted exactly by the groups or regressors, so the statistic is infinite",
        ),
        coarse(blur, n),
    ];
    notes.into_iter().flatten().collect()
}

pub(crate) fn of_job(job: &Job, extreme: u64) -> Vec<Warning> {
    let total = job.total;
    let mut notes = Vec::new();
    match (job.source, extreme) {
        (Source::List, 1) => notes.push(format!(
            "the p-value is at its floor: the design has only {total} arrangements, and the data's \
             is the most extreme"
        )),
        (Source::Shuffle | Source::Bootstrap, 0) => notes.push(format!(
            "the p-value is at its floor of 1/{}: no draw was as extreme as the data, so the true \
             value may be far smaller; more permutations would lower the floor",
            total + 1
        )),
        _ => {}
    }
    if job.source == Source::Bootstrap {
        notes.push(
            "the bootstrap holds its level only in large samples; permutation does in all".into(),
        );
    }
    notes.into_iter().map(Warning::Note).collect()
}

pub(crate) fn of_moments(moments: &Moments) -> Vec<Warning> {
    if moments.variance == 0.0 {
        let words = "every permutation has the same Pillai's trace, so its permutation p-value is 1 \
                     and normal theory is unsafe";
        return vec![Warning::Note(words.into())];
    }
    let d = moments.d;
    let mut notes = Vec::new();
    if d.abs() > UNSAFE_D {
        let (side, error) = if d > 0.0 {
            ("above", "small")
        } else {
            ("below", "large")
        };
        notes.push(format!(
            "normal theory is unsafe here: the permutation variance of Pillai's trace is {:.0}% \
             {side} its normal value (D = {d:.2}), so small p-values from normal theory tend to be \
             too {error}; test by permutation (`permute`)",
            100.0 * d.abs()
        ));
    }
    if moments.p_value.value < FAR_TAIL {
        notes.push(format!(
            "p-values from the permutation moments are rough below {FAR_TAIL}; sample permutations \
             (`permute`) before quoting one"
        ));
    }
    notes.into_iter().map(Warning::Note).collect()
}
