//! Exact p-values equal those from all N! permutations.

use mixloc_dist::Method;
use mixloc_perm::{Alternative, Design, Options, likelihood_ratio, max_t, pillai};
use proptest::prelude::*;

use crate::brute::{self, *};

/// `None` for a study that leaves nothing to test.
fn design(study: &Study, by_groups: bool) -> Option<Design> {
    let design = if by_groups {
        Design::groups(&study.groups)
    } else {
        Design::regressors(&columns(study.regressors, &study.x))
    };
    design.ok()?.with_strata(&study.strata).ok()
}

/// Westfall and Young's single-step, step-down and unadjusted p-values, from their definitions.
fn adjusted(strengths: &[Vec<f64>], j: usize) -> [f64; 3] {
    let observed = &strengths[0];
    let at_most =
        |k: usize, j: usize| observed[k] <= observed[j] || close(observed[k], observed[j], 1e-9);
    let p = |j: usize, among: &dyn Fn(usize) -> bool| {
        let family = || (0..observed.len()).filter(|&k| among(k));
        let largest = |row: &Vec<f64>| family().map(|k| row[k]).fold(f64::NEG_INFINITY, f64::max);
        tail(
            &strengths.iter().map(largest).collect::<Vec<_>>(),
            observed[j],
        )
    };
    let stronger = (0..observed.len()).filter(|&k| at_most(j, k));
    let step_down = stronger
        .map(|s| p(s, &|k| at_most(k, s)))
        .fold(0.0, f64::max);
    [p(j, &|_| true), step_down, p(j, &|k| k == j)]
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn pillai_matches(study in studies(5..=7), by_groups: bool) {
        let design = design(&study, by_groups);
        prop_assume!(design.is_some());
        let all = traces(&study.design(by_groups), &study.responses(), &study.strata);
        for offset in [0.0, 1e8] {
            let y: Vec<f64> = study.y.iter().map(|y| y + offset).collect();
            let test = pillai(&columns(study.dim, &y), design.as_ref().unwrap(), &Options::default())?;
            prop_assert!(close(test.statistic, all[0], 1e-12 + offset * 1e-14));
            prop_assert_eq!(test.p_value.value, tail(&all, all[0]));
            prop_assert_eq!(test.p_value.method, Method::Exact);
        }
    }

    #[test]
    fn max_t_matches(study in studies(4..=6), by_groups: bool, side in 0..3usize, far: bool) {
        let design = design(&study, by_groups);
        prop_assume!(design.is_some());
        let (x, y) = (study.design(by_groups), study.responses());
        let side = if projection(&centred(&x)).trace() > 1.5 { 0 } else { side };
        let strength = |t: Option<f64>| t.map_or(f64::NEG_INFINITY, |t| [t.abs(), t, -t][side]);
        let of = |order| separate(&x, &y.select_rows(order)).into_iter().map(strength).collect();
        let strengths: Vec<Vec<f64>> = permutations(&study.strata).iter().map(of).collect();

        let side = [Alternative::TwoSided, Alternative::Greater, Alternative::Less][side];
        let moved: Vec<f64> = study.y.iter().map(|y| if far { y + 1e8 } else { *y }).collect();
        let options = Options::default().with_alternative(side);
        let test = max_t(&columns(study.dim, &moved), &design.unwrap(), &options)?;
        let mut least = 1.0f64;
        for (j, (variable, t)) in test.variables.iter().zip(separate(&x, &y)).enumerate() {
            let tolerance = if far { 1e-5 } else { 1e-11 };
            prop_assert!(close(variable.statistic, t.unwrap_or(0.0), tolerance));
            let found = [&variable.p_value, &variable.p_value_stepdown, &variable.p_value_unadjusted];
            prop_assert_eq!(found.map(|p| p.value), adjusted(&strengths, j));
            least = least.min(variable.p_value.value);
        }
        prop_assert_eq!(test.p_value.value, least);
    }

    #[test]
    fn likelihood_ratio_matches(study in studies(5..=6)) {
        let (design, y) = (design(&study, true), study.responses());
        prop_assume!(design.is_some() && within(&study.states, &y).determinant() > 1e-12);
        let of = |order: &Vec<usize>| {
            let groups: Vec<usize> = order.iter().map(|&i| study.groups[i]).collect();
            brute::likelihood_ratio(&groups, &study.states, &y)
        };
        let all: Vec<f64> = permutations(&study.strata).iter().map(of).collect();
        for offset in [0.0, 1e8] {
            let y: Vec<f64> = study.y.iter().map(|y| y + offset).collect();
            let (y, design) = (columns(study.dim, &y), design.as_ref().unwrap());
            let test = likelihood_ratio(&y, &study.states, design, &Options::default())?;
            prop_assert!(close(test.statistic, all[0], 1e-9 + offset * 1e-13));
            prop_assert_eq!(test.p_value.value, tail(&all, all[0]));
        }
    }
}

