//! Numbers that are checked as they are given, whether as text or through serde.

use std::{fmt, str::FromStr, time::Duration};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, usage};

/// Applies a setting once for each of its values, of which an optional one has one or none.
pub(crate) fn apply<O, T>(
    options: O,
    values: impl IntoIterator<Item = T>,
    set: fn(O, T) -> O,
) -> O {
    values.into_iter().fold(options, set)
}

/// Parses a finite number, or a fraction such as `9/16`.
pub(crate) fn number(text: &str) -> std::result::Result<f64, String> {
    let part = |part: &str| part.trim().replace('\u{2212}', "-").parse::<f64>().ok();
    let value = match text.split_once('/') {
        Some((above, below)) => part(above).zip(part(below)).map(|(a, b)| a / b),
        None => part(text),
    };
    value
        .filter(|x| x.is_finite())
        .ok_or_else(|| format!("'{text}' is not a finite number"))
}

/// Defines a number that obeys a rule, and that text may give with a `suffix`.
macro_rules! checked {
    ($(#[$doc:meta])* $name:ident -> $plain:ty, $suffix:literal, $holds:expr, $rule:literal, $get:expr) => {
        $(#[$doc])*
        ///
        /// Make one with `try_from` or `parse`.
        #[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
        #[serde(try_from = "f64")]
        pub struct $name(pub(crate) f64);

        impl $name {
            /// The plain value.
            pub fn get(self) -> $plain {
                $get(self.0)
            }
        }

        impl TryFrom<f64> for $name {
            type Error = Error;

            fn try_from(value: f64) -> Result<Self> {
                if $holds(value) { Ok(Self(value)) } else { usage($rule) }
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                number(text.strip_suffix($suffix).unwrap_or(text)).or_else(usage)?.try_into()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

checked! {
    /// A finite number, which text may give as a fraction.
    Number -> f64, "", f64::is_finite, "it must be a finite number", f64::from
}

checked! {
    /// A significance level or a power, strictly between 0 and 1.
    Level -> f64, "", |x| 0.0 < x && x < 1.0, "it must lie strictly between 0 and 1", f64::from
}

checked! {
    /// A positive whole number, which text may give as `1e6`.
    Count -> u64, "", |x: f64| (1.0..=1e15).contains(&x) && x.fract() == 0.0,
    "it must be a whole number from 1 to 1e15", |x| x as u64
}

checked! {
    /// A time in seconds.
    Seconds -> Duration, "s", |x| 0.0 < x && x <= 1e7,
    "it must be above 0 and at most 1e7 seconds", Duration::from_secs_f64
}

/// The plain values of some checked ones.
pub(crate) fn plain<T: Copy, P>(values: &[T], get: fn(T) -> P) -> Vec<P> {
    values.iter().copied().map(get).collect()
}
