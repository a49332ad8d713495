//! What makes a design valid.

use std::collections::HashSet;

use super::{
    checked::{Design, check_size},
    key::{Key, Place},
    parts::{Draft, MOST_LEVELS, MOST_VARIABLES, Matrix, Population, Spread},
};
use crate::{Result, root::cholesky};

const MOST_CELLS: usize = 200_000;
/// No mean or covariance may be larger, and no variance smaller than the reciprocal.
const LARGEST: f64 = 1e200;

/// The numbers of states and continuous variables.
#[derive(Clone, Copy)]
struct Shape {
    states: usize,
    dim: usize,
}

pub(super) fn check(draft: Draft) -> Result<Design> {
    let shape = shape(&draft)?;
    spread(&draft.spread, Place::Top, shape)?;
    for (index, group) in draft.groups.iter().enumerate() {
        let place = Place::Group(index);
        check_size(group.n, place)?;
        population(&group.population, place, shape)?;
        spread(&group.spread, place, shape)?;
        if shape.dim > 0 && (&group.spread, &draft.spread) == (&Spread::Absent, &Spread::Absent) {
            return Err(Place::Top.key("covariance").error(format!(
                "is missing; give the {0} x {0} covariance matrix within a cell, above the first table",
                shape.dim
            )));
        }
    }
    if let Some(null) = &draft.null {
        population(null, Place::Null, shape)?;
        if null.probabilities.iter().any(|&p| p < 1e-100) {
            let key = Place::Null.key("probabilities");
            return Err(key.error("must all be positive; leave out a state that cannot occur"));
        }
    }
    let top = |name| Place::Top.key(name);
    let design = Design {
        variables: names(draft.variables, top("variables"), 'y', shape.dim)?,
        states: names(draft.states, top("states"), 's', shape.states)?,
        names: names(draft.names, top("name"), 'g', draft.groups.len())?,
        spread: draft.spread,
        null: draft.null,
        groups: draft.groups,
        categorical: draft.categorical,
        conduct: draft.conduct,
    };
    categorical(&design)?;
    design.check_conduct()?;
    Ok(design)
}

fn categorical(design: &Design) -> Result<()> {
    let (key, count) = (Place::Top.key("categorical"), design.categorical.len());
    let all = [&design.categorical[..], &design.variables].concat();
    names(Some(all), key, 'x', count + design.variables.len())?;
    let misfits = |state: &usize| count > 0 && design.levels(*state).len() != count;
    match (0..design.states.len()).find(misfits) {
        None => Ok(()),
        Some(state) => Err(key.error(format!(
            "has {count} names, so each of `states` must join {count} levels with /, but {:?} does not",
            design.states[state]
        ))),
    }
}

/// The shape that the first group sets.
fn shape(draft: &Draft) -> Result<Shape> {
    let (key, groups) = (Place::Top.key("group"), draft.groups.len());
    match (groups, &draft.null) {
        (0, _) => return Err(key.error("is missing; give a [[group]] table for each group")),
        (1, None) => {
            return Err(
                key.error("is given once; add a second [[group]], or a [null] to test it against")
            );
        }
        (2.., Some(_)) => {
            let problem =
                format!("goes with one group, but there are {groups}; remove it to compare them");
            return Err(Place::Top.key("null").error(problem));
        }
        _ => {}
    }
    let first = &draft.groups[0].population;
    let (states, dim) = (
        first.probabilities.len(),
        first.means.first().map_or(0, Vec::len),
    );
    if groups.max(states) > MOST_LEVELS || groups * states > MOST_CELLS {
        return Err(key.error(format!(
            "gives {groups} group(s) by {states} state(s); the limits are {MOST_LEVELS} of each and \
             {MOST_CELLS} cells"
        )));
    }
    let key = Place::Group(0).key("means");
    match (states, dim) {
        (1, 0) => Err(key.error("is missing, and with one state there is then no outcome to test")),
        _ if dim > MOST_VARIABLES => Err(key.error(format!(
            "has {dim} variables; the limit is {MOST_VARIABLES}"
        ))),
        _ => Ok(Shape { states, dim }),
    }
}

