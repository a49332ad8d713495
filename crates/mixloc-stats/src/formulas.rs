//! The formulas that tests and simulations share.
