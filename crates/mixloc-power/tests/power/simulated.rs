//! Simulated powers, against exact ones and against tests run on rows.

use std::time::Duration;

use mixloc_power::{Design, Method, Note, Options, Tables, Test, power, side_by_side, simulate};
use mixloc_stats::{Cells, alternatives};

use crate::{assert_near, exact, exact::reference, groups, trial};

#[test]
fn simulation_meets_every_reference_value() {
    for (design, options, expected) in reference() {
        let Ok(found) = power(&design, Test::Lrt, &options.clone().with_simulation(true)) else {
            panic!("{design:?}");
        };
        assert_near(&found, expected);
        let truth = exact(&design, Test::Lrt, &options);
        assert!(
            (found.excluded - truth.excluded).abs() < 0.007,
            "{found:?} {truth:?}"
        );
        assert!(
            (found.undefined - truth.undefined).abs() < 0.007,
            "{found:?} {truth:?}"
        );
    }
}

#[test]
fn unequal_covariances_are_drawn_as_rows_would_be() {
    let design = Design::from_toml(include_str!("../data/version-1-groups.toml")).unwrap();
    let design = design.with_sizes(&[4, 9, 3]).unwrap();
    let rejects = |&seed: &u64| {
        let rows = simulate(&design, seed).map(|row| {
            (
                &design.groups()[row.group],
                &design.states()[row.state],
                row.values,
            )
        });
        let tests = alternatives(&Cells::from_rows(&["x", "y"], rows).unwrap()).unwrap();
        tests.bonferroni.unwrap().p_value.value <= 0.2
    };
    let from_rows = (0..10_000).filter(rejects).count() as f64 / 1e4;
    let found = power(
        &design,
        Test::Bonferroni,
        &Options::default().with_alpha(0.2),
    )
    .unwrap();
    assert!(
        (found.power - from_rows).abs() < 4.0 * 0.0053,
        "{from_rows} {found:?}"
    );
}

#[test]
fn unequal_covariances_are_never_exact() {
    let design = |second: f64| {
        let builder = Design::builder().covariances(&[vec![vec![1.0]], vec![vec![second]]]);
        let means = [vec![0.0], vec![0.0]];
        builder
            .group(10, &[0.5, 0.5], &means)
            .group(10, &[0.5, 0.5], &means)
            .build()
            .unwrap()
    };
    exact(&design(1.0), Test::Lrt, &Options::default());
    let found = power(&design(1.000_001), Test::Lrt, &Options::default()).unwrap();
    assert_eq!(
        (found.method, &found.notes[..]),
        (Method::Sampled, &[Note::UnequalCovariances][..])
    );
    assert_near(&found, 0.05);
}

#[test]
fn undefined_studies_are_counted() {
    let design = trial().with_sizes(&[6, 6]).unwrap();
    let full = |p: f64| 1.0 - p.powi(6) - (1.0 - p).powi(6);
    let all = power(&design, Test::Matusita, &Options::default()).unwrap();
    // A state that neither group shows is no empty cell to this test.
    let expected = 1.0 - full(0.5) * full(0.8) - 0.4_f64.powi(6) - 0.1_f64.powi(6);
    assert!(
        (all.undefined - expected).abs() < 0.006
            && all.notes.contains(&Note::Undefined(all.undefined))
    );
    let nonempty = power(
        &design,
        Test::Matusita,
        &Options::default().with_tables(Tables::Nonempty),
    )
    .unwrap();
    assert_eq!(nonempty.undefined, 0.0);
    assert!((nonempty.power * (1.0 - nonempty.excluded) - all.power).abs() < 0.01);
}

#[test]
fn max_t_of_one_normal_variable_is_nearly_the_t_test() {
    let design = groups(&[(15, &[1.0], &[0.0]), (15, &[1.0], &[0.8])]);
    let found = power(
        &design,
        Test::MaxT,
        &Options::default().with_replicates(4_000),
    )
    .unwrap();
    assert_near(
        &found,
        exact(&design, Test::Hotelling, &Options::default()).power,
    );
}

#[test]
fn a_design_whose_margins_never_repeat_holds_its_level() {
    let shares = [0.4, 0.25, 0.15, 0.1, 0.05, 0.03, 0.015, 0.005];
    let design = groups(&[(60, &shares, &[0.0; 8]), (90, &shares, &[0.0; 8])]);
    let options = Options::default()
        .with_time_budget(Duration::from_secs(1))
        .with_replicates(200_000);
    assert_near(&power(&design, Test::Lrt, &options).unwrap(), 0.05);
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let run = |threads, seed, simulation| {
        let options = Options::default()
            .with_replicates(1_500)
            .with_permutations(39)
            .with_seed(seed);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| side_by_side(&trial(), &options.with_simulation(simulation)).unwrap())
    };
    assert_eq!(run(1, 7, false), run(3, 7, false));
    assert_eq!(run(1, 7, true), run(3, 7, true));
    assert_ne!(
        run(2, 7, true)[0].power.clone().unwrap().power,
        run(2, 8, true)[0].power.clone().unwrap().power
    );
}

#[test]
fn seeded_results_are_pinned() {
    let found = power(&trial(), Test::Bonferroni, &Options::default()).unwrap();
    assert_eq!((found.replicates, found.power), (Some(100_000), 0.60942));
}
