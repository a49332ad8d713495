//! Student's t law.

use std::f64::consts::LN_2;

use crate::{
    Distribution, Result, Tails,
    error::{argument, positive},
    numeric::{incomplete_beta::beta_tails, root::Support, split::Split},
};

/// Student's t law: a standard normal variable over the root of an independent chi-square / df.
///
/// ```
/// use mixloc_dist::{Distribution, StudentsT};
///
/// // One degree of freedom is the Cauchy law.
/// assert!((StudentsT::new(1.0)?.sf(1.0)? - 0.25).abs() < 1e-14);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StudentsT {
    df: f64,
}

impl StudentsT {
    /// The law with `df` degrees of freedom, which need not be whole.
    ///
    /// # Errors
    /// If `df` is not positive and finite.
    pub fn new(df: f64) -> Result<Self> {
        Ok(Self {
            df: positive("df", df)?,
        })
    }
}

impl Distribution for StudentsT {
    fn tails(&self, x: f64) -> Result<Tails> {
        let size = argument(x)?.abs();
        let square = beta_tails(
            0.5,
            0.5 * self.df,
            Split::from_odds([size, size, 1.0 / self.df]),
        )?;
        Ok(symmetric_tails(x, square))
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Real.invert(self, tails, 0.0)
    }
}

/// The tails at `x` of a law symmetric about 0, from those of its square.
pub(super) fn symmetric_tails(x: f64, square: Tails) -> Tails {
    let outer = Tails::upper(square.ln_sf() - LN_2);
    if x < 0.0 { outer.swapped() } else { outer }
}
