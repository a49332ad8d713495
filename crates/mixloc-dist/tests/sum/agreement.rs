//! The transform and the sampler against enumeration, and their error estimates against the truth.

use mixloc_dist::{Algorithm, Evaluation, LikelihoodRatio, Method, Tables};
use proptest::{collection::vec, prelude::*, strategy::ValueTree, test_runner::TestRunner};
use statrs::function::factorial::ln_factorial;

use crate::{forced, margins, seeded};

/// Laws that can be listed, from dense to sparse and lopsided, each with a point from the lower
/// tail to far in the upper one.
fn cases(count: usize, least_dim: u64) -> Vec<(LikelihoodRatio, f64)> {
    let shapes = [
        (2, 4, 50_u64),
        (2, 6, 12),
        (8, 2, 6),
        (2, 14, 3),
        (3, 3, 14),
        (4, 3, 6),
        (1, 4, 50),
        (1, 7, 5),
    ];
    let table = prop::sample::select(shapes.to_vec()).prop_flat_map(|(g, s, most)| {
        let state = (1..=most).prop_flat_map(move |most| vec(1..=most, g));
        vec(state, s)
    });
    let reach = prop::sample::select(if least_dim == 0 {
        vec![0.5, 1.0, 2.0]
    } else {
        vec![0.5, 1.0, 2.0, 4.0, 20.0]
    });
    let strategy = (table, least_dim..=5 * least_dim, any::<bool>(), reach);
    let mut runner = TestRunner::new(seeded(1));
    let case = || {
        let (table, dim, nonempty, reach) = strategy.new_tree(&mut runner).unwrap().current();
        let (states, groups) = margins(&table);
        let tables = if nonempty {
            Tables::Nonempty
        } else {
            Tables::All
        };
        let (g, s) = (groups.len() as u64, states.len() as u64);
        let law = if let [n] = groups[..] {
            let probabilities: Vec<f64> = states
                .iter()
                .map(|&total| total as f64 / n as f64)
                .collect();
            LikelihoodRatio::one_sample(n, &probabilities, dim, tables)
        } else {
            LikelihoodRatio::multi_sample(&groups, &states, dim, tables)
        };
        Some((
            law.ok()?,
            reach * ((g - 1).max(1) * (s * (dim + 1) - 1)) as f64,
        ))
    };
    std::iter::repeat_with(case).flatten().take(count).collect()
}

/// The relative error of `got`'s p-value.
fn error(law: &LikelihoodRatio, x: f64, got: Evaluation) -> f64 {
    let listed = forced(law, Algorithm::Enumerate, 10.0).evaluate(x).unwrap();
    (got.tails.ln_sf() - listed.tails.ln_sf()).exp_m1()
}

#[test]
fn the_transform_stays_within_its_error_estimate() {
    let (mut inverted, mut worst) = (0, 0.0_f64);
    for (law, x) in cases(100, 1) {
        // On the smallest tables the transform may say that it cannot reach its accuracy.
        let Ok(got) = forced(&law, Algorithm::Transform, 0.1).evaluate(x) else {
            continue;
        };
        let (actual, estimate) = (error(&law, x, got).abs(), got.relative_error.unwrap());
        assert!(
            estimate <= 1e-6 && actual <= estimate + 2e-12,
            "{actual:e} in {got:?} at {x} of {law:?}"
        );
        (inverted, worst) = (inverted + 1, worst.max(actual));
    }
    println!("{inverted} tables inverted; worst relative error {worst:.1e}");
    assert!(inverted >= 80);
}

#[test]
fn sampling_errors_are_as_large_as_their_standard_errors_say() {
    let mut scores = Vec::new();
    for (law, x) in [cases(45, 1), cases(15, 0)].concat() {
        let got = forced(&law, Algorithm::Sample, 0.04).evaluate(x).unwrap();
        if got.method == Method::Sampled {
            let score = error(&law, x, got) / (got.relative_standard_error.unwrap() + 1e-10);
            assert!(
                score.abs() < 4.5,
                "{score} standard errors off: {got:?} at {x} of {law:?}"
            );
            scores.push(score);
        }
    }
    let spread = (scores.iter().map(|z| z * z).sum::<f64>() / scores.len() as f64).sqrt();
    println!(
        "{} tables sampled; root mean square score {spread:.2}",
        scores.len()
    );
    assert!(scores.len() >= 55 && (0.6..1.35).contains(&spread));
}

