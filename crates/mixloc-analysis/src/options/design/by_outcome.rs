//! The numbers of one outcome, as in `cured=0.3,0.5`.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};
use serde_json::Value;

use crate::{
    error::{Error, Result, usage},
    options::values::number,
};

/// The name of an outcome and its numbers. It parses from, and displays as, `cured=0.3,0.5`.
///
/// As a keyword, a list of these may be a list of such texts, or a map from names to numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct ByOutcome {
    pub(super) name: String,
    pub(super) values: Vec<f64>,
}

impl ByOutcome {
    /// The outcome `name` with these numbers.
    pub fn new(name: &str, values: &[f64]) -> Self {
        Self {
            name: name.to_owned(),
            values: values.to_vec(),
        }
    }

    fn of_entry(name: &str, value: &Value) -> Result<Self> {
        let items = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice);
        let text = |item: &Value| item.as_str().map_or(item.to_string(), str::to_owned);
        format!(
            "{name}={}",
            Vec::from_iter(items.iter().map(text)).join(",")
        )
        .parse()
    }

    fn of_value(value: &Value) -> Result<Vec<Self>> {
        match value {
            Value::String(text) => Ok(vec![text.parse()?]),
            Value::Object(map) => map
                .iter()
                .map(|(name, own)| Self::of_entry(name, own))
                .collect(),
            Value::Array(items) => {
                let lists = items.iter().map(Self::of_value);
                Ok(lists.collect::<Result<Vec<_>>>()?.concat())
            }
            _ => usage("give the name of each outcome with its numbers, as in \"pain=5,4\""),
        }
    }
}

impl FromStr for ByOutcome {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text
            .rsplit_once('=')
            .map(|(name, values)| (name.trim(), values));
        let Some((name, values)) = parts.filter(|(name, _)| !name.is_empty()) else {
            return usage("give the outcome's name, =, and its numbers, as in pain=5,4");
        };
        let values = values.split(',').map(|value| number(value).or_else(usage));
        Ok(Self::new(name, &values.collect::<Result<Vec<_>>>()?))
    }
}

impl fmt::Display for ByOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<String> = self.values.iter().map(f64::to_string).collect();
        write!(f, "{}={}", self.name, values.join(","))
    }
}

impl Serialize for ByOutcome {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

pub(super) fn list<'de, D: Deserializer<'de>>(
    from: D,
) -> std::result::Result<Vec<ByOutcome>, D::Error> {
    ByOutcome::of_value(&Value::deserialize(from)?).map_err(D::Error::custom)
}
