//! O'Brien's test of the sum of the standardised variables.

use mixloc_stats::Result;

use super::max_t::{family::Family, variable::rescale};
use crate::{
    data::columns::{Columns, arithmetic_error},
    design::Design,
    notes,
    options::Options,
    refusal,
    results::{Kind, PermutationTest},
};

/// Tests whether the responses move together with the groups or regressors, by the sum of the
/// standardised responses (O'Brien 1984).
///
/// This is the most powerful of the tests here when every response shifts a little in the same
/// direction, and is blind to shifts that cancel. `reversed` lists the columns, counted from 0,
/// that point the other way and are subtracted. Each is divided by its standard deviation over all
/// rows, after any covariates and blocks are taken out; the groups play no part in that, so the
/// test stays exact.
///
/// The sum is tested as [`max_t`](crate::max_t) tests one variable, with the same options, and its
/// signed statistic is the only entry of the result's `variables`.
///
/// # Errors
/// If a reversed column does not exist, and as for [`max_t`](crate::max_t).
///
/// ```
/// use mixloc_perm::{Columns, Design, Options, obrien_sum};
///
/// let rows = [5.0, 20.0, 6.0, 35.0, 7.0, 10.0, 2.0, 30.0, 3.0, 60.0, 5.5, 70.0];
/// let responses = Columns::new(&["walk", "pain"], &rows)?;
/// let design = Design::groups(&[0, 0, 0, 1, 1, 1])?;
/// let test = obrien_sum(&responses, &[1], &design, &Options::default())?;
/// assert_eq!((test.extreme, test.permutations), (2, 20));
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
pub fn obrien_sum(
    responses: &Columns,
    reversed: &[usize],
    design: &Design,
    options: &Options,
) -> Result<PermutationTest> {
    if let Some(&column) = reversed.iter().find(|&&j| j >= responses.dim()) {
        return Err(refusal::no_such_column(column, responses.dim()));
    }
    let mut family = Family::new(responses, design, options)?;
    let n = design.rows();
    let (mut sum, mut error, mut constant) = (vec![0.0; n], 0.0, Vec::new());
    for (j, column) in family.columns.chunks_exact(n).enumerate() {
        let Some(blur) = family.blurs[j] else {
            constant.push(family.names[j]);
            continue;
        };
        let sign = if reversed.contains(&j) { -1.0 } else { 1.0 };
        sum.iter_mut()
            .zip(column)
            .for_each(|(sum, y)| *sum += sign * y);
        error += blur + arithmetic_error(n);
    }
    let words = format!(
        "{}, so left out of the sum",
        notes::flat(design.adjusts || options.unequal)
    );
    family.warnings.extend(notes::naming(&words, &constant));
    family.blurs = vec![rescale(&mut sum, error)];
    (family.names, family.columns) = (vec!["sum"], sum);
    let mut test = family.test(design, options)?;
    test.kind = Kind::Sum;
    Ok(test)
}
