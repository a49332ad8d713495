#![doc = include_str!("../README.md")]

mod cell;
mod chunks;
mod column;
mod detect;
mod dialect;
mod error;
pub mod limits;
mod options;
mod part;
mod scan;
mod source;
mod split;
mod stops;
mod table;
mod write;

pub use cell::missing::reads_as_missing;
pub use column::{Column, Kind};
pub use detect::Detected;
pub use error::{Error, ErrorKind, Result};
pub use options::{Decimal, Delimiter, Encoding, Mark, Options, RowRange};
pub use scan::{Batch, Filter, Levels, Loss, MISSING, Missing, Rows, Scan, Selection};
pub use table::Table;
pub use write::{check_output, write_atomic};
