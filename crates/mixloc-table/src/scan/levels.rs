//! The levels of a label column: which spellings are one level, and in what order they stand.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::cell::label::{Key, Label};
use crate::cell::style::Style;
use crate::cell::text::{fold, trim};
use crate::error::{listed, quoted};
use crate::options::Decimal;

/// How many spellings of one level, and how many such levels, a warning names.
const NAMED: usize = 6;

struct Level {
    key: Key,
    spellings: Vec<String>,
    value: Option<f64>,
    place: Option<u32>,
}

impl Level {
    fn name(&self) -> &str {
        trim(&self.spellings[0])
    }
}

/// Codes the levels of one column as they appear.
#[derive(Default)]
pub(super) struct Dictionary {
    codes: HashMap<Key, u32>,
    levels: Vec<Level>,
}

impl Dictionary {
    pub(super) fn len(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn contains(&self, key: &Key) -> bool {
        self.codes.contains_key(key)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.levels.iter().map(Level::name)
    }

    /// The values of the levels, if all are numbers.
    pub(super) fn values(&self) -> Option<Vec<f64>> {
        self.levels.iter().map(|level| level.value).collect()
    }

    /// The key and the name of the level that has `code`.
    pub(super) fn level(&self, code: u32) -> (&Key, &str) {
        let level = &self.levels[code as usize];
        (&level.key, level.name())
    }

    pub(super) fn code(&mut self, label: &Label) -> u32 {
        if let Some(&code) = self.codes.get(&label.key) {
            let spellings = &mut self.levels[code as usize].spellings;
            if spellings.len() < NAMED && !spellings.contains(&label.spelling) {
                spellings.push(label.spelling.clone());
            }
            return code;
        }
        let code = self.levels.len() as u32;
        self.codes.insert(label.key.clone(), code);
        self.levels.push(Level {
            key: label.key.clone(),
            spellings: vec![label.spelling.clone()],
            value: label.value,
            place: label.place,
        });
        code
    }

    /// Names the spellings that were taken for one level, if there are any.
    pub(super) fn merge_warning(&self, column: &str) -> Option<String> {
        let mut merged = self.levels.iter().filter(|level| level.spellings.len() > 1);
        let named: Vec<_> = merged
            .by_ref()
            .take(NAMED)
            .map(|level| listed(&level.spellings))
            .collect();
        let more = match merged.count() {
            0 => String::new(),
            more => format!("; and {more} more"),
        };
        (!named.is_empty()).then(|| {
            format!(
                "in column {}, labels spelled differently were read as one level: {}{more} \
                 (--exact-labels keeps them apart)",
                quoted(column),
                named.join("; ")
            )
        })
    }

    /// Names two levels that were kept apart but may be one, if there are any.
    pub(super) fn lookalike_warning(&self, column: &str) -> Option<String> {
        let mut seen = HashMap::default();
        let mut words = self
            .levels
            .iter()
            .filter(|level| level.value.is_none())
            .map(Level::name);
        let (first, second) = words.find_map(|name| {
            let first = seen.insert(skeleton(name), name)?;
            (fold(first) != fold(name)).then_some((first, name))
        })?;
        Some(format!(
            "in column {}, {} and {} were read as two levels, but differ only in accents or \
             punctuation; if they are one, spell them alike",
            quoted(column),
            quoted(first),
            quoted(second)
        ))
    }

    pub(super) fn into_levels(self, column: &str, is_exact: bool) -> Levels {
        let mut order: Vec<usize> = (0..self.len()).collect();
        let name = |code: usize| self.levels[code].name();
        order.sort_by_cached_key(|&code| (name(code).to_lowercase(), name(code)));
        if let Some(values) = self.values() {
            order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        }
        if self.levels.iter().all(|level| level.place.is_some()) {
            order.sort_by_key(|&code| self.levels[code].place);
        }
        let mut ranks = vec![0; order.len()];
        for (rank, &code) in order.iter().enumerate() {
            ranks[code] = rank as u32;
        }
        Levels {
            column: column.to_owned(),
            sorted: order.iter().map(|&code| name(code).to_owned()).collect(),
            ranks,
            codes: self.codes,
            is_exact,
        }
    }
}

/// A label without its accents, and without the punctuation that cannot be a sign or a grade.
fn skeleton(label: &str) -> String {
    let label = fold(label);
    let bare = label.trim_matches(['.', ',', ';', ':', '!', '"', '\'']);
    let is_wordy =
        bare.ends_with(char::is_alphabetic) && !bare.contains(|c: char| c.is_ascii_digit());
    let is_kept =
        |c: &char| !(matches!(c, '\u{300}'..='\u{36f}') || is_wordy && "-_.".contains(*c));
    bare.nfd().filter(is_kept).collect()
}

/// The levels that a label column has in the rows kept. Each is spelled as it first appears.
///
/// ```
/// use mixloc_table::{Options, Selection, Table};
///
/// let table = Table::from_reader("a.csv", &b"dose\n10\n2\n2.0\n"[..], &Options::new())?;
/// let scan = table.collect(&Selection::new().label("dose", 10))?.scan;
/// let levels = &scan.levels[0];
/// assert_eq!(levels.sorted(), ["2", "10"]);
/// assert_eq!(levels.in_file_order().collect::<Vec<_>>(), ["10", "2"]);
/// assert_eq!(levels.rank_of("1e1"), Some(1));
/// # Ok::<(), mixloc_table::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Levels {
    column: String,
    sorted: Vec<String>,
    ranks: Vec<u32>,
    codes: HashMap<Key, u32>,
    is_exact: bool,
}

impl Levels {
    pub(super) fn name_of(&self, key: &Key) -> Option<&str> {
        Some(&self.sorted[self.ranks[*self.codes.get(key)? as usize] as usize])
    }

    /// The column's name in the header.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// The levels by value if all are numbers, and otherwise alphabetically, ignoring case.
    /// An [`ordered`](crate::Values::ordered) column keeps its own order.
    pub fn sorted(&self) -> &[String] {
        &self.sorted
    }

    /// For each code in a [`Batch`](crate::Batch), its level's position in [`sorted`](Self::sorted).
    pub fn ranks(&self) -> &[u32] {
        &self.ranks
    }

    /// The levels as they first appear, which is the order of their codes.
    pub fn in_file_order(&self) -> impl ExactSizeIterator<Item = &str> {
        self.ranks
            .iter()
            .map(|&rank| self.sorted[rank as usize].as_str())
    }

    /// The position in [`sorted`](Self::sorted) of the level that a user means by `label`.
    pub fn rank_of(&self, label: &str) -> Option<usize> {
        let typed = Label::new(label, Style::known(Decimal::Point), self.is_exact);
        let by_key = self
            .codes
            .get(&typed.key)
            .map(|&code| self.ranks[code as usize] as usize);
        by_key.or_else(|| self.sorted.iter().position(|level| level == trim(label)))
    }
}
