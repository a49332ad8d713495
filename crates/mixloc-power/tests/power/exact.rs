//! Exact powers, against values found in other ways.

use std::time::Duration;

use mixloc_dist::{Distribution, FisherSnedecor, NoncentralF};
use mixloc_power::{Design, Method, Note, Options, Tables, Test, power};

use crate::{assert_near, assert_refused, exact, groups, trial};

/// The cases of `reference.py`, each with its power.
pub(crate) fn reference() -> impl Iterator<Item = (Design, Options, f64)> {
    include_str!("../data/reference.txt")
        .split('#')
        .skip(1)
        .map(|case| {
            let (settings, design) = case.split_once('\n').unwrap();
            let words: Vec<_> = settings.split_whitespace().collect();
            let tables = if words[0] == "all" {
                Tables::All
            } else {
                Tables::Nonempty
            };
            let mut options = Options::default()
                .with_tables(tables)
                .with_alpha(words[1].parse().unwrap());
            if words.len() > 3 {
                options = options
                    .with_state_totals(words[3..].iter().map(|n| n.parse().unwrap()).collect());
            }
            (
                Design::from_toml(design).unwrap(),
                options,
                words[2].parse().unwrap(),
            )
        })
}

#[test]
fn sums_agree_with_scipy() {
    assert!(reference().count() > 20);
    for (design, options, expected) in reference() {
        let found = exact(&design, Test::Lrt, &options);
        assert!(
            (found.power - expected).abs() < 1e-8 * found.alpha,
            "{expected} {found:?}"
        );
    }
}

#[test]
fn one_state_is_a_noncentral_f() {
    for (n, shift) in [(3, 2.0), (20, 0.5), (1_000_000_000, 1e-4), (5, 1e6)] {
        let design = Design::builder()
            .covariance(&[vec![4.0, 1.0], vec![1.0, 1.0]])
            .group(n, &[1.0], &[vec![7.0, 1.0]])
            .group(n, &[1.0], &[vec![7.0 + shift, 1.0]]);
        let (design, df) = (design.build().unwrap(), 2.0 * n as f64 - 3.0);
        let critical = FisherSnedecor::new(2.0, df)
            .unwrap()
            .inverse_sf(0.05)
            .unwrap();
        let law = NoncentralF::new(2.0, df, n as f64 / 2.0 * shift * shift / 3.0).unwrap();
        for test in [Test::Lrt, Test::Hotelling, Test::Manova] {
            let found = exact(&design, test, &Options::default()).power;
            assert!(
                (found - law.sf(critical).unwrap()).abs() < 1e-9,
                "{n} {found}"
            );
        }
    }
}

/// Three variables in three groups, whose means differ by multiples of one vector, plus `bend`.
fn on_a_line(shares: [&[f64]; 3], bend: f64) -> Design {
    let covariance = [
        vec![1.0, 0.5, 0.2],
        vec![0.5, 2.0, 0.0],
        vec![0.2, 0.0, 1.0],
    ];
    let mut builder = Design::builder().covariance(&covariance);
    for (group, shares) in shares.into_iter().enumerate() {
        let mean = |state: usize| {
            let t = 0.3 * (group * (state + 1)) as f64;
            vec![t + state as f64, -t, 0.5 * t + bend * t * t]
        };
        builder = builder.group(12, shares, &(0..shares.len()).map(mean).collect::<Vec<_>>());
    }
    builder.build().unwrap()
}

#[test]
fn rank_one_is_exact_and_rank_two_is_not() {
    let mixed: [&[f64]; 3] = [&[0.5, 0.5], &[0.6, 0.4], &[0.7, 0.3]];
    let options = Options::default()
        .with_time_budget(Duration::from_secs(60))
        .with_replicates(400_000);
    for (shares, test) in [([&[1.0][..]; 3], Test::Manova), (mixed, Test::Lrt)] {
        let truth = exact(&on_a_line(shares, 0.0), test, &options).power;
        let bent = power(&on_a_line(shares, 1e-4), test, &options).unwrap();
        assert!(!bent.notes.contains(&Note::BeyondBudget));
        assert_near(&bent, truth);
    }
}

