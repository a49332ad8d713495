//! A multinomial law as a chain of binomial ones.

/// For each state, its probability given that it is none of those before it.
pub(crate) fn hazards(shares: &[f64]) -> Vec<f64> {
    let mut rest = 0.0;
    let mut hazards = shares.to_vec();
    for p in hazards.iter_mut().rev().filter(|p| **p > 0.0) {
        rest += *p;
        *p /= rest;
    }
    hazards
}
