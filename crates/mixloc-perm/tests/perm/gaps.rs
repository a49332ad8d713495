//! The filling of gaps, against closed forms and on patterns that the data cannot settle.

use mixloc_perm::{Design, Filled, Options, Progress, studentised};

use crate::brute::*;

const GAP: f64 = f64::NAN;
const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

/// Correlated columns, with the values that `lacks` names missing.
fn rows(n: usize, dim: usize, lacks: impl Fn(usize, usize) -> bool) -> Vec<f64> {
    let (own, shared) = (uniform(n * dim, 1), uniform(n, 2));
    let value = |at: usize| {
        if lacks(at / dim, at % dim) {
            GAP
        } else {
            own[at] + shared[at / dim]
        }
    };
    (0..n * dim).map(value).collect()
}

fn fill(dim: usize, rows: &[f64]) -> Filled {
    let filled = Filled::new(&NAMES[..dim], rows, &Progress::default()).unwrap();
    for (before, after) in rows.iter().zip(filled.columns().values()) {
        assert!(after.is_finite() && (before.is_nan() || before == after));
    }
    filled
}

fn words(filled: &Filled) -> String {
    filled.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn gaps_in_one_column_get_its_regression_on_the_others() {
    // With 99.5% missing, plain EM would take thousands of steps.
    for (n, every) in [(40, 2), (4000, 200)] {
        let values = rows(n, 3, |i, j| j == 2 && i % every != 0);
        let x = Matrix::from_fn(n, 3, |i, j| if j == 2 { 1.0 } else { values[3 * i + j] });
        let seen: Vec<_> = (0..n).step_by(every).collect();
        let y = Matrix::from_fn(seen.len(), 1, |i, _| values[3 * seen[i] + 2]);
        let fitted = &x * x.select_rows(&seen).svd(true, true).solve(&y, 0.0).unwrap();
        let filled = fill(3, &values);
        assert!(
            filled.converged && filled.warnings.is_empty(),
            "{}",
            words(&filled)
        );
        for i in (0..n).filter(|i| i % every != 0) {
            assert!(close(filled.columns().values()[3 * i + 2], fitted[i], 1e-7));
        }
    }
}

#[test]
fn scattered_gaps_get_what_plain_em_gives() {
    let (n, dim, coins) = (60, 4, uniform(240, 3));
    let values = rows(n, dim, |i, j| coins[4 * i + j] < 0.25 && i % 4 != j);
    let mut y = Matrix::from_row_slice(n, dim, &values);
    let (mut mean, mut covariance) = (Matrix::zeros(1, dim), Matrix::identity(dim, dim));
    for _ in 0..300 {
        let mut unseen = Matrix::zeros(dim, dim);
        for i in 0..n {
            let seen: Vec<_> = (0..dim).filter(|j| !values[i * dim + j].is_nan()).collect();
            let across = covariance.select_rows(&seen);
            let slopes = across.select_columns(&seen).try_inverse().unwrap() * &across;
            let fitted = &mean + (y.rows(i, 1) - &mean).select_columns(&seen) * &slopes;
            y.rows_mut(i, 1).copy_from(&fitted);
            unseen += &covariance - across.transpose() * slopes;
        }
        mean = Matrix::from_fn(1, dim, |_, j| y.column(j).mean());
        covariance = (centred(&y).tr_mul(&centred(&y)) + unseen.symmetric_part()) / n as f64;
    }
    let found = Matrix::from_row_slice(n, dim, fill(dim, &values).columns().values());
    assert!((found - y).amax() < 1e-8);
}

#[test]
fn a_total_and_a_constant_stay_redundant() {
    let mut values = rows(40, 4, |_, _| false);
    for (i, row) in values.chunks_mut(4).enumerate() {
        (row[2], row[3]) = (row[0] + row[1], 5.0);
        row.iter_mut()
            .skip(i % 9)
            .take(1 + i % 2)
            .for_each(|x| *x = GAP);
    }
    let filled = fill(4, &values);
    assert!(
        filled.converged && filled.warnings.is_empty(),
        "{}",
        words(&filled)
    );
    let (design, options) = (
        Design::groups(&cycle(40, 2)).unwrap(),
        Options::default().with_permutations(9),
    );
    assert_eq!(
        studentised(&filled.columns(), &design, &options)
            .unwrap()
            .rank,
        Some(2)
    );
}

#[test]
fn patterns_that_settle_no_covariance_converge_and_say_why() {
    let rare = fill(6, &rows(300, 6, |i, j| j == 4 && i > 2));
    assert!(rare.converged && words(&rare).contains("'e' is seen in 3"));
    let apart = fill(3, &rows(80, 3, |i, j| j == i % 2));
    assert!(apart.converged && words(&apart).contains("no row has both 'a' and 'b'"));
    let coins = uniform(72, 4);
    let small = fill(6, &rows(12, 6, |i, j| coins[6 * i + j] < 0.3));
    assert!(small.converged && words(&small).contains("shrunk"));
}

#[test]
fn flipping_a_row_flips_its_filled_values_alone() {
    let about =
        |rows: &[f64]| Filled::about(&NAMES[..3], rows, &[0.0; 3], &Progress::default()).unwrap();
    let values = rows(30, 3, |i, j| i % 5 == j);
    let flip = |rows: &[f64]| -> Vec<f64> {
        rows.iter()
            .enumerate()
            .map(|(at, &x)| if at < 33 { -x } else { x })
            .collect()
    };
    let (after, before) = (
        flip(about(&values).columns().values()),
        about(&flip(&values)),
    );
    assert!(
        after
            .iter()
            .zip(before.columns().values())
            .all(|(a, b)| close(*a, *b, 1e-8))
    );
}

#[test]
fn wide_data_gets_its_means_and_an_empty_column_is_refused() {
    let values = rows(3, 101, |i, j| (i, j) == (0, 0));
    let wide = Filled::new(&["y"; 101], &values, &Progress::default()).unwrap();
    assert!(close(
        wide.columns().values()[0],
        f64::midpoint(values[101], values[202]),
        1e-14
    ));
    assert!(words(&wide).contains("over 100 variables"));
    let empty = Filled::new(&NAMES[..2], &[1.0, GAP, 2.0, GAP], &Progress::default());
    assert!(empty.unwrap_err().to_string().contains("'b' has no values"));
}
