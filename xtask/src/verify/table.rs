//! Printed cells, our values for them, and what counts as agreement.

use std::fmt;

use mixloc_dist::{Distribution, StandardNormal};
use mixloc_power::Power;

/// The chance that a table with nothing wrong has a simulated cell outside its tolerance.
pub(super) const FALSE_ALARM_RATE: f64 = 0.01;
/// The error that an exact power may have.
const SLACK: f64 = 1e-9;

/// A probability or other number, and the replicates behind it if it was simulated.
#[derive(Debug, Clone, Copy)]
pub(super) struct Value {
    pub(super) number: f64,
    pub(super) replicates: Option<f64>,
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self {
            number,
            replicates: None,
        }
    }
}

impl From<Power> for Value {
    fn from(power: Power) -> Self {
        let replicates = power
            .replicates
            .map(|drawn| drawn as f64 * (1.0 - power.excluded));
        Self {
            number: power.power,
            replicates,
        }
    }
}

/// A value given to so many decimals.
#[derive(Debug, Clone, Copy)]
pub(super) struct Printed {
    pub(super) value: Value,
    pub(super) decimals: usize,
    /// Whether further digits were cut off rather than rounded.
    is_cut: bool,
}

impl Printed {
    pub(super) fn rounded(number: f64, decimals: usize) -> Self {
        Self {
            value: number.into(),
            decimals,
            is_cut: false,
        }
    }

    pub(super) fn cut(number: f64, decimals: usize) -> Self {
        Self {
            is_cut: true,
            ..Self::rounded(number, decimals)
        }
    }

    pub(super) fn simulated(number: f64, decimals: usize, replicates: u32) -> Self {
        let value = Value {
            number,
            replicates: Some(replicates.into()),
        };
        Self {
            value,
            ..Self::rounded(number, decimals)
        }
    }

    /// The distance from `ours`, and the most that is allowed with `z` standard errors.
    pub(super) fn gap(self, ours: Value, z: f64) -> Gap {
        let half_unit = 0.5 / 10_f64.powi(self.decimals as i32);
        let centre = self.value.number + if self.is_cut { half_unit } else { 0.0 };
        let (mut hits, mut trials, mut reciprocals) = (0.0, 0.0, 0.0);
        for side in [self.value, ours] {
            if let Some(replicates) = side.replicates {
                hits += side.number * replicates;
                trials += replicates;
                reciprocals += replicates.recip();
            }
        }
        let exact = [self.value, ours]
            .into_iter()
            .find(|side| side.replicates.is_none());
        let share = exact
            .map_or(hits / trials, |side| side.number)
            .clamp(0.0, 1.0);
        let noise = z * (share * (1.0 - share) * reciprocals).sqrt() + 0.5 * reciprocals;
        Gap {
            distance: (ours.number - centre).abs(),
            tolerance: half_unit + noise + SLACK,
        }
    }
}

impl fmt::Display for Printed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.*}", self.decimals, self.value.number)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Gap {
    pub(super) distance: f64,
    pub(super) tolerance: f64,
}

impl Gap {
    /// False for NaN.
    fn is_closed(self) -> bool {
        self.distance <= self.tolerance
    }
}

/// What is claimed of a cell.
#[derive(Debug, Clone, Copy)]
pub(super) enum Claim {
    Agrees,
    /// The paper is wrong: we must differ from it, and agree with a value found independently.
    Erratum {
        corrected: Printed,
        evidence: &'static str,
    },
    /// We cannot get the printed value, though ours must stay `within` this distance of it.
    Unreproduced {
        reason: &'static str,
        within: f64,
    },
}

#[derive(Debug, Clone)]
pub(super) struct Cell {
    pub(super) label: String,
    pub(super) printed: Printed,
    pub(super) ours: Value,
    pub(super) claim: Claim,
}

impl Cell {
    pub(super) fn new(label: impl Into<String>, printed: Printed, ours: impl Into<Value>) -> Self {
        Self {
            label: label.into(),
            printed,
            ours: ours.into(),
            claim: Claim::Agrees,
        }
    }

    pub(super) fn claiming(self, claim: Claim) -> Self {
        Self { claim, ..self }
    }

    pub(super) fn is_simulated(&self) -> bool {
        self.printed
            .value
            .replicates
            .or(self.ours.replicates)
            .is_some()
    }

    /// Our value, with one more decimal than the paper's where ours is exact.
    pub(super) fn shown(&self) -> String {
        let decimals = self
            .ours
            .replicates
            .map_or(self.printed.decimals + 1, |_| 4);
        format!("{:.decimals$}", self.ours.number)
    }

