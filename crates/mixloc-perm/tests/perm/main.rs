//! Tests against brute force, known answers and invariances.

mod adjusted;
mod brute;
mod enumeration;
mod faults;
mod gaps;
mod moments;
mod refusals;
mod sampling;
mod studentised;
