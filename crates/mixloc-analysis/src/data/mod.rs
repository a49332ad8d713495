//! From the columns that options name to the summaries or rows that the tests take.

mod advice;
mod coding;
mod labels;
pub(crate) mod paired;
mod plan;
mod replay;
mod rows;
mod scan;
mod singles;
mod study;
mod subjects;
mod summaries;

pub(crate) use plan::Plan;
pub(crate) use replay::Replay;
pub(crate) use rows::{KeptRows, Matrix, Rows};
pub(crate) use summaries::Summaries;
