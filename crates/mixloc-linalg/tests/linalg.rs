//! Summaries and factors against two-pass sums, nalgebra's determinants and invariances.

use mixloc_linalg::{Error, Spectrum, Summary};
use nalgebra::DMatrix;
use proptest::{prelude::*, test_runner::RngSeed};

const DIM: usize = 3;

/// Rows of small integers, which any offset up to 1e15 moves exactly.
fn rows() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(prop::array::uniform3(-999..999), 8..700)
        .prop_map(|rows| rows.concat().into_iter().map(f64::from).collect())
}

fn summary(rows: &[f64]) -> Summary {
    Summary::from_rows(DIM, rows).unwrap()
}

fn two_pass(rows: &[f64]) -> DMatrix<f64> {
    let x = DMatrix::from_row_slice(rows.len() / DIM, DIM, rows);
    let mean = x.row_mean();
    let centred = DMatrix::from_fn(x.nrows(), DIM, |i, j| x[(i, j)] - mean[j]);
    centred.transpose() * centred
}

fn assert_summarises(summary: &Summary, rows: &[f64]) {
    let expected = two_pass(rows);
    let found = DMatrix::from_row_slice(DIM, DIM, &summary.scatter().divided_by(1.0).concat());
    assert!((found - &expected).amax() <= 1e-13 * expected.amax());
    assert_eq!(summary.count() as usize, rows.len() / DIM);
    for (j, mean) in summary.mean().iter().enumerate() {
        let total: f64 = rows[j..].iter().step_by(DIM).sum();
        assert!((mean - total / summary.count() as f64).abs() < 1e-11);
    }
}

/// The log Wilks ratio between the first four rows and the rest.
fn ln_wilks(rows: &[f64]) -> f64 {
    let (a, b) = (summary(&rows[..4 * DIM]), summary(&rows[4 * DIM..]));
    let mut within = a.scatter().clone();
    within.add(b.scatter()).unwrap();
    let z = within
        .cholesky()
        .whiten(&a.separation(&b).unwrap())
        .unwrap();
    Spectrum::new(&[z]).unwrap().ln_wilks()
}

fn change_column(rows: &[f64], column: usize, f: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let mut changed = rows.to_vec();
    changed.chunks_mut(DIM).for_each(|row| row[column] = f(row));
    changed
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn blocks_single_rows_and_merges_equal_two_passes(rows in rows(), cut in 0..8usize) {
        assert_summarises(&summary(&rows), &rows);
        let mut merged = Summary::new(DIM);
        rows[..cut * DIM].chunks(DIM).for_each(|row| merged.push(row).unwrap());
        merged.merge(&summary(&rows[cut * DIM..])).unwrap();
        assert_summarises(&merged, &rows);
    }

    #[test]
    fn wilks_is_the_ratio_of_determinants(rows in rows()) {
        let within = two_pass(&rows[..4 * DIM]) + two_pass(&rows[4 * DIM..]);
        let ln_total = two_pass(&rows).determinant().ln();
        prop_assert!((ln_wilks(&rows) - (within.determinant().ln() - ln_total)).abs() < 1e-11);
        prop_assert!((summary(&rows).scatter().cholesky().ln_det() - ln_total).abs() < 1e-11);
    }

    #[test]
    fn units_and_offsets_change_nothing(rows in rows()) {
        let expected = ln_wilks(&rows);
        for (unit, offset) in [(1e9, 0.0), (1e-9, 0.0), (1e150, 0.0), (1e290, 0.0), (1e-290, 0.0), (1.0, 1e8), (1.0, 1e14)] {
            let found = ln_wilks(&change_column(&rows, 1, |row| row[1] * unit + offset));
            prop_assert!((found / expected - 1.0).abs() < 1e-11, "{unit} {offset}");
        }
    }

    #[test]
    fn constant_and_collinear_columns_are_told_apart(rows in rows()) {
        let constant = summary(&change_column(&rows, 1, |_| 0.1));
        prop_assert_eq!(constant.scatter().norms()[1], 0.0);
        let factor = constant.scatter().cholesky();
        prop_assert_eq!(factor.kept(), [0, 2]);
        prop_assert!(factor.dropped()[0].sources().is_empty());

        for offset in [0.0, 1e8, 1e13] {
            let collinear = change_column(&rows, 2, |row| 0.1 * row[0] - row[1] / 3.0 + offset);
            let factor = summary(&collinear).scatter().cholesky();
            prop_assert_eq!(factor.kept(), [0, 1]);
            let relation = &factor.dropped()[0];
            prop_assert_eq!(relation.sources(), [0, 1]);
            prop_assert!(relation.holds_for(&[10.0, 3.0, 0.0]));
            prop_assert!(!relation.holds_for(&[10.0, 3.0, 1.0]));
        }
    }

    #[test]
    fn maps_and_constants_equal_the_same_done_to_rows(rows in rows()) {
        let weights = [vec![1.0, 0.0, 0.0], vec![1.0, -1.0, 0.5], vec![0.0, 0.0, 1.0]];
        let mapped = change_column(&rows, 1, |row| row[0] - row[1] + 0.5 * row[2]);
        assert_summarises(&summary(&rows).map(&weights).unwrap(), &mapped);
        let inserted = summary(&rows).with_constants(&[7.0]).unwrap().select(&[0, 3, 2]).unwrap();
        assert_summarises(&inserted, &change_column(&rows, 1, |_| 7.0));
    }

    #[test]
    fn a_constant_difference_is_constant(rows in rows()) {
        let shifted = summary(&change_column(&rows, 1, |row| row[0] + 0.1));
        let difference = shifted.map(&[vec![-1.0, 1.0, 0.0]]).unwrap();
        prop_assert!(difference.scatter().cholesky().kept().is_empty());
    }

    #[test]
    fn a_matrix_whitened_by_its_own_factor_is_the_identity(rows in rows()) {
        let all = summary(&rows);
        let white = all.scatter().cholesky().whiten_scatter(all.scatter()).unwrap();
        let white = DMatrix::from_row_slice(DIM, DIM, &white.concat());
        prop_assert!(white.is_identity(1e-12));
    }

    #[test]
    fn regression_gives_the_ratio_of_determinants(rows in rows()) {
        let s = two_pass(&rows);
        let expected = s.determinant() / (s[(0, 0)] * s.view((1, 1), (2, 2)).determinant());
        let found = summary(&rows).scatter().cholesky().regression(1).unwrap();
        prop_assert!((found.ln_wilks() - expected.ln()).abs() < 1e-11);
    }

    #[test]
    fn the_spectrum_gives_the_determinant_and_trace(rows in rows()) {
        let z = DMatrix::from_row_slice(4, DIM, &rows[..4 * DIM]) / 500.0;
        let vectors: Vec<Vec<f64>> = z.row_iter().map(|row| row.iter().copied().collect()).collect();
        let spectrum = Spectrum::new(&vectors).unwrap();
        let h = z.transpose() * z;
        prop_assert!((spectrum.hotelling_lawley() - h.trace()).abs() < 1e-12);
        let total = h + DMatrix::identity(DIM, DIM);
        prop_assert!((spectrum.ln_wilks() + total.determinant().ln()).abs() < 1e-12);
        prop_assert!(spectrum.eigenvalues().is_sorted_by(|a, b| a >= b));
    }
}

