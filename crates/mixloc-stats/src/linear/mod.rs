//! The multivariate linear model: factors, covariates, strata and repeated measures.
//!
//! A [`Formula`] and the names of its factors make a [`Model`]. Rows stream into [`Data`], which
//! keeps a summary of each cell, and [`fit`] tests each term. [`Repeated`] does the same for
//! repeated measures. [`johansen`] tests groups that need not share a covariance matrix.
//!
//! ```
//! use mixloc_stats::linear::{Data, Formula, Levels, Model, Options, fit};
//!
//! let model = Model::new(&Formula::parse("arm + baseline")?, &["arm"])?;
//! let mut data = Data::new(&model, &["pain"]);
//! // The code of the arm, then the baseline and the response.
//! let rows = [(0, 1.0, 2.1), (0, 2.0, 2.9), (0, 4.0, 5.0), (1, 1.0, 4.0), (1, 3.0, 6.1), (1, 4.0, 6.9)];
//! for (arm, baseline, pain) in rows {
//!     data.push(&[arm], &[baseline, pain])?;
//! }
//! let result = fit(&data, &[Levels::new(&["drug", "placebo"])], &Options::default())?;
//! let arm = &result.terms[0];
//! assert!(arm.name == "arm" && arm.test.as_ref().is_some_and(|test| test.wilks.p_value.value < 0.001));
//! # Ok::<(), mixloc_stats::Error>(())
//! ```

mod analysis;
mod anova;
mod basis;
mod data;
mod diagnostics;
mod error_matrix;
mod formula;
mod frame;
mod johansen;
mod levels;
mod margins;
mod model;
mod options;
mod repeated;
mod results;
mod solution;
mod within;

pub use crate::manova::Criteria;
pub use analysis::fit;
pub use data::Data;
pub use formula::Formula;
pub use johansen::{Johansen, JohansenPair, JohansenTest, johansen};
pub use levels::Levels;
pub use model::Model;
pub use options::{Options, SumsOfSquares};
pub use repeated::Repeated;
pub use results::{
    Anova, Contrast, Estimate, LinearModel, Margin, Mauchly, Sphericity, Spread, Subjects, Term,
};
