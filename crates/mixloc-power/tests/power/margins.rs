//! Designs from margins and from effect sizes.

use mixloc_power::{Conduct, Design, Margins, Method, Options, Test, power, sample_size, simulate};

use crate::{assert_refused, exact};

fn margins(correlation: f64) -> Margins {
    Margins::default()
        .with_mean("pain", &[5.0, 4.0], 2.0)
        .with_rate("cured", &[0.3, 0.6])
        .with_rate("rash", &[0.15, 0.1])
        .with_rate("slept", &[0.5, 0.55])
        .with_mean("mass", &[70.0, 71.0], 10.0)
        .with_correlation(correlation)
}

/// One group's rows, column by column: the yes/no outcomes, the continuous ones and the covariates.
fn columns(design: &Design, group: usize) -> Vec<Vec<f64>> {
    let rows = simulate(design, 1)
        .filter(|row| row.group == group)
        .map(|row| {
            let levels = design.levels(row.state).into_iter();
            let answers: Vec<f64> = levels.map(|level| level.parse().unwrap()).collect();
            [answers, row.values, row.covariates].concat()
        });
    let rows: Vec<_> = rows.collect();
    (0..rows[0].len())
        .map(|j| rows.iter().map(|row| row[j]).collect())
        .collect()
}

fn mean(x: &[f64]) -> f64 {
    x.iter().sum::<f64>() / x.len() as f64
}

fn covariance(x: &[f64], y: &[f64]) -> f64 {
    mean(&Vec::from_iter(x.iter().zip(y).map(|(x, y)| x * y))) - mean(x) * mean(y)
}

fn correlation(x: &[f64], y: &[f64]) -> f64 {
    covariance(x, y) / (covariance(x, x) * covariance(y, y)).sqrt()
}

/// With 100,000 rows, 0.015 is over four standard errors of a standardised mean, SD or correlation.
const ROWS: u64 = 100_000;
const SLACK: f64 = 0.015;

#[test]
fn simulated_rows_give_the_margins_back() {
    for wanted in [-0.15, 0.0, 0.35] {
        let margins = margins(wanted);
        let design = margins.design(&[ROWS; 2]).unwrap();
        for group in 0..2 {
            let columns = columns(&design, group);
            for (j, (outcome, x)) in margins.outcomes().iter().zip(&columns).enumerate() {
                let centre = outcome.values[group];
                let sd = outcome
                    .sd
                    .unwrap_or_else(|| (centre * (1.0 - centre)).sqrt());
                assert!((mean(x) - centre).abs() < SLACK * sd, "{outcome:?}");
                assert!(
                    (covariance(x, x).sqrt() / sd - 1.0).abs() < SLACK,
                    "{outcome:?}"
                );
                for y in columns[..j].iter().filter(|_| group == 0) {
                    assert!((correlation(x, y) - wanted).abs() < SLACK, "{outcome:?}");
                }
            }
        }
    }
}

#[test]
fn simulated_rows_give_the_pairs_the_covariates_and_the_dropout_back() {
    for covariates in [1, 2] {
        let mut conduct = Conduct::default();
        (conduct.covariates, conduct.covariate_r2) = (Some(covariates), Some(0.3));
        (conduct.pair_correlation, conduct.dropout) = (Some(0.4), Some(0.2));
        let design = margins(0.0).design(&[ROWS * 5 / 4; 2]).unwrap();
        let design = design.with_conduct(conduct).unwrap();
        assert_eq!(Design::from_toml(&design.to_toml()).unwrap(), design);
        let [first, second] = [0, 1].map(|group| columns(&design, group));
        assert_eq!((first.len(), first[0].len() as u64), (5 + covariates, ROWS));
        for (x, y) in first.iter().zip(&second) {
            assert!((correlation(x, y) - 0.4).abs() < SLACK);
        }
        for (x, sd) in second[3..].iter().zip([2.0, 10.0]) {
            let explained: f64 = second[5..].iter().map(|z| correlation(x, z).powi(2)).sum();
            assert!((explained - 0.3).abs() < SLACK);
            assert!((covariance(x, x).sqrt() / sd - 1.0).abs() < SLACK);
        }
    }
}

#[test]
fn an_impossible_correlation_is_refused_with_a_range_that_holds() {
    // Fréchet's bounds for rates of 0.3 and 0.1 are -0.2182 and 0.5092.
    let two = Margins::default()
        .with_rate("a", &[0.3, 0.5])
        .with_rate("b", &[0.1, 0.2]);
    let at = |correlation| two.clone().with_correlation(correlation).design(&[9, 9]);
    assert_refused(at(0.6), "from -0.218 to 0.509");
    assert!(at(-0.218).is_ok() && at(0.509).is_ok() && at(0.51).is_err());
    // Three fair coins cannot all correlate by less than -1/3, though each two can.
    let coin = |margins: Margins, name| margins.with_rate(name, &[0.5, 0.6]);
    let three = ["a", "b", "c"].into_iter().fold(Margins::default(), coin);
    assert_refused(three.with_correlation(-0.4).design(&[9, 9]), "from -0.33");
}

#[test]
fn equal_margins_have_no_effect() {
    let same = Margins::default()
        .with_rate("a", &[0.3; 2])
        .with_rate("b", &[0.4; 2]);
    let design = same
        .with_mean("y", &[1.0; 2], 3.0)
        .with_correlation(0.3)
        .design(&[9, 9]);
    assert_refused(
        sample_size(&design.unwrap(), Test::Score, 0.8, &Options::default()),
        "no effect",
    );
}

/// The powers are SciPy's noncentral F tails.
#[test]
fn effect_sizes_have_their_powers() {
    let options = &Options::default();
    let distance = Design::from_distance([30, 30], 3, 0.8).unwrap();
    assert!((exact(&distance, Test::Lrt, options).power - 0.708_721_641_581_552).abs() < 1e-9);
    let two = Design::from_f2(&[30, 30], 3, 0.16).unwrap();
    assert!((exact(&two, Test::Pillai, options).power - 0.708_721_641_581_552).abs() < 1e-9);
    for sizes in [[30, 30, 30], [10, 20, 60]] {
        let three = power(
            &Design::from_f2(&sizes, 4, 0.0625).unwrap(),
            Test::Pillai,
            options,
        )
        .unwrap();
        assert_eq!(three.method, Method::Approximate);
        assert!((three.power - 0.626_190_570_082_431).abs() < 1e-9);
    }
}
