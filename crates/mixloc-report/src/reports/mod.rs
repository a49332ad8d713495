//! A constructor of [`Report`](crate::Report) for each kind of result.

mod chart;
mod compare;
mod distribution;
mod headline;
mod hotelling;
mod manova;
mod means;
mod mixed;
mod one_sample;
mod permute;
mod power;
mod profile;
mod references;
mod stepdown;

pub use power::Planned;
