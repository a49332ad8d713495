//! The multivariate linear model.
