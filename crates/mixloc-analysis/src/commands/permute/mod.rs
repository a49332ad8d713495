//! `mixloc permute`.

mod request;
mod result;
mod run;

pub use request::{Permute, Statistic};
pub use result::{Permuted, Scheme};
