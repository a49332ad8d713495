//! One pass over the rows, in memory that does not grow with them.

use foldhash::HashMap;
use mixloc_stats::{Cells, Row, RowSampler, Summary, designs::Factor};
use mixloc_table::Batch;

use super::{
    advice,
    coding::{Coding, Term, evaluate, evaluate_rows},
    labels::{Labels, Runs, lone_groups},
    plan::Plan,
};
use crate::{
    error::{Error, Result},
    notes::Notes,
    reading::Input,
};

/// The most variables, as the work for each row grows with their square.
const MOST_VARIABLES: usize = 2_000;
/// The most numbers that the summaries of all cells may hold, which take up a gigabyte.
const MOST_NUMBERS: usize = 1 << 27;

/// Rows that stand for more subjects than this are not sampled for the check of normality.
const MOST_COUNTED: u64 = 10_000_000;

/// The cells of the data, and what was learnt in reading them.
pub(crate) struct Summaries {
    pub(crate) cells: Cells,
    /// The columns that make the states.
    pub(crate) factors: Vec<Factor>,
    pub(crate) coding: Coding,
    pub(crate) notes: Notes,
}

impl Input<'_> {
    pub(crate) fn summarise(self, plan: Plan) -> Result<Summaries> {
        self.summarise_with(&plan, &[], |_| Ok(()))
    }

    /// Summarises the rows, and shows each batch to `also`. States are spelled as in `states`.
    pub(crate) fn summarise_with(
        self,
        plan: &Plan,
        states: &[String],
        mut also: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<Summaries> {
        let (mut total, mut runs) = (Tally::default(), Runs::default());
        let mut sampler = RowSampler::new(self.notes.seed);
        let (mut offered, mut is_sampled) = (0, true);
        let (coding, mut notes) = self.scan(
            plan,
            |batch| Tally::of(batch, plan),
            |batch, part| {
                let mut offer = |index: u64, row: usize| {
                    sampler.offer(index, || {
                        (batch.numbers_of(row).to_vec(), batch.codes_of(row).to_vec())
                    });
                };
                if let Some(counts) = batch.counts() {
                    for (row, count) in counts.iter().enumerate() {
                        let end = offered + count;
                        is_sampled &= end <= MOST_COUNTED;
                        (offered..end)
                            .take_while(|_| is_sampled)
                            .for_each(|index| offer(index, row));
                        offered = end;
                    }
                } else {
                    (0..batch.rows()).for_each(|row| offer(offered + row as u64, row));
                    offered += batch.rows() as u64;
                }
                if plan.in_file_order {
                    (0..batch.rows())
                        .for_each(|row| runs.push(batch.codes_of(row), plan.groups.clone()));
                }
                total.merge(part?)?;
                also(batch)
            },
        )?;
        total.keep(&coding.terms)?;

        let keys = || total.cells.keys().map(Vec::as_slice);
        let groups = Labels::new(
            &coding.levels,
            plan.groups.clone(),
            plan.in_file_order,
            keys(),
        );
        let mut found = Labels::new(&coding.levels, plan.states.clone(), false, keys());
        found.respell(&coding.levels, states)?;
        let mut cells = Cells::new(&coding.names, &groups.names, &found.names)?;
        let mut sizes = vec![0; groups.names.len()];
        for (codes, summary) in total.cells {
            let group = groups.index(&codes);
            sizes[group] += summary.count();
            cells.add(group, found.index(&codes), &summary)?;
        }
        // A chart has its own word for a subgroup that is too small.
        notes.warnings.extend(if plan.in_file_order {
            runs.warning(&groups)
        } else {
            lone_groups(&groups.names, &sizes)
        });
        let row = |(numbers, codes): (Vec<f64>, Vec<u32>)| {
            let mut values = Vec::new();
            evaluate(&coding.terms, &numbers, &codes, &mut values);
            Row::new(groups.index(&codes), found.index(&codes), values)
        };
        if is_sampled {
            cells.set_rows(sampler.into_rows().into_iter().map(row).collect())?;
        }
        let gaps = advice::gaps_of_losses(&groups.names, &sizes, &coding.losses);
        advice::note_gaps(&mut notes, plan, gaps);
        let factors = found.factors(&coding.levels);
        notes.name_states(&found.names, &factors);
        Ok(Summaries {
            cells,
            factors,
            coding,
            notes,
        })
    }
}

/// A summary of some terms for each combination of group and state codes.
///
/// Any level of a text column may turn out to be the first, so each one seen has an indicator here.
#[derive(Default)]
struct Tally {
    terms: Vec<Term>,
    cells: HashMap<Vec<u32>, Summary>,
}

impl Tally {
    fn of(batch: &Batch, plan: &Plan) -> Result<Self> {
        let rows = || (0..batch.rows()).map(|row| (batch.numbers_of(row), batch.codes_of(row)));
        let terms = Term::all(plan, |column| {
            0..=rows().map(|(_, codes)| codes[column]).max().unwrap_or(0)
        });
        let keyed = plan.groups.end.max(plan.states.end);
        check_size(terms.len(), 1)?;
        if let Some(counts) = batch.counts() {
            return Self::of_counted(batch, counts, plan, terms);
        }
        let (of_rows, cells) = cells_of_rows(batch, keyed);
        let dim = terms.len();
        check_size(dim, cells.iter().filter(|cell| cell.rows > 0).count())?;
        // The rows are taken in their own order, as another core may hold them.
        let all = evaluate_rows(&terms, batch.rows(), batch.numbers(), batch.codes());
        let room = |cell: &Cell| Vec::with_capacity(cell.rows * dim);
        let mut sorted: Vec<Vec<f64>> = cells.iter().map(room).collect();
        for (&cell, values) in of_rows.iter().zip(all.chunks_exact(dim.max(1))) {
            sorted[cell].extend_from_slice(values);
        }
        let summarise = |(cell, values): (&Cell, Vec<f64>)| {
            let summary = match dim {
                0 => Summary::from_parts(cell.rows as u64, &[], &[]),
                _ => Summary::from_rows(dim, &values),
            };
            Ok((
                batch.codes_of(cell.last)[..keyed].to_vec(),
                summary.map_err(|error| too_large(plan, &terms, error))?,
            ))
        };
        Ok(Self {
            cells: cells
                .iter()
                .zip(sorted)
                .filter(|(cell, _)| cell.rows > 0)
                .map(summarise)
                .collect::<Result<_>>()?,
            terms,
        })
    }

