//! The words of each error.

use mixloc_stats::{Error, Remedy};

pub(crate) fn incomplete_row(values: usize, dim: usize) -> Error {
    Error::Argument(format!(
        "{values} values do not make whole rows of {dim} columns"
    ))
}

pub(crate) fn bad_value(name: &str, row: usize, value: f64) -> Error {
    Error::Unsuitable(format!(
        "'{name}' holds {value:e} in row {} of those in use; values must be finite and at most \
         1e300 in size",
        row + 1
    ))
}

pub(crate) fn no_columns() -> Error {
    Error::Argument("there are no columns to test; give at least one".into())
}

pub(crate) fn row_count(what: &str, found: usize, expected: usize) -> Error {
    Error::Argument(format!(
        "there are {found} {what}, but the design has {expected} rows"
    ))
}

pub(crate) fn too_few_groups(found: usize) -> Error {
    Error::Unsuitable(format!(
        "this test needs at least two groups, but the rows have {found}"
    ))
}

pub(crate) fn constant_regressors() -> Error {
    Error::Unsuitable("no regressor takes more than one value, so there is nothing to test".into())
}

pub(crate) fn needs_groups() -> Error {
    Error::Argument("the likelihood ratio test compares groups, and takes no regressors".into())
}

pub(crate) fn frozen_strata() -> Error {
    Error::Unsuitable(
        "no rows can be exchanged, because the groups or regressors are the same throughout each \
         stratum; use strata that cut across them, or none"
            .into(),
    )
}

pub(crate) fn saturated(rows: usize) -> Error {
    Error::Unsuitable(format!(
        "the groups or regressors fit all {rows} rows exactly, which leaves no error degrees of \
         freedom; use fewer of them, and check that the groups are not an id column"
    ))
}

pub(crate) fn too_wide(variables: usize, rows: usize) -> Error {
    Error::Unsuitable(format!(
        "too few rows: with {variables} variable(s) and {rows} rows, every arrangement has the same \
         Pillai's trace; use fewer variables, or {}",
        Remedy::MaxT
    ))
}

pub(crate) fn too_many_columns(found: usize, most: usize) -> Error {
    Error::Unsuitable(format!(
        "{found} columns are over the limit of {most} for regressors and for a test that uses \
         covariances; use fewer, or, for responses, {}",
        Remedy::MaxT
    ))
}

pub(crate) fn too_many_rows(found: usize) -> Error {
    Error::Unsuitable(format!(
        "{found} rows are over the limit of {} for resampling; use the permutation moments",
        u32::MAX
    ))
}

pub(crate) fn too_many_cells(groups: usize, states: usize, most: usize) -> Error {
    Error::Unsuitable(format!(
        "{groups} groups by {states} states are over the limit of {most} cells for permutations; \
         check that neither is an id column"
    ))
}

pub(crate) fn rank_too_high(rank: usize, most: usize) -> Error {
    Error::Unsuitable(format!(
        "{rank} independent columns are over the limit of {most} for the permutation moments; {}",
        Remedy::Permute
    ))
}

pub(crate) fn rows_changed(expected: u64, seen: u64) -> Error {
    Error::Unsuitable(format!(
        "the {seen} rows of the second pass are not the {expected} of the first pass; check that \
         the data did not change while it was read"
    ))
}

pub(crate) fn unrelated_passes() -> Error {
    Error::Argument("only passes that start from the same summaries can be merged".into())
}

pub(crate) fn permutation_count(found: u64, most: u64) -> Error {
    Error::Argument(format!(
        "the number of permutations must be from 1 to {most}, but {found} was given"
    ))
}

pub(crate) fn max_t_only(what: &str) -> Error {
    Error::Argument(format!(
        "{what} needs the max t statistic (`permute --statistic max-t`)"
    ))
}

pub(crate) fn one_sided_f() -> Error {
    Error::Unsuitable(
        "a one-sided test needs two groups or one regressor, since F has no sign; keep two groups, \
         or test both sides"
            .into(),
    )
}

pub(crate) fn confounded() -> Error {
    Error::Unsuitable(
        "the covariates and strata determine the groups or regressors, so nothing is left to test; \
         leave out the covariate that repeats them"
            .into(),
    )
}

pub(crate) fn no_values(name: &str) -> Error {
    Error::Unsuitable(format!(
        "'{name}' has no values in the rows in use; leave it out"
    ))
}

pub(crate) fn no_such_column(column: usize, dim: usize) -> Error {
    Error::Argument(format!(
        "column {column} is to be reversed, but there are only {dim}, counted from 0"
    ))
}

pub(crate) fn unpaired() -> Error {
    Error::Argument("each variable needs one partner, with as many rows".into())
}

pub(crate) fn null_means(found: usize, dim: usize) -> Error {
    Error::Argument(format!(
        "each of the {dim} variable(s) needs one null mean, but there are {found}"
    ))
}

pub(crate) fn too_few_to_flip(rows: usize) -> Error {
    Error::Unsuitable(format!(
        "flipping signs needs at least two rows, but there are {rows}"
    ))
}

pub(crate) fn spreads_need_groups() -> Error {
    Error::Argument(
        "a studentised test (`--unequal`) gives each group its own spread, so it needs groups; \
         with regressors or one sample, leave it out"
            .into(),
    )
}

pub(crate) fn pooled_only() -> Error {
    Error::Argument(
        "this statistic pools the groups' covariances; for unequal ones, use `studentised`".into(),
    )
}

pub(crate) fn unadjusted_ratio() -> Error {
    Error::Argument(
        "the permutation test of the likelihood ratio takes no covariates, blocks or sign flips; \
         use the studentised form (`--unequal`)"
            .into(),
    )
}

pub(crate) fn plain_bootstrap() -> Error {
    Error::Argument(
        "the bootstrap takes no covariates, matched rows or sign flips, and is not studentised; \
         leave out `--bootstrap`, to permute instead"
            .into(),
    )
}

pub(crate) fn too_many_covariances(groups: usize, dim: usize, most: usize) -> Error {
    Error::Unsuitable(format!(
        "{groups} groups with {dim} by {dim} covariances each are over the limit of {most} entries \
         for the studentised test; use fewer variables, or {}",
        Remedy::MaxT
    ))
}

pub(crate) fn too_many_groups(found: usize, most: usize) -> Error {
    Error::Unsuitable(format!(
        "{found} groups are over the limit of {most} for a test with covariates or blocks; check \
         that the groups are not an id column"
    ))
}
