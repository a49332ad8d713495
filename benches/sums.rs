//! One p-value from the sum over tables, for each row of `sums.csv`.

use std::hint::black_box;

use criterion::{Criterion, SamplingMode};
use mixloc_dist::{LikelihoodRatio, Tables};

pub(crate) fn run(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sums");
    group.sampling_mode(SamplingMode::Flat);
    for line in include_str!("sums.csv").lines().skip(1) {
        let fields: Vec<&str> = line.split(',').collect();
        let counts =
            |at: usize| -> Vec<u64> { fields[at].split(' ').map(|n| n.parse().unwrap()).collect() };
        let x: f64 = fields[4].parse().unwrap();
        for tables in [Tables::All, Tables::Nonempty] {
            let law = LikelihoodRatio::multi_sample(&counts(1), &counts(2), counts(3)[0], tables)
                .unwrap();
            group.bench_function(format!("{}, {tables}", fields[0]), |b| {
                b.iter(|| law.evaluate(black_box(x)).unwrap());
            });
        }
    }
}
