//! `mixloc compare`.

mod request;
mod result;
mod run;

pub use request::Compare;
pub use result::{Compared, JointTest, Studentised};
