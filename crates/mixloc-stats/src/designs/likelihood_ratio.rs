//! De Leon and Zhu's likelihood ratio with covariates that have the same slopes in every cell.

use mixloc_dist::{Distribution, LikelihoodRatio, SumOptions, Tables, Tails, Wilks, g_squared};

use super::{
    joint::{Crossing, Joint, NullLaw, nothing_to_test},
    layout::Layout,
    projection::Space,
    responses::Responses,
    study::Study,
};
use crate::{Error, PValue, Result, Statistic, Warning, WilksTest};

pub(super) fn test<'a>(
    study: &Study,
    crossing: &'a Crossing,
    tables: Tables,
    sum: &SumOptions,
) -> Result<Joint<'a>> {
    let Crossing {
        states,
        table,
        cells,
        states_of_cells,
    } = crossing;
    if tables == Tables::Nonempty {
        table.check_full(
            &study.group_names,
            &states.names,
            "the `nonempty` reference set",
        )?;
    }
    let space = Space::new(&states.of_rows, &study.covariates);
    let slopes = space.basis.len() as u64;
    let layout = Layout::new(space, cells, &sum.progress)?;
    let responses = Responses::new(&layout, &study.continuous)?;
    let (n, dim, filled) = (
        study.len() as u64,
        responses.names.len() as u64,
        states_of_cells.len() as u64,
    );
    let slopes = if dim == 0 { 0 } else { slopes };
    if n < filled + slopes + dim {
        return Err(Error::TooFewRows {
            rows: n,
            needed: filled + slopes + dim,
            variables: dim as usize,
            remedy: None,
        });
    }
    let (means, mut warnings) = (responses.test()?, responses.warnings.clone());
    if means.is_none() && table.states.len() == 1 {
        return Err(nothing_to_test(study));
    }
    if means.is_none() && dim > 0 {
        warnings.push(Warning::NoMeansCompared {
            variables: responses.names.clone(),
        });
    }
    let ln_wilks = means.map_or(Ok(0.0), |test| {
        carried(
            &test,
            filled - table.states.len() as u64,
            n - filled - slopes,
        )
    })?;
    let statistic = Statistic::new(g_squared(&table.counts), ln_wilks, n);
    let law = LikelihoodRatio::multi_sample(&table.groups, &table.states, dim, tables)?
        .with_covariates(slopes)?;
    let p_value = PValue::of_sum(&law.clone().with_options(sum.clone()), statistic.value)?
        .under(responses.method);
    Ok(Joint {
        statistic,
        p_value,
        law: NullLaw::LikelihoodRatio(law),
        means,
        fitted: Some((layout, responses)),
        warnings,
    })
}

/// The log of the ratio that has the test's p-value on the degrees of freedom that the sum assumes.
/// They differ from the test's where the covariates lose rank against the cells.
fn carried(test: &WilksTest, df_hypothesis: u64, df_error: u64) -> Result<f64> {
    if (test.df_hypothesis, test.df_error) == (df_hypothesis, df_error) {
        return Ok(test.ln_wilks);
    }
    let ratio = Wilks::new(test.dim, df_hypothesis, df_error)?
        .inverse(Tails::from_ln_cdf(test.p_value.ln_value)?)?;
    Ok(ratio.max(f64::MIN_POSITIVE).ln())
}
