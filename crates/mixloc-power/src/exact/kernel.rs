//! The chance of rejecting, given the table: a tail of the noncentral Wilks law.

use mixloc_dist::NoncentralWilks;

use super::{
    imbalance::rule,
    surface::{MOST_NODES, Surface},
};
use crate::Result;

/// The largest noncentrality that the law takes.
const MOST_NONCENTRALITY: f64 = 1e8;
/// The price of a look-up in a surface.
const LOOK_UP: f64 = 2e-7;

/// The degrees of freedom of Wilks' ratio, which tables with as many filled cells and states share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub(super) dim: u64,
    pub(super) hypothesis: u64,
    /// What the covariates leave.
    pub(super) error: u64,
    pub(super) covariates: u64,
}

/// What the tables of one shape will ask for.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Demand {
    pub(super) tables: usize,
    pub(super) probability: f64,
    pub(super) largest_noncentrality: f64,
}

impl Demand {
    pub(super) fn add(&mut self, other: Self) {
        self.tables += other.tables;
        self.probability += other.probability;
        self.largest_noncentrality = self.largest_noncentrality.max(other.largest_noncentrality);
    }
}

/// `P(-ln U > gap)` as a function of the gap and the noncentrality.
pub(super) struct Kernel {
    law: Law,
    largest_gap: f64,
    /// A noncentrality that no table passes, or from which on rejection is certain.
    ceiling: f64,
    surface: Option<Surface>,
    /// The price of making it and of using it on every table.
    pub(super) seconds: f64,
}

impl Kernel {
    /// The cheapest way to meet the demand with an error of at most `tolerance`, if there is one within
    /// `budget` seconds.
    pub(super) fn new(
        shape: Shape,
        demand: Demand,
        largest_gap: f64,
        tolerance: f64,
        budget: f64,
    ) -> Result<Option<Self>> {
        let mut ceiling = demand.largest_noncentrality.min(64.0);
        let law = loop {
            let Some(law) = Law::new(shape, ceiling) else {
                return Ok(None);
            };
            if ceiling >= demand.largest_noncentrality
                || law.tail(largest_gap, ceiling)? >= 1.0 - tolerance.max(1e-13)
            {
                break law;
            }
            if ceiling == MOST_NONCENTRALITY {
                return Ok(None);
            }
            ceiling = (1.5 * ceiling)
                .min(demand.largest_noncentrality)
                .min(MOST_NONCENTRALITY);
        };
        let each = shape.price(ceiling) * law.shares.len() as f64;
        let (direct, look_ups) = (each * demand.tables as f64, LOOK_UP * demand.tables as f64);
        let mut kernel = Self {
            law,
            largest_gap,
            ceiling,
            surface: None,
            seconds: 0.0,
        };
        for nodes in [MOST_NODES / 4, MOST_NODES / 2, MOST_NODES] {
            let price = each * (nodes * nodes) as f64;
            if kernel.seconds + price + look_ups > budget.min(0.5 * direct) {
                break;
            }
            kernel.seconds += price;
            // The tail is an analytic function of the square roots.
            let tail = |x: f64, y: f64| kernel.law.tail(largest_gap * x * x, ceiling * y * y);
            kernel.surface = Surface::new(nodes, tolerance, tail)?;
            if kernel.surface.is_some() {
                break;
            }
        }
        kernel.seconds += if kernel.surface.is_some() {
            look_ups
        } else {
            direct
        };
        Ok((kernel.seconds <= budget).then_some(kernel))
    }

    /// For a positive gap.
    pub(super) fn tail(&self, gap: f64, noncentrality: f64) -> Result<f64> {
        if noncentrality > self.ceiling {
            return Ok(1.0);
        }
        let root = |x: f64, largest: f64| if x > 0.0 { (x / largest).sqrt() } else { 0.0 };
        match &self.surface {
            Some(surface) => Ok(surface.at(
                root(gap, self.largest_gap),
                root(noncentrality, self.ceiling),
            )),
            None => self.law.tail(gap, noncentrality),
        }
    }
}

/// The noncentral Wilks law, averaged over the share of the noncentrality that the covariates leave.
struct Law {
    shape: Shape,
    shares: Vec<(f64, f64)>,
}

impl Law {
    fn new(shape: Shape, ceiling: f64) -> Option<Self> {
        let shares = rule(shape.covariates, shape.hypothesis + shape.error, ceiling)?;
        Some(Self { shape, shares })
    }

    fn tail(&self, gap: f64, noncentrality: f64) -> Result<f64> {
        let Shape {
            dim,
            hypothesis,
            error,
            ..
        } = self.shape;
        let term = |&(share, weight): &(f64, f64)| {
            let law = NoncentralWilks::new(dim, hypothesis, error, share * noncentrality)?;
            Ok(weight * law.tails_at_ln(-gap)?.cdf())
        };
        self.shares.iter().map(term).sum()
    }
}

impl Shape {
    /// Whether the ratio is random at all, rather than 1.
    pub(super) fn varies(self) -> bool {
        self.dim > 0 && self.hypothesis > 0
    }

    /// The seconds that one tail takes on the two-core reference machine.
    fn price(self, noncentrality: f64) -> f64 {
        let base = match self.dim.min(self.hypothesis) {
            1 => 3e-7,
            factors => 3e-5 * factors as f64,
        };
        base * (1.0 + 0.1 * noncentrality.sqrt())
    }
}
