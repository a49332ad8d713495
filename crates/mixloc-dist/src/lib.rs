#![doc = include_str!("../README.md")]

mod method;
mod progress;
mod seed;

pub use method::Method;
pub use progress::Progress;
pub use seed::{DEFAULT_SEED, stream_seed};
