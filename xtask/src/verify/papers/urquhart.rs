//! Urquhart and Williams: the permutation moments of Pillai's trace. The paper has no table, so its
//! formulas are held to a listing of every permutation.

use mixloc_perm::{Columns, Moments};
use mixloc_stats::{Cells, manova_on};

use crate::{
    Result,
    verify::table::{Cell, Printed, Table},
};

/// Seven invented rows of three skewed responses.
const RESPONSES: [[f64; 3]; 7] = [
    [0.3, 12.0, 1.0],
    [1.1, 9.5, 0.0],
    [0.2, 14.0, 4.0],
    [7.9, 10.5, 2.0],
    [2.4, 31.0, 2.5],
    [0.9, 8.0, 9.0],
    [1.6, 11.0, 0.5],
];
/// Regressors by column, each with the number of responses that go with it.
const DESIGNS: [(&str, &[[f64; 7]], usize); 4] = [
    (
        "two groups, one response",
        &[[1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0]],
        1,
    ),
    (
        "two groups, three responses",
        &[[1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0]],
        3,
    ),
    (
        "three groups, two responses",
        &[
            [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
            [0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
        ],
        2,
    ),
    (
        "two regressors, three responses",
        &[
            [0.0, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0],
            [5.0, 3.0, 6.0, 1.0, 2.0, 2.0, 7.0],
        ],
        3,
    ),
];

pub(super) fn tables() -> Result<Vec<Table>> {
    let mut cells = Vec::new();
    for (name, regressors, dim) in DESIGNS {
        let x: Vec<Vec<f64>> = (0..7)
            .map(|row| regressors.iter().map(|column| column[row]).collect())
            .collect();
        let y: Vec<Vec<f64>> = RESPONSES.iter().map(|row| row[..dim].to_vec()).collect();
        let (flat_x, flat_y) = (x.concat(), y.concat());
        let columns = |width, values| Columns::new(&["a", "b", "c"][..width], values);
        let found = Moments::of_regressors(
            &columns(dim, &flat_y)?,
            &columns(regressors.len(), &flat_x)?,
        )?;
        let ours = [
            found.mean,
            found.variance,
            found.skewness.unwrap_or(f64::NAN),
        ];
        for ((moment, listed), ours) in ["mean", "variance", "skewness"]
            .iter()
            .zip(listed(&x, &y)?)
            .zip(ours)
        {
            cells.push(Cell::new(
                format!("{moment}, {name}"),
                Printed::rounded(listed, 9),
                ours,
            ));
        }
    }
    cells.push(Cell::new(
        "balanced ratio n1 / n2",
        Printed::rounded(3.7, 1),
        balanced_ratio(100)?,
    ));
    Ok(vec![Table {
        title: "Urquhart and Williams, formulas".to_owned(),
        cells,
    }])
}

/// The mean, variance and skewness of the trace over every order of the responses. Orders that differ
/// only among equal regressors are listed once.
fn listed(x: &[Vec<f64>], y: &[Vec<f64>]) -> Result<[f64; 3]> {
    let (width, mut traces) = (x[0].len(), Vec::new());
    let names = &["a", "b", "c", "d", "e"][..width + y[0].len()];
    for order in orders(x) {
        let rows = order
            .iter()
            .zip(x)
            .map(|(&at, x)| ("", "", [&x[..], &y[at]].concat()));
        let regressors: Vec<usize> = (0..width).collect();
        traces.push(
            manova_on(&Cells::from_rows(names, rows)?, &regressors)?
                .pillai
                .statistic,
        );
    }
    let average = |term: &dyn Fn(f64) -> f64| {
        traces.iter().map(|&t| term(t)).sum::<f64>() / traces.len() as f64
    };
    let mean = average(&|t| t);
    let variance = average(&|t| (t - mean).powi(2));
    Ok([
        mean,
        variance,
        average(&|t| (t - mean).powi(3)) / variance.powf(1.5),
    ])
}

/// The permutations that rise along each run of equal rows of `x`.
fn orders(x: &[Vec<f64>]) -> Vec<Vec<usize>> {
    (0..x.len()).fold(vec![Vec::new()], |starts, place| {
        let continues = |start: &Vec<usize>| {
            let least = if place > 0 && x[place] == x[place - 1] {
                start[place - 1]
            } else {
                0
            };
            let free = (least..x.len()).filter(|row| !start.contains(row));
            free.map(|row| [&start[..], &[row]].concat())
                .collect::<Vec<_>>()
        };
        starts.iter().flat_map(continues).collect()
    })
}

/// The ratio of two groups' sizes at which `u` changes sign, so that kurtosis has no effect.
fn balanced_ratio(smaller: usize) -> Result<f64> {
    for larger in smaller..10 * smaller {
        let labels = [vec![0; smaller], vec![1; larger]].concat();
        let values: Vec<f64> = (0..labels.len()).map(|row| (row % 7) as f64).collect();
        if Moments::of_groups(&Columns::new(&["y"], &values)?, &labels)?.u > 0.0 {
            return Ok(larger as f64 / smaller as f64);
        }
    }
    Ok(f64::NAN)
}
