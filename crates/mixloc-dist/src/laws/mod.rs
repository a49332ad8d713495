//! The continuous laws.

mod beta;
pub(crate) mod chi_squared;
mod fisher_snedecor;
mod foreign;
mod gamma;
mod hotelling_lawley;
mod noncentral_beta;
mod noncentral_f;
mod noncentral_wilks;
mod normal;
mod pillai;
mod root_law;
mod roy;
mod students_t;
mod weighted_chi_squared;
pub(crate) mod wilks;
mod wilks_grid;

pub use beta::Beta;
pub use chi_squared::ChiSquared;
pub use fisher_snedecor::FisherSnedecor;
pub use gamma::Gamma;
pub use hotelling_lawley::HotellingLawley;
pub use noncentral_beta::NoncentralBeta;
pub use noncentral_f::NoncentralF;
pub use noncentral_wilks::NoncentralWilks;
pub use normal::StandardNormal;
pub use pillai::Pillai;
pub use roy::Roy;
pub use students_t::StudentsT;
pub use weighted_chi_squared::WeightedChiSquared;
pub use wilks::Wilks;
pub use wilks_grid::{GridPoint, WilksGrid};
