//! The studentised test, which gives each group its own covariance matrix.

mod group_sums;
pub(super) mod johansen;
pub(super) mod reference;

use mixloc_stats::{Error, Method, PValue, Result};

use self::johansen::Johansen;
use crate::{
    counting::Job,
    data::columns::Columns,
    design::Design,
    notes,
    options::Options,
    refusal,
    results::{FReference, Kind, PermutationTest},
};

/// The most entries that the groups' covariance matrices may have in all.
const MOST_ENTRIES: usize = 1 << 18;

/// Tests whether groups differ in their means, without assuming that they share a covariance
/// matrix.
///
/// Strata and covariates are taken out of the responses by least squares, without the groups. The
/// statistic is Johansen's (1980) `T`, with each group's scatter padded by one row's worth of the
/// total covariance, so that none is singular. Labels are rearranged within strata, and an
/// arrangement is extreme if the tail of its own F law is as small as the data's. The padding and
/// the ordering by tails are ours.
///
/// The p-value is exact if rows are exchangeable within strata, and right in large samples if only
/// the means are equal. For missing values, pass the columns of a [`Filled`](crate::Filled). A
/// response that is constant, or a linear function of the covariates and earlier responses, is left
/// out with a warning. [`max_t`](crate::max_t) with [`Options::with_unequal`] finds which responses
/// differ.
///
/// # Errors
/// If the design has regressors or flips signs; if the numbers of rows differ; if no response
/// varies, or they have as many degrees of freedom as the rows; if the groups times the square of
/// the responses exceed 262,144; or if the options ask for no permutations, one side or the
/// bootstrap.
///
/// ```
/// use mixloc_perm::{Columns, Design, Options, studentised};
///
/// let responses = Columns::new(&["size"], &[1.0, 9.0, 5.0, 11.0, 11.5, 12.0, 12.5, 13.0])?;
/// let design = Design::groups(&[0, 0, 0, 1, 1, 1, 1, 1])?;
/// let test = studentised(&responses, &design, &Options::default())?;
/// assert_eq!((test.permutations, test.rank), (56, Some(1)));
/// assert!(test.reference.is_some_and(|f| f.df2 < 5.0));
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
pub fn studentised(
    responses: &Columns,
    design: &Design,
    options: &Options,
) -> Result<PermutationTest> {
    options.check_sides()?;
    design.check_own_spreads()?;
    design.check_rows("rows of responses", responses.rows()?)?;
    design.df_error()?;
    let basis = design.nuisance.residuals(responses)?;
    let (rank, groups) = (basis.rank(), design.classes.sizes.len());
    if rank == 0 {
        let constant = responses
            .names
            .iter()
            .map(|&name| name.to_owned())
            .collect();
        return Err(Error::NothingToTest { constant });
    }
    if rank + basis.removed + design.nuisance.strata.sizes.len() >= design.rows() {
        return Err(refusal::too_wide(responses.dim(), design.rows()));
    }
    if groups * rank * rank > MOST_ENTRIES {
        return Err(refusal::too_many_covariances(groups, rank, MOST_ENTRIES));
    }
    let job = Job::new(&design.layout, options);
    let statistic = Johansen::new(&basis, design, job.total)?;
    let tally = job.run(&statistic);
    let mut warnings = basis.warnings.clone();
    warnings.extend(notes::coarse(basis.blur, design.rows()));
    let mut test = job.conclude(Kind::Johansen, statistic.observed, &tally, design, warnings);
    let point = statistic.point;
    test.rank = Some(rank);
    test.reference = Some(FReference {
        f: point.ratio,
        df1: point.df1,
        df2: point.df2,
        p_value: PValue::from_ln(point.ln_tail()?, Method::Approximate),
    });
    Ok(test)
}
