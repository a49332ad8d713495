//! Strata, covariates, subjects, gaps and unequal spread in `compare` and `hotelling`.
