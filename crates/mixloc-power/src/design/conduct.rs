//! How a study is run: its covariates, its pairs and its dropout.

use mixloc_stats::formulas::Lower;

use super::{
    checked::Design,
    fitting::{Margin, fit, limit, range},
    key::Place,
    parts::{Conduct, MOST_VARIABLES, Matrix},
};
use crate::{Result, root::cholesky};

/// The largest share that may be explained, or lost.
const MOST_SHARE: f64 = 0.99;
/// The states of a pair's two members make a square table.
const MOST_PAIRED_STATES: usize = 64;

/// What the covariates take from the continuous outcomes.
pub(crate) struct Explained {
    /// By outcome, its slopes on the first covariates, which are independent and standard normal.
    pub(crate) slopes: Matrix,
    /// The root of the covariance matrix that is left.
    pub(crate) rest: Lower,
}

impl Design {
    /// The same study, run in another way.
    ///
    /// # Errors
    /// If a number is out of its range, which the message gives; if covariates or pairs go with one
    /// sample, or with several covariance matrices; or if pairs lack two groups of one size.
    pub fn with_conduct(&self, conduct: Conduct) -> Result<Self> {
        let design = Self {
            conduct,
            ..self.clone()
        };
        design.check_conduct()?;
        Ok(design)
    }

    /// The covariates, the pairs and the dropout.
    pub fn conduct(&self) -> Conduct {
        self.conduct
    }

    /// The number of covariates.
    pub fn covariates(&self) -> usize {
        match self.conduct {
            Conduct {
                covariates: Some(count),
                ..
            } => count,
            Conduct { covariate_r2, .. } => covariate_r2.map_or(0, |_| self.variables.len()),
        }
    }

    /// Whether the subjects come in matched pairs.
    pub fn is_paired(&self) -> bool {
        self.conduct.pair_correlation.is_some()
    }

    /// How many subjects are left of each of these groups after the expected dropout, rounded down.
    pub fn completers(&self, sizes: &[u64]) -> Vec<u64> {
        let kept = 1.0 - self.conduct.dropout.unwrap_or(0.0);
        // 0.7 times 90 must not fall short of 63.
        let left = |&n: &u64| (n as f64 * kept * (1.0 + 1e-13)) as u64;
        sizes.iter().map(left).collect()
    }

    /// The covariates' part and the rest, in the first cell.
    pub(crate) fn explained(&self) -> Explained {
        let share = self.conduct.covariate_r2.unwrap_or(0.0);
        self.explained_by(share).expect("the share was checked")
    }

    /// The standard deviation of a pair's difference, or of a subject, over that of a subject.
    pub(crate) fn spread_of_unit(&self) -> f64 {
        let correlation = self.conduct.pair_correlation;
        correlation.map_or(1.0, |own| (2.0 * (1.0 - own)).sqrt())
    }

    /// The probability of each two states of a pair, the second member's running fastest.
    pub(crate) fn pair_probabilities(&self) -> Option<Vec<f64>> {
        self.pairs_with(self.conduct.pair_correlation?)
    }

    pub(super) fn check_conduct(&self) -> Result<()> {
        let Conduct {
            covariates,
            covariate_r2,
            pair_correlation,
            dropout,
        } = self.conduct;
        let refuse = |key, problem: &str| Err(Place::Top.key(key).error(problem));
        for (key, share) in [("covariate_r2", covariate_r2), ("dropout", dropout)] {
            if let Some(share) = share.filter(|share| !(0.0..=MOST_SHARE).contains(share)) {
                let problem = format!("is {share}, but must be a share from 0 to {MOST_SHARE}");
                return refuse(key, &problem);
            }
        }
        let first = self.covariance(0, 0);
        let is_common = |group| (0..self.states.len()).all(|s| self.covariance(group, s) == first);
        for (key, value) in [
            ("covariate_r2", covariate_r2),
            ("pair_correlation", pair_correlation),
        ] {
            if value.is_some() && (self.is_one_sample() || !(0..self.groups.len()).all(is_common)) {
                return refuse(key, "needs groups to compare, with one covariance matrix");
            }
        }
        match (covariates, covariate_r2) {
            (Some(_), None) => refuse(
                "covariates",
                "needs --covariate-r2, the share of the variance that they explain",
            ),
            (_, Some(share)) => self.check_covariates(share),
            _ => Ok(()),
        }?;
        pair_correlation.map_or(Ok(()), |correlation| self.check_pairs(correlation))
    }

