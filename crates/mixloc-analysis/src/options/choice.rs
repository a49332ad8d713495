//! Options that take one of a few words. Use it as `#[serde(with = "choice")]`.

use std::fmt::Display;

use mixloc_dist::{Algorithm, Tables};
use mixloc_perm::Alternative;
use mixloc_stats::{Combination, designs::Effects};
use serde::{Deserialize, Deserializer, Serializer, de::Error};

/// A type whose values are each named as they display.
pub(crate) trait Choice: Display + Copy + Send + Sync + 'static {
    const ALL: &'static [Self];
}

impl Choice for Tables {
    const ALL: &'static [Self] = &[Self::All, Self::Nonempty];
}

impl Choice for Algorithm {
    const ALL: &'static [Self] = &[Self::Enumerate, Self::Transform, Self::Sample];
}

impl Choice for Alternative {
    const ALL: &'static [Self] = &[Self::TwoSided, Self::Greater, Self::Less];
}

impl Choice for Combination {
    const ALL: &'static [Self] = &[Self::Fisher, Self::Tippett];
}

impl Choice for Effects {
    const ALL: &'static [Self] = &[Self::Full, Self::Main];
}

fn names<T: Choice>() -> Vec<String> {
    T::ALL.iter().map(T::to_string).collect()
}

fn find<T: Choice>(name: &str) -> Result<T, String> {
    let found = T::ALL.iter().find(|choice| choice.to_string() == name);
    found
        .copied()
        .ok_or_else(|| format!("it must be one of {}", names::<T>().join(", ")))
}

#[cfg(feature = "clap")]
pub(crate) fn parser<T: Choice>() -> impl clap::builder::TypedValueParser<Value = T> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(names::<T>()).try_map(|name| find(&name))
}

pub(crate) fn serialize<T: Choice, S: Serializer>(choice: &T, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(choice)
}

pub(crate) fn deserialize<'de, T: Choice, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    find(&String::deserialize(from)?).map_err(D::Error::custom)
}

pub(crate) fn serialize_optional<T: Choice, S: Serializer>(
    choice: &Option<T>,
    to: S,
) -> Result<S::Ok, S::Error> {
    match choice {
        Some(choice) => to.serialize_some(&choice.to_string()),
        None => to.serialize_none(),
    }
}

pub(crate) fn deserialize_optional<'de, T: Choice, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<T>, D::Error> {
    let name = Option::<String>::deserialize(from)?;
    name.map(|name| find(&name).map_err(D::Error::custom))
        .transpose()
}
