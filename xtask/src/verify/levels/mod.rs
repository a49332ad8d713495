//! Simulations of the methods that are ours. A part fails if a figure is not what the docs claim.

mod advice;
mod chart;
mod departures;
mod designs;
mod gaps;
mod laws;
mod models;
mod planning;

use crate::{Result, figures::Figures};

type Part = fn() -> Result<Vec<Figures>>;

pub(super) const ALL: [(&str, Part); 7] = [
    ("advice", advice::run),
    ("chart", chart::run),
    ("designs", designs::run),
    ("gaps", gaps::run),
    ("laws", laws::run),
    ("models", models::run),
    ("planning", planning::run),
];
