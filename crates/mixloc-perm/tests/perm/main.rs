//! Tests against brute force, known answers and invariances.

mod brute;
mod enumeration;
mod faults;
mod moments;
mod refusals;
mod sampling;
