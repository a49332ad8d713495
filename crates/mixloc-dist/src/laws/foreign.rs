//! The traits of statrs and rand, for every continuous law.

use statrs::{distribution as foreign, statistics};

use super::{
    beta::Beta, chi_squared::ChiSquared, fisher_snedecor::FisherSnedecor, gamma::Gamma,
    hotelling_lawley::HotellingLawley, noncentral_beta::NoncentralBeta, noncentral_f::NoncentralF,
    noncentral_wilks::NoncentralWilks, normal::StandardNormal, pillai::Pillai, roy::Roy,
    students_t::StudentsT, weighted_chi_squared::WeightedChiSquared, wilks::Wilks,
};
use crate::{continuous::ContinuousLaw, distribution::Distribution, error::Result};

macro_rules! foreign_traits {
    ($($law:ty),*) => {$(
        // These three names are in statrs's trait too. A method of the type itself goes before any
        // trait's, so a call is not ambiguous where both traits are in scope.
        impl $law {
            /// The probability below `x`: [`Distribution::cdf`].
            ///
            /// # Errors
            /// If `x` is NaN, or an iteration does not converge.
            pub fn cdf(&self, x: f64) -> Result<f64> {
                Distribution::cdf(self, x)
            }

            /// The probability above `x`: [`Distribution::sf`].
            ///
            /// # Errors
            /// If `x` is NaN, or an iteration does not converge.
            pub fn sf(&self, x: f64) -> Result<f64> {
                Distribution::sf(self, x)
            }

            /// The point with probability `p` below it: [`Distribution::inverse_cdf`].
            ///
            /// # Errors
            /// If `p` is not from 0 to 1, or an iteration does not converge.
            pub fn inverse_cdf(&self, p: f64) -> Result<f64> {
                Distribution::inverse_cdf(self, p)
            }
        }

        impl foreign::ContinuousCDF<f64, f64> for $law {
            fn cdf(&self, x: f64) -> f64 {
                Distribution::cdf(self, x).unwrap_or(f64::NAN)
            }

            fn sf(&self, x: f64) -> f64 {
                Distribution::sf(self, x).unwrap_or(f64::NAN)
            }

            fn inverse_cdf(&self, p: f64) -> f64 {
                Distribution::inverse_cdf(self, p).unwrap_or(f64::NAN)
            }

            fn try_inverse_cdf(&self, p: f64) -> std::result::Result<f64, foreign::InverseCdfError> {
                Distribution::inverse_cdf(self, p).or(Err(foreign::InverseCdfError::ArgumentOutOfRange))
            }
        }

        impl foreign::Continuous<f64, f64> for $law {
            fn pdf(&self, x: f64) -> f64 {
                self.density(x).unwrap_or(f64::NAN)
            }

            fn ln_pdf(&self, x: f64) -> f64 {
                self.ln_density(x).unwrap_or(f64::NAN)
            }
        }

        impl statistics::Min<f64> for $law {
            fn min(&self) -> f64 {
                self.support()[0]
            }
        }

        impl statistics::Max<f64> for $law {
            fn max(&self) -> f64 {
                self.support()[1]
            }
        }

        impl statistics::Median<f64> for $law {
            fn median(&self) -> f64 {
                Distribution::inverse_cdf(self, 0.5).unwrap_or(f64::NAN)
            }
        }

        impl statistics::Distribution<f64> for $law {
            fn mean(&self) -> Option<f64> {
                self.moments().ok()?.mean
            }

            fn variance(&self) -> Option<f64> {
                self.moments().ok()?.variance
            }

            fn skewness(&self) -> Option<f64> {
                self.moments().ok()?.skewness
            }
        }

        impl rand::distr::Distribution<f64> for $law {
            fn sample<R: rand::Rng + ?Sized>(&self, mut rng: &mut R) -> f64 {
                self.draw(&mut rng)
            }
        }
    )*};
}

foreign_traits!(
    Beta,
    ChiSquared,
    FisherSnedecor,
    Gamma,
    HotellingLawley,
    NoncentralBeta,
    NoncentralF,
    NoncentralWilks,
    Pillai,
    Roy,
    StandardNormal,
    StudentsT,
    WeightedChiSquared,
    Wilks
);
