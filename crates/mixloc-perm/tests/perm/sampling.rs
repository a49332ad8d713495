//! Sampled p-values: their law, their seeds and what comes with them.

use std::sync::{Arc, Mutex};

use mixloc_dist::{Method, Progress};
use mixloc_perm::{
    Alternative, Design, Histogram, Moments, Options, PermutationTest, likelihood_ratio, max_t,
    pillai,
};

use crate::{
    brute::{Matrix, close, columns, cycle, indicators, separate, tail, uniform},
    faults::says,
};

fn draws(permutations: u64) -> Options {
    Options::default().with_permutations(permutations)
}

fn average(h: &Histogram, of: impl Fn(f64) -> f64) -> f64 {
    let term = |(i, &count): (usize, &u64)| of(h.start + (i as f64 + 0.5) * h.width) * count as f64;
    h.counts.iter().enumerate().map(term).sum::<f64>() / h.counts.iter().sum::<u64>() as f64
}

fn assert_near(test: &PermutationTest, truth: f64) {
    let error = test.p_value.standard_error.unwrap();
    assert!(close(
        error,
        (truth * (1.0 - truth) / test.permutations as f64).sqrt(),
        1e-4
    ));
    assert!(
        (test.p_value.value - truth).abs() < 4.0 * error,
        "{:?} against {truth}",
        test.p_value
    );
}

#[test]
fn sampling_agrees_with_listing() {
    let (y, x) = (
        uniform(36, 1),
        cycle(18, 3).iter().map(|&g| g as f64).collect::<Vec<_>>(),
    );
    let (y, strata) = (columns(2, &y), (0..18).map(|i| i / 7).collect::<Vec<_>>());
    let designs = [
        Design::groups(&cycle(18, 2)),
        Design::groups(&cycle(18, 3)).unwrap().with_strata(&strata),
        Design::regressors(&columns(1, &x))
            .unwrap()
            .with_strata(&strata),
    ];
    for (i, design) in designs.map(Result::unwrap).iter().enumerate() {
        let check = |test: &dyn Fn(&Options) -> mixloc_perm::Result<PermutationTest>| {
            let listed = test(&draws(1_000_000)).unwrap();
            assert_eq!(listed.p_value.method, Method::Exact);
            assert_near(&test(&draws(40_000)).unwrap(), listed.p_value.value);
        };
        check(&|options| pillai(&y, design, options));
        check(&|options| max_t(&y, design, options));
        if i < 2 {
            check(&|options| likelihood_ratio(&y, &cycle(18, 5), design, options));
        }
    }
}

#[test]
fn a_large_pool_is_shuffled_evenly() {
    // Three of 40,000 rows are drawn, and half of all rows hold a 1.
    let y: Vec<f64> = (0..40_000).map(|i| f64::from(i < 20_000)).collect();
    let groups: Vec<usize> = (0..40_000).map(|i| usize::from(i > 2)).collect();
    let options = draws(30_000).with_alternative(Alternative::Greater);
    assert_near(
        &max_t(&columns(1, &y), &Design::groups(&groups).unwrap(), &options).unwrap(),
        0.125,
    );
}

/// The exact moments are an independent account of the law that the draws must have.
#[test]
fn draws_from_many_rows_have_the_exact_moments() {
    let y: Vec<f64> = uniform(900 * 13, 6).iter().map(|u| u.ln()).collect();
    let (y, groups) = (
        columns(13, &y),
        (0..900).map(|i| i % 9 / 2).collect::<Vec<_>>(),
    );
    let exact = Moments::of_groups(&y, &groups).unwrap();
    let test = pillai(&y, &Design::groups(&groups).unwrap(), &draws(100_000)).unwrap();
    assert!(close(test.statistic, exact.statistic, 1e-13));
    let z = |k| {
        average(&test.histogram, |x| {
            ((x - exact.mean) / exact.variance.sqrt()).powi(k)
        })
    };
    // The standard errors are 0.003, 0.005 and 0.015.
    assert!(z(1).abs() < 0.012 && (z(2) - 1.0).abs() < 0.02);
    assert!((z(3) - exact.skewness.unwrap()).abs() < 0.06);
}

#[test]
fn large_strata_keep_their_rows() {
    // One row in each of two strata holds a 1, in a group with a third and a half of the stratum.
    let strata: Vec<usize> = cycle(240, 2);
    let groups: Vec<usize> = (0..240)
        .map(|i| usize::from(i >= [80, 120][i % 2]))
        .collect();
    let y: Vec<f64> = (0..240).map(|i| f64::from(i < 2)).collect();
    let design = Design::groups(&groups)
        .unwrap()
        .with_strata(&strata)
        .unwrap();
    let options = draws(200_000).with_alternative(Alternative::Greater);
    assert_near(
        &max_t(&columns(1, &y), &design, &options).unwrap(),
        1.0 / 6.0,
    );
}

