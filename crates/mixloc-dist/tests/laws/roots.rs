//! The largest root and the traces where no table reaches: identities, limits and the fall-back.

use mixloc_dist::{
    ChiSquared, ContinuousLaw, Distribution, HotellingLawley, Method, Pillai, Roy, Tails,
};

#[test]
fn with_endless_error_degrees_both_traces_are_chi_square() {
    let e = 10_u64.pow(15);
    for (p, h, ln_sf) in [
        (3, 4, -1e-30),
        (7, 9, -0.7),
        (10, 10, -60.0),
        (64, 64, -5.0),
    ] {
        let want = Tails::from_ln_sf(ln_sf).unwrap();
        let x = ChiSquared::new((p * h) as f64)
            .unwrap()
            .inverse(want)
            .unwrap()
            / e as f64;
        for at in [
            Pillai::new(p, h, e).unwrap().labelled_tails(x).unwrap(),
            HotellingLawley::new(p, h, e)
                .unwrap()
                .labelled_tails(x)
                .unwrap(),
        ] {
            let error =
                (at.tails.ln_sf() - ln_sf).abs() + (at.tails.ln_cdf() - want.ln_cdf()).abs();
            println!("{p} roots against chi-square: {error:.1e}");
            assert!(
                error < 1e-9 && at.method == Method::Exact,
                "{p}, {h}: {at:?}"
            );
        }
    }
}

#[test]
fn pillai_is_symmetric_when_both_degrees_are_equal() {
    // With an even number of roots the middle is a kink.
    for (p, df) in [(2, 2), (3, 3), (4, 4), (6, 6), (21, 22), (64, 70)] {
        let at = Pillai::new(p, df, df)
            .unwrap()
            .labelled_tails(0.5 * p as f64)
            .unwrap();
        assert!((at.tails.sf() - 0.5).abs() < 1e-10, "{p}: {at:?}");
        assert_eq!(at.method, Method::Exact);
    }
}

/// The far tail changes its method on the way out, and a tail and a density are separate sums.
#[test]
fn the_far_tail_of_hotelling_lawley_is_the_integral_of_its_density() {
    // Gauss-Legendre with three nodes.
    let rule = [
        (0.5 - 0.15_f64.sqrt(), 5.0),
        (0.5, 8.0),
        (0.5 + 0.15_f64.sqrt(), 5.0),
    ];
    for (p, h, e) in [(3, 3, 9), (4, 2, 146), (5, 6, 1000)] {
        let (law, largest) = (
            HotellingLawley::new(p, h, e).unwrap(),
            Roy::new(p, h, e).unwrap(),
        );
        for x in [0.3, 1.0, 3.0, 32.0, 1e5, 1e18] {
            let at = law.labelled_tails(x).unwrap();
            assert_eq!(at.method, Method::Exact, "{p}, {h}, {e} at {x}");
            let ln_sf = at.tails.ln_sf();
            assert!(
                ln_sf >= largest.ln_sf(x).unwrap()
                    && ln_sf <= largest.ln_sf(x / p.min(h) as f64).unwrap()
            );
            let over_sf = |x: f64| (law.ln_density(x).unwrap() - ln_sf).exp();
            let step = (0.05 / over_sf(x)).min(0.02 * x);
            let mass: f64 = rule
                .iter()
                .map(|(u, w)| over_sf(x + u * step) * w * step / 18.0)
                .sum();
            let error = (law.ln_sf(x + step).unwrap() - ln_sf).exp_m1() + mass;
            assert!(error.abs() < 1e-9, "{p}, {h}, {e} at {x}: {error:e}");
        }
    }
}

#[test]
fn past_64_roots_the_fall_back_is_labelled_and_near() {
    let (p, h, e) = (65, 70, 400);
    let (roy, pillai) = (Roy::new(p, h, e).unwrap(), Pillai::new(p, h, e).unwrap());
    let lawley = HotellingLawley::new(p, h, e).unwrap();
    let point = |law: &dyn ContinuousLaw| {
        let mut draws = law.draws(4000, 1);
        draws.sort_by(f64::total_cmp);
        draws[3800]
    };
    for at in [
        roy.labelled_tails(point(&roy)).unwrap(),
        pillai.labelled_tails(point(&pillai)).unwrap(),
        lawley.labelled_tails(point(&lawley)).unwrap(),
    ] {
        assert_eq!(at.method, Method::Approximate);
        assert!((at.tails.sf() - 0.05).abs() < 0.012, "{at:?}");
    }
}

#[test]
fn any_size_and_point_gives_falling_tails() {
    let points = [
        -1.0,
        0.0,
        5e-324,
        1e-30,
        1e-7,
        0.4,
        1.9,
        2.0,
        700.0,
        1e35,
        1e300,
        f64::INFINITY,
    ];
    for (p, h, e) in [
        (1, 1, 1),
        (2, 2, 2),
        (3, 9, 1_000_000_000),
        (2, 10_000_000, 5),
        (10_000, 10_000, 10_000),
    ] {
        let laws: [&dyn Distribution; 3] = [
            &Roy::new(p, h, e).unwrap(),
            &Pillai::new(p, h, e).unwrap(),
            &HotellingLawley::new(p, h, e).unwrap(),
        ];
        for law in laws {
            let tails = points.map(|x| law.tails(x).unwrap());
            assert!(
                tails.is_sorted_by(|a, b| a.ln_sf() >= b.ln_sf() && a.ln_cdf() <= b.ln_cdf()),
                "{p}, {h}, {e}: {tails:?}"
            );
            assert_eq!((tails[1].sf(), tails[11].sf()), (1.0, 0.0));
            assert!(law.tails(f64::NAN).is_err());
        }
    }
}

#[test]
fn quantiles_reach_below_underflow() {
    let laws: [&dyn Distribution; 3] = [
        &Roy::new(4, 3, 900).unwrap(),
        &Pillai::new(4, 3, 900).unwrap(),
        &HotellingLawley::new(4, 3, 900).unwrap(),
    ];
    for law in laws {
        let x = law.inverse(Tails::from_ln_sf(-2000.0).unwrap()).unwrap();
        assert!((law.ln_sf(x).unwrap() + 2000.0).abs() < 1e-8);
        let x = law.inverse(Tails::from_ln_cdf(-2000.0).unwrap()).unwrap();
        assert!((law.ln_cdf(x).unwrap() + 2000.0).abs() < 1e-8);
        assert_eq!(law.inverse_cdf(0.0), Ok(0.0));
    }
}

#[test]
fn only_pillai_does_without_an_inverse_of_the_error_matrix() {
    let refusal = Roy::new(5, 4, 3).unwrap_err().to_string();
    assert!(
        refusal.contains("error degrees of freedom is 3, but must be from 5"),
        "{refusal}"
    );
    assert!(HotellingLawley::new(5, 4, 3).is_err() && Pillai::new(5, 2, 3).is_err());
    // The hypothesis and the error shares of the trace add up to the dimension.
    let sf = Pillai::new(5, 6, 3).unwrap().sf(3.7).unwrap();
    assert!((sf - Pillai::new(5, 3, 6).unwrap().cdf(1.3).unwrap()).abs() < 1e-11);
}

#[test]
fn the_sharpest_kink_has_an_infinite_density() {
    // Below 1 this density is −ln |1 − x| / 2.
    let law = Pillai::new(2, 2, 2).unwrap();
    assert!((law.density(0.999).unwrap() - 0.5 * 1000.0_f64.ln()).abs() < 1e-10);
    assert_eq!(law.density(1.0).unwrap(), f64::INFINITY);
}
