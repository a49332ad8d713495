//! A request for each command, and what it finds.

mod chart;
mod compare;
mod describe;
mod dist;
mod hotelling;
mod manova;
mod one_sample;
mod permute;
mod power;
mod rearranged;
mod simulate;
mod stepdown;

pub use chart::*;
pub use compare::*;
pub use describe::*;
pub use dist::*;
pub use hotelling::*;
pub use manova::*;
pub use one_sample::*;
pub use permute::*;
pub use power::*;
pub use rearranged::PermutedPair;
pub use simulate::*;
pub use stepdown::*;
