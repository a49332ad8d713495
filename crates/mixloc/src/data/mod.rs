//! From the columns that flags name to the summaries or rows that the tests take.

mod coding;
mod input;
mod labels;
pub(crate) mod paired;
mod plan;
mod replay;
mod rows;
mod summaries;

pub(crate) use input::{Field, Input};
pub(crate) use plan::Plan;
pub(crate) use replay::Replay;
pub(crate) use rows::{KeptRows, Rows};
pub(crate) use summaries::Summaries;
