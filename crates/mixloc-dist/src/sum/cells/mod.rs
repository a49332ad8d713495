//! A tilted table, modelled as independent cells.
//!
//! Independent Poisson cells, given their margins, are the null law of a table. Weighting each by
//! `exp(s G²)` and by a factor for being empty tilts that law. Factors `exp(slope × count)` for the
//! rows and columns cancel given the margins; they are fitted so that the tilted cells have those
//! margins as their means. The transform and the sampler both work from this model.

pub(super) mod cell;
pub(super) mod fit;
pub(super) mod scaling;
pub(super) mod small_column;
pub(super) mod tilt;

mod conditioned;
