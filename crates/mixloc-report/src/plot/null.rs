//! The null distribution, with the observed value marked.

use mixloc_dist::{DEFAULT_SEED, Distribution, LikelihoodRatio, WeightedChiSquared, Wilks};
use mixloc_perm::Histogram;
use mixloc_stats::WilksTest;

use super::{Axis, BLUE, Mark, Plot, RED, SKY};
use crate::number;

const TITLE: &str = "Null distribution";
const DRAWS: usize = 50_000;
const BINS: u32 = 80;
/// The exact law of a sum over tables is drawn if it cannot have more tables than this.
const FEW_TABLES: f64 = 3000.0;

/// The density of a non-negative statistic, from its upper tail.
pub(crate) fn curve(
    symbol: &str,
    observed: f64,
    law: &str,
    sf: impl Fn(f64) -> Option<f64>,
) -> Option<Plot> {
    let (start, end) = reach(&sf)?;
    let bins = Bins::of(&sf, start, end.max(nearby(observed, start, end)), BINS)?;
    let mut plot = frame(symbol, observed, law, &bins);
    let middle = |i: usize| bins.start + (i as f64 + 0.5) * bins.width;
    let points: Vec<_> = bins
        .heights
        .iter()
        .enumerate()
        .map(|(i, &height)| (middle(i), height))
        .collect();
    let base = [(middle(points.len() - 1), 0.0), (middle(0), 0.0)];
    plot.add(Mark::Area([&points[..], &base].concat()), SKY);
    plot.add(Mark::Line(points), BLUE);
    Some(marked(plot, observed))
}

/// The law of minus the logarithm of Wilks' ratio, of which large values are extreme.
pub(crate) fn wilks(test: &WilksTest) -> Option<Plot> {
    let law = Wilks::new(test.dim, test.df_hypothesis, test.df_error).ok()?;
    let sf = |x: f64| law.tails_at_ln(-x).ok().map(|tails| tails.cdf());
    curve(
        "-ln Wilks' ratio",
        test.ln_wilks.abs(),
        "Wilks' law for normal data",
        sf,
    )
}

/// What the plot of a sum over tables needs to know.
pub(crate) struct Sum<'a> {
    pub(crate) law: Option<LikelihoodRatio>,
    /// A bound on the number of tables.
    pub(crate) tables: f64,
    /// The degrees of freedom of the counts.
    pub(crate) df: usize,
    pub(crate) n: u64,
    pub(crate) means: Option<&'a WilksTest>,
}

impl<'a> Sum<'a> {
    /// For the law of a table of groups by states.
    pub(crate) fn of_table(
        law: Option<LikelihoodRatio>,
        counts: &[Vec<u64>],
        means: Option<&'a WilksTest>,
    ) -> Self {
        let sizes: Vec<u64> = counts.iter().map(|row| row.iter().sum()).collect();
        let totals: Vec<u64> = (0..counts[0].len())
            .map(|s| counts.iter().map(|row| row[s]).sum())
            .collect();
        let free = sizes[1..].iter().flat_map(|&size| {
            totals[1..]
                .iter()
                .map(move |&total| size.min(total) as f64 + 1.0)
        });
        Self {
            law,
            tables: free.product(),
            df: (sizes.len() - 1) * (totals.len() - 1),
            n: sizes.iter().sum(),
            means,
        }
    }

    /// The exact law if that is cheap, and else draws from it.
    pub(crate) fn plot(&self, observed: f64) -> Option<Plot> {
        const SYMBOL: &str = "-2 ln lambda";
        let law = self.law.as_ref()?;
        if self.tables > FEW_TABLES {
            return drawn(SYMBOL, observed, law.draws(DRAWS, DEFAULT_SEED).ok()?);
        }
        let limit = self.limit()?;
        let approximate = |x| limit.sf(x).ok();
        let exact = |x| law.sf(x).ok();
        if self.means.is_some() {
            return curve(SYMBOL, observed, "The exact law", exact);
        }
        let end = reach(&approximate)?.1;
        let bins = Bins::of(&exact, 0.0, end.max(nearby(observed, 0.0, end)), BINS / 2)?;
        Some(bars(
            SYMBOL,
            observed,
            "The exact law, which is discrete, gathered in bins",
            &bins,
        ))
    }

    /// What sets the range of the plot: chi-square for the counts, plus Bartlett's multiple of one for the means.
    fn limit(&self) -> Option<WeightedChiSquared> {
        let counts = (self.df > 0).then_some((1.0, self.df as f64));
        let means = self.means.map(|test| {
            let (p, h, e) = (
                test.dim as f64,
                test.df_hypothesis as f64,
                test.df_error as f64,
            );
            (self.n as f64 / (e - (p - h + 1.0) / 2.0).max(0.5), p * h)
        });
        WeightedChiSquared::new(&counts.into_iter().chain(means).collect::<Vec<_>>()).ok()
    }
}