fn population(population: &Population, place: Place, Shape { states, dim }: Shape) -> Result<()> {
    let Population {
        probabilities,
        means,
    } = population;
    let key = place.key("probabilities");
    if probabilities.len() != states {
        return Err(key.error(format!(
            "has {} value(s), but group 1 has {states}; give one for each state",
            probabilities.len()
        )));
    }
    if let Some(p) = probabilities.iter().find(|p| !(0.0..=1.0).contains(*p)) {
        return Err(key.error(format!("holds {p:?}, but each must be from 0 to 1")));
    }
    let sum = probabilities.iter().fold(0.0, |sum, p| sum + p);
    if (sum - 1.0).abs() > 1e-6 {
        return Err(key.error(format!("must sum to 1, but the sum is {}", sum as f32)));
    }
    matrix(means, states, dim).map_err(|problem| {
        let layout = "it takes a row for each state and a column for each continuous variable";
        place.key("means").error(format!("{problem}; {layout}"))
    })
}

fn spread(spread: &Spread, place: Place, Shape { states, dim }: Shape) -> Result<()> {
    match spread {
        Spread::Absent => Ok(()),
        Spread::Common(matrix) => {
            covariance(matrix, dim).map_err(|problem| place.key("covariance").error(problem))
        }
        Spread::ByState(matrices) => {
            let key = place.key("covariances");
            if matrices.len() != states {
                let found = matrices.len();
                return Err(key.error(format!(
                    "needs a matrix for each of the {states} state(s), but has {found}"
                )));
            }
            (1..).zip(matrices).try_for_each(|(state, matrix)| {
                covariance(matrix, dim)
                    .map_err(|problem| key.error(format!("for state {state} {problem}")))
            })
        }
    }
}

fn matrix(matrix: &Matrix, rows: usize, columns: usize) -> std::result::Result<(), String> {
    if matrix.len() != rows {
        return Err(format!("has {} row(s), but needs {rows}", matrix.len()));
    }
    for (row, values) in (1..).zip(matrix) {
        if values.len() != columns {
            return Err(format!(
                "has {} value(s) in row {row}, but needs {columns}",
                values.len()
            ));
        }
        if let Some(x) = values.iter().find(|x| x.is_nan() || x.abs() > LARGEST) {
            return Err(format!(
                "holds {x:?} in row {row}, but needs numbers of size at most {LARGEST:e}"
            ));
        }
    }
    Ok(())
}

fn covariance(m: &Matrix, dim: usize) -> std::result::Result<(), String> {
    matrix(m, dim, dim).map_err(|problem| format!("{problem}; `means` has {dim} variable(s)"))?;
    for (i, row) in m.iter().enumerate() {
        if 0.0 < row[i] && row[i] < LARGEST.recip() {
            return Err(format!(
                "has the variance {:?} in row {}, but needs at least {:.0e}; use smaller units",
                row[i],
                i + 1,
                LARGEST.recip()
            ));
        }
        if row[i] <= 0.0 {
            return Err(format!(
                "is not positive definite: the variance in row {} is {:?}",
                i + 1,
                row[i]
            ));
        }
        let uneven = |&j: &usize| (row[j] - m[j][i]).abs() > 1e-9 * row[i].sqrt() * m[j][j].sqrt();
        if let Some(j) = (0..i).find(uneven) {
            return Err(format!(
                "is not symmetric: row {0}, column {1} is {2:?}, but row {1}, column {0} is {3:?}",
                i + 1,
                j + 1,
                row[j],
                m[j][i]
            ));
        }
    }
    match cholesky(m) {
        Some(_) => Ok(()),
        None => Err(
            "is not positive definite: the correlations are impossible together, or one \
                     variable is a linear function of others"
                .to_owned(),
        ),
    }
}

/// The given names, or numbered ones.
pub(super) fn names(
    given: Option<Vec<String>>,
    key: Key,
    prefix: char,
    count: usize,
) -> Result<Vec<String>> {
    let Some(names) = given else {
        return Ok((1..=count).map(|i| format!("{prefix}{i}")).collect());
    };
    if names.len() != count {
        return Err(key.error(format!("has {} name(s), but needs {count}", names.len())));
    }
    let mut seen = HashSet::new();
    match names
        .iter()
        .find(|name| name.is_empty() || !seen.insert(*name))
    {
        Some(name) if name.is_empty() => Err(key.error("holds an empty name")),
        Some(name) => Err(key.error(format!("holds {name:?} twice; names must differ"))),
        None => Ok(names),
    }
}
