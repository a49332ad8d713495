//! Tests of the `mixloc` program, run as a user runs it.

mod cases;
mod charts;
mod circles;
mod designs;
mod errors;
mod files;
mod laws;
mod layers;
mod manual;
mod margins;
mod models;
mod pages;
mod planning;
mod reading;
mod released;
mod resampling;
mod results;
mod support;
mod terminal;
