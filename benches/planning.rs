//! The power of each test for one of the papers' designs.

use criterion::{Criterion, Throughput};
use mixloc_power::{Design, Options, Test, power};

const REPLICATES: u64 = 200_000;

pub(crate) fn run(criterion: &mut Criterion) {
    let design = Design::from_toml(include_str!("design.toml")).unwrap();
    let mut group = criterion.benchmark_group("planning");
    group.bench_function("lrt, exact", |b| {
        b.iter(|| power(&design, Test::Lrt, &Options::default()).unwrap());
    });
    group.throughput(Throughput::Elements(REPLICATES));
    let options = Options::default()
        .with_simulation(true)
        .with_replicates(REPLICATES);
    for test in [
        Test::Lrt,
        Test::Hotelling,
        Test::Fisher,
        Test::Matusita,
        Test::Bonferroni,
    ] {
        group.bench_function(format!("{test}, simulated"), |b| {
            b.iter(|| power(&design, test, &options).unwrap());
        });
    }
}
