//! The likelihood ratio test for each pair of groups.

use mixloc_dist::{Progress, SumOptions, Tables};

use super::study::Study;
use crate::{Error, PValue, Result, Statistic, p_value::holm};

/// The most groups whose pairs are tested; they make 4,950 pairs.
const MOST_GROUPS: usize = 100;
/// The price of one cell in the fit of one pair.
const FIT_SECONDS: f64 = 3e-6;
/// The share of all time that is kept for the pairs still to come, in proportion to their number.
pub(super) const PAIRS_SHARE: f64 = 0.3;

/// The likelihood ratio test on the rows of two groups alone.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The label of the earlier group.
    pub first: String,
    /// The label of the later group.
    pub second: String,
    /// The test, or why these two groups alone do not allow it.
    pub test: Result<PairTest>,
}

/// The outcome of the test of a [`Pair`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PairTest {
    /// `-2 ln lambda` and its parts.
    pub statistic: Statistic,
    /// The p-value of this test alone.
    pub p_value: PValue,
    /// The p-value with Holm's adjustment for all the pairs that could be tested.
    pub adjusted: PValue,
}

pub(super) fn pairwise(study: &Study, tables: Tables, sum: &SumOptions) -> Result<Vec<Pair>> {
    let cells = study.cells.select(study.fit.kept())?;
    // Each cell is fitted anew in the pair of its group with every other.
    let fits = cells.iter().count() * cells.groups().len();
    let sum = &sum.leaving(FIT_SECONDS * fits as f64 / sum.limit());
    pairs_of_groups(cells.groups(), sum, |a, b, sum| {
        let pair = Study::new(cells.pair(a, b)?)?;
        Ok((pair.statistic, pair.p_value(tables, sum)?))
    })
}

/// Applies a test to each pair of groups, with the time budget shared among them.
pub(crate) fn pairs_of_groups(
    groups: &[String],
    all: &SumOptions,
    test: impl Fn(usize, usize, &SumOptions) -> Result<(Statistic, PValue)>,
) -> Result<Vec<Pair>> {
    if groups.len() > MOST_GROUPS {
        return Err(Error::Unsuitable(format!(
            "pairwise tests take at most {MOST_GROUPS} groups, but there are {}; select the groups of interest",
            groups.len()
        )));
    }
    let count = groups.len() * (groups.len() - 1) / 2;
    let mut sum = all.pooled().part(all.time_budget.div_f64(count as f64));
    sum.progress = Progress::default();
    let test = |a, b, done: usize| {
        let later = (count - 1 - done) as f64 / count as f64;
        let (statistic, p_value) = test(a, b, &sum.leaving(PAIRS_SHARE * later))?;
        Ok(PairTest {
            statistic,
            p_value,
            adjusted: p_value,
        })
    };
    let mut pairs = Vec::new();
    for (a, first) in groups.iter().enumerate() {
        for (b, second) in groups.iter().enumerate().skip(a + 1) {
            pairs.push(Pair {
                first: first.clone(),
                second: second.clone(),
                test: test(a, b, pairs.len()),
            });
            all.progress.report(pairs.len() as f64 / count as f64);
        }
    }
    let done: Vec<_> = pairs
        .iter_mut()
        .filter_map(|pair| pair.test.as_mut().ok())
        .collect();
    let adjusted = holm(&done.iter().map(|test| test.p_value).collect::<Vec<_>>());
    for (test, adjusted) in done.into_iter().zip(adjusted) {
        test.adjusted = adjusted;
    }
    Ok(pairs)
}
