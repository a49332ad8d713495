//! What the codes of a factor stand for.

use std::collections::BTreeSet;

use crate::{Error, Result};

/// The labels of a factor's codes, and the order in which results show them.
///
/// They are needed only for the fit, so a stream may number its labels as it meets them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Levels {
    labels: Vec<String>,
    ranks: Vec<u32>,
}

impl Levels {
    /// Code `i` stands for `labels[i]`.
    pub fn new(labels: &[impl AsRef<str>]) -> Self {
        Self::ranked(labels, &Vec::from_iter(0..labels.len() as u32))
    }

    /// Code `i` stands for `labels[ranks[i]]`.
    pub fn ranked(labels: &[impl AsRef<str>], ranks: &[u32]) -> Self {
        Self {
            labels: labels.iter().map(|text| text.as_ref().to_owned()).collect(),
            ranks: ranks.to_vec(),
        }
    }

    fn rank(&self, name: &str, code: u32) -> Result<usize> {
        let rank = self.ranks.get(code as usize).map(|&rank| rank as usize);
        rank.filter(|&rank| rank < self.labels.len())
            .ok_or_else(|| Error::Argument(format!("the code {code} of '{name}' has no label")))
    }
}

/// A factor with the levels that have rows.
#[derive(Debug, Clone)]
pub(super) struct Factor {
    pub(super) name: String,
    pub(super) labels: Vec<String>,
    /// The place among the labels of each code that has rows.
    places: Vec<usize>,
}

impl Factor {
    pub(super) fn new(
        name: &str,
        levels: &Levels,
        codes: impl Iterator<Item = u32>,
    ) -> Result<Self> {
        let ranks = codes.map(|code| levels.rank(name, code));
        let seen = Vec::from_iter(ranks.collect::<Result<BTreeSet<_>>>()?);
        let place = |&rank: &u32| seen.partition_point(|&other| other < rank as usize);
        Ok(Self {
            name: name.to_owned(),
            labels: seen
                .iter()
                .map(|&rank| levels.labels[rank].clone())
                .collect(),
            places: levels.ranks.iter().map(place).collect(),
        })
    }

    /// The factors of some names, from rows that hold a code for each.
    pub(super) fn all<'a, R: Iterator<Item = &'a [u32]>>(
        names: &[String],
        levels: &[Levels],
        rows: impl Fn() -> R,
    ) -> Result<Vec<Self>> {
        if names.len() != levels.len() {
            return Err(Error::Argument(format!(
                "{} factor(s) need as many lists of levels, but {} were given",
                names.len(),
                levels.len()
            )));
        }
        let factor = |f: usize| Self::new(&names[f], &levels[f], rows().map(|codes| codes[f]));
        (0..names.len()).map(factor).collect()
    }

    pub(super) fn place(&self, code: u32) -> usize {
        self.places[code as usize]
    }
}

/// The place of each code among its factor's levels.
pub(super) fn places(factors: &[Factor], codes: &[u32]) -> Vec<usize> {
    let pairs = factors.iter().zip(codes);
    pairs.map(|(factor, &code)| factor.place(code)).collect()
}

/// A cell in words, such as `a = 'x', b = 'y'`.
pub(super) fn cell_name<'a>(
    factors: impl IntoIterator<Item = &'a Factor>,
    cell: &[usize],
) -> String {
    let phrase = |(factor, &level): (&Factor, &usize)| {
        format!("{} = '{}'", factor.name, factor.labels[level])
    };
    let phrases: Vec<String> = factors.into_iter().zip(cell).map(phrase).collect();
    phrases.join(", ")
}
