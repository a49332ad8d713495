//! Both tails against the tables in `data/`, by relative error.

use mixloc_dist::{
    Beta, Distribution, Gamma, HotellingLawley, Method, NoncentralF, Pillai, Roy, StudentsT, Tails,
    Wilks,
};

/// Checks the worst relative error in `table`, where `errors` gives those of one row's two tails.
fn check(table: &str, budget: f64, errors: impl Fn(&str, &[f64]) -> [f64; 2]) {
    let mut worst = (0.0, "");
    for line in table.lines().skip(1) {
        let numbers: Vec<f64> = line
            .split(',')
            .filter_map(|field| field.parse().ok())
            .collect();
        for error in errors(line, &numbers) {
            assert!(error <= budget, "relative error {error:e} at {line}");
            if error > worst.0 {
                worst = (error, line);
            }
        }
    }
    println!("worst relative error {:.1e} at {}", worst.0, worst.1);
}

fn relative(tails: Tails, cdf: f64, sf: f64) -> [f64; 2] {
    [
        (tails.cdf() / cdf - 1.0).abs(),
        (tails.sf() / sf - 1.0).abs(),
    ]
}

#[test]
fn wilks() {
    check(include_str!("../data/wilks.csv"), 1e-10, |_, v| {
        let law = Wilks::new(v[0] as u64, v[1] as u64, v[2] as u64).unwrap();
        relative(law.tails(v[3]).unwrap(), v[4], v[5])
    });
}

#[test]
fn noncentral_f() {
    check(include_str!("../data/noncentral_f.csv"), 1e-11, |_, v| {
        let law = NoncentralF::new(v[0], v[1], v[2]).unwrap();
        let [lower, upper] = relative(law.tails(v[3]).unwrap(), v[4], v[5]);
        // `sf` has a path of its own.
        [lower, upper.max((law.sf(v[3]).unwrap() / v[5] - 1.0).abs())]
    });
}

#[test]
fn beta_gamma_and_t() {
    check(include_str!("../data/central.csv"), 1e-11, |line, v| {
        let tails = match line.split(',').next() {
            Some("beta") => Beta::new(v[0], v[1]).unwrap().tails(v[2]),
            Some("gamma") => Gamma::new(v[0], v[1]).unwrap().tails(v[2]),
            _ => StudentsT::new(v[0]).unwrap().tails(v[2]),
        }
        .unwrap();
        // Below 1e-300 the log itself is the result. With shapes of 1e9, rounding the argument
        // alone moves a tail 30 deviations out by 1e-10, so the budget grows with their root.
        let size = if line.starts_with("beta") {
            (v[0].min(v[1]) / 1e6).max(1.0).sqrt()
        } else {
            1.0
        };
        let error = |got: f64, want: f64| (got - want).abs() / (want / -690.0).max(1.0) / size;
        [error(tails.ln_cdf(), v[3]), error(tails.ln_sf(), v[4])]
    });
}

/// Checks the rows of `law` in both tables of the largest root and the traces.
fn check_roots(
    law: &str,
    budget: f64,
    tails: impl Fn([u64; 3], f64) -> mixloc_dist::LabelledTails,
) {
    let tables = [
        include_str!("../data/traces.csv"),
        include_str!("../data/far_traces.csv"),
    ];
    for table in tables {
        let rows = table.lines().filter(|row| row.starts_with(law));
        let rows: Vec<&str> = std::iter::once("").chain(rows).collect();
        check(&rows.join("\n"), budget, |line, v| {
            let at = tails([0, 1, 2].map(|i| v[i] as u64), v[3]);
            assert_eq!(at.method, Method::Exact, "{line}");
            // Below 1e-300 the log itself is the result.
            let want = Tails::from_ln_sf(v[5]).unwrap();
            let error = |got: f64, want: f64| (got - want).abs() / (want / -690.0).max(1.0);
            [
                error(at.tails.ln_cdf(), want.ln_cdf()),
                error(at.tails.ln_sf(), v[5]),
            ]
        });
    }
}

#[test]
fn roy() {
    check_roots("roy", 1e-11, |[p, h, e], x| {
        Roy::new(p, h, e).unwrap().labelled_tails(x).unwrap()
    });
}

#[test]
fn pillai() {
    check_roots("pillai", 1e-9, |[p, h, e], x| {
        Pillai::new(p, h, e).unwrap().labelled_tails(x).unwrap()
    });
}

#[test]
fn hotelling_lawley() {
    check_roots("hotelling", 1e-10, |[p, h, e], x| {
        HotellingLawley::new(p, h, e)
            .unwrap()
            .labelled_tails(x)
            .unwrap()
    });
}
