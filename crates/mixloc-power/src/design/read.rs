//! From TOML text to a design.

use toml::{Table, Value};

use super::{
    check::check,
    checked::Design,
    key::Place,
    parts::{Conduct, Draft, Group, Matrix, Population, Spread, VERSION},
};
use crate::{Error, Result};

const TOP_KEYS: &[&str] = &[
    "version",
    "variables",
    "states",
    "covariance",
    "covariances",
    "null",
    "group",
];
/// Those that version 2 adds.
const LATER_KEYS: &[&str] = &[
    "categorical",
    "covariates",
    "covariate_r2",
    "pair_correlation",
    "dropout",
];
const GROUP_KEYS: &[&str] = &[
    "name",
    "n",
    "probabilities",
    "means",
    "covariance",
    "covariances",
];
const NULL_KEYS: &[&str] = &["probabilities", "means"];
const NAMES: &str = "a list of names, such as [\"low\", \"high\"]";

impl Design {
    /// Reads the text of a design file, of this version of the format or any earlier one.
    ///
    /// # Errors
    /// If the text is not TOML, is of a newer version or has an unknown key, and as for
    /// [`build`](crate::DesignBuilder::build).
    pub fn from_toml(text: &str) -> Result<Self> {
        check(read(text)?)
    }
}

fn read(text: &str) -> Result<Draft> {
    let text = text.trim_start_matches('\u{feff}');
    let table: Table = text.parse().map_err(|error| syntax(text, &error))?;
    // A newer file may have keys that are unknown here, and its version is then the cause.
    check_version(table.get("version"))?;
    let top = Section::new(&table, Place::Top, &[TOP_KEYS, LATER_KEYS].concat())?;
    let categorical = top.get("categorical", NAMES, |value| list(value, name))?;
    let null = top.get("null", "one table, headed [null]", Value::as_table)?;
    let null = null.map(|table| Section::new(table, Place::Null, NULL_KEYS)?.population());
    let tables = |value| list(value, Value::as_table);
    let tables = top.get("group", "a table for each group, headed [[group]]", tables)?;
    let (mut groups, mut names) = (Vec::new(), Vec::new());
    for (index, table) in tables.into_iter().flatten().enumerate() {
        let section = Section::new(table, Place::Group(index), GROUP_KEYS)?;
        groups.push(section.group()?);
        let name = section.get("name", "text in quotes", name)?;
        names.push(name.unwrap_or_else(|| format!("g{}", index + 1)));
    }
    Ok(Draft {
        variables: top.get("variables", NAMES, |value| list(value, name))?,
        states: top.get("states", NAMES, |value| list(value, name))?,
        categorical: categorical.unwrap_or_default(),
        conduct: top.conduct()?,
        names: Some(names),
        spread: top.spread()?,
        null: null.transpose()?,
        groups,
    })
}

fn syntax(text: &str, error: &toml::de::Error) -> Error {
    let before = error
        .span()
        .and_then(|span| text.get(..span.start))
        .unwrap_or("");
    Error::Syntax {
        line: before.split('\n').count(),
        column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
        problem: error.message().replace(char::is_control, " "),
    }
}

fn check_version(version: Option<&Value>) -> Result<()> {
    let key = Place::Top.key("version");
    match version.map_or(Some(1), Value::as_integer) {
        Some(1..=VERSION) => Ok(()),
        Some(newer @ 1..) => Err(key.error(format!(
            "is {newer}, but this release reads designs up to version {VERSION}; use a newer mixloc"
        ))),
        _ => Err(key.error(format!(
            "must be a whole number from 1; the current version is {VERSION}"
        ))),
    }
}

/// A table whose keys are all known.
struct Section<'a> {
    table: &'a Table,
    place: Place,
}

impl<'a> Section<'a> {
    fn new(table: &'a Table, place: Place, known: &[&str]) -> Result<Self> {
        let Some(unknown) = table.keys().find(|key| !known.contains(&key.as_str())) else {
            return Ok(Self { table, place });
        };
        let problem = if [TOP_KEYS, LATER_KEYS].concat().contains(&unknown.as_str()) {
            "belongs above the first table".to_owned()
        } else {
            format!("is unknown; the keys here are {}", known.join(", "))
        };
        Err(place.key(unknown).error(problem))
    }

    fn get<T>(
        &self,
        key: &str,
        expected: &str,
        convert: impl Fn(&'a Value) -> Option<T>,
    ) -> Result<Option<T>> {
        let wrong = || self.place.key(key).error(format!("must be {expected}"));
        self.table
            .get(key)
            .map(|value| convert(value).ok_or_else(wrong))
            .transpose()
    }

    fn require<T>(
        &self,
        key: &str,
        expected: &str,
        convert: impl Fn(&'a Value) -> Option<T>,
    ) -> Result<T> {
        let missing = || {
            self.place
                .key(key)
                .error(format!("is missing; give {expected}"))
        };
        self.get(key, expected, convert)?.ok_or_else(missing)
    }

    fn conduct(&self) -> Result<Conduct> {
        let share = |key| self.get(key, "a number, such as 0.2", number);
        Ok(Conduct {
            covariates: self.get("covariates", "a positive whole number", count)?,
            covariate_r2: share("covariate_r2")?,
            pair_correlation: share("pair_correlation")?,
            dropout: share("dropout")?,
        })
    }

    fn group(&self) -> Result<Group> {
        Ok(Group {
            n: self.require("n", "a positive whole number of subjects", count)?,
            population: self.population()?,
            spread: self.spread()?,
        })
    }

    fn population(&self) -> Result<Population> {
        let expected = "a list with a number for each state, such as [0.7, 0.3], or [1.0] for \
                        purely continuous data";
        let probabilities = self.require("probabilities", expected, numbers)?;
        let means = self.get(
            "means",
            "a list with a row for each state, such as [[0.0], [5.0]]",
            matrix,
        )?;
        Ok(Population::new(probabilities, means.unwrap_or_default()))
    }

    fn spread(&self) -> Result<Spread> {
        let one = "a list of rows, such as [[1.0]]; `covariances` takes a matrix for each state";
        let many = "a list with a matrix for each state, such as [[[1.0]], [[4.0]]]";
        let common = self.get("covariance", one, matrix)?;
        match (
            common,
            self.get("covariances", many, |value| list(value, matrix))?,
        ) {
            (None, None) => Ok(Spread::Absent),
            (Some(matrix), None) => Ok(Spread::Common(matrix)),
            (None, Some(matrices)) => Ok(Spread::ByState(matrices)),
            _ => Err(self
                .place
                .key("covariances")
                .error("is given beside `covariance`; keep one of them")),
        }
    }
}

fn list<'a, T>(value: &'a Value, item: impl Fn(&'a Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

fn name(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned)
}

fn count<T: TryFrom<i64>>(value: &Value) -> Option<T> {
    value.as_integer()?.try_into().ok()
}

fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|n| n as f64))
}

fn numbers(value: &Value) -> Option<Vec<f64>> {
    list(value, number)
}

fn matrix(value: &Value) -> Option<Matrix> {
    list(value, numbers)
}
