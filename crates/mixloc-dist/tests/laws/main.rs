//! The continuous laws against high-precision values, identities and bad input.

mod borrowed;
mod properties;
mod reference;
