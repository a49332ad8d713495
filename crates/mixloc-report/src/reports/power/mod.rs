//! The report of power and sample size.

mod planned;
mod planning;
mod protocol;
mod result;
mod words;

pub use planned::Planned;
