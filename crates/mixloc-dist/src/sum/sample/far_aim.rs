//! Choosing the tilt for draws by columns.

use std::sync::Arc;

use super::{aim::capped, column_model::ColumnModel, columns::Columns, draws::Draws};
use crate::{
    account::Account,
    error::Error,
    numeric::root::Search,
    seed::stream_seed,
    sum::{problem::Problem, smooth::tie},
};

/// At this tilt, a table one unit of G² short of the largest is 3,000 times less likely.
const STRONGEST: f64 = 8.0;
const ROUNDS: u64 = 6;

/// A source whose tables have their G² around `x`, if the account allows one.
///
/// Independent columns give a first tilt. They overstate G², as the rows' totals are not fixed, and
/// pilot draws say by how much.
pub(super) fn far_aim<'a>(
    problem: &'a Problem,
    x: f64,
    seed: u64,
    account: &Account,
) -> Option<Arc<Columns<'a>>> {
    let mut model = ColumnModel::new(problem);
    let (mut target, mut within, mut s) = (x, [0.0, STRONGEST], 0.4);
    for round in 1..=ROUNDS {
        let before = account.left();
        let search = Search {
            start: s,
            step: 0.05,
            within,
            tolerance: 0.03 / x.max(1.0),
        };
        let gap = |s: f64| {
            let mean = model
                .fit(s, account)
                .ok_or(Error::NoConvergence("a tilt"))?;
            Ok(if (mean - target).abs() < 0.3 {
                0.0
            } else {
                mean - target
            })
        };
        s = search.zero_of(gap).ok()?;
        if round > 1 && within.contains(&s) && s < STRONGEST {
            s = within[0].midpoint(within[1].min(2.0 * within[0] + 0.5));
        }
        let modelled = model.fit(s, account)?;
        let source = Arc::new(Columns::new(&model, account)?);
        // Another round is begun only if it can be ended.
        if round == ROUNDS || account.left() < 2.0 * (before - account.left()) {
            return Some(source);
        }
        let mut pilot = Draws::new(source.clone(), problem, stream_seed(seed, round));
        pilot
            .grow(
                pilot.affordable(256, &account.at_most(0.2 * account.left())),
                account,
            )
            .ok()?;
        let tilted = pilot.atoms.iter().map(|atom| atom.ln_weight + s * atom.g2);
        let weights = capped(tilted);
        let mean_of = |f: &dyn Fn(f64) -> f64| {
            let terms = pilot
                .atoms
                .iter()
                .zip(&weights)
                .map(|(atom, weight)| weight * f(atom.g2));
            terms.sum::<f64>() / weights.iter().sum::<f64>()
        };
        let mean = mean_of(&|g2| g2);
        let (spread, hits) = (
            mean_of(&|g2| (g2 - mean).powi(2)).sqrt(),
            mean_of(&|g2| f64::from(g2 >= x - tie(x))),
        );
        // Without a pilot the mean is NaN, and the first tilt stands.
        let is_off = (mean < x && hits < 0.25) || mean - x > 0.6 * spread + 0.5 / s;
        if !is_off {
            return Some(source);
        }
        within[usize::from(mean > x)] = s;
        target = modelled + (x - mean) * if mean < x { 1.5 } else { 1.0 };
    }
    None
}
