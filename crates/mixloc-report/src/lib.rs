#![doc = include_str!("../README.md")]

mod context;
mod document;
mod html;
mod json;
mod label;
mod number;
mod plot;
mod reports;
mod text;

pub use context::{Context, Role, Source};
pub use document::Report;
pub use label::printable;
