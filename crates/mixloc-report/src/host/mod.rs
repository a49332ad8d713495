//! What the packages for Python and R share: commands by name, run where they can be interrupted.
//!
//! ```
//! use mixloc_analysis::{Source, Spelling, Values};
//! use mixloc_report::host::{Call, Host};
//! use serde_json::json;
//!
//! let columns = [("y", Values::floats([1.0, 2.5, 4.0, 3.5]))];
//! let call = Call {
//!     command: "hotelling".to_owned(),
//!     options: serde_json::from_value(json!({ "vars": "y", "mu": 2 }))?,
//!     data: Some(Source::columns("frame", columns)),
//!     ..Call::default()
//! };
//! let outcome = Host::new(Spelling::Python, &mut |_| true).call(&call)?;
//! assert!(outcome.text.contains("4 used"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod call;
mod failure;
mod keywords;
mod law;
mod outcome;
mod worker;

pub use call::{Call, keywords};
pub use failure::Failure;
pub use outcome::{Outcome, embeddable};
pub use worker::Host;