#[test]
fn the_transform_and_the_sampler_agree_where_nothing_can_be_listed() {
    let cases: [(&[u64], &[u64], u64, f64); 4] = [
        (
            &[250_000, 249_000, 251_000, 250_000],
            &[500_000, 300_000, 200_000],
            10,
            3000.0,
        ),
        (
            &[500_000, 300_000, 200_000],
            &[600_000, 399_990, 10],
            2,
            70.0,
        ),
        (&[96, 26, 67], &[60, 30, 30, 20, 20, 12, 10, 7], 2, 140.0),
        (&[60, 40], &[[1; 20], [4; 20]].concat(), 2, 300.0),
    ];
    for (groups, states, dim, x) in cases {
        let law = LikelihoodRatio::multi_sample(groups, states, dim, Tables::All).unwrap();
        let exact = forced(&law, Algorithm::Transform, 10.0)
            .evaluate(x)
            .unwrap();
        let drawn = forced(&law, Algorithm::Sample, 0.3).evaluate(x).unwrap();
        let spread = drawn.relative_standard_error.unwrap();
        assert!(
            spread < 0.02 && (drawn.tails.ln_sf() - exact.tails.ln_sf()).abs() < 4.0 * spread,
            "{drawn:?} {exact:?}"
        );
    }
}

#[test]
fn the_chernoff_fallback_is_an_upper_bound() {
    let law = LikelihoodRatio::multi_sample(&[4000; 3], &[4000; 3], 0, Tables::All).unwrap();
    let x = mixloc_dist::g_squared(&[vec![4000, 0, 0], vec![0, 4000, 0], vec![0, 0, 4000]]);
    let bound = forced(&law, Algorithm::Sample, 0.001).evaluate(x).unwrap();
    assert_eq!(bound.method, Method::Approximate);
    // Only the six tables that keep every group in one state are as extreme.
    let truth = ln_factorial(3) + 3.0 * ln_factorial(4000) - ln_factorial(12_000);
    assert!(
        (truth..0.9 * truth).contains(&bound.tails.ln_sf()),
        "{bound:?}"
    );
}

#[test]
fn the_transform_agrees_with_the_listing_on_four_rows() {
    for (groups, states, dim, x) in [
        ([6, 7, 8, 9], [5, 7, 8, 10], 3, 60.0),
        ([8; 4], [8; 4], 2, 90.0),
    ] {
        for tables in [Tables::All, Tables::Nonempty] {
            let law = LikelihoodRatio::multi_sample(&groups, &states, dim, tables).unwrap();
            let got = forced(&law, Algorithm::Transform, 10.0)
                .evaluate(x)
                .unwrap();
            assert!(
                error(&law, x, got).abs() <= got.relative_error.unwrap() + 2e-12,
                "{got:?}"
            );
        }
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let law =
        LikelihoodRatio::multi_sample(&[30, 25, 20], &[30, 25, 20], 3, Tables::Nonempty).unwrap();
    for algorithm in [
        Algorithm::Enumerate,
        Algorithm::Transform,
        Algorithm::Sample,
    ] {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| forced(&law, algorithm, 0.2).evaluate(50.0).unwrap())
        };
        assert_eq!(on(1), on(3));
    }
}

#[test]
fn covariates_are_the_same_to_every_algorithm_and_to_the_draws() {
    for (groups, states, tables, covariates, x) in [
        ([20, 15, 10], [21, 16, 8], Tables::All, 6, 45.0),
        ([20, 15, 10], [21, 16, 8], Tables::Nonempty, 6, 45.0),
        // Here a table with no empty cell leaves too few error degrees of freedom.
        ([6, 6, 6], [8, 6, 4], Tables::All, 8, 130.0),
    ] {
        let law = LikelihoodRatio::multi_sample(&groups, &states, 2, tables).unwrap();
        let law = law.with_covariates(covariates).unwrap();
        for algorithm in [Algorithm::Transform, Algorithm::Sample] {
            let got = forced(&law, algorithm, 0.5).evaluate(x).unwrap();
            let allowed = got
                .relative_standard_error
                .map_or(1e-6, |error| 4.0 * error);
            assert!(error(&law, x, got).abs() < allowed, "{got:?}");
        }
        let draws = law.draws(20_000, 1).unwrap();
        let share = draws.iter().filter(|&&value| value >= x).count() as f64 / 20_000.0;
        let want = law.evaluate(x).unwrap().tails.sf();
        assert!(
            (share - want).abs() < 5.0 * (want / 20_000.0).sqrt(),
            "{share} is not {want}"
        );
    }
}
