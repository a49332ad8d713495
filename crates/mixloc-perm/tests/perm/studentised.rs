//! The studentised tests, against their formulas in every permutation.

use mixloc_dist::{Distribution, FisherSnedecor};
use mixloc_perm::{Alternative, Design, Kind, Method, Options, max_t, obrien_sum, studentised};
use proptest::prelude::*;

use crate::brute::*;

/// `T`, its F ratio and the degrees of freedom, for scores with the total covariance `I`.
fn johansen(z: &Matrix, groups: &[usize]) -> [f64; 4] {
    let (dim, mut parts) = (z.ncols(), Vec::new());
    let identity = Matrix::identity(dim, dim);
    for group in 0..=*groups.iter().max().unwrap() {
        let rows: Vec<_> = (0..groups.len()).filter(|&i| groups[i] == group).collect();
        if !rows.is_empty() {
            let (own, n) = (z.select_rows(&rows), rows.len() as f64);
            let covariance = (centred(&own).tr_mul(&centred(&own)) + &identity) / n;
            parts.push((n, own.row_mean_tr(), n * covariance.try_inverse().unwrap()));
        }
    }
    let total: Matrix = parts.iter().map(|(_, _, w)| w.clone()).sum();
    let inverse = total.try_inverse().unwrap();
    let centre: nalgebra::DVector<f64> = parts.iter().map(|(_, m, w)| &inverse * w * m).sum();
    let (mut t, mut a) = (0.0, 0.0);
    for (n, mean, weight) in &parts {
        t += (mean - &centre).dot(&(weight * (mean - &centre)));
        let r = &identity - &inverse * weight;
        a += ((&r * &r).trace() + r.trace().powi(2)) / (2.0 * n);
    }
    let f = (dim * (parts.len() - 1)) as f64;
    [
        t,
        t / (f + 2.0 * a - 6.0 * a / (f + 2.0)),
        f,
        f * (f + 2.0) / (3.0 * a),
    ]
}

fn surprise([_, ratio, df1, df2]: [f64; 4]) -> f64 {
    -FisherSnedecor::new(df1, df2).unwrap().ln_sf(ratio).unwrap()
}

fn whitened(y: &Matrix, nuisance: &Matrix) -> Matrix {
    orthonormal(&(y - projection(nuisance) * y)) * (y.nrows() as f64 - 1.0).sqrt()
}

fn relabelled(study: &Study) -> impl Iterator<Item = Vec<usize>> {
    let orders = permutations(&study.strata).into_iter();
    orders.map(|order| order.iter().map(|&i| study.groups[i]).collect())
}

