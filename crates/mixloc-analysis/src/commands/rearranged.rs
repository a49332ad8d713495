//! Permutation tests of kept rows, for all groups and for each pair. `compare` and `permute` share them.

use std::borrow::Cow;

use mixloc_perm::{Columns, Design, Filled, PermutationTest};
use mixloc_stats::{PValue, holm};

use crate::{
    data::{Matrix, Rows},
    error::{Error, Result},
    notes::Notes,
    session::Job,
};

/// The most groups whose pairs are tested.
const MOST_GROUPS: usize = 100;
/// A sampled p-value is rough if its standard error is over this share of it.
const ROUGH: f64 = 0.05;

/// A permutation test on the rows of two groups alone.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PermutedPair {
    /// The label of the earlier group.
    pub first: String,
    /// The label of the later group.
    pub second: String,
    /// The statistic, its p-value, and that with Holm's adjustment; or why there is no test.
    pub test: mixloc_stats::Result<(f64, PValue, PValue)>,
}

type Tested = mixloc_stats::Result<PermutationTest>;

/// Rows, and the test to give their responses and design to.
pub(super) struct Rearranging<'a> {
    pub(super) rows: &'a Rows,
    pub(super) test: &'a dyn Fn(&Columns, &Design) -> Tested,
    pub(super) job: &'a Job<'a>,
}

impl Rearranging<'_> {
    /// The test of all the rows, and the steps that EM took if there were gaps.
    pub(super) fn all(&self) -> mixloc_stats::Result<(PermutationTest, Option<usize>)> {
        self.among(None)
    }

    /// The test of each pair of groups.
    pub(super) fn pairs(&self, notes: &mut Notes) -> Result<Vec<PermutedPair>> {
        let (names, mut pairs) = (&self.rows.group_names, Vec::new());
        if names.len() > MOST_GROUPS {
            return Err(Error::data(format!(
                "pairwise tests take at most {MOST_GROUPS} groups, but there are {}; select the groups of interest",
                names.len()
            )));
        }
        for (a, first) in names.iter().enumerate() {
            for (b, second) in names.iter().enumerate().skip(a + 1) {
                let groups = self.rows.groups.iter().enumerate();
                let own = groups.filter(|&(_, &group)| group == a || group == b);
                let found = self.among(Some(&Vec::from_iter(own.map(|(row, _)| row))));
                pairs.push(PermutedPair {
                    first: first.clone(),
                    second: second.clone(),
                    test: found.map(|(test, _)| (test.statistic, test.p_value, test.p_value)),
                });
            }
        }
        let done = pairs.iter_mut().filter_map(|pair| pair.test.as_mut().ok());
        let done: Vec<_> = done.collect();
        let raw: Vec<PValue> = done.iter().map(|test| test.1).collect();
        for (test, adjusted) in done.into_iter().zip(holm(&raw)) {
            test.2 = adjusted;
        }
        notes.warn(rough(&raw));
        Ok(pairs)
    }

    /// The test of the `chosen` rows, or of all.
    fn among(
        &self,
        chosen: Option<&[usize]>,
    ) -> mixloc_stats::Result<(PermutationTest, Option<usize>)> {
        let (design, names) = (self.design(chosen)?, &self.rows.responses.names);
        let values = values_of(&self.rows.responses, chosen);
        if !values.iter().any(|value| value.is_nan()) {
            return Ok(((self.test)(&Columns::new(names, &values)?, &design)?, None));
        }
        let filled = Filled::new(names, &values, &self.job.progress("filling gaps"))?;
        let mut test = (self.test)(&filled.columns(), &design)?;
        test.warnings.extend(filled.warnings);
        Ok((test, Some(filled.iterations)))
    }

    fn design(&self, chosen: Option<&[usize]>) -> mixloc_stats::Result<Design> {
        let rows = self.rows;
        let (regressors, covariates) = (&rows.regressors, &rows.covariates);
        let mut design = if regressors.names.is_empty() {
            Design::groups(&select(&rows.groups, 1, chosen))?
        } else {
            let values = values_of(regressors, chosen);
            Design::regressors(&Columns::new(&regressors.names, &values)?)?
        };
        if rows.is_paired {
            design = design.with_blocks(&select(&rows.states, 1, chosen))?;
        } else if !rows.strata.is_empty() {
            design = design.with_strata(&select(&rows.states, 1, chosen))?;
        }
        if covariates.names.is_empty() {
            return Ok(design);
        }
        let values = values_of(covariates, chosen);
        design.with_covariates(&Columns::new(&covariates.names, &values)?)
    }
}

fn values_of<'a>(matrix: &'a Matrix, chosen: Option<&[usize]>) -> Cow<'a, [f64]> {
    select(&matrix.values, matrix.names.len(), chosen)
}

/// The `chosen` rows, or all, of `width` items each.
fn select<'a, T: Copy>(all: &'a [T], width: usize, chosen: Option<&[usize]>) -> Cow<'a, [T]> {
    let row = |&row: &usize| &all[row * width..][..width];
    chosen.map_or(all.into(), |rows| {
        rows.iter().flat_map(row).copied().collect()
    })
}

/// A warning for the pairs whose p-values rest on few extreme permutations.
fn rough(p_values: &[PValue]) -> Option<String> {
    let errors = p_values.iter().filter_map(|p| p.relative_standard_error);
    let count = errors.filter(|&error| error > ROUGH).count();
    (count > 0).then(|| {
        format!(
            "the p-values of {count} pair(s) of groups have a standard error of over 5% of themselves, and one \
             that no permutation reached is only an upper bound; a larger number of permutations sharpens them"
        )
    })
}
