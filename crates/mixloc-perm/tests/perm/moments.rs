//! The moments equal those of full enumeration, and the curves match SciPy's.

use mixloc_linalg::Summary;
use mixloc_perm::{Design, MomentPass, Moments, Options, pillai};
use proptest::prelude::*;

use crate::brute::*;

fn says(moments: &Moments, words: &str) -> bool {
    moments
        .warnings
        .iter()
        .any(|w| w.to_string().contains(words))
}

fn assert_same(a: &Moments, b: &Moments, tolerance: f64) {
    let figures = |m: &Moments| [m.statistic, m.d, m.skewness.unwrap(), m.p_value.value];
    for (a, b) in figures(a).into_iter().zip(figures(b)) {
        assert!(close(a, b, tolerance), "{a} against {b}");
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn three_moments_match_enumeration(study in studies(2..=7), by_groups: bool) {
        let (x, y) = (study.design(by_groups), columns(study.dim, &study.y));
        prop_assume!(centred(&x).norm() > 1e-9);
        let m = if by_groups {
            Moments::of_groups(&y, &study.groups)?
        } else {
            Moments::of_regressors(&y, &columns(study.regressors, &study.x))?
        };
        let all = traces(&x, &study.responses(), &vec![0; study.n]);
        let about = |c: f64, k| all.iter().map(|t| (t - c).powi(k)).sum::<f64>() / all.len() as f64;
        let mean = about(0.0, 1);
        prop_assert!(close(m.statistic, all[0], 1e-11) && close(m.mean, mean, 1e-11));
        prop_assert!(close(m.variance, about(mean, 2), 1e-11));
        prop_assert!(close(m.normal_variance + m.u * m.k, about(mean, 2), 1e-11));
        prop_assert!(close(m.normal_variance * (1.0 + m.d), about(mean, 2), 1e-11));
        match m.skewness {
            Some(skewness) => prop_assert!(close(skewness, about(mean, 3) / about(mean, 2).powf(1.5), 1e-7)),
            None => prop_assert_eq!(m.p_value.value, 1.0),
        }
        prop_assert!(m.p_value.value > 0.0 && m.p_value.value <= 1.0);
        if let Some(delta) = m.delta {
            // The paper's beta law has shapes adding up to delta (N - 1), and fits T / b.
            let (share, b) = (m.mean / m.response_rank as f64, m.response_rank as f64);
            let variance = share * (1.0 - share) / (delta * (study.n - 1) as f64 + 1.0);
            prop_assert!(close(variance * b * b, m.variance, 1e-10));
        }
    }
}

/// The moments are from enumeration, and the tails from SciPy's `pearson3` and `beta` at them.
#[test]
fn small_study() {
    let m = Moments::of_groups(&columns(3, &SMALL), &ARMS).unwrap();
    assert!(close(m.variance, 0.044024043383588764, 1e-14));
    assert!(close(m.skewness.unwrap(), 0.6700679892335014, 1e-12));
    assert!(close(m.p_value.value, 0.18626478288949735, 1e-11));
    assert!(close(
        m.beta_p_value.unwrap().value,
        0.2118386506029657,
        1e-11
    ));
}

/// The tail is from SciPy's `pearson3` at the moments of all 35 arrangements.
#[test]
fn negative_skewness() {
    let y = [
        1, 2, 1, 4, 8, 1, 3, 3, 8, 1, 4, 2, 0, 6, 0, 2, 4, 4, 1, 8, 6, 8, 0, 6, 2, 4, 8, 2,
    ]
    .map(f64::from);
    let m = Moments::of_groups(&columns(4, &y), &[0, 0, 0, 1, 1, 1, 1]).unwrap();
    assert!(m.skewness.unwrap() < -0.3);
    assert!(close(m.p_value.value, 0.2024065312436906, 1e-10));
}

#[test]
fn a_constant_trace_has_p_one() {
    let y = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 9.0];
    let m = Moments::of_groups(&columns(1, &y), &cycle(8, 2)).unwrap();
    assert_eq!(
        (m.variance, m.d, m.skewness, m.p_value.value),
        (0.0, -1.0, None, 1.0)
    );
    assert!(says(&m, "same"));
}

