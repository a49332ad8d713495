//! `mixloc compare`.

mod request;
mod result;
mod run;
mod studentised;

pub use request::Compare;
pub use result::{Compared, JointTest, Studentised, StudentisedPair};
