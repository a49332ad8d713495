//! Rows that each make a group of their own, for a chart.

use mixloc_stats::{Cells, Row, RowSampler, Summary};

use super::{coding::evaluate, labels::Labels, plan::Plan, summaries::Summaries};
use crate::{
    error::{Error, Result},
    reading::Input,
};

/// The most numbers that the summaries of all rows may hold, which take up a gigabyte.
const MOST_NUMBERS: usize = 1 << 27;

impl Input<'_> {
    /// Makes a group of each row, labelled with its number in the file. States are spelled as in `states`.
    pub(crate) fn single_rows(self, plan: &Plan, states: &[String]) -> Result<Summaries> {
        let (mut numbers, mut codes, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        let most = MOST_NUMBERS / (plan.len() * (plan.len() + 8) + 64);
        let (coding, notes) = self.scan(
            plan,
            |_| (),
            |batch, ()| {
                numbers.extend_from_slice(batch.numbers());
                codes.extend_from_slice(batch.codes());
                let count = |row| batch.counts().map_or(1, |counts| counts[row]);
                rows.extend(batch.positions().zip((0..batch.rows()).map(count)));
                if rows.len() <= most {
                    return Ok(());
                }
                Err(Error::data(format!(
                    "at most {most} such rows can be charted one by one; gather them with \
                     --subgroup, or choose some with --where"
                )))
            },
        )?;
        let (width, labels) = plan.shape();
        let codes_of = |row: usize| &codes[row * labels..][..labels];
        let mut found = Labels::new(
            &coding.levels,
            plan.states.clone(),
            false,
            (0..rows.len()).map(codes_of),
        );
        found.respell(&coding.levels, states)?;
        let names: Vec<String> = rows.iter().map(|(number, _)| number.to_string()).collect();
        let mut cells = Cells::new(&coding.names, &names, &found.names)?;
        let (mut values, mut sampler) = (Vec::new(), RowSampler::new(notes.seed));
        for (row, &(_, count)) in rows.iter().enumerate() {
            values.clear();
            evaluate(
                &coding.terms,
                &numbers[row * width..][..width],
                codes_of(row),
                &mut values,
            );
            let (state, mut summary) = (found.index(codes_of(row)), Summary::new(values.len()));
            summary
                .push_repeated(&values, count)
                .map_err(|error| match error {
                    mixloc_linalg::Error::Value { column, value } => {
                        let variable = coding.names[column].clone();
                        mixloc_stats::Error::Value { variable, value }
                    }
                    other => other.into(),
                })?;
            cells.add(row, state, &summary)?;
            sampler.offer(row as u64, || Row::new(row, state, values.clone()));
        }
        if rows.iter().all(|&(_, count)| count == 1) {
            cells.set_rows(sampler.into_rows())?;
        }
        Ok(Summaries {
            factors: Vec::new(),
            cells,
            coding,
            notes,
        })
    }
}
