//! The cheapest of three ways to one value of the moment generating function.

use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::{
    descent,
    grid::Grid,
    lattice::Lattice,
    line::Line,
    markers::{Marker, Target, markers},
    plane,
    spectra::Spectra,
    table_factor::table_factor,
};

/// No value is computed more coarsely than to `exp(−LEAST_DEPTH)`.
const LEAST_DEPTH: f64 = 4.0;
/// The memory for one evaluation. Two must fit, so that no choice depends on the number of threads.
pub(super) const MOST_BYTES_EACH: f64 = 210e6;
/// The most memory that a plane or a sum over spectra takes.
const SMALL_BYTES: f64 = 25e6;
/// Markers are tried with this many free rows. With fewer they save nothing; more are out of reach.
const MARKED_ROWS: RangeInclusive<usize> = 2..=5;
/// The price of finding markers, for each stratum.
const MARKER_SECONDS: f64 = 5e-7;
/// The least price of planning with spectra, for each distinct cell.
const SPECTRUM_SECONDS: f64 = 2e-6;

/// How `M(s + i t)` is to be found.
pub(super) struct Plan {
    t: f64,
    targets: Vec<Target>,
    /// The depth that the table factor needs.
    depth: f64,
    grid: Grid,
    way: Way,
    /// The price of carrying it out, with two such running side by side.
    pub(super) seconds: f64,
    /// The price of the planning.
    pub(super) spent: f64,
    pub(super) bytes: f64,
}

enum Way {
    /// On the grid, with a layer for each number of empty cells.
    Layers,
    Plane(Vec<Marker>),
    Spectra(Spectra),
}

impl Plan {
    /// The way that suits every table, to within `exp(−depth)` of `M(s)`.
    pub(super) fn by_counts(line: &Line, t: f64, depth: f64) -> Self {
        let (targets, mut dropped, allowed) = (line.targets(t), 0.0, (-depth).exp());
        let last_needed = targets.iter().rev().find(|target| {
            dropped += target.size();
            dropped > allowed
        });
        let most_empty = last_needed.unwrap_or(&targets[0]).empty;
        let envelope: f64 = targets.iter().map(Target::size).sum();
        let depth = (depth + envelope.ln()).max(LEAST_DEPTH);
        let grid = Grid::new(line.problem, &line.weights.cells, t, depth, most_empty);
        let grid_cells = grid.columns.len() * line.problem.rows.len();
        let (seconds, bytes) = (grid.seconds(), grid.bytes());
        Self {
            t,
            targets,
            depth,
            grid,
            way: Way::Layers,
            seconds,
            spent: 4e-7 * (grid_cells + line.strata.len() * line.problem.dim as usize / 8) as f64,
            bytes,
        }
    }

    /// The cheapest way. Spectra are tried only if that takes less than `patience` seconds.
    pub(super) fn new(line: &Line, t: f64, depth: f64, patience: f64) -> Self {
        let (problem, cells, allowed) = (line.problem, &line.weights.cells, (-depth).exp());
        let mut plan = Self::by_counts(line, t, depth);
        // No few geometric series can leave out the tables with too many filled cells.
        if !MARKED_ROWS.contains(&problem.free_rows()) || (problem.excludes && problem.floor == 0) {
            return plan;
        }
        plan.spent += MARKER_SECONDS * plan.targets.len() as f64;
        let Some(markers) = markers(&plan.targets, allowed) else {
            return plan;
        };
        if let Some(seconds) = plane::seconds(&plan.grid, markers.len()) {
            plan.consider(Way::Plane(markers.clone()), seconds);
        }
        let patience = patience.min(0.4 * plan.seconds);
        let least = SPECTRUM_SECONDS * (cells.columns.len() * problem.rows.len()) as f64;
        let lattice = (least < patience).then(|| Lattice::new(problem, cells, plan.depth));
        if let Some(lattice) = lattice
            .flatten()
            .filter(|lattice| lattice.seconds() < patience)
        {
            let spectra = Spectra::new(
                problem,
                &line.weights,
                &lattice,
                t,
                markers,
                allowed * line.size,
            );
            let seconds = descent::seconds(&spectra);
            plan.spent += lattice.seconds();
            plan.consider(Way::Spectra(spectra), seconds);
        }
        plan
    }

    fn consider(&mut self, way: Way, seconds: f64) {
        if seconds < self.seconds || self.bytes > MOST_BYTES_EACH {
            (self.way, self.seconds, self.bytes) = (way, seconds, SMALL_BYTES);
        }
    }

    /// Whether it finds each stratum's own term.
    pub(super) fn has_layers(&self) -> bool {
        matches!(self.way, Way::Layers)
    }

    /// Whether its accuracy depends on the line's guess at its size.
    pub(super) fn rests_on_size(&self) -> bool {
        matches!(self.way, Way::Spectra(_))
    }

    /// The strata's terms of `M(s + i t)`, as far as they matter. Markers give only the sum, which
    /// is shared out as the strata's chances suggest.
    pub(super) fn terms(&self, line: &Line) -> Vec<Complex64> {
        let (problem, weights) = (line.problem, &line.weights);
        let sum = match &self.way {
            Way::Layers => {
                let factors = table_factor(problem, weights, &self.grid, self.t);
                let term = |target: &Target| Some(factors.get(target.empty)? * target.factor);
                return self.targets.iter().map_while(term).collect();
            }
            Way::Plane(markers) => plane::sum(problem, weights, &self.grid, self.t, markers),
            Way::Spectra(spectra) => descent::sum(spectra),
        };
        let followed = |target: &&Target| target.empty <= self.grid.most_empty;
        let sizes = self.targets.iter().take_while(followed).map(Target::size);
        let envelope: f64 = sizes.clone().sum();
        sizes.map(|size| sum * (size / envelope)).collect()
    }
}
