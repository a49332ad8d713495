#![doc = include_str!("../README.md")]

mod analyses;
mod answer;
mod context;
mod data_set;
mod document;
pub mod host;
mod html;
mod json;
mod label;
mod number;
mod plot;
mod reports;
mod text;

pub use answer::{Answer, Reportable};
pub use context::{Context, Role, Source};
pub use data_set::DataSet;
pub use document::Report;
pub use label::printable;
pub use reports::Planned;