#[test]
fn many_variables_span_tiles() {
    let (groups, values) = (cycle(6, 2), uniform(6 * 29, 1));
    let (x, y) = (indicators(&groups), Matrix::from_row_slice(6, 29, &values));
    let of = |order| {
        separate(&x, &y.select_rows(order))
            .iter()
            .map(|t| t.unwrap().abs())
            .collect()
    };
    let strengths: Vec<Vec<f64>> = permutations(&[0; 6]).iter().map(of).collect();
    let design = Design::groups(&groups).unwrap();
    let test = max_t(&columns(29, &values), &design, &Options::default()).unwrap();
    for (j, v) in test.variables.iter().enumerate() {
        let found = [&v.p_value, &v.p_value_stepdown, &v.p_value_unadjusted];
        assert_eq!(found.map(|p| p.value), adjusted(&strengths, j));
    }
}

/// The step-down and unadjusted values are from `mt.maxT(test = "t.equalvar", B = 0)` in R's
/// multtest, and the others from enumeration by an independent program.
#[test]
fn small_study() {
    let (y, design) = (columns(3, &SMALL), Design::groups(&ARMS).unwrap());
    let test = pillai(&y, &design, &Options::default()).unwrap();
    assert!(close(test.statistic, 0.5120929787500277, 1e-14));
    assert_eq!(
        (test.extreme, test.permutations, test.seed),
        (50, 252, None)
    );
    let test = max_t(&y, &design, &Options::default()).unwrap();
    let p: Vec<f64> = test.variables.iter().map(|v| v.p_value.value).collect();
    assert_eq!(p, [164.0 / 252.0, 22.0 / 252.0, 34.0 / 252.0]);
    for (v, counts) in test
        .variables
        .iter()
        .zip([[132.0, 132.0], [22.0, 10.0], [30.0, 22.0]])
    {
        let found = [v.p_value_stepdown.value, v.p_value_unadjusted.value];
        assert_eq!(found, counts.map(|count| count / 252.0));
    }
    assert!(close(test.statistic, 2.85187264268, 1e-11));
}

#[test]
fn listing_starts_exactly_when_it_fits() {
    let (y, design) = (columns(3, &SMALL), Design::groups(&ARMS).unwrap());
    let method = |b| {
        pillai(&y, &design, &Options::default().with_permutations(b))
            .unwrap()
            .p_value
            .method
    };
    assert_eq!([method(251), method(252)], [Method::Sampled, Method::Exact]);
    assert_eq!(Design::groups(&cycle(200, 2)).unwrap().arrangements(), None);
}

#[test]
fn one_row_against_many_is_ranked() {
    let n = 50_000;
    let y: Vec<f64> = (0..n).map(f64::from).collect();
    let groups: Vec<usize> = (0..n).map(|i| usize::from(i != 1234)).collect();
    let options = Options::default().with_alternative(Alternative::Less);
    let test = max_t(&columns(1, &y), &Design::groups(&groups).unwrap(), &options).unwrap();
    assert_eq!((test.extreme, test.permutations), (1235, 50_000));
}
