//! What holds for every design.

use mixloc_power::{Design, Options, Tables, Test, power};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

use crate::exact;

type Group = (u64, Vec<f64>, Vec<Vec<f64>>);

/// One to three small groups, with one to three states and `dim` variables.
fn groups(least: u64, dim: usize) -> impl Strategy<Value = Vec<Group>> {
    (1..=3_usize).prop_flat_map(move |states| {
        let shares = vec(0.05..1.0, states)
            .prop_map(|w: Vec<f64>| w.iter().map(|x| x / w.iter().sum::<f64>()).collect());
        vec(
            (least..8, shares, vec(vec(-2.0..2.0, dim), states)),
            2..=if states == 3 { 2 } else { 3 },
        )
    })
}

fn design(groups: &[Group], variance: f64) -> mixloc_power::Result<Design> {
    let dim = groups[0].2[0].len();
    let covariance: Vec<Vec<_>> = (0..dim)
        .map(|i| (0..dim).map(|j| variance * f64::from(i == j)).collect())
        .collect();
    let builder = Design::builder().covariance(&covariance);
    groups
        .iter()
        .fold(builder, |builder, (n, shares, means)| {
            builder.group(*n, shares, means)
        })
        .build()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn power_ignores_units_and_labels(groups in groups(4, 1), scale in 1e-6..1e6) {
        let relabel = |(n, shares, means): &Group| {
            let means = means.iter().enumerate().rev().map(|(state, m)| vec![scale * (100.0 * state as f64 - m[0])]);
            (*n, shares.iter().rev().copied().collect(), means.collect())
        };
        let other: Vec<_> = groups.iter().rev().map(relabel).collect();
        let power = |design: Design| exact(&design, Test::Lrt, &Options::default()).power;
        prop_assert!((power(design(&groups, 1.0)?) - power(design(&other, scale * scale)?)).abs() < 2e-9);
    }

    #[test]
    fn power_without_an_effect_is_the_level(groups in groups(4, 2), alpha in 0.001..0.5) {
        let alike: Vec<_> = groups.iter().map(|group| (group.0, groups[0].1.clone(), groups[0].2.clone())).collect();
        let options = Options::default().with_alpha(alpha).with_tables(Tables::Nonempty);
        prop_assert!((exact(&design(&alike, 1.0)?, Test::Lrt, &options).power / alpha - 1.0).abs() < 1e-8);
    }

    #[test]
    fn every_test_gives_a_probability_or_a_reason(groups in (0..4_usize).prop_flat_map(|dim| groups(1, dim)), full: bool) {
        let Ok(design) = design(&groups, 1.0) else { return Ok(()) };
        prop_assert_eq!(&Design::from_toml(&design.to_toml())?, &design);
        let tables = if full { Tables::Nonempty } else { Tables::All };
        let options = Options::default().with_tables(tables).with_replicates(200).with_permutations(19);
        for &test in Test::ALL {
            match power(&design, test, &options) {
                Ok(found) => prop_assert!((0.0..=1.0 + 1e-9).contains(&(found.power + found.undefined)), "{:?}", found),
                Err(error) => prop_assert!(
                    matches!(error, mixloc_power::Error::Unsuitable(_) | mixloc_power::Error::AllExcluded { .. }),
                    "{}", error
                ),
            }
        }
    }
}
