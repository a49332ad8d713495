//! The options that name columns, in terms of one file's columns.

use foldhash::HashMap;

use crate::cell::label::{Key, Label};
use crate::cell::missing::MissingValues;
use crate::cell::style::Style;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::names::Names;
use crate::options::{Decimal, Options, Score};

pub(crate) type Scores = HashMap<Key, f64>;

pub(crate) struct Conventions {
    missing: MissingValues,
    missing_in: HashMap<usize, MissingValues>,
    scores: HashMap<usize, Scores>,
    pub(crate) fill_down: Vec<usize>,
}

impl Conventions {
    pub(crate) fn new(names: &Names, options: &Options) -> Result<Self> {
        let missing = MissingValues::new(options);
        let mut missing_in = HashMap::default();
        for (index, text) in options.na.iter().enumerate() {
            for (at, _) in text.match_indices('=') {
                if let Ok(column) = names.find(&text[..at]) {
                    let own = missing_in.entry(column).or_insert_with(|| missing.clone());
                    MissingValues::add(own, index, &text[at + 1..]);
                }
            }
        }
        let mut scores: HashMap<usize, Scores> = HashMap::default();
        for score in &options.scores {
            add_scores(
                scores.entry(names.find(&score.column)?).or_default(),
                score,
                options.exact_labels,
            )?;
        }
        let fill_down = options.fill_down.iter().map(|name| names.find(name));
        let mut fill_down: Vec<usize> = fill_down.collect::<Result<_>>()?;
        fill_down.sort_unstable();
        fill_down.dedup();
        Ok(Self {
            missing,
            missing_in,
            scores,
            fill_down,
        })
    }

    pub(crate) fn missing(&self, column: usize) -> &MissingValues {
        self.missing_in.get(&column).unwrap_or(&self.missing)
    }

    pub(crate) fn scores(&self, column: usize) -> Option<&Scores> {
        self.scores.get(&column)
    }
}

fn add_scores(scores: &mut Scores, score: &Score, is_exact: bool) -> Result<()> {
    for (label, number) in &score.numbers {
        let key = Label::new(label, Style::known(Decimal::Point), is_exact).key;
        let problem = match scores.insert(key, *number) {
            _ if !number.is_finite() => "a number that is not finite",
            Some(earlier) if earlier != *number => "two numbers",
            _ => continue,
        };
        let message = format!("--score gives the label {} {problem}", quoted(label));
        return Err(Error::new(ErrorKind::Usage, message).in_column(&score.column));
    }
    Ok(())
}
