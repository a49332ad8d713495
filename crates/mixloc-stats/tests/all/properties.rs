//! Invariances, and identities between the tests.

use mixloc_stats::*;
use proptest::{prelude::*, test_runner::RngSeed};

use crate::common::*;

/// Rows of `groups` groups in two states, with three variables.
fn rows(groups: usize) -> impl Strategy<Value = Vec<Record>> {
    (any::<u64>(), prop::collection::vec(5..12usize, groups))
        .prop_map(|(seed, sizes)| draw(seed, &sizes, &[0.6, 0.4], 3))
}

fn same_comparison(a: &Comparison, b: &Comparison) {
    close(a.statistic.value, b.statistic.value, 1e-9);
    close(a.p_value.value, b.p_value.value, 1e-9);
    let matusita = |c: &Comparison| {
        c.alternatives
            .matusita
            .as_ref()
            .map_or(0.0, |test| test.p_value.value)
    };
    close(matusita(a), matusita(b), 1e-8);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn affine_maps_change_nothing(rows in rows(3), mix in prop::array::uniform3(prop::array::uniform4(-1.0..1.0))) {
        // A dominant diagonal keeps the map invertible.
        let mapped = edit(&rows, |(_, _, x)| {
            *x = (0..3).map(|i| 4.0 * x[i] + 100.0 * mix[i][3] + (0..3).map(|j| mix[i][j] * x[j]).sum::<f64>()).collect();
        });
        let (a, b) = (compared(&rows), compared(&mapped));
        same_comparison(&a, &b);
        let skewness = |c: &Comparison| c.checks.mardia.as_ref().map_or(0.0, |test| test.skewness);
        close(skewness(&a), skewness(&b), 1e-9);
        let roy = |rows| manova(&cells(rows), 0.05).unwrap().roy.statistic;
        close(roy(&rows), roy(&mapped), 1e-9);
    }

    #[test]
    fn the_order_of_rows_groups_and_states_changes_nothing((rows, shuffled) in rows(3).prop_flat_map(|rows| (Just(rows.clone()), Just(rows).prop_shuffle()))) {
        same_comparison(&compared(&rows), &compared(&shuffled));
    }

    #[test]
    fn merged_summaries_equal_one_pass(rows in rows(2)) {
        let mut merged = Cells::new(&["v0", "v1", "v2"], &["0", "1"], &["0", "1"]).unwrap();
        for run in rows.chunk_by(|a, b| (&a.0, &a.1) == (&b.0, &b.1)) {
            let values: Vec<f64> = run.iter().flat_map(|row| row.2.clone()).collect();
            let summary = Summary::from_rows(3, &values).unwrap();
            merged.add(run[0].0.parse().unwrap(), run[0].1.parse().unwrap(), &summary).unwrap();
        }
        same_comparison(&compare(&merged, &Default::default()).unwrap(), &compared(&rows));
    }

    #[test]
    fn t2_is_manova_is_a_comparison_with_one_state_is_one_block(rows in rows(2)) {
        let (data, expected) = (cells(&rows), t2(&rows).unwrap());
        let analysis = manova(&data, 0.05).unwrap();
        let block = stepdown(&data, &[vec![0, 1, 2]], &Default::default()).unwrap();
        let dummy = with_column(&rows, |row| f64::from(row.0 == "0"));
        let regression = manova_on(&cells(&dummy), &[3]).unwrap();
        let others = [analysis.pillai, analysis.hotelling_lawley, analysis.roy].map(|test| test.p_value.unwrap());
        let all = [analysis.wilks.p_value, compared(&stateless(&rows)).p_value, block.fisher, block.tippett, regression.wilks.p_value];
        for p_value in all.into_iter().chain(others) {
            close(p_value.value, expected.p_value.value, 1e-10);
            prop_assert_eq!(p_value.method, Method::Exact);
        }
        close(block.steps[0].statistic, expected.f.value, 1e-12);
    }

    #[test]
    fn one_state_against_a_standard_is_the_one_sample_t2(rows in rows(1)) {
        let rows = stateless(&ungrouped(&rows));
        let standard = Standard::new(&[""], &[1.0], &[vec![0.0; 3]]).unwrap();
        let result = one_sample(&cells(&rows), &standard, &Default::default()).unwrap();
        close(result.p_value.value, t2(&rows).unwrap().p_value.value, 1e-10);
    }

    #[test]
    fn steps_and_slopes_follow_from_successive_t2(rows in rows(1)) {
        let (data, n) = (cells(&ungrouped(&rows)), rows.len() as f64);
        let leading = |columns: &[usize]| hotelling(&data.select(columns).unwrap(), &Default::default()).unwrap().statistic;
        let (first, all) = (leading(&[0]), leading(&[0, 1, 2]));
        let result = stepdown(&data, &[vec![0], vec![1, 2]], &Default::default()).unwrap();
        close(result.steps[1].statistic, (n - 3.0) * (all - first) / (2.0 * (n - 1.0 + first)), 1e-10);
        let slopes = bahadur_slopes(&[first / (n - 1.0), (all - first) / (n - 1.0)]).unwrap();
        close(result.slopes.fisher, slopes.fisher, 1e-10);
        close(result.slopes.tippett, slopes.tippett, 1e-10);
    }

    #[test]
    fn a_pair_is_the_comparison_of_its_rows(rows in rows(3)) {
        let mut options = CompareOptions::default();
        options.pairwise = true;
        let pairs = compare(&cells(&rows), &options).unwrap().pairwise;
        let outer: Vec<_> = rows.into_iter().filter(|row| row.0 != "1").collect();
        let tests: Vec<_> = pairs.into_iter().map(|pair| pair.test.unwrap()).collect();
        close(tests[1].p_value.value, compared(&outer).p_value.value, 1e-9);
        let least = |of: fn(&PairTest) -> f64| tests.iter().map(of).fold(1.0, f64::min);
        close(least(|test| test.adjusted.value), least(|test| 3.0 * test.p_value.value), 1e-14);
    }

    #[test]
    fn the_sample_of_rows_ignores_how_the_stream_is_split(seed: u64, parts in 1..5u64) {
        let sample = |parts: u64| {
            let mut whole = RowSampler::new(seed);
            for part in 0..parts {
                let mut sampler = RowSampler::new(seed);
                (0..6000).filter(|i| i % parts == part).for_each(|i| sampler.offer(i, || i));
                whole.merge(sampler);
            }
            whole.into_rows()
        };
        prop_assert_eq!(sample(parts), sample(1));
    }
}

#[test]
fn the_secondary_nonempty_value_is_that_of_its_own_sum() {
    let mut options = CompareOptions::default();
    options.tables = Tables::Nonempty;
    // From a likely empty cell to one too rare to need a second sum.
    for n in [8, 24, 32, 60] {
        let rows = draw(7, &[n, n], &[0.5, 0.5], 2);
        let own = compare(&cells(&rows), &options).unwrap().p_value;
        close(
            compared(&rows).p_value_nonempty.unwrap().value,
            own.value,
            1e-9,
        );
    }
}
