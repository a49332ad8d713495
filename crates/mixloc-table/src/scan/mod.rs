//! Reading the rows of a table in parallel.
//!
//! A [`Selection`] becomes a recipe for the table and a plan for each file. Pieces of a file are
//! parsed, as text or as typed columns, and settled into the rows to keep. The tally then merges
//! them in file order, which gives labels their codes and finds the first fault.

mod filter;
mod levels;
mod losses;
mod output;
mod parsed;
mod plan;
mod ranks;
mod reader;
mod recipe;
mod remarks;
mod scanner;
mod screen;
mod selection;
mod sentinels;
mod tally;
mod text;
mod totals;
mod typed;
mod watch;
mod waves;

pub use filter::Filter;
pub use levels::Levels;
pub use output::{Batch, Loss, Missing, Rows, Scan};
pub use parsed::MISSING;
pub(crate) use parsed::UNLISTED;
pub(crate) use recipe::Recipe;
pub(crate) use scanner::Scanner;
pub use selection::Selection;
