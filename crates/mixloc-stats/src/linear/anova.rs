//! The F test of a term in one response, with the corrections for repeated measures.

use mixloc_dist::Method;

use super::{
    basis::{Basis, Column, dot},
    frame::{RESIDUAL, Response},
    results::{Anova, Mauchly, Sphericity},
    solution::{Hypothesis, Solution},
};
use crate::{FRatio, PValue, Result, p_value::holm};

/// The error of one response in the contrasts of one within term.
pub(super) struct Univariate {
    name: String,
    unit: f64,
    /// The contrasts, all in that unit.
    columns: Vec<Column>,
    sum_of_squares: f64,
    df: f64,
    /// Both epsilons, for a within term.
    epsilons: Option<(f64, f64)>,
    mauchly: Option<Mauchly>,
    method: Method,
}

impl Univariate {
    /// `cells` is the number of within cells if the term is a within term. `None` if there is no
    /// error to test against.
    pub(super) fn new(
        solution: &Solution,
        contrasts: &[Response],
        cells: Option<usize>,
        method: Method,
    ) -> Result<Option<Self>> {
        let unit = contrasts
            .iter()
            .map(|contrast| contrast.unit)
            .fold(0.0, f64::max);
        let rescale = |contrast: &Response| Column::sum([(&contrast.column, contrast.unit / unit)]);
        let columns: Vec<Column> = contrasts.iter().map(rescale).collect();
        let basis = &solution.full.basis;
        let residual = |column: &Column| Column {
            values: basis.rotate(&column.values).split_off(basis.rank()),
            blur: column.blur,
        };
        let residuals: Vec<Column> = columns.iter().map(residual).collect();
        let trace: f64 = residuals.iter().map(|r| dot(&r.values, &r.values)).sum();
        let blur: f64 = residuals.iter().map(|r| r.blur.powi(2)).sum();
        if solution.df_error == 0 || trace <= blur {
            return Ok(None);
        }
        let df = solution.df_error as f64;
        let test = |cells| mauchly(&residuals, trace, df, cells);
        Ok(Some(Self {
            name: contrasts[0].name.clone(),
            unit,
            columns,
            sum_of_squares: trace,
            df,
            epsilons: cells.map(|_| epsilons(&residuals, trace, df)),
            mauchly: cells.map(test).transpose()?.flatten(),
            method,
        }))
    }

    fn test(&self, hypothesis: &Hypothesis) -> Result<Anova> {
        let coordinates = self.columns.iter().flat_map(|column| hypothesis.of(column));
        let (effect, error) = (coordinates.map(|x| x * x).sum::<f64>(), self.sum_of_squares);
        let d = self.columns.len() as f64;
        let ratio = |epsilon: f64| {
            let (df1, df2) = (d * hypothesis.df() as f64, d * self.df);
            FRatio::from_ratio(effect / error, epsilon * df1, epsilon * df2)
        };
        let p_value = ratio(1.0).p_value(self.method)?;
        let method = if d == 1.0 {
            self.method
        } else {
            Method::Approximate
        };
        let correct = |(gg, hf): (f64, f64)| -> Result<Sphericity> {
            Ok(Sphericity {
                epsilon_gg: gg,
                p_value_gg: ratio(gg).p_value(method)?,
                epsilon_hf: hf,
                p_value_hf: ratio(hf.min(1.0)).p_value(method)?,
                mauchly: self.mauchly,
            })
        };
        let sphericity = self.epsilons.map(correct).transpose()?;
        Ok(Anova {
            response: self.name.clone(),
            sum_of_squares: effect * self.unit * self.unit,
            error_sum_of_squares: error * self.unit * self.unit,
            f: ratio(1.0),
            p_value,
            adjusted: sphericity.map_or(p_value, |corrected| corrected.p_value_gg),
            eta_squared: effect / (effect + error),
            sphericity,
        })
    }
}

/// The test of a hypothesis in each response, adjusted as a family.
pub(super) fn tests(responses: &[Univariate], hypothesis: &Hypothesis) -> Result<Vec<Anova>> {
    if hypothesis.df() == 0 {
        return Ok(Vec::new());
    }
    let tests = responses.iter().map(|response| response.test(hypothesis));
    let mut tests = tests.collect::<Result<Vec<_>>>()?;
    let adjusted = holm(&Vec::from_iter(tests.iter().map(|test| test.adjusted)));
    tests
        .iter_mut()
        .zip(adjusted)
        .for_each(|(test, p)| test.adjusted = p);
    Ok(tests)
}

/// The epsilons of Greenhouse and Geisser, and of Huynh and Feldt.
fn epsilons(residuals: &[Column], trace: f64, df: f64) -> (f64, f64) {
    let d = residuals.len() as f64;
    let products = residuals
        .iter()
        .flat_map(|a| residuals.iter().map(|b| dot(&a.values, &b.values)));
    let squares: f64 = products.map(|product| (product / trace).powi(2)).sum();
    let gg = (d * squares).recip().clamp(d.recip(), 1.0);
    let room = df - d * gg;
    let hf = if d == 1.0 || df == 1.0 {
        gg
    } else if room > RESIDUAL {
        ((df + 1.0) * d * gg - 2.0) / (d * room)
    } else {
        1.0
    };
    (gg, hf)
}

/// Mauchly's test by Box's series to its second term. As in R, that term counts the `cells` in one
/// place where the series has the contrasts, which moves the p-value far less than the series errs.
fn mauchly(residuals: &[Column], trace: f64, df: f64, cells: usize) -> Result<Option<Mauchly>> {
    let (d, mut basis) = (residuals.len() as f64, Basis::default());
    if d == 1.0
        || df < d
        || residuals
            .iter()
            .any(|column| basis.take(column, 0.0).is_some())
    {
        return Ok(None);
    }
    let ln_w = (basis.ln_det() - d * (trace / d).ln()).min(0.0);
    let shrunk = df - (2.0 * d * d + d + 2.0) / (6.0 * d);
    let cubic = 2.0 * d.powi(3) + 6.0 * d * d + 3.0 * cells as f64 + 2.0;
    let weight = (d + 2.0) * (d - 1.0) * (d - 2.0) * cubic / (288.0 * (d * shrunk).powi(2));
    let f = d * (d + 1.0) / 2.0 - 1.0;
    let first = PValue::chi_squared(-shrunk * ln_w, f)?.ln_value;
    let second = PValue::chi_squared(-shrunk * ln_w, f + 4.0)?.ln_value;
    let ln_p = first + (weight * (second - first).exp_m1().max(0.0)).ln_1p();
    Ok(Some(Mauchly {
        statistic: ln_w.exp(),
        p_value: PValue::from_ln(ln_p, Method::Approximate),
    }))
}
