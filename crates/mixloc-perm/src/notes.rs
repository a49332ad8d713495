//! The words of each warning.

use mixloc_linalg::Dependence;
use mixloc_stats::Warning;

/// Rounding is reported once it spans this share of the null statistic's standard deviation.
const COARSE: f64 = 1e-3;

/// The most variables that one warning names.
const NAMED: usize = 8;

/// What columns were centred within.
#[derive(Clone, Copy)]
pub(crate) enum Within {
    All,
    States,
    Strata,
}

pub(crate) fn dropped(names: &[&str], dependence: &Dependence, within: Within) -> Warning {
    let variable = names[dependence.column()].to_owned();
    let sources: Vec<_> = dependence
        .sources()
        .iter()
        .map(|&j| names[j].to_owned())
        .collect();
    match within {
        _ if !sources.is_empty() => Warning::Collinear { variable, sources },
        Within::All => Warning::Constant { variable },
        Within::States => Warning::ConstantWithinStates { variable },
        Within::Strata => Warning::Note(format!(
            "'{variable}' is constant within each stratum or pair, and was left out"
        )),
    }
}

/// The words, and then the variables that they apply to, if there are any.
pub(crate) fn naming(words: &str, names: &[&str]) -> Option<Warning> {
    let named = names.iter().take(NAMED).map(|name| format!("'{name}'"));
    let named = named.collect::<Vec<_>>().join(", ");
    let more = match names.len().saturating_sub(NAMED) {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    (!names.is_empty()).then(|| Warning::Note(format!("{words}: {named}{more}")))
}

/// What is wrong with a variable that has nothing left to test.
pub(crate) fn flat(adjusted: bool) -> &'static str {
    if adjusted {
        "constant, or fixed by any strata, pairs and covariates"
    } else {
        "constant"
    }
}

pub(crate) fn partly_confounded(left: usize, of: usize) -> Warning {
    Warning::Note(format!(
        "the covariates or strata account for some of the differences between the groups or \
         regressors, so only {left} of their {of} degrees of freedom are tested"
    ))
}

pub(crate) fn freedman_lane() -> Warning {
    Warning::Note(
        "with covariates it is residuals that are rearranged (Freedman and Lane 1983), so the level \
         is approximate"
            .into(),
    )
}

pub(crate) fn filled_by_means(most: usize) -> Warning {
    Warning::Note(format!(
        "with over {most} variables each missing value gets its variable's mean, so the test allows \
         only for gaps that are unrelated to the values; use fewer variables to fill gaps from the \
         rest of the row"
    ))
}

pub(crate) fn shrunk(rarest: &str, seen: usize, complete: usize, rows: usize) -> Warning {
    Warning::Note(format!(
        "the values are too few to settle how the variables go together ({complete} of {rows} rows \
         are complete, and '{rarest}' is seen in {seen}), so gaps were filled with the correlations \
         shrunk a little; the test stays valid, and may gain power without '{rarest}'"
    ))
}

pub(crate) fn unconverged(steps: usize, rarest: &str) -> Warning {
    Warning::Note(format!(
        "the EM fit that fills the gaps had not converged after {steps} steps, because so much is \
         missing; its last values were used, which keeps the test valid; leaving out '{rarest}' \
         would help most"
    ))
}

pub(crate) fn never_together(pairs: &[[&str; 2]]) -> Option<Warning> {
    let [first, second] = pairs.first()?;
    let more = match pairs.len() - 1 {
        0 => String::new(),
        more => format!(" (nor both of {more} more pair(s))"),
    };
    Some(Warning::Note(format!(
        "no row has both '{first}' and '{second}'{more}, so the data cannot show how they go \
         together, and one says little about the other's gaps; the test stays valid"
    )))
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
