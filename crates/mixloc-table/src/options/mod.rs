//! Overrides for what would otherwise be detected.

mod dialect;
mod score;
mod settings;

pub use dialect::{Decimal, Delimiter, Encoding, Mark, RowRange};
pub use score::Score;
pub use settings::Options;
