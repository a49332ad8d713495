//! The table and the fit that the statistic is made of.

use mixloc_dist::{LikelihoodRatio, SumOptions, Tables, g_squared};

use crate::{
    Cells, PValue, Result, Statistic, Warning,
    assumptions::{Remedies, weakened},
    fit::Fit,
    statistic::nonempty_p_value,
    table::Table,
};

/// Observed cells with their table and fit.
pub(super) struct Study {
    pub(super) cells: Cells,
    pub(super) table: Table,
    pub(super) fit: Fit,
    pub(super) statistic: Statistic,
}

impl Study {
    pub(super) fn new(cells: Cells) -> Result<Self> {
        if cells.groups().len() < 2 {
            return Err(cells.wrong_groups("at least two groups"));
        }
        let table = Table::of(&cells)?;
        let mut fit = Fit::between_groups(&cells)?;
        if table.states.len() == 1 {
            fit = fit.with_variables(&cells)?;
        }
        let flat_spots = Remedies::OF_COMPARISON.flat_spots(&cells, fit.kept())?;
        fit.method = weakened(fit.method, &flat_spots);
        fit.warnings.extend(flat_spots);
        if fit.dim() > 0 && fit.df_hypothesis() == 0 {
            fit.warnings.push(Warning::NoMeansCompared {
                variables: cells.names(fit.kept()),
            });
        }
        let statistic = Statistic::new(g_squared(&table.counts), fit.ln_wilks()?, cells.count());
        Ok(Self {
            cells,
            table,
            fit,
            statistic,
        })
    }

    fn law(&self, tables: Tables) -> mixloc_dist::Result<LikelihoodRatio> {
        LikelihoodRatio::multi_sample(
            &self.table.groups,
            &self.table.states,
            self.fit.dim() as u64,
            tables,
        )
    }

    pub(super) fn p_value(&self, tables: Tables, sum: &SumOptions) -> Result<PValue> {
        if tables == Tables::Nonempty {
            self.table.check_full(
                self.cells.groups(),
                self.cells.states(),
                "the `nonempty` reference set",
            )?;
        }
        let law = self.law(tables)?.with_options(sum.clone());
        Ok(PValue::of_sum(&law, self.statistic.value)?.under(self.fit.method))
    }

    pub(super) fn p_value_nonempty(
        &self,
        main: PValue,
        tables: Tables,
        sum: &SumOptions,
    ) -> Option<PValue> {
        if tables == Tables::Nonempty || self.table.states.len() == 1 {
            return Some(main);
        }
        if self.table.counts.iter().flatten().any(|&count| count == 0) {
            return None;
        }
        let (chance, law) = (self.table.chance_of_empty_cell(), || {
            self.law(Tables::Nonempty)
        });
        nonempty_p_value(main, chance, sum, law, self.statistic.value)
            .map(|p| p.under(self.fit.method))
    }
}
