//! `mixloc dist`, and the same laws over many values.

mod built;
mod law;
mod price;
mod request;
mod values;

pub use law::{FDegrees, Law, WishartDegrees};
pub use request::{Dist, Evaluated, Value};
pub use values::{LawFunction, LawValues};
