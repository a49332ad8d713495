//! Which rows an arrangement has to draw.
//!
//! Rows with the same group, or the same regressors, form a *class*. Each stratum owns a stretch of
//! *slots*, and each of its classes a part of that stretch, the largest class last. An arrangement
//! puts the stratum's rows into its slots. Only the slots outside the largest class are *drawn*:
//! that class holds the rest, whose sums follow by subtraction.

use std::ops::Range;

use crate::data::classes::Classes;

/// The rows of one stage, which fit in the fastest cache.
const STAGE: usize = 256;

/// The slots of one class in one stratum, to be filled from all slots up to `pool_end`.
#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub(crate) slots: Range<usize>,
    pub(crate) pool_end: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Stratum {
    /// All of its slots, of which the first `drawn` are drawn.
    pub(crate) pool: Range<usize>,
    pub(crate) drawn: usize,
    /// Its places in the list of segments.
    pub(crate) segments: Range<usize>,
    /// Whether it is drawn as bit masks, or else by shuffling.
    pub(crate) masked: bool,
}

/// Neighbours in the list of drawn rows that leave class `rest` for class `class`.
#[derive(Debug, Clone)]
pub(crate) struct Run {
    pub(crate) class: usize,
    pub(crate) rest: usize,
    pub(crate) span: Range<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Layout {
    /// The row in each slot, as observed.
    pub(crate) rows: Vec<u32>,
    pub(crate) strata: Vec<Stratum>,
    /// The drawn slots of each class of each stratum.
    pub(crate) segments: Vec<Segment>,
    pub(crate) runs: Vec<Run>,
    /// The runs again, cut into pieces that lie in about the same rows in every arrangement. Summing
    /// one stage for a whole batch before the next keeps those rows in cache.
    pub(crate) stages: Vec<Vec<Run>>,
    /// The largest class of each row's stratum.
    pub(crate) rest: Vec<u32>,
    /// Whether every stratum has the classes in the same proportions.
    pub(crate) proportional: bool,
    /// The drawn slots in the order of the runs.
    drawn: Vec<u32>,
}

impl Layout {
    pub(crate) fn new(classes: &Classes, stratum: impl Fn(u32) -> usize) -> Self {
        let (classes, sizes) = (&classes.of_row, &classes.sizes);
        let n = classes.len();
        let class = |row: u32| classes[row as usize];
        let mut sorted: Vec<u32> = (0..n as u32).collect();
        sorted.sort_by_key(|&row| (stratum(row), class(row)));
        let mut layout = Self {
            rows: Vec::with_capacity(n),
            strata: Vec::new(),
            segments: Vec::new(),
            runs: Vec::new(),
            stages: Vec::new(),
            rest: vec![0; n],
            proportional: true,
            drawn: Vec::new(),
        };
        for members in sorted.chunk_by(|&a, &b| stratum(a) == stratum(b)) {
            let mut parts: Vec<_> = members.chunk_by(|&a, &b| class(a) == class(b)).collect();
            parts.sort_by_key(|part| part.len());
            layout.proportional &= parts.iter().all(|part| {
                let size = sizes[class(part[0]) as usize];
                part.len() as u64 * n as u64 == size as u64 * members.len() as u64
            });
            layout.add_stratum(&parts, classes);
        }
        layout.find_runs(classes);
        layout.find_stages();
        layout
    }

    /// The number of rows that an arrangement draws.
    pub(crate) fn drawn(&self) -> usize {
        self.drawn.len()
    }

    /// Whether there is one stratum, drawn as bit masks, so that a mask's bits are the rows.
    pub(crate) fn is_one_mask(&self) -> bool {
        matches!(&self.strata[..], [only] if only.masked)
    }

    /// The operations that drawing one arrangement takes, roughly.
    pub(crate) fn work(&self) -> f64 {
        let of = |s: &Stratum| 80 + s.drawn * if s.masked { 6 } else { 25 };
        self.strata.iter().map(of).sum::<usize>() as f64
    }

    /// Appends the drawn rows of the arrangement that has row `order[slot]` in each slot.
    #[inline]
    pub(crate) fn gather(&self, order: &[u32], out: &mut Vec<u32>) {
        if self.strata.len() == 1 {
            out.extend_from_slice(&order[..self.drawn.len()]);
        } else {
            out.extend(self.drawn.iter().map(|&slot| order[slot as usize]));
        }
    }

    /// The drawn rows of the observed arrangement.
    pub(crate) fn observed(&self) -> Vec<u32> {
        let mut rows = Vec::with_capacity(self.drawn());
        self.gather(&self.rows, &mut rows);
        rows
    }

    /// Adds a stratum from the rows of each of its classes, the largest class last.
    fn add_stratum(&mut self, parts: &[&[u32]], classes: &[u32]) {
        let Some((largest, others)) = parts.split_last() else {
            return;
        };
        let start = self.rows.len();
        let pool_end = start + parts.iter().map(|part| part.len()).sum::<usize>();
        for part in others {
            let slots = self.rows.len()..self.rows.len() + part.len();
            self.segments.push(Segment { slots, pool_end });
            self.rows.extend_from_slice(part);
        }
        self.strata.push(Stratum {
            pool: start..pool_end,
            drawn: self.rows.len() - start,
            segments: self.segments.len() - others.len()..self.segments.len(),
            masked: suits_masks(parts[0].len(), pool_end - start),
        });
        self.rows.extend_from_slice(largest);
        for &row in &self.rows[start..] {
            self.rest[row as usize] = classes[largest[0] as usize];
        }
    }

    /// Joins like segments of different strata, so that a thousand pairs are one long sum.
    fn find_runs(&mut self, classes: &[u32]) {
        let key = |slot: &u32| {
            let row = self.rows[*slot as usize] as usize;
            (classes[row] as usize, self.rest[row] as usize)
        };
        let slots = self
            .segments
            .iter()
            .flat_map(|segment| segment.slots.clone());
        let mut drawn: Vec<u32> = slots.map(|slot| slot as u32).collect();
        if self.strata.len() > 1 {
            drawn.sort_by_key(key);
        }
        let mut start = 0;
        for run in drawn.chunk_by(|a, b| key(a) == key(b)) {
            let (class, rest) = key(&run[0]);
            let span = start..start + run.len();
            start = span.end;
            self.runs.push(Run { class, rest, span });
        }
        self.drawn = drawn;
    }

    /// Only bit masks yield rows in order, and only a lone stratum keeps them so.
    fn find_stages(&mut self) {
        let count = if self.is_one_mask() {
            self.rows.len().div_ceil(STAGE)
        } else {
            1
        };
        let piece = |run: &Run, stage: usize| {
            let cut = |stage| {
                run.span.start + (run.span.len() as u64 * stage as u64 / count as u64) as usize
            };
            Run {
                span: cut(stage)..cut(stage + 1),
                ..*run
            }
        };
        let stage = |stage| self.runs.iter().map(|run| piece(run, stage)).collect();
        self.stages = (0..count).map(stage).collect();
    }
}

/// Whether bit masks beat a shuffle, given the size of a stratum's smallest class. The largest
/// then has room for the eight places that are spoilt after the drawn slots.
fn suits_masks(smallest: usize, rows: usize) -> bool {
    smallest >= 12.max(rows / 12)
}
