//! One sample, or pairs, as a design.

use mixloc_stats::Result;

use super::study::Design;
use crate::{
    data::columns::{Columns, OwnedColumns},
    refusal,
};

/// One sample or matched pairs, set up for any of the tests to flip the signs of whole rows.
///
/// The null hypothesis is that each row's differences from the null means are as likely as their
/// negatives. That holds for pairs whose two treatments were assigned at random, and for one sample
/// that is symmetric about the null means. With `n` rows there are `2^n` arrangements. Pillai's
/// trace is then `T² / (T² + n - 1)`, and each t is the one-sample t.
///
/// ```
/// use mixloc_perm::{Columns, Options, SignFlips, max_t};
///
/// let gains = Columns::new(&["gain"], &[1.5, 2.0, 0.5, 3.0, 1.0, 2.5])?;
/// let flips = SignFlips::about(&gains, &[0.0])?;
/// let test = max_t(&flips.responses(), flips.design(), &Options::default())?;
/// assert_eq!((test.n, test.extreme, test.permutations), (6, 2, 64));
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SignFlips {
    /// Each row, followed by what it is compared with. Exchanging the two flips the difference, and
    /// keeping both shows the tests how much of it may be rounding.
    rows: OwnedColumns,
    design: Design,
}

impl SignFlips {
    /// One sample, against a null mean for each column.
    ///
    /// # Errors
    /// If there are fewer than two rows, or not one finite mean for each column.
    pub fn about(columns: &Columns, means: &[f64]) -> Result<Self> {
        Self::new(columns, means, |_, _| 0.0)
    }

    /// Pairs: each column of `first` minus its partner in `second`, against a null mean for each
    /// difference. The differences take the names of `first`.
    ///
    /// # Errors
    /// If the two differ in shape, and as for [`about`](Self::about).
    pub fn of_pairs(first: &Columns, second: &Columns, means: &[f64]) -> Result<Self> {
        if (first.dim(), first.values.len()) != (second.dim(), second.values.len()) {
            return Err(refusal::unpaired());
        }
        Self::new(first, means, |i, j| second.row(i)[j])
    }

    fn new(first: &Columns, means: &[f64], second: impl Fn(usize, usize) -> f64) -> Result<Self> {
        let n = first.rows()?;
        if means.len() != first.dim() {
            return Err(refusal::null_means(means.len(), first.dim()));
        }
        if n < 2 {
            return Err(refusal::too_few_to_flip(n));
        }
        Columns::new(&first.names, means)?;
        let mut values = Vec::with_capacity(2 * first.values.len());
        for i in 0..n {
            values.extend_from_slice(first.row(i));
            values.extend(means.iter().enumerate().map(|(j, mu)| second(i, j) + mu));
        }
        let (sides, pairs): (Vec<_>, Vec<_>) = (0..2 * n).map(|i| (i % 2, i / 2)).unzip();
        let mut design = Design::groups(&sides)?.with_blocks(&pairs)?;
        design.signs = true;
        Ok(Self {
            rows: OwnedColumns::new(&first.names, values),
            design,
        })
    }

    /// The responses to give to a test, with [`design`](Self::design).
    pub fn responses(&self) -> Columns<'_> {
        self.rows.borrow()
    }

    /// The design to give to a test, with [`responses`](Self::responses).
    pub fn design(&self) -> &Design {
        &self.design
    }
}