/// A histogram of draws from a law.
fn drawn(symbol: &str, observed: f64, mut draws: Vec<f64>) -> Option<Plot> {
    draws.sort_by(f64::total_cmp);
    let count = draws.len();
    let sf = |x: f64| {
        (count > 0).then(|| (count - draws.partition_point(|&own| own < x)) as f64 / count as f64)
    };
    binned(
        symbol,
        observed,
        &format!("{count} draws from the exact law"),
        sf,
    )
}

/// The law of a statistic that has atoms, or is known only by draws, gathered in bins.
pub(crate) fn binned(
    symbol: &str,
    observed: f64,
    law: &str,
    sf: impl Fn(f64) -> Option<f64>,
) -> Option<Plot> {
    let (start, end) = reach(&sf)?;
    let end = if end > 1e-6 { 1.02 * end } else { 1.0 };
    let bins = Bins::of(&sf, start, end.max(nearby(observed, start, end)), BINS / 2)?;
    Some(bars(symbol, observed, law, &bins))
}

/// The statistics of the arrangements that a resampling test tried.
pub(crate) fn histogram(symbol: &str, observed: f64, histogram: &Histogram) -> Option<Plot> {
    let total = histogram.counts.iter().sum::<u64>() + histogram.infinite;
    let bins = Bins {
        start: histogram.start,
        width: histogram.width,
        heights: histogram
            .counts
            .iter()
            .map(|&count| count as f64 / total as f64 / histogram.width)
            .collect(),
    };
    let mut law = format!("The statistic in {total} arrangements of the rows");
    if histogram.infinite > 0 {
        law += &format!(
            ", of which {} are infinite and not drawn",
            histogram.infinite
        );
    }
    (bins.heights.len() > 1).then(|| bars(symbol, observed, &law, &bins))
}

/// The mean density in each of some adjoining bins.
struct Bins {
    start: f64,
    width: f64,
    heights: Vec<f64>,
}

impl Bins {
    fn of(sf: &impl Fn(f64) -> Option<f64>, start: f64, end: f64, count: u32) -> Option<Self> {
        let width = (end - start) / f64::from(count);
        let tails: Vec<f64> = (0..=count)
            .map(|i| sf(start + f64::from(i) * width))
            .collect::<Option<_>>()?;
        let heights = tails
            .windows(2)
            .map(|pair| (pair[0] - pair[1]).max(0.0) / width)
            .collect();
        Some(Self {
            start,
            width,
            heights,
        })
    }

    fn end(&self) -> f64 {
        self.start + self.width * self.heights.len() as f64
    }
}

/// The range that holds nearly all of a law, or the body of one with a heavy tail.
fn reach(sf: &impl Fn(f64) -> Option<f64>) -> Option<(f64, f64)> {
    let point = |tail: f64| {
        // Bisection on the logarithm, as the scale is unknown.
        let (mut low, mut high) = (-40.0f64, 40.0f64);
        for _ in 0..16 {
            let middle = (low + high) / 2.0;
            if sf(middle.exp())? > tail {
                low = middle
            } else {
                high = middle
            }
        }
        Some(high.exp())
    };
    let (start, end) = (point(0.9999)?, point(0.0005)?.min(5.0 * point(0.1)?));
    Some((
        if start > 0.3 * end && start < end {
            start
        } else {
            0.0
        },
        end,
    ))
}

/// Just beyond the observed value, unless showing that would squeeze the law out of sight.
fn nearby(observed: f64, start: f64, end: f64) -> f64 {
    let span = end - start;
    if observed <= end + 1.5 * span {
        observed + 0.05 * span
    } else {
        end
    }
}

fn frame(symbol: &str, observed: f64, law: &str, bins: &Bins) -> Plot {
    let end = bins.end().max(nearby(observed, bins.start, bins.end()));
    let top = bins.heights.iter().copied().fold(0.0, f64::max);
    let place = if observed > end {
        "lies beyond the right edge"
    } else {
        "is the dashed line"
    };
    let caption = format!(
        "{law}. The observed value {place}, and the p-value is the probability to its right."
    );
    let x = Axis::between(symbol, bins.start.min(observed), end);
    Plot::new(TITLE, caption, x, Axis::between("density", 0.0, 1.15 * top))
}

fn bars(symbol: &str, observed: f64, law: &str, bins: &Bins) -> Plot {
    let mut plot = frame(symbol, observed, law, bins);
    for (i, &height) in bins
        .heights
        .iter()
        .enumerate()
        .filter(|(_, height)| **height > 0.0)
    {
        let left = bins.start + i as f64 * bins.width;
        plot.add(Mark::Bar((left, 0.0), (left + bins.width, height)), SKY);
    }
    marked(plot, observed)
}

fn marked(mut plot: Plot, observed: f64) -> Plot {
    let mut words = format!("observed {}", number::side(observed));
    if observed > plot.x.end {
        words += " →";
    } else {
        plot.rule_at_x(observed, RED);
    }
    plot.add(Mark::Note((observed, 0.95 * plot.y.end), words), RED);
    plot
}
