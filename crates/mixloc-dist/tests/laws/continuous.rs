//! Densities, moments and draws, each held to the tails and to one another.

use mixloc_dist::{
    Beta, ChiSquared, ContinuousLaw, FisherSnedecor, Gamma, HotellingLawley, NoncentralBeta,
    NoncentralF, NoncentralWilks, Pillai, Result, Roy, StandardNormal, StudentsT,
    WeightedChiSquared, Wilks,
};
use rand::{RngExt, SeedableRng};
use statrs::{
    distribution::{self as theirs, Continuous, ContinuousCDF},
    statistics,
};

fn laws() -> Vec<(String, Box<dyn ContinuousLaw>)> {
    macro_rules! named {
        ($($law:expr),*) => {
            vec![$((stringify!($law).to_owned(), Box::new($law.unwrap()) as _)),*]
        };
    }
    named![
        Beta::new(2.5, 7.0),
        ChiSquared::new(3.0),
        FisherSnedecor::new(4.0, 30.0),
        Gamma::new(0.7, 3.0),
        NoncentralBeta::new(2.0, 5.0, 300.0),
        NoncentralF::new(3.0, 40.0, 5.0),
        Result::Ok(StandardNormal),
        StudentsT::new(12.0),
        WeightedChiSquared::new(&[(1.0, 1.0), (0.3, 4.0)]),
        Wilks::new(2, 5, 9),
        Wilks::new(5, 4, 12),
        NoncentralWilks::new(3, 1, 15, 6.0),
        NoncentralWilks::new(4, 3, 15, 9.0),
        Roy::new(1, 4, 30),
        Roy::new(3, 4, 30),
        Roy::new(6, 4, 2000),
        Pillai::new(5, 7, 30),
        Pillai::new(9, 8, 6),
        HotellingLawley::new(3, 5, 40)
    ]
}

#[test]
fn the_density_is_the_slope_of_the_tails() {
    for (name, law) in laws() {
        let width = law.inverse_sf(0.25).unwrap() - law.inverse_cdf(0.25).unwrap();
        for p in [1e-4, 0.3, 0.8, 1.0 - 1e-6] {
            let (x, [low, high]) = (law.inverse_cdf(p).unwrap(), law.support());
            assert!((law.cdf(x).unwrap() / p - 1.0).abs() < 1e-10, "{name}");
            let h = 1e-3 * width.min(x - low).min(high - x);
            let ln_odds = |k: f64| law.ln_cdf(x + k * h).unwrap() - law.ln_sf(x + k * h).unwrap();
            let slope =
                (8.0 * (ln_odds(1.0) - ln_odds(-1.0)) - ln_odds(2.0) + ln_odds(-2.0)) / (12.0 * h);
            let error = slope * p * (1.0 - p) / law.density(x).unwrap() - 1.0;
            assert!(error.abs() < 1e-8, "{name} at {p}: {error:e}");
        }
    }
}

#[test]
fn the_moments_are_those_of_the_density() {
    for (name, law) in laws() {
        let ([low, high], moments) = (law.support(), law.moments().unwrap());
        let (mean, sd) = (moments.mean.unwrap(), moments.variance.unwrap().sqrt());
        let mut sums = [0.0; 4];
        for u in (-36..=36).map(|k| 0.125 * f64::from(k)) {
            let odds = (0.7 * u.sinh()).exp();
            let (x, slope) = match (low.is_finite(), high.is_finite()) {
                (false, _) => (0.5 * (odds - 1.0 / odds), 0.5 * (odds + 1.0 / odds)),
                (_, false) => (mean * odds, mean * odds),
                _ => {
                    let odds = odds * (mean - low) / (high - mean);
                    (
                        low + (high - low) * odds / (1.0 + odds),
                        (high - low) * odds / (1.0 + odds).powi(2),
                    )
                }
            };
            let mass = law.density(x).unwrap() * slope * 0.7 * u.cosh() * 0.125;
            for (k, sum) in (0..).zip(&mut sums) {
                *sum += mass * ((x - mean) / sd).powi(k);
            }
        }
        for (sum, want) in sums.iter().zip([1.0, 0.0, 1.0, moments.skewness.unwrap()]) {
            assert!((sum - want).abs() < 1e-5, "{name}: {sums:?}, {moments:?}");
        }
    }
}

