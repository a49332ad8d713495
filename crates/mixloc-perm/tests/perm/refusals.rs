//! Bad input gets an error that names the cause.

use std::fmt::Debug;

use mixloc_perm::{
    Alternative, Columns, Design, Moments, Options, Result, likelihood_ratio, max_t, pillai,
};

use crate::brute::{ARMS, SMALL, columns, cycle, uniform};

#[track_caller]
fn assert_says(result: Result<impl Debug>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn bad_columns() {
    assert_says(Columns::new(&["a", "b"], &[1.0, 2.0, 3.0]), "3 values");
    assert_says(
        Columns::new(&["a", "mass"], &[1.0, 2.0, 3.0, f64::NAN]),
        "mass",
    );
    assert_says(Columns::new(&["a"], &[1.0, 1e305]), "row 2");
}

#[test]
fn bad_designs() {
    assert_says(Design::groups(&[]), "two groups");
    assert_says(Design::groups(&[4, 4]), "two groups");
    assert_says(Design::regressors(&columns(1, &[2.0, 2.0])), "regressor");
    assert_says(Design::regressors(&columns(1, &[])), "regressor");
    assert_says(
        Design::groups(&ARMS).unwrap().with_strata(&[0]),
        "stratum labels",
    );
    assert_says(
        Design::groups(&ARMS).unwrap().with_strata(&ARMS),
        "exchanged",
    );
}

#[test]
fn bad_shapes() {
    let (design, options) = (Design::groups(&ARMS).unwrap(), Options::default());
    assert_says(pillai(&columns(2, &SMALL), &design, &options), "15 rows");
    assert_says(max_t(&Columns::none(), &design, &options), "no columns");
    assert_says(Moments::of_groups(&columns(2, &SMALL), &ARMS), "15 rows");
    assert_says(
        Moments::of_regressors(&columns(1, &[]), &columns(1, &[])),
        "regressor",
    );
    for dim in [9, 40, 3000] {
        assert_says(
            pillai(&columns(dim, &uniform(10 * dim, 1)), &design, &options),
            "max t",
        );
    }
    let singletons = Design::groups(&cycle(10, 10)).unwrap();
    assert_says(
        max_t(&columns(3, &SMALL), &singletons, &options),
        "degrees of freedom",
    );
    assert_says(
        likelihood_ratio(&columns(3, &SMALL), &[0], &design, &options),
        "state labels",
    );
    let (ids, none) = (cycle(5000, 5000), Columns::none());
    assert_says(
        likelihood_ratio(&none, &ids, &Design::groups(&ids).unwrap(), &options),
        "cells",
    );
}

#[test]
fn bad_options() {
    let (y, design) = (columns(3, &SMALL), Design::groups(&cycle(10, 3)).unwrap());
    let one_sided = Options::default().with_alternative(Alternative::Greater);
    assert_says(
        max_t(&y, &design, &Options::default().with_permutations(0)),
        "permutations",
    );
    assert_says(max_t(&y, &design, &one_sided), "two groups");
    assert_says(pillai(&y, &design, &one_sided), "max t");
    assert_says(
        pillai(&y, &design, &Options::default().with_bootstrap(true)),
        "max t",
    );
    let regressors = Design::regressors(&y).unwrap();
    assert_says(
        likelihood_ratio(&y, &ARMS, &regressors, &Options::default()),
        "groups",
    );
}
