#![doc = include_str!("../README.md")]

mod critical;
mod design;
mod error;
mod exact;
mod hazards;
mod job;
mod kind;
mod model;
mod options;
mod outcome;
mod pillai;
mod plan;
mod root;
mod rows;
mod run;
mod scale;
mod score;
mod search;
mod sim;
mod table;
mod totals;

pub use design::{Conduct, Design, DesignBuilder, Margins, Outcome};
pub use error::{Error, Result};
pub use kind::Test;
pub use mixloc_dist::{Method, Progress, Tables};
pub use mixloc_stats::designs::Effects;
pub use options::Options;
pub use outcome::{Note, Power};
pub use plan::{Entry, power, power_curve, side_by_side};
pub use rows::{Subject, simulate};
pub use search::{SampleSize, sample_size};
