//! The laws of Roy's root and the traces.

use std::{fmt::Write, hint::black_box, time::Instant};

use mixloc_dist::{Distribution, HotellingLawley, Pillai, Roy};

use super::{
    program::Bench,
    timing::{duration, median},
    words::verdict,
};
use crate::Result;

const SIZES: [[u64; 3]; 6] = [
    [2, 2, 3],
    [3, 4, 16],
    [4, 25, 60],
    [5, 4, 1000],
    [9, 8, 14],
    [10, 10, 100],
];
const TAILS: [f64; 5] = [0.99, 0.5, 0.05, 1e-4, 1e-10];

pub(super) fn section(_: &Bench) -> Result<String> {
    let mut text = "## Roy's root and the traces\n\n\
        One upper tail from the library, on one core, with the building of the law. The cases are six \
        laws with 2 to 10 roots,\neach at five tails from 0.99 to 1e-10.\n\n\
        | Law | Median case | Slowest case | Target |\n|---|--:|--:|---|\n"
        .to_owned();
    for (name, times, target) in [
        ("Roy", times(Roy::new)?, 1e-3),
        ("Pillai", times(Pillai::new)?, 0.05),
        ("Hotelling-Lawley", times(HotellingLawley::new)?, 0.05),
    ] {
        let slowest = times.iter().copied().fold(0.0, f64::max);
        let verdict = verdict(slowest <= target);
        let [median, slowest, target] = [median(times), slowest, target].map(duration);
        writeln!(
            text,
            "| {name} | {median} | {slowest} | {target}: {verdict} |"
        )?;
    }
    Ok(text)
}

/// The median of five runs of each case.
fn times<L: Distribution>(new: fn(u64, u64, u64) -> mixloc_dist::Result<L>) -> Result<Vec<f64>> {
    let mut times = Vec::new();
    for [p, h, e] in SIZES {
        for tail in TAILS {
            let x = new(p, h, e)?.inverse_sf(tail)?;
            let once = |_| {
                let start = Instant::now();
                black_box(new(p, h, e)?.sf(black_box(x))?);
                Ok(start.elapsed().as_secs_f64())
            };
            times.push(median((0..5).map(once).collect::<Result<_>>()?));
        }
    }
    Ok(times)
}
