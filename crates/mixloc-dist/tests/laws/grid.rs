//! Wilks' law by convolution, against high-precision values and the contour integral.

use mixloc_dist::{ContinuousLaw, Distribution, Wilks, WilksGrid};

#[test]
fn the_grid_has_the_reference_tails() {
    let (mut grid, mut worst) = (None::<(Wilks, WilksGrid)>, 0.0_f64);
    for line in include_str!("../data/wilks.csv").lines().skip(1) {
        let v: Vec<f64> = line
            .split(',')
            .map(|field| field.parse().unwrap())
            .collect();
        let law = Wilks::new(v[0] as u64, v[1] as u64, v[2] as u64).unwrap();
        grid.take_if(|(last, _)| *last != law);
        let (_, grid) = grid.get_or_insert_with(|| (law.clone(), WilksGrid::new(&law).unwrap()));
        let tails = grid.tails(v[3]).unwrap();
        let error = (tails.cdf() / v[4] - 1.0)
            .abs()
            .max((tails.sf() / v[5] - 1.0).abs());
        assert!(error < 1e-9, "{error:e} at {line}");
        worst = worst.max(error);
    }
    println!("worst relative error of the grid {worst:.1e}");
}

#[test]
fn the_points_are_those_of_the_law() {
    let mut worst = 0.0_f64;
    for (p, h, e) in [
        (3, 3, 3),
        (3, 3, 500),
        (1, 1, 5),
        (2, 7, 9),
        (12, 9, 30),
        (40, 40, 45),
    ] {
        let law = Wilks::new(p, h, e).unwrap();
        let grid = WilksGrid::new(&law).unwrap();
        let points = grid.points();
        let peak = points.iter().map(|point| point.density).fold(0.0, f64::max);
        for point in points.iter().step_by(points.len() / 97) {
            let (u, between) = (point.ln_u.exp(), (point.ln_u * 1.000_03).exp());
            worst = worst
                .max((point.cdf - law.tails_at_ln(point.ln_u).unwrap().cdf()).abs())
                .max((grid.cdf(between).unwrap() - law.cdf(between).unwrap()).abs());
            assert!((point.density - u * law.density(u).unwrap()).abs() < 1e-9 * peak);
        }
        assert!(worst < 1e-12, "{worst:e} for {p}, {h}, {e}");
        for level in [1e-9, 0.01, 0.5, 0.999] {
            let ratio = grid.inverse_cdf(level).unwrap() / law.inverse_cdf(level).unwrap();
            assert!((ratio - 1.0).abs() < 1e-10);
        }
    }
    println!("worst absolute error of the grid {worst:.1e}");
}