    /// Why the claim fails, if it does.
    fn fault(&self, z: f64) -> Option<String> {
        let gap = self.printed.gap(self.ours, z);
        let beyond = |tolerance: f64| Some(format!("more than {tolerance:.1e} apart"));
        match self.claim {
            Claim::Agrees if !gap.is_closed() => beyond(gap.tolerance),
            Claim::Unreproduced { within, .. }
                if !(Gap {
                    tolerance: within,
                    ..gap
                })
                .is_closed() =>
            {
                beyond(within)
            }
            Claim::Erratum { .. } if gap.is_closed() => {
                Some("listed as an erratum, but they agree".to_owned())
            }
            Claim::Erratum { corrected, .. } if !corrected.gap(self.ours, z).is_closed() => {
                Some(format!("the corrected value is {corrected}"))
            }
            _ => None,
        }
    }
}

/// One printed table, or a paper's other claims.
#[derive(Debug)]
pub(super) struct Table {
    pub(super) title: String,
    pub(super) cells: Vec<Cell>,
}

impl Table {
    /// The standard errors allowed to each simulated cell, by Bonferroni's bound over the table.
    pub(super) fn z(&self) -> f64 {
        let simulated = self
            .cells
            .iter()
            .filter(|cell| cell.is_simulated())
            .count()
            .max(1);
        let tail = 0.5 * FALSE_ALARM_RATE / simulated as f64;
        StandardNormal
            .inverse_sf(tail)
            .expect("the tail is a probability")
    }

    pub(super) fn mismatches(&self) -> Vec<String> {
        let z = self.z();
        let describe = |cell: &Cell| {
            let (title, fault) = (&self.title, cell.fault(z)?);
            Some(format!(
                "{title}, {}: printed {}, ours {}; {fault}",
                cell.label,
                cell.printed,
                cell.shown()
            ))
        };
        self.cells.iter().filter_map(describe).collect()
    }

    /// How many cells agree, are errata and are not reproduced, of those whose claim holds.
    pub(super) fn counts(&self) -> [usize; 3] {
        let (mut counts, z) = ([0; 3], self.z());
        for cell in self.cells.iter().filter(|cell| cell.fault(z).is_none()) {
            counts[match cell.claim {
                Claim::Agrees => 0,
                Claim::Erratum { .. } => 1,
                Claim::Unreproduced { .. } => 2,
            }] += 1;
        }
        counts
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([agree, errata, unreproduced], mismatches) = (self.counts(), self.mismatches().len());
        let status = if mismatches == 0 { "ok" } else { "FAIL" };
        write!(
            f,
            "{status:<6}{:<42}{agree:>3} of {:>3} agree",
            self.title,
            self.cells.len()
        )?;
        let others = [
            (errata, "corrected"),
            (unreproduced, "not reproduced"),
            (mismatches, "mismatched"),
        ];
        others
            .iter()
            .filter(|other| other.0 > 0)
            .try_for_each(|(count, what)| write!(f, ", {count} {what}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(printed: Printed, ours: f64, claim: Claim) -> bool {
        Cell::new("", printed, ours)
            .claiming(claim)
            .fault(3.0)
            .is_none()
    }

    #[test]
    fn exact_cells_must_agree_to_the_last_digit() {
        let agrees = |printed, ours| holds(printed, ours, Claim::Agrees);
        let (rounded, cut) = (Printed::rounded(0.118, 3), Printed::cut(0.118, 3));
        assert!(agrees(rounded, 0.1184) && !agrees(rounded, 0.1186) && !agrees(rounded, f64::NAN));
        assert!(agrees(cut, 0.1189) && !agrees(cut, 0.1179));
    }

    #[test]
    fn both_sides_add_to_a_simulated_tolerance() {
        let ours = Value {
            number: 0.5,
            replicates: Some(10_000.0),
        };
        let tolerance = Printed::simulated(0.5, 4, 10_000).gap(ours, 3.0).tolerance;
        assert!((tolerance - (3.0 * 0.005 * 2_f64.sqrt() + 1e-4 + 5e-5)).abs() < 1e-8);
    }

    #[test]
    fn an_erratum_is_still_checked() {
        let claim = Claim::Erratum {
            corrected: Printed::rounded(0.1194, 4),
            evidence: "",
        };
        let holds = |ours| holds(Printed::rounded(0.118, 3), ours, claim);
        assert!(holds(0.11941) && !holds(0.118) && !holds(0.125));
    }
}
