//! How the numbers and label codes of a row become the values of its variables.

use std::{borrow::Cow, ops::Range};

use mixloc_table::{Levels, Loss, MISSING};

use super::plan::{Plan, Source};

/// One value that is computed from a row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Number(usize),
    Difference(usize, usize),
    /// 1 where a label column has a code, and else 0.
    Indicator(usize, u32),
}

impl Term {
    /// The terms of a plan, with an indicator for each of `codes` of each text column.
    pub(super) fn all<C: IntoIterator<Item = u32>>(
        plan: &Plan,
        mut codes: impl FnMut(usize) -> C,
    ) -> Vec<Self> {
        let mut terms = Vec::new();
        for variable in &plan.variables {
            match variable.source {
                Source::Number(column) => terms.push(Self::Number(column)),
                Source::Difference(a, b) => terms.push(Self::Difference(a, b)),
                Source::Text(column) => terms.extend(
                    codes(column)
                        .into_iter()
                        .map(|code| Self::Indicator(column, code)),
                ),
            }
        }
        terms
    }
}

/// Appends the value of each term for one row.
#[inline]
pub(super) fn evaluate(terms: &[Term], numbers: &[f64], codes: &[u32], values: &mut Vec<f64>) {
    values.extend(terms.iter().map(|term| match *term {
        Term::Number(column) => numbers[column],
        Term::Difference(a, b) => numbers[a] - numbers[b],
        Term::Indicator(column, _) if codes[column] == MISSING => f64::NAN,
        Term::Indicator(column, code) => f64::from(codes[column] == code),
    }));
}

/// The values of the terms, for some rows that lie one after another.
pub(super) fn evaluate_rows<'a>(
    terms: &[Term],
    rows: usize,
    numbers: &'a [f64],
    codes: &[u32],
) -> Cow<'a, [f64]> {
    let (width, labels) = (numbers.len() / rows.max(1), codes.len() / rows.max(1));
    if terms.iter().copied().eq((0..width).map(Term::Number)) {
        return numbers.into();
    }
    let mut values = Vec::with_capacity(rows * terms.len());
    for row in 0..rows {
        let (numbers, codes) = (&numbers[row * width..], &codes[row * labels..]);
        evaluate(terms, numbers, codes, &mut values);
    }
    values.into()
}

/// The variables of a plan, once the levels of its text columns are known.
///
/// A text column has an indicator for each level but the first in sorted order. With two levels,
/// that one indicator keeps the column's name.
pub(crate) struct Coding {
    pub(super) levels: Vec<Levels>,
    /// The rows that each group lost to missing values.
    pub(super) losses: Vec<Loss>,
    pub(super) terms: Vec<Term>,
    pub(super) names: Vec<String>,
    /// The first term of each variable of the plan, and the end of the last.
    starts: Vec<usize>,
    /// Which level of each two-valued text column is 1.
    pub(super) scored: Vec<String>,
}

impl Coding {
    pub(super) fn new(plan: &Plan, levels: Vec<Levels>, losses: Vec<Loss>) -> Self {
        let (mut names, mut starts, mut scored) = (Vec::new(), vec![0], Vec::new());
        for variable in &plan.variables {
            let sorted = match variable.source {
                Source::Text(column) => levels[column].sorted(),
                _ => &[],
            };
            let mut indicators = sorted
                .iter()
                .skip(1)
                .map(|level| format!("{}={level}", variable.name));
            if sorted.len() > 2 {
                names.extend(indicators);
            } else {
                names.push(variable.name.clone());
                scored.extend(indicators.next());
            }
            starts.push(names.len());
        }
        Self {
            terms: Term::all(plan, |column| indicated(&levels[column])),
            levels,
            losses,
            names,
            starts,
            scored,
        }
    }

    /// The terms that some variables of the plan became.
    pub(crate) fn span(&self, variables: Range<usize>) -> Range<usize> {
        self.starts[variables.start]..self.starts[variables.end]
    }

    /// Notes that the terms were combined into so many variables, each of which spans one.
    pub(super) fn collapse(&mut self, variables: usize) {
        self.starts = (0..=variables).collect();
    }
}

/// The codes that get an indicator, in sorted order. A single level makes a constant.
fn indicated(levels: &Levels) -> Vec<u32> {
    let mut codes: Vec<u32> = (0..levels.ranks().len() as u32).collect();
    if codes.is_empty() {
        // Every row lacks the label, so that this indicator is never 0 or 1.
        return vec![0];
    }
    codes.sort_by_key(|&code| levels.ranks()[code as usize]);
    codes.split_off(usize::from(codes.len() > 1))
}
