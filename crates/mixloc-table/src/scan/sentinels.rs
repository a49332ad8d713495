//! Noticing codes for missing values, such as -99 and 9999, that lie far outside their column.

use multiversion::multiversion;

use crate::error::quoted;

/// The range of a column's ordinary values, and the possible codes that may lie outside it.
#[derive(Debug, Clone)]
pub(super) struct Extremes {
    low: f64,
    high: f64,
    /// Each code, and how often it was seen.
    codes: Vec<(f64, u64)>,
    rows: u64,
}

impl Default for Extremes {
    fn default() -> Self {
        Self {
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            codes: Vec::new(),
            rows: 0,
        }
    }
}

impl Extremes {
    /// Those of each of `width` columns. Values are looked at singly only if a code is extreme.
    pub(super) fn of_rows(numbers: &[f64], width: usize) -> Vec<Self> {
        let [lows, highs] = ranges(numbers, width);
        let column =
            |(column, (low, high)): (usize, (f64, f64))| match is_code(low) || is_code(high) {
                true => Self::of(
                    numbers[column..]
                        .iter()
                        .step_by(width)
                        .map(|&value| (value, 1)),
                ),
                false => Self {
                    low,
                    high,
                    codes: Vec::new(),
                    rows: (numbers.len() / width) as u64,
                },
            };
        lows.into_iter()
            .zip(highs)
            .enumerate()
            .map(column)
            .collect()
    }

    /// Those of values that each occur some number of times.
    pub(super) fn of(values: impl Iterator<Item = (f64, u64)>) -> Self {
        let mut extremes = Self::default();
        for (value, count) in values {
            extremes.rows += count;
            if (extremes.low..=extremes.high).contains(&value) {
                continue;
            } else if is_code(value) {
                extremes.add_code(value, count);
            } else {
                (extremes.low, extremes.high) = (extremes.low.min(value), extremes.high.max(value));
            }
        }
        extremes
    }

    pub(super) fn merge(&mut self, other: &Self) {
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
        self.rows += other.rows;
        for &(code, count) in &other.codes {
            self.add_code(code, count);
        }
    }

    fn add_code(&mut self, code: f64, count: u64) {
        match self.codes.iter_mut().find(|(known, _)| *known == code) {
            Some((_, total)) => *total += count,
            None => self.codes.push((code, count)),
        }
    }

    pub(super) fn warning(&self, column: &str) -> Option<String> {
        let mut far: Vec<f64> = self
            .codes
            .iter()
            .filter(|&&(code, count)| self.is_far(code, count))
            .map(|&(code, _)| code)
            .collect();
        far.sort_by(f64::total_cmp);
        let codes: Vec<_> = far.iter().map(f64::to_string).collect();
        let options = codes
            .iter()
            .map(|code| format!("--na {}", quoted(&format!("{column}={code}"))));
        (!far.is_empty()).then(|| {
            format!(
                "column {} holds {}, far from its other values ({} to {}); if that stands for a \
                 missing value, give {}",
                quoted(column),
                codes.join(" and "),
                self.low,
                self.high,
                options.collect::<Vec<_>>().join(" ")
            )
        })
    }

    fn is_far(&self, code: f64, count: u64) -> bool {
        let (range, gap) = (
            self.high - self.low,
            (self.low - code).max(code - self.high),
        );
        if self.rows < 4 || range <= 0.0 || gap < 3.0 {
            false
        } else if code < 0.0 && self.low >= 0.0 {
            code < -10.0 || 4.0 * gap >= range
        } else if code.abs() < 10.0 {
            gap >= range && (count > 1 || gap > 2.0 * range)
        } else {
            gap >= range && 4.0 * gap >= code.abs()
        }
    }
}

/// The least and the greatest of each of `width` columns. Several rows are taken as one, to fill
/// the vector registers.
#[multiversion(targets("x86_64+avx2"))]
fn ranges(numbers: &[f64], width: usize) -> [Vec<f64>; 2] {
    let long = width * (256 / width.max(1)).max(1);
    let (mut lows, mut highs) = (vec![f64::INFINITY; long], vec![f64::NEG_INFINITY; long]);
    for rows in numbers.chunks(long.max(1)) {
        for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(rows) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    let by_column = |all: Vec<f64>, pick: fn(f64, f64) -> f64| {
        let of = |j: usize| {
            all[j..]
                .iter()
                .step_by(width)
                .fold(all[j], |a, &b| pick(a, b))
        };
        (0..width).map(of).collect()
    };
    [by_column(lows, f64::min), by_column(highs, f64::max)]
}

/// Whether `value` is -1, or is made of nines, eights or sevens, as in -9, 98, 997, 8888 and 99.9.
fn is_code(value: f64) -> bool {
    let size = value.abs();
    let mut nines = 99.0;
    while nines + 1.0 < size && nines < 1e12 {
        nines = 10.0 * nines + 9.0;
    }
    [-1.0, -7.0, -8.0, -9.0, 9.0].contains(&value)
        || [
            nines,
            nines - 1.0,
            nines - 2.0,
            nines / 9.0 * 8.0,
            nines / 9.0 * 7.0,
        ]
        .contains(&size)
        || [99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99].contains(&size)
}
