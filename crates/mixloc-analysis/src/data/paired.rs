//! Differences within pairs of columns.

use mixloc_stats::{Cells, Summary};

use super::{
    coding::{Coding, Term},
    plan::Plan,
    rows::Matrix,
    summaries::Summaries,
};
use crate::{
    error::{Error, Result, usage},
    reading::{Field, Input},
};

/// Summarises each variable minus its partner. The result has one variable for each pair.
///
/// Numbers are subtracted row by row, since a small difference between large values would be lost
/// in their summaries. Two-valued columns are subtracted afterwards, so that the tests know of them.
pub(crate) fn summarise(
    input: Input,
    mut plan: Plan,
    variables: Vec<Field>,
    partners: Vec<Field>,
    way_to_keep: &'static str,
) -> Result<Summaries> {
    check_partners(&variables, &partners)?;
    let mut pairs = Vec::new();
    for (first, second) in variables.into_iter().zip(partners) {
        let (name, start) = (format!("{} - {}", first.name, second.name), plan.len());
        if first.is_numeric || second.is_numeric {
            plan.add_numbers(vec![first, second]);
            plan.add_difference(name.clone());
        } else {
            plan.add_scored(vec![first, second]);
        }
        pairs.push((name, start..plan.len()));
    }
    input.watch(&mut plan, Some(way_to_keep))?;
    let mut data = input.summarise(plan)?;
    let total = total(&data.cells)?;
    let (mut names, mut weights) = (Vec::new(), Vec::new());
    for (name, members) in pairs {
        let mut row = vec![0.0; total.dim()];
        let first = data.coding.span(members.clone()).start;
        if members.len() == 2 {
            check_levels(
                &data.coding,
                first,
                data.coding.span(members.start + 1..members.end).start,
            )?;
        }
        if members.len() == 2 || total.is_two_valued(first) || total.is_two_valued(first + 1) {
            (row[first], row[first + 1]) = (1.0, -1.0);
        } else {
            row[first + 2] = 1.0;
        }
        names.push(name);
        weights.push(row);
    }
    data.cells = data.cells.map(&names, &weights)?;
    data.coding.collapse(names.len());
    Ok(data)
}

/// Adds each variable minus its partner to a plan, for rows that are kept. All must hold numbers.
pub(crate) fn plan_differences(
    plan: &mut Plan,
    variables: Vec<Field>,
    partners: Vec<Field>,
) -> Result<()> {
    check_partners(&variables, &partners)?;
    for (first, second) in variables.into_iter().zip(partners) {
        let name = format!("{} - {}", first.name, second.name);
        plan.read_numbers([first, second]);
        plan.add_difference(name);
    }
    Ok(())
}

/// Adds the variables and then their partners to a plan, for [`sides`].
pub(crate) fn plan_partners(
    plan: &mut Plan,
    variables: Vec<Field>,
    partners: Vec<Field>,
) -> Result<()> {
    check_partners(&variables, &partners)?;
    plan.add_scored([variables, partners].concat());
    Ok(())
}

/// The two sides of the pairs that [`plan_partners`] asked for, each named as the differences are.
pub(crate) fn sides(both: &Matrix) -> Result<[Matrix; 2]> {
    let (firsts, seconds) = both.origins.split_at(both.origins.len() / 2);
    let mut names = Vec::new();
    for ((first, _, levels), (second, _, others)) in firsts.iter().zip(seconds) {
        if levels != others || levels.len() > 2 {
            return Err(unlike_levels(first, second));
        }
        names.push(format!("{first} - {second}"));
    }
    let rows = || both.values.chunks_exact(names.len());
    Ok([0, 1].map(|side| Matrix {
        names: names.clone(),
        values: rows().skip(side).step_by(2).flatten().copied().collect(),
        origins: Vec::new(),
    }))
}

fn check_partners(variables: &[Field], partners: &[Field]) -> Result<()> {
    if variables.len() == partners.len() {
        return Ok(());
    }
    usage(format!(
        "--minus needs a column for each of the {} variable(s), but has {}",
        variables.len(),
        partners.len()
    ))
}

fn total(cells: &Cells) -> Result<Summary> {
    let mut total = Summary::new(cells.variables().len());
    for summary in (0..cells.groups().len()).filter_map(|group| cells.get(group, 0)) {
        total.merge(summary)?;
    }
    Ok(total)
}

/// Checks that two text columns, given by their first terms, are scored alike.
fn check_levels(coding: &Coding, first: usize, second: usize) -> Result<()> {
    let (Term::Indicator(a, _), Term::Indicator(b, _)) =
        (coding.terms[first], coding.terms[second])
    else {
        return Ok(());
    };
    let (a, b) = (&coding.levels[a], &coding.levels[b]);
    let ranks: Vec<_> = a.sorted().iter().map(|level| b.rank_of(level)).collect();
    if ranks == [Some(0), Some(1)] && b.sorted().len() == 2 {
        return Ok(());
    }
    Err(unlike_levels(a.column(), b.column()))
}

fn unlike_levels(first: &str, second: &str) -> Error {
    Error::data(format!(
        "'{first}' and '{second}' hold text, and can be subtracted only if each has the same two values; code them as numbers"
    ))
}
