//! `mixloc power`.

mod request;
mod result;
mod run;

pub use request::Power;
pub use result::{AtCorrelation, Planned, Planning};
