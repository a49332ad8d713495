//! The continuous laws against high-precision values, identities and bad input.

mod borrowed;
mod continuous;
mod grid;
mod properties;
mod reference;
mod roots;
