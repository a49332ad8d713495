//! Tests of the `mixloc` program, run as a user runs it.

mod cases;
mod errors;
mod files;
mod layers;
mod manual;
mod pages;
mod planning;
mod results;
mod support;
mod terminal;
