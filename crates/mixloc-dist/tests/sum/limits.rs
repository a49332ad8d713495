//! Extreme sizes and bad input.

use std::time::Duration;

use mixloc_dist::{
    Algorithm, ChiSquared, Distribution, LikelihoodRatio, Method, SumOptions, Tables,
};

use crate::forced;

#[test]
fn huge_tables_reach_the_chi_square_limit() {
    let n = 100_000_000_000;
    let law =
        LikelihoodRatio::multi_sample(&[n, 2 * n, 3 * n], &[n, n, 4 * n], 2, Tables::All).unwrap();
    let got = law.evaluate(60.0).unwrap();
    assert_eq!(got.method, Method::Exact);
    assert!((got.tails.sf() / ChiSquared::new(16.0).unwrap().sf(60.0).unwrap() - 1.0).abs() < 1e-6);
}

#[test]
fn a_table_past_the_exact_reach_is_sampled_to_one_percent() {
    let states = [&[420; 8][..], &[410; 4]].concat();
    let law = LikelihoodRatio::multi_sample(&[500; 10], &states, 3, Tables::All).unwrap();
    let got = law.evaluate(640.0).unwrap();
    assert_eq!(
        (got.method, got.algorithm),
        (Method::Sampled, Algorithm::Sample)
    );
    assert!(got.tails.sf() < 1e-9 && got.relative_standard_error.unwrap() < 0.01);
    for algorithm in [Algorithm::Enumerate, Algorithm::Transform] {
        let refusal = forced(&law, algorithm, 0.05)
            .evaluate(640.0)
            .unwrap_err()
            .to_string();
        assert!(
            refusal.ends_with("let the algorithm be chosen"),
            "{refusal}"
        );
    }
}

#[test]
fn every_point_has_an_answer_whatever_the_budget() {
    let laws = [
        LikelihoodRatio::multi_sample(&[55; 7], &[130, 130, 125], 1, Tables::All),
        LikelihoodRatio::multi_sample(&[20; 5], &[5; 20], 30, Tables::All),
        LikelihoodRatio::multi_sample(&[50; 6], &[30; 10], 0, Tables::Nonempty),
        LikelihoodRatio::one_sample(40, &[0.025; 40], 2, Tables::All),
    ];
    let mut options = SumOptions::default();
    options.time_budget = Duration::ZERO;
    for law in laws.map(|law| law.unwrap().with_options(options.clone())) {
        let points = [-1.0, 1e-300, 1e-3, 5.0, 500.0, 1e5, 1e300, f64::INFINITY];
        let ln_tails = points.map(|x| law.ln_sf(x).unwrap());
        assert!(ln_tails.is_sorted_by(|a, b| *a >= b - 1e-3), "{ln_tails:?}");
        assert_eq!((ln_tails[0], ln_tails[7]), (0.0, f64::NEG_INFINITY));
    }
}

#[test]
fn one_state_is_wilks_law_under_any_algorithm() {
    let law = LikelihoodRatio::multi_sample(&[10, 12, 9, 9], &[40], 3, Tables::All).unwrap();
    let want = mixloc_dist::Wilks::new(3, 3, 36)
        .unwrap()
        .cdf((-0.5_f64).exp())
        .unwrap();
    for algorithm in [
        Algorithm::Enumerate,
        Algorithm::Transform,
        Algorithm::Sample,
    ] {
        assert!((forced(&law, algorithm, 0.0).sf(20.0).unwrap() / want - 1.0).abs() < 1e-13);
    }
}

#[test]
fn bad_margins_are_named() {
    let said = |groups: &[u64], states: &[u64], dim, tables| {
        LikelihoodRatio::multi_sample(groups, states, dim, tables)
            .unwrap_err()
            .to_string()
    };
    assert!(
        said(&[5, 5], &[4, 5], 1, Tables::All).contains("hold 10 subjects but the states hold 9")
    );
    assert!(said(&[5, 5], &[9, 1], 1, Tables::Nonempty).ends_with("use `all`"));
    assert!(said(&[2, 2], &[2, 2], 3, Tables::All).starts_with("4 subjects are too few"));
    assert!(said(&[], &[2], 1, Tables::All).starts_with("the number of groups is 0"));
    assert!(said(&[u64::MAX; 2], &[2], 1, Tables::All).starts_with("the number of subjects"));
    let one = LikelihoodRatio::one_sample(9, &[0.5, 0.4], 1, Tables::All).unwrap_err();
    assert_eq!(
        one.to_string(),
        "the sum of the probabilities is 0.9, but must be 1"
    );
}
