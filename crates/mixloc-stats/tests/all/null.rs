//! Seeded simulations under the null.

use mixloc_stats::*;

use crate::common::*;

/// Kolmogorov's test of uniformity at the 0.1% level.
#[track_caller]
fn assert_uniform(mut p: Vec<f64>) {
    p.sort_by(f64::total_cmp);
    let n = p.len() as f64;
    let gaps = p
        .iter()
        .zip(0..)
        .map(|(p, i)| (p - (f64::from(i) + 0.5) / n).abs() + 0.5 / n);
    let distance = gaps.fold(0.0, f64::max) * n.sqrt();
    assert!(distance < 1.95, "{distance}");
}

#[test]
fn comparisons_with_sparse_cells_are_uniform() {
    let results: Vec<_> = (0..3000)
        .map(|seed| compared(&draw(seed, &[4, 6, 5], &[0.6, 0.3, 0.1], 2)))
        .collect();
    let full: Vec<f64> = results
        .iter()
        .filter_map(|r| Some(r.p_value_nonempty?.value))
        .collect();
    assert!(
        (100..1000).contains(&full.len()),
        "most tables must have an empty cell"
    );
    assert_uniform(full);
    assert_uniform(results.iter().map(|r| r.p_value.value).collect());
    let false_leads = results
        .iter()
        .filter(|r| r.follow_ups.iter().any(|test| test.adjusted.value <= 0.05));
    assert!(false_leads.count() <= 150);
}

#[test]
fn one_sample_tests_with_unseen_states_are_uniform() {
    let probabilities = [0.7, 0.25, 0.05];
    let means = [vec![0.0; 2], vec![1.0; 2], vec![2.0; 2]];
    let standard = Standard::new(&["0", "1", "2"], &probabilities, &means).unwrap();
    let test = |seed| {
        one_sample(
            &cells(&draw(seed, &[8], &probabilities, 2)),
            &standard,
            &Default::default(),
        )
    };
    assert_uniform(
        (0..3000)
            .map(|seed| test(seed).unwrap().p_value.value)
            .collect(),
    );
}

#[test]
fn step_down_combinations_are_uniform_for_four_groups() {
    let blocks = [vec![0], vec![1, 2, 3]];
    let test = |seed| {
        stepdown(
            &cells(&draw(seed, &[3, 4, 3, 2], &[1.0], 4)),
            &blocks,
            &Default::default(),
        )
    };
    let results: Vec<_> = (0..2000).map(|seed| test(seed).unwrap()).collect();
    assert!(results[0].steps[1].test.f.is_none());
    assert_uniform(results.iter().map(|r| r.fisher.value).collect());
    assert_uniform(results.iter().map(|r| r.tippett.value).collect());
}

#[test]
fn morales_weights_hold_for_unequal_groups() {
    let test =
        |seed| alternatives(&cells(&draw(seed, &[100, 100, 250, 900], &[0.5, 0.5], 1))).unwrap();
    assert_uniform(
        (0..1500)
            .map(|seed| test(seed).matusita.unwrap().p_value.value)
            .collect(),
    );
}

#[test]
fn the_checks_of_assumptions_are_uniform() {
    let checks: Vec<_> = (0..600)
        .map(|seed| t2(&draw(seed, &[400, 600], &[1.0], 3)).unwrap().checks)
        .collect();
    assert_uniform(
        checks
            .iter()
            .map(|c| c.box_m.unwrap().p_value.value)
            .collect(),
    );
    let mardia: Vec<_> = checks.into_iter().map(|c| c.mardia.unwrap()).collect();
    assert_uniform(mardia.iter().map(|m| m.skewness_p_value.value).collect());
    assert_uniform(mardia.iter().map(|m| m.kurtosis_p_value.value).collect());
}

#[test]
fn the_shares_of_many_rare_states_give_few_false_leads() {
    let mut leads = 0;
    for seed in 0..8 {
        let result = compared(&draw(seed, &[40, 80], &[1.0 / 30.0; 30], 1));
        let shares: Vec<_> = result
            .follow_ups
            .iter()
            .filter(|test| matches!(test.subject, Subject::Share(_)))
            .collect();
        assert_eq!(shares.len(), result.states.len());
        assert!(
            shares
                .iter()
                .all(|test| test.p_value.method == Method::Exact)
        );
        leads += shares
            .iter()
            .filter(|test| test.p_value.value <= 0.05)
            .count();
    }
    assert!(leads <= 12, "{leads} of about 240");
}

#[test]
fn of_many_large_shares_the_ten_that_stand_out_most_are_summed() {
    let result = compared(&draw(3, &[60; 4], &[1.0 / 16.0; 16], 1));
    let is_share = |test: &&FollowUp| matches!(test.subject, Subject::Share(_));
    let shares = result
        .follow_ups
        .iter()
        .filter(is_share)
        .zip(&result.state_totals);
    // Only a state of ten rows or more has over 1,000 tables.
    let mut large: Vec<&FollowUp> = shares
        .filter(|(_, total)| **total >= 10)
        .map(|(test, _)| test)
        .collect();
    large.sort_by(|a, b| b.statistic.total_cmp(&a.statistic));
    assert!(large.len() > 11);
    let is_summed = |test: &&FollowUp| test.p_value.algorithm.is_some();
    assert!(large[..10].iter().filter(|test| is_summed(test)).count() >= 8);
    assert!(!large[10..].iter().any(is_summed));
}