#[test]
fn skewed_data_in_unequal_groups_is_flagged_and_fitted() {
    let groups: Vec<usize> = (0..200).map(|i| usize::from(i < 6)).collect();
    let mut y = uniform(400, 1);
    assert!(
        Moments::of_groups(&columns(2, &y), &cycle(200, 2))
            .unwrap()
            .warnings
            .is_empty()
    );
    y.iter_mut().for_each(|y| *y = y.ln().powi(2));
    y[0] += 25.0;
    let m = Moments::of_groups(&columns(2, &y), &groups).unwrap();
    assert!(m.d > 0.5 && says(&m, "unsafe") && says(&m, "too small"));
    let sampled = pillai(
        &columns(2, &y),
        &Design::groups(&groups).unwrap(),
        &Options::default(),
    );
    assert!(
        (m.p_value.value / sampled.unwrap().p_value.value)
            .ln()
            .abs()
            < 0.4
    );
}

#[test]
fn a_tiny_p_keeps_its_logarithm() {
    let groups = cycle(20_000, 2);
    let y: Vec<f64> = uniform(20_000, 2)
        .iter()
        .zip(&groups)
        .map(|(u, &g)| u + g as f64)
        .collect();
    let m = Moments::of_groups(&columns(1, &y), &groups).unwrap();
    assert!((-20_000.0..-5000.0).contains(&m.p_value.ln_value));
    // With many rows the trace is a multiple of chi-square on one degree of freedom.
    assert!(close(m.skewness.unwrap(), 8f64.sqrt(), 1e-3));
    assert!(says(&m, "permut"));
}

#[test]
fn groups_equal_their_indicators_in_any_units() {
    let (groups, y) = (
        (0..700).map(|i| i % 7 % 3).collect::<Vec<_>>(),
        uniform(700 * 5, 3),
    );
    let plain = Moments::of_groups(&columns(5, &y), &groups).unwrap();
    let x = indicators(&groups).transpose();
    let by_regressors = Moments::of_regressors(&columns(5, &y), &columns(3, x.as_slice())).unwrap();
    assert_same(&by_regressors, &plain, 1e-11);
    for (scale, offset) in [(1e290, 0.0), (1e-290, 0.0), (1.0, 1e8)] {
        let moved: Vec<f64> = y.iter().map(|y| y * scale + offset).collect();
        assert_same(
            &Moments::of_groups(&columns(5, &moved), &groups).unwrap(),
            &plain,
            1e-7,
        );
    }
}

#[test]
fn merged_passes_equal_one_pass() {
    let rows = uniform(900 * 5, 4);
    let start = MomentPass::regressors(&Summary::from_rows(5, &rows).unwrap(), 2).unwrap();
    let over = |rows: &[f64]| {
        let mut pass = start.clone();
        pass.extend(rows).unwrap();
        pass
    };
    let mut merged = start.clone();
    for part in [&rows[2000..], &[], &rows[..5], &rows[5..2000]] {
        merged.merge(&over(part)).unwrap();
    }
    assert_same(
        &merged.finish().unwrap(),
        &over(&rows).finish().unwrap(),
        1e-12,
    );

    let mut spoilt = rows.clone();
    spoilt[3] = f64::NAN;
    for changed in [&rows[5..], &uniform(900 * 5, 5), &spoilt] {
        assert!(
            over(changed)
                .finish()
                .unwrap_err()
                .to_string()
                .contains("first pass")
        );
    }
    let other = MomentPass::regressors(&Summary::from_rows(5, &rows).unwrap(), 1).unwrap();
    assert!(merged.merge(&other).is_err() && merged.extend(&[1.0]).is_err());
}
