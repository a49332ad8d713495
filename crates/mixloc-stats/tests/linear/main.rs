//! The tests of the linear model, in one program.

mod common;
mod faults;
mod formula;
mod reference;
mod stability;
