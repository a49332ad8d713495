//! Wilks' test of the continuous outcomes in a layout.

use mixloc_dist::Method;
use mixloc_linalg::{Scatter, Summary};

use super::{
    layout::{Layout, Split},
    study::Column,
};
use crate::{
    Error, Result, Warning, WilksTest,
    fit::{Deviation, Fit},
};

/// The outcomes that vary after adjustment, and their fit.
pub(super) struct Responses {
    pub(super) names: Vec<String>,
    pub(super) splits: Vec<Split>,
    /// The fit, in those outcomes alone, or the error that there are too few rows for it.
    pub(super) fit: Result<Fit>,
    pub(super) method: Method,
    pub(super) warnings: Vec<Warning>,
}

impl Responses {
    /// Which outcomes count is decided without the labels, so that permuting them cannot change it.
    pub(super) fn new(layout: &Layout, columns: &[Column]) -> Result<Self> {
        let splits: Vec<Split> = columns
            .iter()
            .map(|column| layout.split(&column.values))
            .collect();
        let factor = scatter(splits.iter().map(|split| &split.adjusted))?.cholesky();
        let (df_error, df_hypothesis) = (layout.space.df_error(), layout.basis().len() as u64);
        // Once the degrees of freedom run out, any variable seems collinear.
        let is_exhausted = factor.kept().len() as u64 >= df_error + df_hypothesis;
        let (mut warnings, mut left_out) = (Vec::new(), Vec::new());
        for relation in factor.dropped() {
            let (Column { name, values }, sources) =
                (&columns[relation.column()], relation.sources());
            let variable = name.clone();
            warnings.push(match sources[..] {
                _ if values.iter().all(|&x| x == values[0]) => Warning::Constant { variable },
                _ if is_exhausted => continue,
                [] => Warning::Note(format!(
                    "'{variable}' is determined by the strata, covariates and categorical outcomes, and was left out"
                )),
                _ => Warning::Collinear { variable, sources: sources.iter().map(|&j| columns[j].name.clone()).collect() },
            });
            left_out.push(relation.column());
        }
        let kept = columns
            .iter()
            .zip(splits)
            .enumerate()
            .filter(|(j, _)| !left_out.contains(j));
        let (columns, splits): (Vec<&Column>, Vec<Split>) = kept.map(|(_, kept)| kept).unzip();
        let two_valued = columns.iter().filter(|column| column.is_two_valued());
        let variables: Vec<String> = two_valued.map(|column| column.name.clone()).collect();
        let method = if variables.is_empty() {
            Method::Exact
        } else {
            Method::Approximate
        };
        warnings.extend((!variables.is_empty()).then_some(Warning::TwoValued { variables }));
        let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
        let fit = if df_error < names.len() as u64 {
            let rows = columns[0].values.len() as u64;
            Err(Error::TooFewRows {
                rows,
                needed: rows - df_error + names.len() as u64,
                variables: names.len(),
                remedy: None,
            })
        } else {
            Ok(fit(&names, &splits, df_error, method)?)
        };
        Ok(Self {
            names,
            splits,
            fit,
            method,
            warnings,
        })
    }

    /// Wilks' test; `None` if there is nothing to test, or too few rows.
    pub(super) fn test(&self) -> Result<Option<WilksTest>> {
        self.testable().map(Fit::test).transpose()
    }

    pub(super) fn testable(&self) -> Option<&Fit> {
        self.fit
            .as_ref()
            .ok()
            .filter(|fit| fit.dim() > 0 && fit.df_hypothesis() > 0)
    }
}

fn fit(names: &[String], splits: &[Split], df_error: u64, method: Method) -> Result<Fit> {
    let within = scatter(splits.iter().map(|split| &split.residuals))?;
    let factor = within.cholesky();
    if let Some(relation) = factor.dropped().first() {
        let sources = relation
            .sources()
            .iter()
            .map(|&j| names[j].clone())
            .collect();
        return Err(Error::Separated {
            variable: names[relation.column()].clone(),
            sources,
        });
    }
    let deviation = |k| Deviation {
        state: 0,
        vector: splits.iter().map(|split| split.effects[k]).collect(),
    };
    let count = splits.first().map_or(0, |split| split.effects.len());
    let deviations: Vec<Deviation> = (0..count).map(deviation).collect();
    let whitened = deviations
        .iter()
        .map(|deviation| factor.whiten(&deviation.vector));
    let whitened = whitened.collect::<mixloc_linalg::Result<_>>()?;
    Ok(Fit {
        within,
        factor,
        deviations,
        whitened,
        df_error,
        method,
        warnings: Vec::new(),
    })
}

/// The sums of squares and products of some columns.
fn scatter<'c>(columns: impl Iterator<Item = &'c Vec<f64>>) -> Result<Scatter> {
    const BLOCK: usize = 4096;
    let columns: Vec<&Vec<f64>> = columns.collect();
    let (mut summary, rows) = (
        Summary::new(columns.len()),
        columns.first().map_or(0, |column| column.len()),
    );
    for start in (0..rows).step_by(BLOCK) {
        let block = (start..rows.min(start + BLOCK))
            .flat_map(|row| columns.iter().map(move |column| column[row]));
        summary.extend(&Vec::from_iter(block))?;
    }
    Ok(summary.scatter().clone())
}
