//! Identities between laws, round trips, and extreme or bad input.

use mixloc_dist::{
    Beta, ChiSquared, Distribution, FisherSnedecor, Gamma, NoncentralBeta, NoncentralF,
    NoncentralWilks, StandardNormal, StudentsT, Tails, WeightedChiSquared, Wilks,
};
use proptest::{prelude::*, test_runner::RngSeed};

fn seeded() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig {
        cases: 96,
        rng_seed,
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

fn laws(a: f64, b: f64, shift: f64, [p, h, e]: [u64; 3]) -> Vec<Box<dyn Distribution>> {
    vec![
        Box::new(Beta::new(a, b).unwrap()),
        Box::new(Gamma::new(a, b).unwrap()),
        Box::new(ChiSquared::new(a).unwrap()),
        Box::new(FisherSnedecor::new(a, b).unwrap()),
        Box::new(StudentsT::new(a).unwrap()),
        Box::new(StandardNormal),
        Box::new(NoncentralF::new(a, b, shift).unwrap()),
        Box::new(NoncentralBeta::new(a, b, shift).unwrap()),
        Box::new(WeightedChiSquared::new(&[(a, p as f64), (b, h as f64)]).unwrap()),
        Box::new(Wilks::new(p, h, p + e).unwrap()),
        Box::new(NoncentralWilks::new(p, h, p + e, shift).unwrap()),
    ]
}

fn assert_same(got: Tails, want: Tails) {
    for (got, want) in [(got.ln_cdf(), want.ln_cdf()), (got.ln_sf(), want.ln_sf())] {
        assert!(
            (got - want).abs() <= 1e-10 + 1e-13 * want.abs(),
            "{got} is not {want}"
        );
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn quantiles_return_their_probability(
        a in log_uniform(2.0, 1e4), b in log_uniform(4.0, 1e4), shift in log_uniform(1e-3, 300.0),
        p in 2..9_u64, h in 2..12_u64, e in 0..300_u64, tail in log_uniform(1e-7, 0.5),
    ) {
        for law in laws(a, b, shift, [p, h, e]) {
            let low = law.tails(law.inverse_cdf(tail).unwrap()).unwrap();
            prop_assert!((low.cdf() / tail - 1.0).abs() < 1e-8);
            prop_assert!((low.cdf() + low.sf() - 1.0).abs() < 1e-15);
            prop_assert!((law.sf(law.inverse_sf(tail).unwrap()).unwrap() / tail - 1.0).abs() < 1e-7);
        }
    }

    #[test]
    fn tails_rise_over_the_whole_range_of_doubles(
        a in log_uniform(1e-8, 1e12), b in log_uniform(1e-8, 1e12), shift in log_uniform(1e-12, 1e5),
        p in 1..60_u64, h in 1..200_u64, e in log_uniform(0.1, 1e12),
    ) {
        let inf = f64::INFINITY;
        let points =
            [-inf, -1.0, 0.0, 1e-310, 1e-90, 1e-9, 0.3, 0.99, 1.0 - 1e-15, 1.0, 7.0, 1e9, 1e300, inf];
        for (index, law) in laws(a, b, shift, [p, h, e as u64]).iter().enumerate() {
            let mut before = -inf;
            for x in points {
                let tails = law.tails(x).unwrap_or_else(|why| panic!("law {index} at {x}: {why}"));
                let odds = tails.ln_cdf() - tails.ln_sf();
                prop_assert!(odds >= before || odds >= before - 1e-9, "law {index} falls at {x}");
                before = odds;
            }
            prop_assert_eq!(before, inf);
        }
    }

    #[test]
    fn equal_weights_give_a_chi_square(
        first in 1..400_u32, second in 1..9_u32, ratio in log_uniform(1e-9, 1e3),
    ) {
        let (first, second) = (f64::from(first), f64::from(second));
        let x = ratio * (first + second);
        let sum = WeightedChiSquared::new(&[(3.0, first), (3.0, second)]).unwrap();
        assert_same(sum.tails(3.0 * x).unwrap(), ChiSquared::new(first + second).unwrap().tails(x).unwrap());
    }

    #[test]
    fn wilks_tends_to_a_chi_square(p in 3..20_u64, h in 3..30_u64, ratio in log_uniform(0.01, 8.0)) {
        let (df, e) = ((p * h) as f64, 10_u64.pow(13));
        let bartlett = e as f64 - 0.5 * (p as f64 - h as f64 + 1.0);
        let tails = Wilks::new(p, h, e).unwrap().tails_at_ln(-ratio * df / bartlett).unwrap();
        let limit = ChiSquared::new(df).unwrap().tails(ratio * df).unwrap();
        assert_same(tails, Tails::from_ln_sf(limit.ln_cdf()).ok().filter(|_| ratio < 1.0)
            .unwrap_or(Tails::from_ln_cdf(limit.ln_sf()).unwrap()));
    }

    #[test]
    fn noncentral_wilks_tends_to_a_noncentral_chi_square(
        p in 2..6_u64, h in 2..6_u64, shift in log_uniform(0.01, 300.0), ratio in log_uniform(0.3, 3.0),
    ) {
        let (df, e) = ((p * h) as f64, 10_u64.pow(15));
        let x = ratio * (df + shift);
        let tails = NoncentralWilks::new(p, h, e, shift).unwrap().tails_at_ln(-x / e as f64).unwrap();
        let limit = NoncentralF::new(df, 1e30, shift).unwrap().tails(x / df).unwrap();
        prop_assert!((tails.ln_cdf() - limit.ln_sf()).abs() < 1e-9);
        prop_assert!((tails.ln_sf() - limit.ln_cdf()).abs() < 1e-9);
    }
}

#[test]
fn noncentral_wilks_is_a_noncentral_beta_times_a_central_wilks() {
    let (law, u) = (NoncentralWilks::new(2, 3, 12, 9.0).unwrap(), 0.3);
    let (first, second) = (
        NoncentralBeta::new(1.5, 6.0, 9.0).unwrap(),
        Beta::new(5.5, 1.5).unwrap(),
    );
    let steps = 4000;
    let given_second = |k: i32| {
        let factor = second
            .inverse_cdf((f64::from(k) + 0.5) / f64::from(steps))
            .unwrap();
        first.sf(1.0 - u / factor).unwrap()
    };
    let integral = (0..steps).map(given_second).sum::<f64>() / f64::from(steps);
    assert!((law.cdf(u).unwrap() - integral).abs() < 1e-5);
}

#[test]
fn log_quantiles_reach_past_underflow() {
    let x = ChiSquared::new(2.0)
        .unwrap()
        .inverse(Tails::from_ln_sf(-5000.0).unwrap())
        .unwrap();
    assert!((x - 10_000.0).abs() < 1e-9);
    assert_eq!(
        StudentsT::new(0.1).unwrap().inverse_sf(1e-300).unwrap(),
        f64::INFINITY
    );
    assert_eq!(Wilks::new(3, 3, 9).unwrap().inverse_cdf(1.0).unwrap(), 1.0);
}

#[test]
fn bad_input_is_named() {
    let said = Wilks::new(5, 2, 3).unwrap_err().to_string();
    assert!(said.starts_with("the number of error degrees of freedom is 3, but must be from 5"));
    assert!(
        NoncentralF::new(1.0, f64::NAN, 0.0)
            .unwrap_err()
            .to_string()
            .starts_with("df2 is NaN")
    );
    for law in laws(2.0, 3.0, 1.0, [3, 3, 3]) {
        assert!(law.tails(f64::NAN).is_err());
        assert!(law.inverse_cdf(1.5).is_err());
    }
}
