//! One response, standardised and fitted to the observed design.

use mixloc_stats::Warning;

use crate::{
    data::columns::{arithmetic_error, rounding},
    design::Design,
    notes,
    options::Options,
};

pub(crate) struct Variable {
    /// The correlation with the design: signed for one degree of freedom, else the multiple one.
    pub(crate) correlation: f64,
    /// The share of the sum of squares that the design leaves; exactly 0 within rounding.
    pub(crate) residual: f64,
    /// A bound on the rounding error of any arrangement's correlation.
    pub(crate) blur: f64,
}

impl Variable {
    /// Fits a standardised column, whose own rounding errors have the length `blur`.
    pub(crate) fn fit(column: &[f64], blur: f64, design: &Design) -> Self {
        let blur = blur + arithmetic_error(column.len()) + design.blur;
        let (model, classes) = (&design.model, &design.classes.of_row);
        let mut sums = vec![0.0; model.gains.len()];
        model.project::<1>(classes, column.as_chunks().0, sums.as_chunks_mut().0);
        let explained = || {
            sums.iter()
                .zip(&model.gains)
                .map(|(s, gain)| gain * s * s)
                .sum::<f64>()
        };
        // Summing the residuals keeps a large t accurate, where 1 - r² would cancel.
        let misfit = |(y, &class): (&f64, &u32)| (y - model.fitted(class as usize, &sums)).powi(2);
        let residual: f64 = column.iter().zip(classes).map(misfit).sum();
        Self {
            correlation: model
                .signed_gain()
                .map_or_else(|| explained().sqrt(), |gain| gain * sums[model.untested]),
            residual: if residual.sqrt() > blur {
                residual
            } else {
                0.0
            },
            blur,
        }
    }
}

/// Centres the column and scales it to unit length, in place, and returns the length of the data's
/// rounding errors on that scale. A column that is constant within rounding becomes zero instead.
pub(crate) fn standardise(column: &mut [f64]) -> Option<f64> {
    let n = column.len() as f64;
    let (first, noise) = (column[0], rounding(column.iter().copied()));
    let reach = column
        .iter()
        .fold(0.0f64, |top, x| top.max((x - first).abs()));
    if reach <= 2.0 * noise {
        column.fill(0.0);
        return None;
    }
    column.iter_mut().for_each(|x| *x = (*x - first) / reach);
    // The second round removes what rounding left of the mean in the first.
    for _ in 0..2 {
        let mean = column.iter().sum::<f64>() / n;
        column.iter_mut().for_each(|x| *x -= mean);
    }
    let norm = column.iter().map(|x| x * x).sum::<f64>().sqrt();
    column.iter_mut().for_each(|x| *x /= norm);
    Some(noise / reach * n.sqrt() / norm)
}

/// Scales what is left of standardised columns to unit length, and their errors with it. Gives `None`
/// if no more is left than those errors.
pub(crate) fn rescale(column: &mut [f64], error: f64) -> Option<f64> {
    let norm = column.iter().map(|x| x * x).sum::<f64>().sqrt();
    (norm > 2.0 * error).then(|| {
        column.iter_mut().for_each(|x| *x /= norm);
        error / norm
    })
}

pub(crate) fn warnings(
    names: &[&str],
    variables: &[Option<Variable>],
    design: &Design,
    options: &Options,
) -> Vec<Warning> {
    let note = |applies: &dyn Fn(&Option<Variable>) -> bool, words: &str| {
        let found = names.iter().zip(variables).filter(|(_, v)| applies(v));
        notes::naming(words, &found.map(|(&name, _)| name).collect::<Vec<_>>())
    };
    let blur = variables
        .iter()
        .flatten()
        .map(|v| v.blur)
        .fold(0.0, f64::max);
    let flat = notes::flat(design.adjusts || options.unequal);
    let notes = [
        note(
            &Option::is_none,
            &format!("{flat}, so left out of the maximum and given p = 1"),
        ),
        note(
            &|v| !options.unequal && v.as_ref().is_some_and(|v| v.residual == 0.0),
            if design.signs {
                "the same in every row, so the statistic is infinite"
            } else {
                "fitted exactly by the groups or regressors, so the statistic is infinite"
            },
        ),
        notes::coarse(blur, design.rows()),
    ];
    notes.into_iter().flatten().collect()
}
