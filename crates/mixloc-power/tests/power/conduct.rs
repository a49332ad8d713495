//! Power with covariates, pairs, main effects and dropout.

use std::time::Duration;

use mixloc_power::{Conduct, Design, Effects, Margins, Options, Test, power, sample_size};

use crate::{assert_near, assert_refused, exact, trial};

fn run_with(design: Design, covariates: Option<(usize, f64)>, pairs: Option<f64>) -> Design {
    let mut conduct = Conduct::default();
    (conduct.covariates, conduct.covariate_r2) = covariates.unzip();
    conduct.pair_correlation = pairs;
    design.with_conduct(conduct).unwrap()
}

fn simulated() -> Options {
    Options::default()
        .with_simulation(true)
        .with_replicates(20_000)
}

/// The values are from `tests/data/conduct.py`.
#[test]
fn exact_powers_are_those_of_the_classical_tests_and_of_simulation() {
    let apart = |n, dim, distance| Design::from_distance([n, n], dim, distance).unwrap();
    let rates = Margins::default()
        .with_rate("cured", &[0.3, 0.5])
        .design(&[60, 60])
        .unwrap();
    for (design, truth) in [
        (
            run_with(apart(12, 2, 1.0), Some((3, 0.4)), None),
            0.674_471_255_419_452,
        ),
        (
            run_with(apart(3, 1, 20.0), Some((3, 0.5)), None),
            0.821_331_038_748_667,
        ),
        (
            run_with(apart(15, 2, 0.7), Some((2, 0.3)), Some(0.4)),
            0.561_541_068_665_872,
        ),
        (run_with(rates, None, Some(0.3)), 0.690_078_990_601_367),
    ] {
        let found = exact(&design, Test::Score, &Options::default()).power;
        assert!((found - truth).abs() < 1e-8, "{found} {truth}");
        assert_near(&power(&design, Test::Score, &simulated()).unwrap(), truth);
    }
}

#[test]
fn the_sum_over_tables_with_covariates_agrees_with_simulation() {
    let design = run_with(trial(), Some((4, 0.2)), None);
    let truth = exact(&design, Test::Lrt, &Options::default()).power;
    assert_near(&power(&design, Test::Lrt, &simulated()).unwrap(), truth);
}

#[test]
fn a_certain_rejection_stays_certain_where_the_law_is_sampled() {
    let rate = |margins: Margins, name| margins.with_rate(name, &[0.3, 0.6]);
    let margins = ["a", "b", "c", "d"]
        .into_iter()
        .fold(Margins::default(), rate);
    let options = simulated()
        .with_effects(Effects::Main)
        .with_replicates(1_000);
    for n in [120, 1_000_000_000] {
        let found = power(&margins.design(&[n, n]).unwrap(), Test::Score, &options).unwrap();
        assert_eq!(found.power, 1.0);
    }
}

#[test]
fn dropout_raises_the_size_to_the_least_that_leaves_enough() {
    let mut conduct = Conduct::default();
    conduct.dropout = Some(0.3);
    let design = Design::from_distance([1, 1], 1, 0.5)
        .unwrap()
        .with_conduct(conduct)
        .unwrap();
    let found = sample_size(&design, Test::Lrt, 0.8, &Options::default())
        .unwrap()
        .power;
    assert_eq!((found.n, found.completers), (vec![92, 92], vec![64, 64]));
    assert_eq!(design.completers(&[90, 10]), [63, 7]);
}

#[test]
fn a_search_on_a_small_total_budget_still_ends_near_the_target() {
    let both = |margins: Margins, name: &str| {
        margins
            .with_rate(name, &[0.3, 0.4])
            .with_mean(&name.to_uppercase(), &[0.0, 0.3], 1.0)
    };
    let margins = ["a", "b", "c"].into_iter().fold(Margins::default(), both);
    let design = margins.with_correlation(0.3).design(&[5, 5]).unwrap();
    let options = Options::default().with_total_time_budget(Duration::from_millis(200));
    for test in [Test::Lrt, Test::Score, Test::Separate] {
        let found = sample_size(&design, test, 0.8, &options).unwrap().power;
        assert!(
            found.power < 0.8 + 4.0 * found.standard_error.unwrap(),
            "{found:?}"
        );
    }
}

#[test]
fn a_test_that_ignores_the_conduct_is_refused() {
    let options = &Options::default();
    let paired = run_with(trial(), None, Some(0.2));
    assert_refused(power(&paired, Test::Lrt, options), "takes no pairs");
    assert_refused(paired.with_sizes(&[5, 6]), "two groups of one size");
    let adjusted = run_with(trial(), Some((1, 0.2)), None);
    assert_refused(power(&adjusted, Test::MaxT, options), "takes no covariates");
}
