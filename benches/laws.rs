//! One tail or quantile of a continuous law.

use std::hint::black_box;

use criterion::Criterion;
use mixloc_dist::{Distribution, FisherSnedecor, NoncentralF, Wilks};

pub(crate) fn run(criterion: &mut Criterion) {
    let laws: [(&str, &dyn Distribution, f64); 5] = [
        ("F", &FisherSnedecor::new(3.0, 40.0).unwrap(), 2.84),
        (
            "noncentral F",
            &NoncentralF::new(3.0, 40.0, 5.0).unwrap(),
            2.84,
        ),
        (
            "noncentral F, far tail",
            &NoncentralF::new(3.0, 40.0, 5.0).unwrap(),
            200.0,
        ),
        ("Wilks, closed form", &Wilks::new(2, 5, 40).unwrap(), 0.6),
        ("Wilks, contour", &Wilks::new(5, 7, 40).unwrap(), 0.3),
    ];
    let mut group = criterion.benchmark_group("laws");
    for (name, law, x) in laws {
        group.bench_function(format!("{name}, tails"), |b| {
            b.iter(|| law.tails(black_box(x)))
        });
        let tails = law.tails(x).unwrap();
        group.bench_function(format!("{name}, inverse"), |b| {
            b.iter(|| law.inverse(black_box(tails)))
        });
    }
}
