//! Mudholkar and Subbaiah (1980): T² and the step-down tests, on 20 subjects with unit covariance.

use mixloc_power::{Design, Options, Test, power};
use serde::Deserialize;

use super::{by_table, map_rows, numbers};
use crate::{
    Result,
    verify::table::{Cell, Claim, Printed, Table},
};

#[derive(Deserialize)]
struct Row {
    table: u8,
    mean: String,
    test: String,
    power: f64,
}

pub(super) fn tables() -> Result<Vec<Table>> {
    let cells = map_rows(
        include_str!("../../../papers/mudholkar-subbaiah-1980-tables-1-5.csv"),
        cell,
    )?;
    Ok(by_table("Mudholkar and Subbaiah 1980", cells))
}

fn cell(row: Row, options: Options) -> Result<(u8, Cell)> {
    let mean: Vec<f64> = numbers(&row.mean)?;
    let dim = mean.len();
    let identity: Vec<Vec<_>> = (0..dim)
        .map(|i| (0..dim).map(|j| f64::from(i == j)).collect())
        .collect();
    let design = Design::builder()
        .covariance(&identity)
        .null(&[1.0], &[vec![0.0; dim]])
        .group(20, &[1.0], &[mean]);
    let simulated = Printed::simulated(row.power, 3, 3_000);
    let (test, printed) = match row.test.as_str() {
        "t2_exact" => (Test::Hotelling, Printed::rounded(row.power, 3)),
        "t2" => (Test::Hotelling, simulated),
        name => (name.parse()?, simulated),
    };
    let label = format!("μ = ({}), {}", row.mean.replace(' ', ", "), row.test);
    let cell = Cell::new(label, printed, power(&design.build()?, test, &options)?);
    Ok((row.table, cell.claiming(claim(&row))))
}

fn claim(row: &Row) -> Claim {
    match (row.table, row.mean.as_str()) {
        (1, "0.1 0.2") => Claim::Erratum {
            corrected: Printed::rounded(0.1194, 4),
            evidence: "T² is symmetric in the two means, and the table prints 0.119 at (0.2, 0.1)",
        },
        _ => Claim::Agrees,
    }
}
