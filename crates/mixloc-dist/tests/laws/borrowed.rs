//! Where the published crates agree with this one, and where they are the reason for its own code.

use mixloc_dist::{Beta, Distribution, FisherSnedecor};
use statrs::distribution::ContinuousCDF;

#[test]
fn statrs_agrees_at_moderate_sizes() {
    for (df1, df2, x) in [(1.0, 10.0, 4.9), (3.0, 40.0, 0.2), (7.5, 2.5, 11.0)] {
        let theirs = statrs::distribution::FisherSnedecor::new(df1, df2)
            .unwrap()
            .sf(x);
        let ours = FisherSnedecor::new(df1, df2).unwrap().sf(x).unwrap();
        assert!((ours / theirs - 1.0).abs() < 1e-11);
    }
}

#[test]
fn a_symmetric_beta_with_large_shapes_has_its_median_at_one_half() {
    let error = |cdf: f64| (cdf - 0.5).abs();
    let ours = error(Beta::new(1e6, 1e6).unwrap().cdf(0.5).unwrap());
    let ln_beta = special::Beta::ln_beta(1e6_f64, 1e6);
    assert!(ours < 1e-13);
    assert!(ours <= error(statrs::function::beta::beta_reg(1e6, 1e6, 0.5)));
    assert!(ours <= error(special::Beta::inc_beta(0.5, 1e6, 1e6, ln_beta)));
}

#[test]
fn the_far_f_tail_follows_its_power_law() {
    let law = FisherSnedecor::new(3.0, 5.0).unwrap();
    let slope = (law.ln_sf(1e18).unwrap() - law.ln_sf(1e17).unwrap()) / 10.0_f64.ln();
    assert!((slope + 2.5).abs() < 1e-12);
}