#[test]
fn ln_wilks_holds_for_tiny_and_huge_effects() {
    let rotated = |a: f64, b: f64| {
        Spectrum::new(&[vec![0.6 * a, 0.8 * a], vec![-0.8 * b, 0.6 * b]])
            .unwrap()
            .ln_wilks()
    };
    assert!((rotated(1e-10, 2e-10) / -5e-20 - 1.0).abs() < 1e-14);
    assert!((rotated(1e9, 1.0) + 2e18f64.ln()).abs() < 1e-6);
}

#[test]
fn two_values_are_noticed_across_merges() {
    let mut column = Summary::from_rows(1, &[3.0, 3.0]).unwrap();
    assert!(!column.is_two_valued(0));
    column
        .merge(&Summary::from_rows(1, &[5.0, 3.0]).unwrap())
        .unwrap();
    assert!(column.is_two_valued(0));
    column.push(&[4.0]).unwrap();
    assert!(!column.is_two_valued(0));
}

#[test]
fn bad_input_is_refused_and_changes_nothing() {
    let mut kept = summary(&[1.0, 2.0, 3.0]);
    let before = kept.clone();
    let error = kept.extend(&[1.0, 2.0, 3.0, 4.0, f64::NAN, 6.0]);
    assert!(matches!(error, Err(Error::Value { column: 1, .. })));
    assert!(kept.extend(&[1.0]).is_err());
    assert!(kept.push(&[1.0, 2.0, 1e308]).is_err());
    assert!(kept.merge(&Summary::new(2)).is_err());
    assert!(kept.select(&[3]).is_err());
    assert_eq!(kept, before);
}

#[test]
fn published_figures_are_checked() {
    let rows = [1.0, 2.0, 4.0, 0.0, 1.0, 9.0, 5.0, 5.0, 2.0, 3.0, 1.0, 1.0];
    let whole = summary(&rows);
    let rebuilt = Summary::from_parts(4, &whole.mean(), &whole.scatter().divided_by(1.0));
    assert_summarises(&rebuilt.unwrap(), &rows);
    let indefinite = [
        vec![1.0, 0.9, -0.9],
        vec![0.9, 1.0, 0.9],
        vec![-0.9, 0.9, 1.0],
    ];
    assert_eq!(
        Summary::from_parts(9, &[0.0; 3], &indefinite),
        Err(Error::NotScatter)
    );
    assert_eq!(
        Summary::from_parts(9, &[0.0], &[vec![-1.0]]),
        Err(Error::NotScatter)
    );
    assert_eq!(
        Summary::from_parts(1, &[0.0], &[vec![1.0]]),
        Err(Error::NotScatter)
    );
    assert_eq!(Summary::from_parts(5, &[], &[]).unwrap().count(), 5);
}