    /// The same for rows that each stand for several subjects.
    fn of_counted(batch: &Batch, counts: &[u64], plan: &Plan, terms: Vec<Term>) -> Result<Self> {
        let keyed = plan.groups.end.max(plan.states.end);
        let (mut cells, mut values) = (HashMap::default(), Vec::new());
        for (row, &count) in counts.iter().enumerate() {
            let codes = batch.codes_of(row);
            values.clear();
            evaluate(&terms, batch.numbers_of(row), codes, &mut values);
            let cell = cells
                .entry(codes[..keyed].to_vec())
                .or_insert_with(|| Summary::new(terms.len()));
            cell.push_repeated(&values, count)
                .map_err(|error| too_large(plan, &terms, error))?;
            check_size(terms.len(), cells.len())?;
        }
        Ok(Self { terms, cells })
    }

    fn merge(&mut self, mut other: Self) -> Result<()> {
        if self.terms != other.terms {
            let new = other.terms.iter().filter(|term| !self.terms.contains(term));
            let all: Vec<Term> = self.terms.iter().chain(new).copied().collect();
            self.keep(&all)?;
            other.keep(&all)?;
        }
        for (codes, summary) in other.cells {
            let own = self
                .cells
                .entry(codes)
                .or_insert_with(|| Summary::new(summary.dim()));
            own.merge(&summary)?;
        }
        check_size(self.terms.len(), self.cells.len())
    }

    /// Rearranges the summaries to hold `terms`. An indicator that they lack is 0 in all their rows.
    fn keep(&mut self, terms: &[Term]) -> Result<()> {
        if self.terms == terms {
            return Ok(());
        }
        let places: HashMap<&Term, usize> = self.terms.iter().zip(0..).collect();
        let zero = self.terms.len();
        let columns: Vec<usize> = terms
            .iter()
            .map(|term| places.get(term).copied().unwrap_or(zero))
            .collect();
        for summary in self.cells.values_mut() {
            *summary = summary.with_constants(&[0.0])?.select(&columns)?;
        }
        self.terms = terms.to_vec();
        Ok(())
    }
}

/// The rows of a batch that share their group and state.
#[derive(Clone, Default)]
struct Cell {
    last: usize,
    rows: usize,
}

/// The place of each row among the combinations of the first `keyed` codes, some of which may have no rows.
fn cells_of_rows(batch: &Batch, keyed: usize) -> (Vec<usize>, Vec<Cell>) {
    /// While the combinations are so few, each has its place in a table, which is quicker than a map.
    const PLACES: usize = 1 << 10;
    let rows = || batch.codes().chunks_exact(batch.codes_of(0).len().max(1));
    let radix = |column: usize| 1 + rows().map(|codes| codes[column]).max().unwrap_or(0) as usize;
    let radices: Vec<usize> = (0..keyed).map(radix).collect();
    let mut count = radices
        .iter()
        .fold(1, |all: usize, &own| all.saturating_mul(own));
    let mut places = vec![0; batch.rows()];
    if count <= PLACES {
        for (column, radix) in radices.into_iter().enumerate() {
            for (place, codes) in places.iter_mut().zip(rows()) {
                *place = *place * radix + codes[column] as usize;
            }
        }
    } else {
        let mut known = HashMap::default();
        for (place, codes) in places.iter_mut().zip(rows()) {
            let next = known.len();
            *place = *known.entry(&codes[..keyed]).or_insert(next);
        }
        count = known.len();
    }
    let mut cells = vec![Cell::default(); count];
    for (row, &place) in places.iter().enumerate() {
        cells[place].last = row;
        cells[place].rows += 1;
    }
    (places, cells)
}

fn check_size(variables: usize, cells: usize) -> Result<()> {
    if variables > MOST_VARIABLES {
        return Err(Error::data(format!(
            "this test takes at most {MOST_VARIABLES} variables, but there are {variables}; \
             `permute --statistic max-t` takes more"
        )));
    }
    if cells * (variables * variables + 8 * variables + 32) > MOST_NUMBERS {
        return Err(Error::data(format!(
            "{cells} combinations of group and state are too many for {variables} variable(s); an \
             identifier given as a group or a categorical variable is the usual cause"
        )));
    }
    Ok(())
}

/// Names the variable whose value a summary refused.
fn too_large(plan: &Plan, terms: &[Term], error: mixloc_linalg::Error) -> Error {
    let mixloc_linalg::Error::Value { column, value } = error else {
        return error.into();
    };
    // Each variable has one term that is not a further indicator.
    let is_first = |term: &&Term| !matches!(term, Term::Indicator(_, 1..));
    let variable = plan.variables[terms[..column].iter().filter(is_first).count()]
        .name
        .clone();
    mixloc_stats::Error::Value { variable, value }.into()
}
