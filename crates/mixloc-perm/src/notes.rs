//! The words of each warning.

use mixloc_linalg::Dependence;
use mixloc_stats::Warning;

/// Rounding is reported once it spans this share of the null statistic's standard deviation.
const COARSE: f64 = 1e-3;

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
