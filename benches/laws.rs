//! One tail or quantile of a continuous law.

use std::hint::black_box;

use criterion::Criterion;
use mixloc_dist::{
    Distribution, FisherSnedecor, HotellingLawley, NoncentralF, Pillai, Roy, Wilks, WilksGrid,
};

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
    // A test builds its law for one value, so that is timed too.
    for (p, h, e) in [(2, 2, 3), (3, 4, 16), (10, 10, 100)] {
        for tail in [0.5, 1e-10] {
            let mut time = |name: &str, law: &dyn Fn() -> Box<dyn Distribution>| {
                let x = law().inverse_sf(tail).unwrap();
                group.bench_function(format!("{name}({p}, {h}, {e}) at {tail:e}"), |b| {
                    b.iter(|| law().tails(black_box(x)))
                });
            };
            time("Roy", &|| Box::new(Roy::new(p, h, e).unwrap()));
            time("Pillai", &|| Box::new(Pillai::new(p, h, e).unwrap()));
            time("Hotelling-Lawley", &|| {
                Box::new(HotellingLawley::new(p, h, e).unwrap())
            });
        }
    }
    let wilks = Wilks::new(5, 7, 40).unwrap();
    group.bench_function("Wilks, whole grid", |b| b.iter(|| WilksGrid::new(&wilks)));
}
