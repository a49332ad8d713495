//! Charts that test each subgroup against a baseline.
