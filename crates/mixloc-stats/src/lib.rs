#![doc = include_str!("../README.md")]

mod cells;
mod checks;
mod error;
mod estimate;
mod fit;
mod hotelling;
mod manova;
mod p_value;
mod profile;
mod sampler;
mod stepdown;
mod warning;
mod wilks;

pub use cells::{Cells, Row};
pub use checks::{BoxM, Checks, Mardia};
pub use error::{Error, Result};
pub use estimate::{CellMeans, Interval};
pub use hotelling::{Hotelling, HotellingForm, HotellingOptions, hotelling};
pub use manova::{Criterion, Manova, manova, manova_on};
pub use mixloc_dist::Method;
pub use mixloc_linalg::Summary;
pub use p_value::PValue;
pub use profile::{Profile, profile};
pub use sampler::RowSampler;
pub use stepdown::{
    Classical, Combination, Slopes, Step, Stepdown, StepdownOptions, bahadur_slopes, stepdown,
};
pub use warning::{Remedy, Warning};
pub use wilks::{FRatio, WilksTest};
