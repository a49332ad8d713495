#![doc = include_str!("../README.md")]

mod assumptions;
mod cells;
mod chart;
mod checks;
mod compare;
pub mod designs;
mod error;
mod estimate;
mod fit;
pub mod formulas;
mod hotelling;
pub mod linear;
mod manova;
pub mod monitoring;
mod one_sample;
mod p_value;
mod precision;
mod profile;
mod sampler;
mod separate;
pub mod spread;
mod standard;
mod statistic;
mod stepdown;
mod table;
mod warning;
mod wilks;

pub use cells::{Cells, Row};
pub use chart::*;
pub use checks::{BoxM, Checks, Mardia};
pub use compare::{
    Alternatives, CompareOptions, Comparison, Distance, EffectSize, FollowUp, Model, Pair,
    PairTest, Subject, alternatives, compare, compare_statistic,
};
pub use error::{Error, Result};
pub use estimate::{CellMeans, Interval};
pub use hotelling::{Hotelling, HotellingForm, HotellingOptions, hotelling};
pub use manova::*;
pub use mixloc_dist::{Algorithm, Method, SumOptions, Tables};
pub use mixloc_linalg::Summary;
pub use one_sample::{
    OneSample, OneSampleOptions, one_sample, one_sample_statistic, separate_tests,
};
pub use p_value::{PValue, holm};
pub use profile::{Profile, profile};
pub use sampler::RowSampler;
pub use separate::SeparateTests;
pub use standard::Standard;
pub use statistic::{Parts, Statistic};
pub use stepdown::{
    Classical, Combination, Slopes, Step, Stepdown, StepdownOptions, bahadur_slopes, stepdown,
};
pub use warning::{Remedy, Warning};
pub use wilks::{FRatio, WilksTest};