    fn check_covariates(&self, share: f64) -> Result<()> {
        let (count, dim) = (self.covariates(), self.variables.len());
        let (key, problem) = if dim == 0 {
            let problem = "needs a continuous outcome, as the test adjusts no other";
            ("covariate_r2", problem.to_owned())
        } else if !(1..=MOST_VARIABLES).contains(&count) {
            let problem = format!("is {count}, but must be from 1 to {MOST_VARIABLES}");
            ("covariates", problem)
        } else if self.explained_by(share).is_none() {
            let most = limit(1.0, |share| self.explained_by(share).is_some());
            let problem = format!(
                "is {share}, but must be from 0 to {most} when {dim} outcomes with these correlations \
                 share {count} covariate(s); with {dim} it can be more"
            );
            ("covariate_r2", problem)
        } else {
            return Ok(());
        };
        Err(Place::Top.key(key).error(problem))
    }

    fn check_pairs(&self, correlation: f64) -> Result<()> {
        let states = self.states.len();
        let problem = match self.sizes()[..] {
            [first, second] if first == second => match self.pairs_with(correlation) {
                Some(_) => return Ok(()),
                None if states > MOST_PAIRED_STATES => {
                    format!("takes at most {MOST_PAIRED_STATES} states, but there are {states}")
                }
                None => format!(
                    "is {correlation}, but no pairs have that with these outcomes; it must be {}",
                    range(|correlation| self.pairs_with(correlation).is_some())
                ),
            },
            _ => "needs two groups of one size, which is the number of pairs".to_owned(),
        };
        Err(Place::Top.key("pair_correlation").error(problem))
    }

    /// With a covariate for each outcome, every combination of outcomes has the share explained.
    /// Fewer act as one score, which correlates equally with each outcome.
    fn explained_by(&self, share: f64) -> Option<Explained> {
        let whole = self.covariance(0, 0);
        let (dim, mut root) = (whole.len(), cholesky(whole)?);
        if share == 0.0 {
            let slopes = vec![Vec::new(); dim];
            return Some(Explained { slopes, rest: root });
        }
        if self.covariates() >= dim {
            let row = |i| (0..=i).map(|j| share.sqrt() * root.column(j)[i]).collect();
            let (slopes, kept) = ((0..dim).map(row).collect(), (1.0 - share).sqrt());
            (0..dim).for_each(|j| root.column_mut(j).iter_mut().for_each(|x| *x *= kept));
            return Some(Explained { slopes, rest: root });
        }
        let slope = |i: usize| (share * whole[i][i]).sqrt();
        let row = |i: usize| {
            (0..dim)
                .map(|j| whole[i][j] - slope(i) * slope(j))
                .collect()
        };
        Some(Explained {
            slopes: (0..dim).map(|i| vec![slope(i)]).collect(),
            rest: cholesky(&(0..dim).map(row).collect::<Matrix>())?,
        })
    }

    /// The table nearest to independence in which each member has its group's probabilities, and each
    /// level of each categorical outcome has the correlation.
    fn pairs_with(&self, correlation: f64) -> Option<Vec<f64>> {
        let states = self.states.len();
        if !(correlation.abs() < 1.0 && states <= MOST_PAIRED_STATES) {
            return None;
        }
        let shares = [0, 1].map(|group| self.groups[group].population.shares());
        let cells = || (0..states * states).map(|cell| [cell / states, cell % states]);
        let of_member = |member: usize| Margin {
            classes: cells().map(|cell| cell[member] as u16).collect(),
            goals: shares[member].clone(),
        };
        let mut margins = vec![of_member(0), of_member(1)];
        for factor in self.factors() {
            // Of two levels, one settles the other.
            for level in usize::from(factor.levels == 2)..factor.levels {
                let has = |state: usize| factor.of_states[state] == level;
                let rate = |own: &Vec<f64>| (0..states).filter(|&s| has(s)).map(|s| own[s]).sum();
                let answers = cells().map(|cell| cell.map(has));
                margins.push(Margin::of_two(
                    shares.each_ref().map(rate),
                    correlation,
                    answers,
                )?);
            }
        }
        let independent = cells().map(|[a, b]| shares[0][a] * shares[1][b]);
        fit(independent.collect(), &margins)
    }
}
