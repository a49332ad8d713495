//! The flags that several commands share.

mod design;
mod input;
mod means;
mod model;
mod output;
mod standard;
mod sum;

pub(crate) use design::DesignFlags;
pub(crate) use input::InputFlags;
pub(crate) use means::MeanFlags;
pub(crate) use model::ModelFlags;
pub(crate) use output::{OutputFlags, TestFlags, USUAL_ALPHA};
pub(crate) use standard::StandardFlags;
pub(crate) use sum::{SumFlags, seconds, tables};

use std::fmt::Display;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Applies a setting once for each of its values, of which an optional flag has one or none.
pub(crate) fn apply<O, T>(
    options: O,
    values: impl IntoIterator<Item = T>,
    set: fn(O, T) -> O,
) -> O {
    values.into_iter().fold(options, set)
}

/// Parses one of `choices`, each named as it displays.
pub(crate) fn choice<T>(choices: &'static [T]) -> impl TypedValueParser<Value = T>
where
    T: Display + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(|name| {
        let found = choices.iter().find(|choice| choice.to_string() == name);
        found.cloned().ok_or("it is not one of the choices")
    })
}

/// Parses a finite number, or a fraction such as `9/16`.
pub(crate) fn number(text: &str) -> Result<f64, String> {
    let part = |part: &str| part.trim().replace('\u{2212}', "-").parse::<f64>().ok();
    let value = match text.split_once('/') {
        Some((above, below)) => part(above).zip(part(below)).map(|(a, b)| a / b),
        None => part(text),
    };
    value
        .filter(|x| x.is_finite())
        .ok_or_else(|| format!("'{text}' is not a finite number"))
}

/// Parses a significance level or a power.
pub(crate) fn level(text: &str) -> Result<f64, String> {
    match number(text)? {
        level if 0.0 < level && level < 1.0 => Ok(level),
        _ => Err("it must lie strictly between 0 and 1".to_owned()),
    }
}

/// Parses a positive whole number, which may be written as `1e6`.
pub(crate) fn count(text: &str) -> Result<u64, String> {
    match number(text)? {
        count if (1.0..=1e15).contains(&count) && count.fract() == 0.0 => Ok(count as u64),
        _ => Err("it must be a whole number from 1 to 1e15".to_owned()),
    }
}
