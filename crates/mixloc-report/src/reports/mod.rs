//! A constructor of [`Report`](crate::Report) for each kind of result.

pub(crate) mod adjusted;
pub(crate) mod adjustment;
pub(crate) mod chart;
pub(crate) mod compare;
pub(crate) mod distribution;
mod follow_ups;
mod gaps;
pub(crate) mod headline;
pub(crate) mod hotelling;
pub(crate) mod manova;
pub(crate) mod means;
pub(crate) mod mixed;
pub(crate) mod one_sample;
pub(crate) mod outcomes;
pub(crate) mod permute;
pub(crate) mod power;
pub(crate) mod profile;
pub(crate) mod references;
pub(crate) mod stepdown;
pub(crate) mod studentised;

pub use power::Planned;
