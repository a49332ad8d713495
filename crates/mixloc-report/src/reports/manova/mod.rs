//! The reports of MANOVA, multivariate regression and the linear model.

mod criteria;
mod estimates;
mod johansen;
mod linear;
mod moments;
mod plots;
mod simple;
mod terms;
