//! De Leon and Zhu (2008): the likelihood ratio test for groups, and its competitors.

use mixloc_power::{Design, Options, Tables, Test, power};
use serde::Deserialize;

use super::{by_table, map_rows, numbers};
use crate::{
    Result,
    verify::table::{Cell, Claim, Printed, Table},
};

#[derive(Deserialize)]
struct Row {
    table: u8,
    case: String,
    group_sizes: String,
    test: String,
    power: f64,
}

pub(super) fn tables() -> Result<Vec<Table>> {
    let cells = map_rows(
        include_str!("../../../papers/de-leon-zhu-2008-tables-1-3.csv"),
        cell,
    )?;
    Ok(by_table("de Leon and Zhu 2008", cells))
}

fn cell(row: Row, options: Options) -> Result<(u8, Cell)> {
    let (sizes, test): (Vec<u64>, Test) = (numbers(&row.group_sizes)?, row.test.parse()?);
    let (mut options, mut printed) = (
        options.with_tables(Tables::Nonempty),
        Printed::simulated(row.power, 4, 10_000),
    );
    if (row.table, test) == (1, Test::Lrt) {
        // Equation 2, at the expected state totals.
        let expected = |state| {
            (0..2)
                .map(|g| sizes[g] as f64 * shares(&row, g)[state])
                .sum::<f64>()
                .round() as u64
        };
        options = options.with_state_totals(vec![expected(0), expected(1)]);
        printed = Printed::rounded(row.power, 4);
    } else {
        options = options.with_simulation(true);
    }
    let ours = power(&design(&row, &sizes)?, test, &options)?;
    let label = format!(
        "({}), {test}, n = {}",
        row.case,
        row.group_sizes.replace(' ', " + ")
    );
    Ok((
        row.table,
        Cell::new(label, printed, ours).claiming(claim(&row, test)),
    ))
}

fn design(row: &Row, sizes: &[u64]) -> Result<Design> {
    let (covariance, means) = match row.table {
        1 => (vec![vec![1.0]], vec![vec![0.0], vec![5.0]]),
        2 => (
            vec![vec![1.0, 0.5], vec![0.5, 1.0]],
            vec![vec![0.0, 2.0], vec![5.0, 7.0], vec![10.0, 12.0]],
        ),
        _ => (vec![vec![1.0]], vec![vec![0.0], vec![6.0]]),
    };
    let mut builder = Design::builder().covariance(&covariance);
    for (group, &n) in sizes.iter().enumerate() {
        let shifted = |(state, mean): (usize, &Vec<f64>)| {
            mean.iter().map(|x| x + shift(row, group, state)).collect()
        };
        builder = builder.group(
            n,
            &shares(row, group),
            &means.iter().enumerate().map(shifted).collect::<Vec<_>>(),
        );
    }
    Ok(builder.build()?)
}

/// A group's state probabilities. Cases (c1) and (c2) have those of (a1) and (a2).
fn shares(row: &Row, group: usize) -> Vec<f64> {
    let binary = |p: f64| vec![p, 1.0 - p];
    match (row.table, row.case.as_str(), group) {
        (1, "a1" | "c1", 1) => binary(0.4),
        (1, "a2" | "c2", 1) => binary(0.8),
        (2, "a1" | "c1", 1) => vec![0.2, 0.5, 0.3],
        (2, "a2" | "c2", 1) => vec![0.2, 0.6, 0.2],
        (2, ..) => vec![0.3, 0.4, 0.3],
        (3, "a2" | "c2", 1) => binary(0.35),
        (3, "a1" | "a2" | "c1" | "c2", 2) => binary(0.65),
        _ => binary(0.5),
    }
}

/// What is added to each mean of a cell. Cases (c1) and (c2) have the shifts of (b2).
fn shift(row: &Row, group: usize, state: usize) -> f64 {
    match (row.table, row.case.as_str(), group, state) {
        (_, "0" | "a1" | "a2", ..) | (_, _, 0, _) => 0.0,
        (1, "b1", _, 1) | (2, "b1", _, 2) | (3, "b1", 2, _) => 0.0,
        (1, ..) => 0.8,
        (2, ..) => 0.7,
        (_, _, 1, _) => -0.5,
        _ => 0.5,
    }
}

fn claim(row: &Row, test: Test) -> Claim {
    let erratum = |corrected, evidence| Claim::Erratum {
        corrected,
        evidence,
    };
    let simulated = |number| Printed::simulated(number, 4, 400_000);
    let pearson =
        "the column follows Pearson's chi-square; this cell is nearer Fisher's exact test";
    match (row.table, row.case.as_str(), row.group_sizes.as_str(), test) {
        (1, "0", _, Test::Lrt) => erratum(
            Printed::rounded(0.05, 4),
            "equation 2 gives exactly the level under the null",
        ),
        (1, _, _, Test::Lrt) => Claim::Unreproduced {
            reason: "The paper computes these from its equation 2, at state totals that it does not give. \
                     At the expected totals we come close, but not to the printed digits; nor does its own null row.",
            within: 0.004,
        },
        (1, "a2", "20 20", Test::Bonferroni) => erratum(simulated(0.3481), pearson),
        (1, "c2", "20 20", Test::Bonferroni) => erratum(simulated(0.6062), pearson),
        (2, "a2", "60 60", Test::Bonferroni) => erratum(
            simulated(0.3073),
            "the other 27 cells of this test in the table agree",
        ),
        _ => Claim::Agrees,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::require_agreement;

    #[test]
    fn a_wrong_formula_fails_a_simulated_table() {
        let lines = include_str!("../../../papers/de-leon-zhu-2008-tables-1-3.csv").lines();
        let wanted = |line: &&str| {
            line.starts_with("table") || line.starts_with("3,") && line.contains("bonferroni")
        };
        let csv = lines.filter(wanted).collect::<Vec<_>>().join("\n");
        let verify = |alpha| {
            let cells =
                map_rows(&csv, |row, options| cell(row, options.with_alpha(alpha))).unwrap();
            require_agreement(&by_table("", cells))
        };
        verify(0.05).unwrap();
        // As if the level were divided among four tests, not three.
        assert!(verify(0.05 * 3.0 / 4.0).is_err());
    }
}
