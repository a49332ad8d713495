//! The report of what each command of `mixloc-analysis` finds.

mod chart;
mod compare;
mod describe;
mod dist;
mod hotelling;
mod manova;
mod one_sample;
mod permute;
mod power;
mod stepdown;
