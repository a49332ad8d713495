#![doc = include_str!("../README.md")]

mod commands;
mod data;
mod error;
mod keywords;
mod notes;
mod options;
mod pace;
mod reading;
mod request;
mod session;
mod spelling;

pub use commands::*;
pub use error::{Error, ErrorKind, Result};
pub use notes::{Adjusted, Analysis, Gaps, Notes};
pub use options::*;
pub use reading::*;
pub use request::Request;
pub use session::{Session, Watcher};
pub use spelling::Spelling;
