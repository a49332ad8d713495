//! The sampler's fit, in which a small column's cells are conditioned on its total.

use super::{fit::Cells, scaling::Class, tilt::Tilt};
use crate::{account::Account, sum::problem::Problem};

/// The most subjects in a column whose cells the sampler conditions on its total.
const SMALL_COLUMN: u64 = 40;
/// The most products in one pass of convolutions over all such columns.
const MOST_PRODUCTS: u64 = 400_000;

impl Cells {
    /// Cells with the moments that they have within a table, as the sampler needs them.
    ///
    /// A cell that holds most of its margin is not cut off there, which would bias its slope.
    pub(in crate::sum) fn fit_conditioned(
        problem: &Problem,
        tilt: Tilt,
        account: &Account,
    ) -> Self {
        account.pay(Self::seconds(problem));
        let mut model = Self::unfitted(problem, tilt, 6.0);
        if tilt == Tilt::default() && !problem.excludes {
            return model.poisson();
        }
        let (height, mut products) = (problem.rows.len() as u64, 0);
        if let Some(totals) = &problem.columns {
            let is_small = |class: &&Class| {
                let total = totals[class.first] - problem.floor * height;
                products += height * total.min(SMALL_COLUMN).pow(2);
                total <= SMALL_COLUMN && products <= MOST_PRODUCTS
            };
            model.small = model.columns.iter().take_while(is_small).count();
        }
        (0..model.small).for_each(|class| model.condition(problem, class, account));
        let model = model.fitted(problem, account);
        if model.tilt == Tilt::default() && problem.floor == 0 {
            return model.poisson();
        }
        model
    }

    /// The untilted cells, which need no fit.
    fn poisson(mut self) -> Self {
        for cell in &mut self.cells {
            (cell.slope, cell.mean, cell.variance) = (0.0, cell.expected, cell.expected);
        }
        self.small = 0;
        self
    }
}