#[test]
fn draws_follow_the_law() {
    let count = 40_000;
    for (name, law) in laws() {
        let mut draws = law.draws(count, 7);
        assert_eq!(draws[..5], law.draws(5, 7));
        draws.sort_by(f64::total_cmp);
        for p in [0.005, 0.1, 0.5, 0.9, 0.995] {
            let error = law.cdf(draws[(p * count as f64) as usize]).unwrap() - p;
            assert!(
                error.abs() < 4.0 * (p * (1.0 - p) / count as f64).sqrt(),
                "{name} at {p}"
            );
        }
    }
}

#[test]
fn the_ends_and_bad_input() {
    for (name, law) in laws() {
        let [low, high] = law.support();
        assert!(law.density(f64::NAN).is_err(), "{name}");
        for x in [low - 1.0, high + 1.0] {
            assert_eq!(law.density(x), Ok(0.0), "{name} at {x}");
        }
        for x in [low, high, 0.0, 5e-324, 1e-300, 1e300, f64::MAX] {
            assert!(law.density(x).unwrap() >= 0.0, "{name} at {x}");
        }
    }
    // U(1; 2, 2) is uniform.
    for x in [0.0, 1.0] {
        assert!((Wilks::new(1, 2, 2).unwrap().density(x).unwrap() - 1.0).abs() < 1e-12);
    }
    assert_eq!(
        ChiSquared::new(1.0).unwrap().density(0.0),
        Ok(f64::INFINITY)
    );
    let heavy = HotellingLawley::new(3, 3, 6).unwrap().moments().unwrap();
    assert_eq!((heavy.mean, heavy.variance), (Some(4.5), None));
    assert_eq!(Roy::new(3, 3, 4).unwrap().moments().unwrap().mean, None);
}

#[test]
fn code_written_for_statrs_gets_the_same_from_ours() {
    fn summary<D>(law: &D) -> [f64; 8]
    where
        D: ContinuousCDF<f64, f64> + Continuous<f64, f64> + statistics::Distribution<f64>,
    {
        let [mean, sd, skewness] = [law.mean(), law.std_dev(), law.skewness()].map(Option::unwrap);
        [
            law.cdf(0.6),
            law.sf(0.6),
            law.pdf(0.6),
            law.ln_pdf(0.2),
            law.min(),
            mean,
            sd,
            skewness,
        ]
    }
    for (ours, theirs) in [
        (
            summary(&Beta::new(2.0, 3.5).unwrap()),
            summary(&theirs::Beta::new(2.0, 3.5).unwrap()),
        ),
        (
            summary(&FisherSnedecor::new(3.0, 9.0).unwrap()),
            summary(&theirs::FisherSnedecor::new(3.0, 9.0).unwrap()),
        ),
        (
            summary(&Gamma::new(3.0, 0.5).unwrap()),
            summary(&theirs::Gamma::new(3.0, 2.0).unwrap()),
        ),
    ] {
        assert!(
            ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 1e-11),
            "{ours:?} {theirs:?}"
        );
    }
}

#[test]
fn calls_stay_unambiguous_with_every_trait_in_scope() -> Result<()> {
    use mixloc_dist::Distribution;
    let law = Wilks::new(4, 3, 20)?;
    assert_eq!(law.cdf(0.5)?, ContinuousCDF::cdf(&law, 0.5));
    assert_eq!(law.sf(0.5)?, law.tails(0.5)?.sf());
    assert!(law.inverse_cdf(2.0).is_err() && law.try_inverse_cdf(2.0).is_err());
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(3);
    assert_eq!(rng.sample(&law), law.draws(1, 3)[0]);
    Ok(())
}
