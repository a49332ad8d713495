//! A planned study: from a design file, from margins, or from an effect size.

mod by_outcome;
mod conduct;
mod guesses;
mod source;

pub use by_outcome::ByOutcome;
pub use conduct::StudyConduct;
pub use guesses::Guesses;
pub use source::DesignSource;
