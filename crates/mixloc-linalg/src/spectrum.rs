//! The eigenvalues of a hypothesis matrix relative to an error matrix.

use nalgebra::DMatrix;

use crate::{Error, Result, error::check_length};

/// The eigenvalues of `E⁻¹H`, and the four MANOVA statistics that they give.
///
/// `H` comes as a sum of outer products, and the eigenvalues as squared singular values, so
/// neither `H` nor `E + H` is formed: a huge effect does not swamp a small one.
///
/// ```
/// use mixloc_linalg::Spectrum;
///
/// let spectrum = Spectrum::new(&[vec![1.0, 0.0], vec![0.0, 2.0]])?;
/// assert_eq!(spectrum.eigenvalues(), [4.0, 1.0]);
/// assert!((spectrum.ln_wilks() - 0.1f64.ln()).abs() < 1e-15);
/// # Ok::<(), mixloc_linalg::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum(Vec<f64>);

impl Spectrum {
    /// The spectrum for `H` = the sum of `d d'`, from each `d` as
    /// [whitened](crate::Cholesky::whiten) by the factor of `E`.
    ///
    /// # Errors
    /// If the vectors differ in length, or their squares are not finite.
    pub fn new(whitened: &[Vec<f64>]) -> Result<Self> {
        let dim = whitened.first().map_or(0, Vec::len);
        for vector in whitened {
            check_length(dim, vector.len())?;
        }
        let trace: f64 = whitened.iter().flatten().map(|z| z * z).sum();
        if !trace.is_finite() {
            return Err(Error::Eigenvalues);
        }
        let rank = dim.min(whitened.len());
        if rank <= 1 || trace == 0.0 {
            return Ok(Self(vec![trace; rank]));
        }
        let svd = DMatrix::from_fn(whitened.len(), dim, |i, j| whitened[i][j])
            .try_svd(false, false, 5.0 * f64::EPSILON, 1000 * rank)
            .ok_or(Error::Eigenvalues)?;
        Ok(Self(svd.singular_values.iter().map(|s| s * s).collect()))
    }

    /// The eigenvalues, largest first: as many as the smaller of the number and length of the vectors.
    pub fn eigenvalues(&self) -> &[f64] {
        &self.0
    }

    /// `ln(|E| / |E + H|)`, accurate near 0 and where the ratio itself underflows.
    pub fn ln_wilks(&self) -> f64 {
        0.0 - self.total(f64::ln_1p)
    }

    /// Pillai's trace, `tr H(E + H)⁻¹`.
    pub fn pillai(&self) -> f64 {
        self.total(|root| root / (1.0 + root))
    }

    /// The Hotelling-Lawley trace, `tr HE⁻¹`.
    pub fn hotelling_lawley(&self) -> f64 {
        self.total(|root| root)
    }

    /// Roy's statistic, the largest eigenvalue.
    pub fn roy(&self) -> f64 {
        self.0.first().copied().unwrap_or(0.0)
    }

    fn total(&self, term: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().fold(0.0, |sum, &root| sum + term(root))
    }
}
