//! Taking strata and covariates out of columns, by least squares and without the groups.

use mixloc_stats::Result;

use crate::{
    data::{
        classes::Classes,
        columns::{Columns, OwnedColumns},
        whitened::Basis,
    },
    notes::Within,
};

/// The strata and covariates of a design.
#[derive(Debug, Clone)]
pub(crate) struct Nuisance {
    pub(crate) strata: Classes,
    pub(crate) covariates: OwnedColumns,
}

impl Nuisance {
    pub(crate) fn none(rows: usize) -> Self {
        Self {
            strata: Classes::single(rows),
            covariates: OwnedColumns::default(),
        }
    }

    /// Orthonormal columns that span the covariates, centred within strata.
    pub(crate) fn basis(&self) -> Result<Basis> {
        Basis::within(&self.covariates.borrow(), &self.strata, Within::Strata)
    }

    /// An orthonormal basis of the covariates and then of `columns`, centred within strata.
    pub(crate) fn joined(&self, columns: &Columns) -> Result<Basis> {
        let covariates = self.covariates.borrow();
        let rows = (0..self.strata.of_row.len()).flat_map(|i| [covariates.row(i), columns.row(i)]);
        let values: Vec<f64> = rows.flatten().copied().collect();
        let joined = Columns {
            names: [&covariates.names[..], &columns.names[..]].concat(),
            values: &values,
        };
        Basis::within(&joined, &self.strata, Within::Strata)
    }

    /// An orthonormal basis of what the strata and covariates leave of `columns`.
    pub(crate) fn residuals(&self, columns: &Columns) -> Result<Basis> {
        Ok(self.joined(columns)?.after(self.covariates.names.len()))
    }

    /// Replaces one column by its residuals, given the [`basis`](Self::basis).
    pub(crate) fn remove(&self, basis: &Basis, column: &mut [f64]) {
        let Classes { of_row, sizes } = &self.strata;
        // The second round removes what rounding left in the first.
        for _ in 0..2 {
            let (mut totals, mut slopes) = (vec![0.0; sizes.len()], vec![0.0; basis.rank()]);
            for (i, (&y, &stratum)) in column.iter().zip(of_row).enumerate() {
                totals[stratum as usize] += y;
                for (slope, z) in slopes.iter_mut().zip(basis.row(i)) {
                    *slope += z * y;
                }
            }
            for (i, (y, &stratum)) in column.iter_mut().zip(of_row).enumerate() {
                let fitted: f64 = slopes.iter().zip(basis.row(i)).map(|(b, z)| b * z).sum();
                *y -= totals[stratum as usize] / sizes[stratum as usize] as f64 + fitted;
            }
        }
    }
}
