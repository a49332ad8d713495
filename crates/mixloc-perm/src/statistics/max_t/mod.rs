//! The max t test, and p-values for each variable adjusted for the family.

pub(super) mod family;
pub(super) mod pooled;
pub(super) mod step_down;
pub(super) mod variable;
pub(super) mod welch;

use mixloc_stats::Result;

use self::family::Family;
use crate::{data::columns::Columns, design::Design, options::Options, results::PermutationTest};

/// Tests whether any response depends on the groups or regressors, by the largest of their
/// separate statistics, and finds which do (Khamis, Singh and Higgins 2004, section 3).
///
/// The statistic is the pooled t for two groups (first minus second), the t of the slope for one
/// regressor, and F otherwise. Each variable gets a single-step and a step-down p-value (Westfall
/// and Young 1993). There may be more variables than rows. With [`Options::with_unequal`] the
/// statistic is Welch's, carried to a normal score, or to chi-square for more than two groups.
///
/// The null hypothesis is that rows are exchangeable within strata. The adjusted p-values hold the
/// family-wise error rate if the unaffected variables are jointly exchangeable. A variable with no
/// error variance has an infinite statistic, and one that is constant has a p-value of 1.
///
/// # Errors
/// If the numbers of rows differ, if the design leaves no error degrees of freedom, or if the
/// options ask for no permutations, for one side of an F, for unequal variances without groups, or
/// for the bootstrap with those, covariates or blocks.
///
/// ```
/// use mixloc_perm::{Alternative, Columns, Design, Options, max_t};
///
/// let rows = [1.0, 0.0, 2.0, 1.0, 3.0, 0.0, 11.0, 1.0, 12.0, 0.0, 13.0, 0.0];
/// let responses = Columns::new(&["size", "pest"], &rows)?;
/// let options = Options::default().with_alternative(Alternative::Less);
/// let test = max_t(&responses, &Design::groups(&[0, 0, 0, 1, 1, 1])?, &options)?;
/// assert_eq!((test.extreme, test.permutations), (1, 20));
/// assert!(test.variables[0].statistic < -12.0);
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
pub fn max_t(responses: &Columns, design: &Design, options: &Options) -> Result<PermutationTest> {
    Family::new(responses, design, options)?.test(design, options)
}
