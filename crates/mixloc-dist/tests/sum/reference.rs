//! Against `data/lrt_tail.csv` and de Leon and Carrière (2000).

use std::collections::BTreeMap;

use mixloc_dist::{LikelihoodRatio, Method, Tables};

#[test]
fn every_reference_tail_is_exact() {
    let mut worst = BTreeMap::new();
    for line in include_str!("../data/lrt_tail.csv").lines().skip(1) {
        let fields: Vec<&str> = line.split(',').collect();
        let list =
            |field: &str| -> Vec<u64> { field.split(' ').map(|n| n.parse().unwrap()).collect() };
        let budget = if fields[6] == "enumerate" { 1e-9 } else { 1e-6 };
        for (tables, want) in [(Tables::All, fields[4]), (Tables::Nonempty, fields[5])] {
            let law = LikelihoodRatio::multi_sample(
                &list(fields[0]),
                &list(fields[1]),
                list(fields[2])[0],
                tables,
            );
            let Ok(want) = want.parse::<f64>() else {
                assert!(law.is_err(), "{line}");
                continue;
            };
            let got = law.unwrap().evaluate(fields[3].parse().unwrap()).unwrap();
            assert_eq!(got.method, Method::Exact, "{line}");
            let error = (got.tails.sf() / want - 1.0).abs();
            assert!(error <= budget, "{got:?} at {line}");
            let so_far = worst
                .entry((fields[6], got.algorithm.to_string()))
                .or_insert(0.0);
            *so_far = error.max(*so_far);
        }
    }
    for ((reference, algorithm), error) in worst {
        println!(
            "{algorithm} against the reference's {reference}: worst relative error {error:.1e}"
        );
    }
}

#[test]
fn a_printed_critical_value_is_reproduced() {
    let law = LikelihoodRatio::one_sample(10, &[0.95, 0.05], 1, Tables::Nonempty).unwrap();
    let lambda = (law.critical_value(0.01).unwrap().value / 10.0).exp();
    assert!((lambda - 3.798619).abs() < 5e-7);
}
