//! The sum by importance sampling: the weighted mean of exact Wilks tails over tilted draws.

pub(super) mod null;

mod aim;
mod column_model;
mod columns;
mod draws;
mod estimate;
mod far_aim;
mod proposal;
mod sampler;
mod shuffle;
mod walk;

pub(super) use estimate::Sample;
pub(super) use sampler::Sampler;
