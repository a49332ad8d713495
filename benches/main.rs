//! Benchmarks of the kernels: `cargo bench -p mixloc-benches [FILTER]`.

mod laws;
mod planning;
mod resampling;
mod rows;
mod sums;

use std::time::Duration;

use criterion::Criterion;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

fn normals(count: usize) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    (0..count).map(|_| rng.sample(StandardNormal)).collect()
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for run in [
        laws::run,
        sums::run,
        rows::run,
        resampling::run,
        planning::run,
    ] {
        run(&mut criterion);
    }
    criterion.final_summary();
}