#[test]
fn bootstrap_agrees_with_all_resamples() {
    let values = [0.0, 0.3, 0.0, 1.1, 1.0, 0.9, 0.0, 2.0, 1.0, 1.4];
    let (groups, y) = ([0, 0, 1, 1, 1], Matrix::from_row_slice(5, 2, &values));
    for strata in [[0, 0, 0, 0, 0], [0, 1, 0, 1, 1]] {
        let largest = |rows: &[usize]| {
            let t = separate(&indicators(&groups), &y.select_rows(rows));
            t.iter()
                .map(|t| t.map_or(0.0, f64::abs))
                .fold(0.0, f64::max)
        };
        let resamples =
            (0..5usize.pow(5)).map(|code| [1, 5, 25, 125, 625].map(|unit| code / unit % 5));
        let allowed = resamples.filter(|rows| rows.map(|row| strata[row]) == strata);
        let all: Vec<f64> = allowed.map(|rows| largest(&rows)).collect();
        let design = Design::groups(&groups)
            .unwrap()
            .with_strata(&strata)
            .unwrap();
        let test = max_t(
            &columns(2, &values),
            &design,
            &draws(99_999).with_bootstrap(true),
        )
        .unwrap();
        assert_near(&test, tail(&all, largest(&[0, 1, 2, 3, 4])));
        assert!(says(&test, "bootstrap"));
    }
}

#[test]
fn the_level_holds_under_the_null() {
    let design = Design::groups(&cycle(30, 3)).unwrap();
    let rejects = |&seed: &u64| {
        let y: Vec<f64> = uniform(120, seed).iter().map(|u| 1.0 / u).collect();
        let test = max_t(&columns(4, &y), &design, &draws(99).with_seed(seed)).unwrap();
        test.p_value.value <= 0.05
    };
    // The standard deviation of the count is 15.4.
    let rejections = (0..5000).filter(rejects).count();
    assert!(rejections.abs_diff(250) < 55, "{rejections}");
}

#[test]
fn results_depend_on_the_seed_and_not_on_the_threads() {
    let (y, design) = (uniform(200 * 5, 2), Design::groups(&cycle(200, 3)).unwrap());
    let run = |threads, seed| {
        let (y, options) = (columns(5, &y), draws(9999).with_seed(seed));
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            let tests = [
                pillai(&y, &design, &options),
                max_t(&y, &design, &options),
                likelihood_ratio(&y, &cycle(200, 7), &design, &options),
                max_t(&y, &design, &options.with_bootstrap(true)),
            ];
            tests.map(Result::unwrap)
        })
    };
    let tests = run(1, 7);
    assert_eq!(tests, run(5, 7));
    assert_ne!(tests[0].histogram, run(1, 8)[0].histogram);
    // Users reproduce published results from the seed, so a change here needs announcing.
    assert_eq!(tests.map(|test| test.extreme), [6333, 2163, 2154, 2182]);
}

#[test]
fn the_floor_is_noted() {
    let y: Vec<f64> = (0..40).map(|i| f64::from(i % 2 * 100 + i)).collect();
    let test = pillai(
        &columns(1, &y),
        &Design::groups(&cycle(40, 2)).unwrap(),
        &draws(999),
    )
    .unwrap();
    assert_eq!(
        (test.p_value.value, test.seed),
        (0.001, Some(mixloc_dist::DEFAULT_SEED))
    );
    assert!(says(&test, "floor"));
}

#[test]
fn the_histogram_shows_the_null_distribution() {
    let (y, design) = (uniform(300, 3), Design::groups(&cycle(100, 4)).unwrap());
    let h = pillai(&columns(3, &y), &design, &draws(50_000))
        .unwrap()
        .histogram;
    assert!((32..=64).contains(&h.counts.len()));
    assert_eq!(h.counts.iter().sum::<u64>(), 50_000);
    assert!(close(average(&h, |x| x), 9.0 / 99.0, 1e-3));
}

#[test]
fn separation_the_wrong_way_stays_out_of_the_bins() {
    let (y, design) = (
        [0.1, 0.7, 0.1, 0.7, 0.1, 0.7],
        Design::groups(&cycle(6, 2)).unwrap(),
    );
    let options = Options::default().with_alternative(Alternative::Greater);
    let test = max_t(&columns(1, &y), &design, &options).unwrap();
    assert_eq!((test.p_value.value, test.histogram.infinite), (1.0, 2));
    assert!(test.histogram.start > -1.0);
}

#[test]
fn progress_reaches_the_end() {
    let shares = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&shares);
    let options = draws(2000).with_progress(Progress::new(move |s| heard.lock().unwrap().push(s)));
    pillai(
        &columns(1, &uniform(40, 1)),
        &Design::groups(&cycle(40, 2)).unwrap(),
        &options,
    )
    .unwrap();
    let shares = shares.lock().unwrap();
    assert!(shares[0] < 0.2 && shares.contains(&1.0));
}

#[test]
fn only_uneven_strata_are_noted() {
    let (y, design) = (uniform(8, 1), Design::groups(&cycle(8, 2)).unwrap());
    let noted = |strata: [usize; 8]| {
        let design = design.clone().with_strata(&strata).unwrap();
        says(
            &pillai(&columns(1, &y), &design, &draws(99)).unwrap(),
            "strata",
        )
    };
    assert!(!noted([0, 0, 1, 1, 2, 2, 2, 2]));
    assert!(noted([0, 0, 0, 1, 1, 1, 1, 1]));
}