#[test]
fn large_sums_hold_the_level() {
    for (sizes, shares) in [
        (&[2_000, 3_000][..], &[0.3, 0.7][..]),
        (&[25, 25], &[0.3, 0.3, 0.4]),
        (&[30; 3], &[0.5; 2]),
    ] {
        let means = vec![0.0; shares.len()];
        let design = groups(
            &sizes
                .iter()
                .map(|&n| (n, shares, &means[..]))
                .collect::<Vec<_>>(),
        );
        let found = exact(
            &design,
            Test::Lrt,
            &Options::default().with_tables(Tables::Nonempty),
        );
        assert!((found.power - 0.05).abs() < 5e-10, "{found:?}");
    }
}

#[test]
fn shares_of_studies_are_reported() {
    let nonempty = Options::default().with_tables(Tables::Nonempty);
    let full = |p: f64| 1.0 - p.powi(20) - (1.0 - p).powi(20);
    let found = exact(&trial(), Test::Lrt, &nonempty);
    assert!((found.excluded - (1.0 - full(0.5) * full(0.8))).abs() < 1e-10);
    assert!(
        found.notes[0]
            .to_string()
            .starts_with("1.15% of studies have an empty cell")
    );

    // Four subjects in four cells leave no error degrees of freedom.
    let tiny = trial().with_sizes(&[2, 2]).unwrap();
    assert!((exact(&tiny, Test::Lrt, &Options::default()).undefined - 0.5 * 0.32).abs() < 1e-12);
}

#[test]
fn a_sum_beyond_the_budget_is_simulated() {
    let design = trial().with_sizes(&[300, 300]).unwrap();
    let hurried = Options::default()
        .with_time_budget(Duration::ZERO)
        .with_replicates(20_000);
    let found = power(&design, Test::Lrt, &hurried).unwrap();
    assert!(found.method == Method::Sampled && found.notes.contains(&Note::BeyondBudget));
    assert_near(&found, exact(&design, Test::Lrt, &Options::default()).power);
}

#[test]
fn refusals_give_the_cause() {
    let with = |options: Options| power(&trial(), Test::Lrt, &options);
    let totals = |totals: &[u64]| Options::default().with_state_totals(totals.to_vec());
    assert_refused(
        with(Options::default().with_alpha(f64::NAN)),
        "significance level",
    );
    assert_refused(
        with(Options::default().with_replicates(0)),
        "number of replicates",
    );
    assert_refused(with(totals(&[20, 21])), "sum to the 40 subjects");
    assert_refused(
        with(totals(&[1, 39]).with_tables(Tables::Nonempty)),
        "leave a cell empty",
    );

    let apart = groups(&[(5, &[1.0, 0.0], &[0.0, 0.0]), (5, &[0.5, 0.5], &[1.0, 0.0])]);
    let default = Options::default();
    assert_refused(power(&apart, Test::Lrt, &totals(&[4, 6])), "cannot occur");
    assert_refused(
        power(&apart, Test::Matusita, &default),
        "group \"g1\" gives a state the probability 0",
    );
    assert_refused(
        power(&apart.with_sizes(&[1, 1]).unwrap(), Test::Lrt, &default),
        "at least 3 subjects",
    );
    assert_refused(
        power(&apart, Test::Fisher, &default.clone().with_blocks(vec![2])),
        "sum to the 1 continuous",
    );
    assert_refused(
        power(&apart, Test::MaxT, &default.clone().with_permutations(9)),
        "can never reject",
    );
    assert_refused(
        power(&on_a_line([&[1.0]; 3], 0.0), Test::Hotelling, &default),
        "use `manova`",
    );
    assert_refused("t".parse::<Test>(), "the tests are lrt, hotelling");
}
