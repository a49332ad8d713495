//! Covariates, blocks and sign flips, against refitting the model in every arrangement.

use mixloc_perm::{Alternative, Design, Method, Options, SignFlips, max_t, obrien_sum, pillai};
use proptest::prelude::*;

use crate::brute::*;

/// What Freedman and Lane's scheme tests in each permutation, with the tested part of the design.
struct Refits {
    tested: Matrix,
    residuals: Vec<Matrix>,
    df_error: f64,
}

fn refits(study: &Study, covariates: bool) -> Option<(Design, Refits)> {
    let mut design = Design::groups(&study.groups)
        .ok()?
        .with_blocks(&study.strata)
        .ok()?;
    let mut nuisance = indicators(&study.strata);
    if covariates {
        design = design
            .with_covariates(&columns(study.regressors, &study.x))
            .unwrap();
        nuisance = beside(&nuisance, &study.design(false));
    }
    let leaves = Matrix::identity(study.n, study.n) - projection(&nuisance);
    let tested = projection(&(&leaves * study.design(true)));
    let first = &leaves * study.responses();
    let refit = |order: &Vec<usize>| &leaves * first.select_rows(order);
    let residuals = permutations(&study.strata).iter().map(refit).collect();
    let df_error = (leaves.trace() - tested.trace()).round();
    Some((
        design,
        Refits {
            tested,
            residuals,
            df_error,
        },
    ))
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn pillais_trace_is_that_of_the_refitted_model(study in studies(6..=7), covariates: bool) {
        let Some((design, fits)) = refits(&study, covariates) else { return Ok(()) };
        let all: Vec<_> = fits.residuals.iter().map(|e| fits.tested.dot(&projection(e))).collect();
        let rank = fits.tested.trace().round();
        let fits_in = projection(&fits.residuals[0]).trace().round() < fits.df_error + rank;
        let test = pillai(&columns(study.dim, &study.y), &design, &Options::default());
        prop_assert_eq!(test.is_ok(), rank > 0.0 && fits.df_error > 0.0 && fits_in);
        let Ok(test) = test else { return Ok(()) };
        prop_assert!(close(test.statistic, all[0], 1e-9));
        prop_assert!(close(test.p_value.value, tail(&all, all[0]), 1e-12), "{test:?} {}", tail(&all, all[0]));
        prop_assert!(covariates || test.p_value.method == Method::Exact);
    }

    #[test]
    fn each_f_is_that_of_the_refitted_model(study in studies(6..=7), covariates: bool) {
        let Some((design, fits)) = refits(&study, covariates) else { return Ok(()) };
        let rank = fits.tested.trace().round();
        let test = max_t(&columns(study.dim, &study.y), &design, &Options::default());
        prop_assert_eq!(test.is_ok(), rank > 0.0 && fits.df_error > 0.0);
        let Ok(test) = test else { return Ok(()) };
        let share = |e: &Matrix, j: usize| match e.column(j).norm_squared() {
            total if total < 1e-18 => 0.0,
            total => (&fits.tested * e.column(j)).norm_squared() / total,
        };
        let largest = |e: &Matrix| (0..study.dim).map(|j| share(e, j)).fold(0.0, f64::max);
        let all: Vec<_> = fits.residuals.iter().map(largest).collect();
        for (j, variable) in test.variables.iter().enumerate() {
            let own = share(&fits.residuals[0], j);
            let f = variable.statistic.powi(if rank > 1.0 { 1 } else { 2 });
            prop_assert!(close(1.0 / (1.0 + fits.df_error / rank / f), own, 1e-9));
            prop_assert!(close(variable.p_value.value, tail(&all, own), 1e-12), "{test:?} {}", tail(&all, own));
        }
    }

    #[test]
    fn sign_flips_count_every_choice_of_signs(study in studies(5..=8)) {
        let (n, means) = (study.n, vec![2.0 / 7.0; study.dim]);
        let differences = study.responses().add_scalar(-means[0]);
        let flipped = |bits: u32| {
            let sign = |i: usize| if bits >> i & 1 == 1 { -1.0 } else { 1.0 };
            Matrix::from_fn(n, study.dim, |i, j| sign(i) * differences[(i, j)])
        };
        let all: Vec<_> = (0..1 << n).map(|bits| projection(&flipped(bits)).sum() / n as f64).collect();
        let flips = SignFlips::about(&columns(study.dim, &study.y), &means).unwrap();
        let test = pillai(&flips.responses(), flips.design(), &Options::default()).unwrap();
        prop_assert!(close(test.statistic, all[0], 1e-9));
        prop_assert!(close(test.p_value.value, tail(&all, all[0]), 1e-12));
        prop_assert_eq!((test.n, test.strata, test.permutations), (n as u64, 1, 1 << n));
    }
}

/// Ten invented pairs, of which one is tied and the rest differ in one direction.
const FIRST: [f64; 10] = [0.5, -1.1, 0.3, -1.4, 0.1, 2.9, 3.2, 0.6, 0.2, 1.8];
const SECOND: [f64; 10] = [1.5, 0.9, 1.3, 0.6, 0.1, 3.9, 5.2, 1.6, 4.2, 2.8];

#[test]
fn pairs_in_wide_and_long_form_give_the_paired_t() {
    let options = Options::default().with_alternative(Alternative::Less);
    let flips = SignFlips::of_pairs(&columns(1, &FIRST), &columns(1, &SECOND), &[0.0]).unwrap();
    let wide = max_t(&flips.responses(), flips.design(), &options).unwrap();
    let groups: Vec<_> = (0..20).map(|i| i / 10).collect();
    let blocks = Design::groups(&groups)
        .unwrap()
        .with_blocks(&cycle(20, 10))
        .unwrap();
    let long = obrien_sum(
        &columns(1, &[FIRST, SECOND].concat()),
        &[],
        &blocks,
        &options,
    )
    .unwrap();
    for test in [wide, long] {
        assert!(close(
            test.variables[0].statistic,
            -1.5 / (10.5f64 / 90.0).sqrt(),
            1e-12
        ));
        assert_eq!((test.extreme, test.permutations), (2, 1024));
    }
}

#[test]
fn listed_residuals_are_called_approximate_and_a_repeated_group_is_refused() {
    let with = |z: &[f64]| {
        Design::groups(&ARMS[2..8])
            .unwrap()
            .with_covariates(&columns(1, z))
            .unwrap()
    };
    let responses = columns(1, &FIRST[..6]);
    let test = pillai(&responses, &with(&SECOND[..6]), &Options::default()).unwrap();
    assert_eq!(
        (test.p_value.method, test.permutations),
        (Method::Approximate, 720)
    );
    let error = pillai(
        &responses,
        &with(&[1., 1., 1., 2., 2., 2.]),
        &Options::default(),
    );
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("determine the groups")
    );
}

#[test]
fn a_sum_that_cancels_has_nothing_to_show() {
    let values: Vec<_> = FIRST.iter().flat_map(|x| [*x, 3.0 * x + 0.1]).collect();
    let design = Design::groups(&ARMS).unwrap();
    let test = obrien_sum(&columns(2, &values), &[1], &design, &Options::default()).unwrap();
    assert_eq!((test.statistic, test.p_value.value), (0.0, 1.0));
}
