//! The crate's tests, in one program.

mod chart;
mod common;
mod faults;
mod null;
mod properties;
mod reference;
