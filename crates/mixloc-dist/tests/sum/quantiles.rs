//! Critical values, for smooth and for discrete laws.

use mixloc_dist::{Algorithm, Distribution, LikelihoodRatio, Method, Tables, g_squared};

use crate::forced;

#[test]
fn critical_values_return_their_level() {
    let laws = [
        LikelihoodRatio::multi_sample(&[12, 10, 9], &[20, 7, 4], 2, Tables::All),
        LikelihoodRatio::multi_sample(&[55; 7], &[130, 130, 125], 1, Tables::Nonempty),
        LikelihoodRatio::one_sample(500, &[0.1; 10], 3, Tables::All),
        LikelihoodRatio::one_sample(9, &[1.0], 2, Tables::All),
    ];
    for law in laws.map(Result::unwrap) {
        for alpha in [0.999, 0.5, 0.05, 1e-6, 1e-40] {
            let critical = law.critical_value(alpha).unwrap();
            assert_eq!(critical.method, Method::Exact);
            assert!((law.sf(critical.value).unwrap() / alpha - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn a_discrete_critical_value_is_an_attained_one() {
    // Of 252 ways to deal 5 and 5, 2 give a cell of 5, and 50 more a cell of 4.
    let law = LikelihoodRatio::multi_sample(&[5, 5], &[5, 5], 0, Tables::All).unwrap();
    let g2 = |n: u64| g_squared(&[vec![n, 5 - n], vec![5 - n, n]]);
    for (alpha, cell) in [
        (0.001, 5),
        (2.0 / 252.0, 4),
        (0.05, 4),
        (52.0 / 252.0, 3),
        (0.9, 3),
    ] {
        let critical = law.critical_value(alpha).unwrap().value;
        assert!((critical - g2(cell)).abs() < 1e-12, "{critical} at {alpha}");
    }
}

#[test]
fn a_sampled_critical_value_says_so_and_is_near_the_exact_one() {
    let law = LikelihoodRatio::multi_sample(&[55; 7], &[130, 130, 125], 1, Tables::All).unwrap();
    let drawn = forced(&law, Algorithm::Sample, 0.2)
        .critical_value(0.01)
        .unwrap();
    assert_eq!(drawn.method, Method::Sampled);
    assert!((law.sf(drawn.value).unwrap() / 0.01 - 1.0).abs() < 0.03);
}
