//! Permutations of 1,000 rows of 10 variables.

use criterion::{Criterion, Throughput};
use mixloc_perm::{Columns, Design, Moments, Options, likelihood_ratio, max_t, pillai};

const ROWS: usize = 1_000;
const PERMUTATIONS: u64 = 50_000;

pub(crate) fn run(criterion: &mut Criterion) {
    let names: Vec<String> = (1..=10).map(|i| format!("y{i}")).collect();
    let values = crate::normals(ROWS * names.len());
    let responses = Columns::new(&names, &values).unwrap();
    let labels = |count: usize| -> Vec<usize> { (0..ROWS).map(|row| row % count).collect() };
    let [two, four] = [2, 4].map(|count| Design::groups(&labels(count)).unwrap());
    let (states, options) = (
        labels(3),
        Options::default().with_permutations(PERMUTATIONS),
    );

    let mut group = criterion.benchmark_group("resampling");
    group.bench_function("moments", |b| {
        b.iter(|| Moments::of_groups(&responses, &states).unwrap())
    });
    group.throughput(Throughput::Elements(PERMUTATIONS));
    group.bench_function("Pillai, 4 groups", |b| {
        b.iter(|| pillai(&responses, &four, &options).unwrap())
    });
    group.bench_function("max t, 2 groups", |b| {
        b.iter(|| max_t(&responses, &two, &options).unwrap())
    });
    group.bench_function("likelihood ratio, 4 groups, 3 states", |b| {
        b.iter(|| likelihood_ratio(&responses, &states, &four, &options).unwrap());
    });
}
