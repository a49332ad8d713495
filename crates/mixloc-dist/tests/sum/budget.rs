//! What the time budget may change, and what it may not.

use std::time::Duration;

use mixloc_dist::{Algorithm, LikelihoodRatio, Method, SumOptions, Tables};

use crate::forced;

fn law(groups: &[u64], states: &[u64], dim: u64) -> LikelihoodRatio {
    LikelihoodRatio::multi_sample(groups, states, dim, Tables::All).unwrap()
}

#[test]
fn a_seed_gives_what_it_gave_in_version_0_1() {
    let cases = [
        (law(&[100; 5], &[100; 5], 2), 152.0, -21.840_599_061_766_8),
        (
            law(&[20, 40, 80, 160, 200], &[25, 50, 75, 150, 200], 1),
            115.0,
            -21.460_531_107_879_4,
        ),
    ];
    for (law, x, ln_p) in cases {
        let got = forced(&law, Algorithm::Sample, 10.0).evaluate(x).unwrap();
        assert!((got.tails.ln_sf() - ln_p).abs() < 1e-11, "{got:?}");
    }
}

#[test]
fn five_by_five_is_exact_and_agrees_with_the_draws() {
    let law = law(&[60, 80, 100, 120, 140], &[50, 75, 100, 125, 150], 2);
    let exact = law.evaluate(152.0).unwrap();
    let drawn = forced(&law, Algorithm::Sample, 10.0)
        .evaluate(152.0)
        .unwrap();
    assert_eq!(exact.method, Method::Exact);
    let off = (exact.tails.ln_sf() - drawn.tails.ln_sf()).abs();
    assert!(
        off < 4.0 * drawn.relative_standard_error.unwrap(),
        "{exact:?} {drawn:?}"
    );
}

#[test]
fn pooled_sums_share_one_limit_but_small_tables_are_still_listed() {
    let mut options = SumOptions::default();
    options.time_budget = Duration::from_millis(50);
    let pool = options.pooled();
    let large = law(&[60; 10], &[50; 12], 0).with_options(pool.clone());
    let methods: Vec<Method> = (0..12)
        .map(|_| large.evaluate(130.0).unwrap().method)
        .collect();
    assert_eq!(
        (methods[0], methods[11]),
        (Method::Sampled, Method::Approximate)
    );
    let small = law(&[10, 12], &[9, 13], 0).with_options(pool);
    assert_eq!(small.evaluate(3.0).unwrap().method, Method::Exact);
    let alone = large.with_options(options);
    assert!((0..12).all(|_| alone.evaluate(130.0).unwrap().method == Method::Sampled));
}

#[test]
fn a_large_table_with_fewer_subjects_than_cells_has_an_estimate() {
    let law = forced(&law(&[300; 20], &[3; 2000], 1), Algorithm::Sample, 0.3);
    let got = law.evaluate(36_000.0).unwrap();
    assert_eq!(got.method, Method::Sampled, "{got:?}");
}
