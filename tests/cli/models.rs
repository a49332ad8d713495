//! The linear model of `manova`.
