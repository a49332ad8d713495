//! The Cochran-Mantel-Haenszel law against a listing of every arrangement, and closed forms.

use mixloc_dist::{
    Algorithm, Beta, ChiSquared, Distribution, Method, SumOptions,
    strata::{CochranMantelHaenszel, Count, ScoreTail},
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Two yes/no outcomes, as main effects and as four states.
fn codings() -> [Vec<Vec<usize>>; 2] {
    [
        vec![vec![], vec![0], vec![1], vec![0, 1]],
        vec![vec![], vec![0], vec![1], vec![2]],
    ]
}

fn study(seed: u64, strata: usize, size: usize, groups: usize, states: usize) -> Vec<Count> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let row = |i: usize| Count {
        stratum: i / size,
        group: (i % size) % groups,
        state: random.random_range(0..states),
        rows: 1,
    };
    (0..strata * size).map(row).collect()
}

fn tail(
    law: &CochranMantelHaenszel,
    added: f64,
    df: u64,
    algorithm: Option<Algorithm>,
) -> ScoreTail {
    let mut options = SumOptions::default();
    options.algorithm = algorithm;
    options.time_budget /= if algorithm == Some(Algorithm::Sample) {
        20
    } else {
        1
    };
    law.tail(added, df, &options).unwrap()
}

/// Q for every order of the states within each stratum.
fn every_statistic(coding: &[Vec<usize>], rows: &mut Vec<Count>, from: usize, all: &mut Vec<f64>) {
    if from == rows.len() {
        return all.push(
            CochranMantelHaenszel::new(coding, rows.clone())
                .unwrap()
                .statistic(),
        );
    }
    for other in from..rows.len() {
        if rows[other].stratum == rows[from].stratum {
            let states = (rows[from].state, rows[other].state);
            (rows[other].state, rows[from].state) = states;
            every_statistic(coding, rows, from + 1, all);
            (rows[from].state, rows[other].state) = states;
        }
    }
}

#[test]
fn each_algorithm_agrees_with_every_arrangement() {
    let shapes = [(2, 4, 2), (3, 3, 3), (8, 2, 2), (1, 6, 3), (4, 3, 2)];
    for (seed, (strata, size, groups)) in (0..).zip(shapes) {
        for coding in codings() {
            let (mut rows, mut all) = (study(seed, strata, size, groups, 4), Vec::new());
            let law = CochranMantelHaenszel::new(&coding, rows.clone()).unwrap();
            every_statistic(&coding, &mut rows, 0, &mut all);
            let mean = |of: &dyn Fn(f64) -> f64| {
                all.iter().map(|&q| of(q)).sum::<f64>() / all.len() as f64
            };
            // With the exact covariance, the mean of Q is its rank.
            assert!((mean(&|q| q) - law.rank() as f64).abs() < 1e-9);
            let (q, chi) = (law.statistic(), ChiSquared::new(3.0).unwrap());
            let wanted = [
                (0.0, 0, mean(&|other| f64::from(other >= q - 1e-9))),
                (6.5, 3, mean(&|other| chi.sf(q + 6.5 - other).unwrap())),
            ];
            for (added, df, wanted) in wanted {
                for algorithm in [Algorithm::Enumerate, Algorithm::Transform] {
                    let found = tail(&law, added, df, Some(algorithm));
                    assert_eq!(found.method, Method::Exact);
                    assert!(
                        (found.ln_p - wanted.ln()).abs() < 1e-10,
                        "{seed} {algorithm}"
                    );
                }
                let drawn = tail(&law, added, df, Some(Algorithm::Sample));
                assert!(
                    (drawn.ln_p - wanted.ln()).abs() <= 4.0 * drawn.relative_error + 1e-10,
                    "{seed}"
                );
            }
        }
    }
}

#[test]
fn the_three_algorithms_agree_on_large_strata() {
    for (strata, size, groups, states) in [(6, 30, 2, 4), (2, 3000, 2, 2), (300, 3, 3, 2)] {
        let law = CochranMantelHaenszel::new(&codings()[0], study(7, strata, size, groups, states))
            .unwrap();
        let [listed, transformed, drawn] = [
            Algorithm::Enumerate,
            Algorithm::Transform,
            Algorithm::Sample,
        ]
        .map(|way| tail(&law, 5.0, 2, Some(way)));
        assert!((listed.ln_p - transformed.ln_p).abs() < 1e-9);
        assert!((listed.ln_p - drawn.ln_p).abs() < 4.0 * drawn.relative_error);
    }
}

#[test]
fn many_pairs_give_the_binomial_tail_far_below_the_smallest_double() {
    let (pairs, favouring) = (100_000, 60_000);
    let row = |pair: usize, group: usize| Count {
        stratum: pair,
        group,
        state: usize::from((pair < favouring) == (group == 0)),
        rows: 1,
    };
    let rows = (0..pairs)
        .flat_map(|pair| [row(pair, 0), row(pair, 1)])
        .collect();
    let found = tail(
        &CochranMantelHaenszel::new(&codings()[0], rows).unwrap(),
        0.0,
        0,
        None,
    );
    let wanted = 2f64.ln() + Beta::new(60_000.0, 40_001.0).unwrap().ln_cdf(0.5).unwrap();
    assert!(
        wanted < -2000.0 && (found.ln_p - wanted).abs() < 1e-8,
        "{} {wanted}",
        found.ln_p
    );
}

#[test]
fn a_tail_far_below_chi_square_is_exact_when_listed_and_a_bound_when_drawn() {
    let count = |group| Count {
        stratum: 0,
        group,
        state: group,
        rows: 200,
    };
    let law = CochranMantelHaenszel::new(&codings()[0], vec![count(0), count(1)]).unwrap();
    let ln_tables: f64 = (1..=200)
        .map(|k| (f64::from(200 + k) / f64::from(k)).ln())
        .sum();
    assert!((tail(&law, 0.0, 0, None).ln_p - (2f64.ln() - ln_tables)).abs() < 1e-9);
    let drawn = tail(&law, 0.0, 0, Some(Algorithm::Sample));
    assert!(drawn.is_bound && (drawn.ln_p + (drawn.draws as f64 + 1.0).ln()).abs() < 1e-12);
}

#[test]
fn too_many_sums_are_refused_by_name() {
    let coding: Vec<Vec<usize>> = (0..1001).map(|state| vec![state]).collect();
    let error = CochranMantelHaenszel::new(&coding, study(1, 1, 9, 3, 4)).unwrap_err();
    assert!(error.to_string().contains("2000"), "{error}");
}