fn design_of(study: &Study, covariates: bool) -> Option<(Design, Matrix)> {
    let design = Design::groups(&study.groups)
        .ok()?
        .with_strata(&study.strata)
        .ok()?;
    let strata = indicators(&study.strata);
    if !covariates {
        return Some((design, strata));
    }
    let design = design
        .with_covariates(&columns(study.regressors, &study.x))
        .unwrap();
    Some((design, beside(&strata, &study.design(false))))
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn the_test_counts_the_tails_of_all_permutations(study in studies(6..=7), covariates: bool) {
        let Some((design, nuisance)) = design_of(&study, covariates) else { return Ok(()) };
        let z = whitened(&study.responses(), &nuisance);
        let room = study.n - projection(&nuisance).trace().round() as usize;
        let test = studentised(&columns(study.dim, &study.y), &design, &Options::default());
        prop_assert_eq!(test.is_ok(), (1..room).contains(&z.ncols()));
        let Ok(test) = test else { return Ok(()) };
        let own = johansen(&z, &study.groups);
        let f = test.reference.unwrap();
        for (found, expected) in [test.statistic, f.f, f.df1, f.df2].into_iter().zip(own) {
            prop_assert!(close(found, expected, 1e-9), "{found} {expected}");
        }
        let mut labels: Vec<_> = relabelled(&study).collect();
        labels.sort();
        labels.dedup();
        let all: Vec<_> = labels.iter().map(|groups| surprise(johansen(&z, groups))).collect();
        // Near T = 0 the tail moves with the root of T, which magnifies rounding.
        let observed = if own[0] < 1e-20 { 0.0 } else { surprise(own) };
        prop_assert!(close(test.p_value.value, tail(&all, observed), 1e-12));
        prop_assert_eq!((test.p_value.method, test.rank), (Method::Exact, Some(z.ncols())));
    }

    #[test]
    fn welchs_maximum_counts_all_permutations(study in studies(5..=6), covariates: bool) {
        let Some((design, nuisance)) = design_of(&study, covariates) else { return Ok(()) };
        let y = study.responses();
        let scores: Vec<_> = (0..study.dim).map(|j| whitened(&y.columns(j, 1).into(), &nuisance)).collect();
        let chi_squared = |z: &Matrix, groups: &[usize]| {
            if z.ncols() == 0 {
                return 0.0;
            }
            let [_, ratio, df1, df2] = johansen(z, groups);
            (df2 + df1 / 2.0 - 1.0) * (1.0 + df1 * ratio / df2).ln()
        };
        let largest = |groups: Vec<usize>| scores.iter().map(|z| chi_squared(z, &groups)).fold(0.0, f64::max);
        let all: Vec<_> = relabelled(&study).map(largest).collect();
        let options = Options::default().with_unequal(true);
        let test = max_t(&columns(study.dim, &study.y), &design, &options).unwrap();
        for (variable, z) in test.variables.iter().zip(&scores) {
            let own = chi_squared(z, &study.groups);
            let power = if test.kind == Kind::MaxZ { 2 } else { 1 };
            prop_assert!(close(variable.statistic.powi(power), own, 1e-9));
            prop_assert!(close(variable.p_value.value, tail(&all, own), 1e-12));
        }
    }
}

#[test]
fn two_arms_of_five_have_the_reference_values() {
    let (responses, design) = (columns(3, &SMALL), Design::groups(&ARMS).unwrap());
    let test = studentised(&responses, &design, &Options::default()).unwrap();
    assert!(close(test.statistic, 7.211264476958256, 1e-12));
    assert_eq!((test.extreme, test.permutations), (50, 252));
    let sum = obrien_sum(&responses, &[0], &design, &Options::default()).unwrap();
    assert_eq!((sum.kind, sum.extreme), (Kind::Sum, 30));
}

#[test]
fn sides_of_welchs_score_are_first_minus_second() {
    let (responses, design) = (columns(3, &SMALL), Design::groups(&ARMS).unwrap());
    let [less, greater] = [Alternative::Less, Alternative::Greater].map(|side| {
        let options = Options::default().with_unequal(true).with_alternative(side);
        max_t(&responses, &design, &options).unwrap()
    });
    assert!(less.variables.iter().all(|v| v.statistic < 0.0));
    assert!(less.p_value.value < 0.05 && greater.p_value.value > 0.9);
}

#[test]
fn sampling_agrees_with_listing_on_any_number_of_threads() {
    let values = uniform(18 * 14, 5);
    let labels: Vec<_> = (0..18).map(|i| usize::from(i >= 7)).collect();
    let (responses, design) = (columns(14, &values), Design::groups(&labels).unwrap());
    let exact = studentised(&responses, &design, &Options::default()).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let options = Options::default().with_permutations(9_999);
        pool.install(|| studentised(&responses, &design, &options).unwrap())
    });
    assert_eq!(one, three);
    assert!(
        (one.p_value.value - exact.p_value.value).abs() < 4.0 * one.p_value.standard_error.unwrap()
    );
}

#[test]
fn units_offsets_and_redundant_columns_change_nothing() {
    let design = Design::groups(&ARMS).unwrap();
    let wider = |r: &[f64]| {
        [
            7.0,
            r[0] * 1e200,
            r[1] / 7.0 + 1e6,
            r[0] - r[1],
            r[2] * 1e-200,
        ]
    };
    let values: Vec<_> = SMALL.chunks(3).flat_map(wider).collect();
    let test = studentised(&columns(5, &values), &design, &Options::default()).unwrap();
    assert_eq!(
        (test.extreme, test.rank, test.warnings.len()),
        (50, Some(3), 2)
    );
}
