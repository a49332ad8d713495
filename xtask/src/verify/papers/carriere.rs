//! De Leon and Carrière (2000): one sample, two states and one continuous variable.

use mixloc_dist::{LikelihoodRatio, Tables};
use mixloc_power::{Design, Options, Power, Test, power};
use serde::Deserialize;

use super::map_rows;
use crate::{
    Result,
    verify::table::{Cell, Claim, Printed, Table},
};

const PAPER: &str = "de Leon and Carrière 2000";

/// The paper's θ: the probability of state 1, and the means of states 0 and 1.
type Theta = [f64; 3];
const NULL: Theta = [0.3, 50.0, 25.0];

#[derive(Deserialize)]
struct CriticalRow {
    p0: f64,
    alpha: f64,
    n: u64,
    critical_value: f64,
}

#[derive(Deserialize)]
struct PowerRow {
    case: String,
    alpha: f64,
    n: u64,
    test: String,
    power: f64,
}

pub(super) fn tables() -> Result<Vec<Table>> {
    Ok(vec![critical_values(lambda)?, powers()?, remarks()?])
}

/// The critical value of `-2 ln lambda`.
fn critical_value(p0: f64, alpha: f64, n: u64) -> Result<f64> {
    let law = LikelihoodRatio::one_sample(n, &[1.0 - p0, p0], 1, Tables::Nonempty)?;
    Ok(law.critical_value(alpha)?.value)
}

/// That of the paper's Λ.
fn lambda(row: &CriticalRow) -> Result<f64> {
    Ok((critical_value(row.p0, row.alpha, row.n)? / row.n as f64).exp())
}

fn critical_values(formula: fn(&CriticalRow) -> Result<f64>) -> Result<Table> {
    let cell = |row: CriticalRow, _| {
        let label = format!("p0 = {}, α = {}, n = {}", row.p0, row.alpha, row.n);
        let cell = Cell::new(
            label,
            Printed::rounded(row.critical_value, 6),
            formula(&row)?,
        );
        Ok(match (row.p0, row.alpha, row.n) {
            (0.5, 0.01, 30) => cell.claiming(Claim::Erratum {
                corrected: Printed::rounded(1.490_199_501, 9),
                evidence: "only the rounding of the last digit: the value is just past halfway",
            }),
            _ => cell,
        })
    };
    let cells = map_rows(
        include_str!("../../../papers/de-leon-carriere-2000-table-1.csv"),
        cell,
    )?;
    Ok(Table {
        title: format!("{PAPER}, Table I"),
        cells,
    })
}

fn power_at(null: Theta, theta: Theta, n: u64, test: Test, options: Options) -> Result<Power> {
    let parts = |[p, first, second]: Theta| ([1.0 - p, p], [vec![first], vec![second]]);
    let (null, theta) = (parts(null), parts(theta));
    let design = Design::builder()
        .covariance(&[vec![25.0]])
        .null(&null.0, &null.1)
        .group(n, &theta.0, &theta.1);
    Ok(power(
        &design.build()?,
        test,
        &options.with_tables(Tables::Nonempty),
    )?)
}

fn powers() -> Result<Table> {
    let cell = |row: PowerRow, options: Options| {
        let theta = match row.case.as_str() {
            "a" => [0.35, 50.0, 25.0],
            "b" => [0.35, 52.5, 22.5],
            "c" => [0.4, 52.5, 20.0],
            "d" => [0.4, 55.0, 20.0],
            _ => NULL,
        };
        let (test, printed) = match row.test.as_str() {
            // This one cell is rounded up; the others are cut.
            "lrt" if (row.case.as_str(), row.alpha, row.n) == ("b", 0.05, 25) => {
                (Test::Lrt, Printed::rounded(row.power, 4))
            }
            "lrt" => (Test::Lrt, Printed::cut(row.power, 4)),
            _ => (Test::Bonferroni, Printed::simulated(row.power, 4, 10_000)),
        };
        let ours = power_at(NULL, theta, row.n, test, options.with_alpha(row.alpha))?;
        let label = format!(
            "({}), {}, α = {}, n = {}",
            row.case, row.test, row.alpha, row.n
        );
        Ok(Cell::new(label, printed, ours))
    };
    let cells = map_rows(
        include_str!("../../../papers/de-leon-carriere-2000-table-2.csv"),
        cell,
    )?;
    Ok(Table {
        title: format!("{PAPER}, Table II"),
        cells,
    })
}

/// The misprinted θ of case (c), and three false remarks in section 2.
fn remarks() -> Result<Table> {
    let lrt = |null, theta, n| power_at(null, theta, n, Test::Lrt, Options::default());
    let wrong = |label, printed, ours, corrected, evidence| {
        Cell::new(label, printed, ours).claiming(Claim::Erratum {
            corrected,
            evidence,
        })
    };
    let cells = vec![
        wrong(
            "(c), lrt, α = 0.05, n = 15, at the printed θ = (0.4, 55, 22.5)",
            Printed::cut(0.5974, 4),
            lrt(NULL, [0.4, 55.0, 22.5], 15)?.power,
            Printed::rounded(0.72655, 5),
            "θ is a misprint for (0.4, 52.5, 20), at which row (c) of Table II is checked",
        ),
        wrong(
            "limit of the critical value at α = 0.05",
            Printed::rounded(5.991, 3),
            critical_value(0.3, 0.05, 1_000_000)?,
            Printed::rounded(7.815, 3),
            "the limit is chi-square with 3 degrees of freedom, not 2; ours is at n = 1,000,000",
        ),
        wrong(
            "power if only p differs: p0 = 0.3, p = 0.4, n = 400",
            Printed::rounded(0.05, 3),
            lrt(NULL, [0.4, 50.0, 25.0], 400)?.power,
            Printed::rounded(0.9562, 4),
            "the test is said not to be consistent here, but its power tends to 1",
        ),
        wrong(
            "least power: p0 = 0.05, p = 0.01, n = 10",
            Printed::rounded(0.05, 3),
            lrt([0.05, 50.0, 25.0], [0.01, 50.0, 25.0], 10)?.power,
            Printed::rounded(0.0328, 4),
            "the test is said to be unbiased, but its power falls below its level",
        ),
    ];
    Ok(Table {
        title: format!("{PAPER}, text"),
        cells,
    })
}

#[cfg(test)]
mod tests {
    use mixloc_dist::{ChiSquared, Distribution};

    use super::*;
    use crate::verify::require_agreement;

    #[test]
    fn a_wrong_formula_fails_an_exact_table() {
        let verify = |formula| require_agreement(&[critical_values(formula).unwrap()]);
        verify(lambda).unwrap();
        let large_sample = |row: &CriticalRow| {
            Ok((ChiSquared::new(3.0)?.inverse_sf(row.alpha)? / row.n as f64).exp())
        };
        assert!(
            verify(large_sample)
                .unwrap_err()
                .to_string()
                .starts_with("48 cell(s) do not match")
        );
        let level_off_by_a_ten_thousandth = |row: &CriticalRow| {
            lambda(&CriticalRow {
                alpha: 1.0001 * row.alpha,
                ..*row
            })
        };
        assert!(verify(level_off_by_a_ten_thousandth).is_err());
    }
}
