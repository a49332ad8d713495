#![doc = include_str!("../README.md")]

mod cell;
mod column;
mod conventions;
mod delimited;
mod describe;
mod detect;
mod error;
mod expression;
mod kind;
pub mod limits;
mod names;
mod options;
mod part;
mod scan;
mod source;
mod stream;
mod table;
mod typed;
mod write;

pub use cell::missing::reads_as_missing;
pub use column::Column;
pub use describe::{Contents, Description};
pub use detect::Detected;
pub use error::{Error, ErrorKind, Result};
pub use kind::Kind;
pub use options::{Decimal, Delimiter, Encoding, Mark, Options, RowRange, Score};
pub use scan::{Batch, Filter, Levels, Loss, MISSING, Missing, Rows, Scan, Selection};
pub use table::Table;
pub use typed::memory::Values;
pub use write::{check_output, write_atomic};
