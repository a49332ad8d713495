//! The studentised form of `compare`, for all groups and for each pair.

use mixloc_dist::Method;
use mixloc_perm::{Columns, Design, Filled, Options, PermutationTest};
use mixloc_stats::{PValue, holm};

use super::result::StudentisedPair;
use crate::{
    data::Rows,
    error::{Error, Result},
    session::Job,
};

/// The most groups whose pairs are tested.
const MOST_GROUPS: usize = 100;

/// The test on the rows of the groups that `is_chosen`, and the steps that EM took.
pub(super) fn test(
    rows: &Rows,
    is_chosen: impl Fn(usize) -> bool,
    options: &Options,
    job: &Job,
) -> mixloc_stats::Result<(PermutationTest, Option<usize>)> {
    let chosen: Vec<usize> = (0..rows.groups.len())
        .filter(|&row| is_chosen(rows.groups[row]))
        .collect();
    let labels = |all: &[usize]| Vec::from_iter(chosen.iter().map(|&row| all[row]));
    let values = |all: &[f64], width: usize| {
        Vec::from_iter(
            chosen
                .iter()
                .flat_map(|&row| &all[row * width..][..width])
                .copied(),
        )
    };
    let (responses, covariates) = (&rows.responses, &rows.covariates);
    let scores = values(&responses.values, responses.names.len());
    let filled = Filled::new(&responses.names, &scores, &job.progress("filling gaps"))?;
    let mut design = Design::groups(&labels(&rows.groups))?;
    if !rows.strata.is_empty() {
        design = design.with_strata(&labels(&rows.states))?;
    }
    if !covariates.names.is_empty() {
        design = design.with_covariates(&Columns::new(
            &covariates.names,
            &values(&covariates.values, covariates.names.len()),
        )?)?;
    }
    let mut test = mixloc_perm::studentised(&filled.columns(), &design, options)?;
    // The null of `compare` is that of a randomised study, where the covariates are exchangeable too.
    if test.seed.is_none() {
        test.p_value.method = Method::Exact;
    }
    test.warnings.extend(filled.warnings.iter().cloned());
    Ok((
        test,
        scores
            .iter()
            .any(|x| x.is_nan())
            .then_some(filled.iterations),
    ))
}

/// A warning for the pairs whose p-values rest on few extreme permutations.
pub(super) fn rough_pairs(pairs: &[StudentisedPair]) -> Option<String> {
    const ROUGH: f64 = 0.05;
    let errors = pairs
        .iter()
        .filter_map(|pair| pair.test.as_ref().ok()?.1.relative_standard_error);
    let count = errors.filter(|&error| error > ROUGH).count();
    (count > 0).then(|| format!(
        "the p-values of {count} pair(s) of groups have a standard error of over 5% of themselves, and one \
         that no permutation reached is only an upper bound; a larger number of permutations sharpens them"
    ))
}

pub(super) fn pairwise(rows: &Rows, options: &Options, job: &Job) -> Result<Vec<StudentisedPair>> {
    let (names, mut pairs) = (&rows.group_names, Vec::new());
    if names.len() > MOST_GROUPS {
        return Err(Error::data(format!(
            "pairwise tests take at most {MOST_GROUPS} groups, but there are {}; select the groups of interest",
            names.len()
        )));
    }
    for (a, first) in names.iter().enumerate() {
        for (b, second) in names.iter().enumerate().skip(a + 1) {
            let found = test(rows, |group| group == a || group == b, options, job);
            let test = found.map(|(test, _)| (test.statistic, test.p_value, test.p_value));
            pairs.push(StudentisedPair {
                first: first.clone(),
                second: second.clone(),
                test,
            });
        }
    }
    let done: Vec<_> = pairs
        .iter_mut()
        .filter_map(|pair| pair.test.as_mut().ok())
        .collect();
    let raw: Vec<PValue> = done.iter().map(|test| test.1).collect();
    done.into_iter()
        .zip(holm(&raw))
        .for_each(|(test, adjusted)| test.2 = adjusted);
    Ok(pairs)
}
