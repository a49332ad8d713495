//! One or several files, opened and ready to be read.

use std::borrow::Cow;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::column::Column;
use crate::detect::Detected;
use crate::error::{Error, ErrorKind, Result};
use crate::expression::Expression;
use crate::names::Names;
use crate::options::Options;
use crate::part::{Body, Part};
use crate::scan::{Batch, Filter, MISSING, Recipe, Rows, Scan, Scanner, Selection};
use crate::stream::is_stdin;
use crate::typed::field::Meaning;
use crate::typed::memory::{self, Values};

/// Files are opened ahead, to guess the kinds of columns, until either of these is reached.
const SAMPLED_ROWS: usize = 1000;
const SAMPLED_FILES: usize = 32;

/// A table whose header and first rows have been read.
///
/// Its rows can be read once, by [`scan`](Self::scan) or [`collect`](Self::collect).
///
/// ```
/// use mixloc_table::{Kind, Options, Table};
///
/// let text = "id,Arm,mass\np1,A,1.5\np2,A,2.5\np3,B,<0.5\np4,B,4\n";
/// let table = Table::from_reader("trial.csv", text.as_bytes(), &Options::new())?;
/// let kinds: Vec<Kind> = table.columns().iter().map(|column| column.kind()).collect();
/// assert_eq!(kinds, [Kind::Identifier, Kind::Text, Kind::Continuous]);
/// assert_eq!(table.column("arm")?.name(), "Arm");
/// # Ok::<(), mixloc_table::Error>(())
/// ```
pub struct Table {
    opened: Vec<Part>,
    unopened: Vec<PathBuf>,
    columns: Vec<Column>,
    options: Options,
}

impl Table {
    /// Opens files to be read as one table, in order. The path `-` is standard input.
    ///
    /// The files need the same columns, in any order. Each may have its own format.
    ///
    /// # Errors
    ///
    /// If a file is given twice, cannot be read, is not a table, or has other columns than the
    /// first. Of many files, the later ones are opened only when their rows are reached.
    pub fn open<P: AsRef<Path>>(paths: &[P], options: &Options) -> Result<Self> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        check_paths(&paths, options)?;
        let mut paths = paths.into_iter();
        let (mut opened, mut rows) = (Vec::new(), 0);
        while rows < SAMPLED_ROWS && opened.len() < SAMPLED_FILES {
            let Some(path) = paths.next() else { break };
            let part = Part::open(path, options)?;
            rows += part.sampled_rows;
            opened.push(part);
        }
        Self::new(opened, paths.map(Path::to_owned).collect(), options)
    }

    /// Opens a stream in any of the formats that files can have. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// If the stream cannot be read or is not a table.
    pub fn from_reader(
        name: &str,
        reader: impl Read + Send + 'static,
        options: &Options,
    ) -> Result<Self> {
        let part = Part::read(name, Box::new(reader), None, options)?;
        Self::new(vec![part], Vec::new(), options)
    }

    /// Makes a table of columns in memory, which messages call `name`. Rows are numbered from 1.
    ///
    /// Options and selections work as they do on files, and numbers never pass through text.
    ///
    /// ```
    /// use mixloc_table::{Options, Selection, Table, Values};
    ///
    /// let arm = Values::categorical([1, 0, 1], ["placebo", "drug"]).ordered();
    /// let mass = Values::floats(vec![1.5, 2.5, f64::NAN]);
    /// let table = Table::from_columns("data", [("arm", arm), ("mass", mass)], &Options::new())?;
    /// let rows = table.collect(&Selection::new().label("arm", 10).number("mass"))?;
    /// assert_eq!(rows.scan.levels[0].sorted(), ["placebo", "drug"]);
    /// assert_eq!((rows.numbers, rows.scan.dropped), (vec![1.5, 2.5], 1));
    /// # Ok::<(), mixloc_table::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there are no columns, their lengths differ, or a code has no label.
    pub fn from_columns<S: Into<String>>(
        name: &str,
        columns: impl IntoIterator<Item = (S, Values)>,
        options: &Options,
    ) -> Result<Self> {
        let columns = columns
            .into_iter()
            .map(|(name, values)| (name.into(), values));
        let part = memory::dataset(columns.collect())
            .and_then(|dataset| Part::of_typed(name, dataset, options));
        Self::new(
            vec![part.map_err(|error| error.in_file(name))?],
            Vec::new(),
            options,
        )
    }

    fn new(opened: Vec<Part>, unopened: Vec<PathBuf>, options: &Options) -> Result<Self> {
        let Some((first, others)) = opened.split_first() else {
            return Err(Error::new(ErrorKind::Usage, "no file was given"));
        };
        let (names, mut profiles) = (&first.schema.names, Cow::from(&first.profiles));
        for part in others {
            for (profile, position) in profiles.to_mut().iter_mut().zip(part.positions_of(names)?) {
                profile.merge(part.profiles[position].clone());
            }
        }
        let column = |(index, name): (usize, &String)| {
            let (heading, field) = match &first.body {
                // Without a header, the lack of a name does not suggest row names.
                Body::Text { layout, .. } if layout.header.row > 0 => {
                    (&layout.header.names[index], None)
                }
                Body::Text { .. } => (name, None),
                Body::Typed { fields, .. } => (name, Some(&fields[index])),
            };
            let mut column = match field.map(|field| field.meaning) {
                Some(Meaning::Unreadable(_)) => Column::unreadable(name),
                _ if first.schema.conventions.scores(index).is_some() => Column::computed(name),
                _ => Column::new(name, heading, &profiles[index]),
            };
            column.description = field.and_then(|field| field.description.clone());
            column
        };
        let columns = names.all().iter().enumerate().map(column).collect();
        Ok(Self {
            columns,
            opened,
            unopened,
            options: options.clone(),
        })
    }

    /// The columns, in the order of the first file.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The column called `name`, in any case or spacing, or at a position such as `#3`.
    ///
    /// # Errors
    ///
    /// If no column has the name, with the nearest names, or if several have it.
    pub fn column(&self, name: &str) -> Result<&Column> {
        let position = self
            .names()
            .find(name)
            .map_err(|error| self.in_header(error))?;
        Ok(&self.columns[position])
    }

    /// The [`column`](Self::column) called `name` or, if there is none, the numbers that `name`
    /// computes from columns, as [`Selection::number`] describes.
    ///
    /// # Errors
    ///
    /// If `name` is neither.
    pub fn variable(&self, name: &str) -> Result<Column> {
        Ok(
            match Expression::parse(name, self.names()).map_err(|error| self.in_header(error))? {
                Expression::Column(position) => self.columns[position].clone(),
                computed => Column::computed(&computed.name(self.names())),
            },
        )
    }

    /// The positions among the [`columns`](Self::columns) of those that a [`variable`](Self::variable) reads.
    ///
    /// # Errors
    ///
    /// As for [`variable`](Self::variable).
    pub fn sources(&self, variable: &str) -> Result<Vec<usize>> {
        let mut sources = Vec::new();
        Expression::parse(variable, self.names())
            .map_err(|error| self.in_header(error))?
            .gather(&mut sources);
        Ok(sources)
    }

    /// `filter` as it applies here: in `done!=yes`, a column called `done!` wins.
    pub fn resolve(&self, filter: &Filter) -> Filter {
        filter.among(self.names())
    }

    /// How the first file is being read. [`Scan::detected`] describes them all.
    pub fn detected(&self) -> &Detected {
        &self.opened[0].detected
    }

    /// Streams the selected columns of every complete row that passes the filters.
    ///
    /// `map` runs on batches of rows in parallel. `reduce` then gets each batch with its result,
    /// in file order. The batches depend on the files alone, so neither closure can tell how many
    /// threads there are. No batch is empty.
    ///
    /// # Errors
    ///
    /// The first fault in file order, or the first error from `reduce`. Also if a filter value
    /// matches no row, or no rows are left. Some faults show only at the end of a file, so discard
    /// whatever `reduce` has built.
    pub fn scan<T: Send, E: From<Error>>(
        self,
        selection: &Selection,
        map: impl Fn(&Batch) -> T + Sync,
        mut reduce: impl FnMut(&Batch, T) -> std::result::Result<(), E>,
    ) -> std::result::Result<Scan, E> {
        let names = self.names().clone();
        let recipe =
            Recipe::new(selection, &names, &self.columns).map_err(|error| self.in_header(error))?;
        let mut scanner = Scanner::new(&recipe, &self.options);
        let later = self
            .unopened
            .iter()
            .map(|path| Part::open(path, &self.options));
        for part in self.opened.into_iter().map(Ok).chain(later) {
            scanner.read(part?, &map, &mut reduce)?;
        }
        scanner.finish(&map, &mut reduce)
    }

    /// Reads into memory the rows that [`scan`](Self::scan) would stream.
    ///
    /// ```
    /// use mixloc_table::{Options, Selection, Table};
    ///
    /// let text = "dose,year,mass\n10,2023,1.5\n5,2023,2.5\n5,2024,9\n";
    /// let table = Table::from_reader("trial.csv", text.as_bytes(), &Options::new())?;
    /// let selection = Selection::new().label("dose", 10).number("mass").filter("year=2023".parse()?);
    /// let rows = table.collect(&selection)?;
    /// assert_eq!(rows.numbers, [1.5, 2.5]);
    /// assert_eq!(rows.scan.levels[0].sorted(), ["5", "10"]);
    /// assert_eq!(rows.ranks, [1, 0]);
    /// # Ok::<(), mixloc_table::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`scan`](Self::scan).
    pub fn collect(self, selection: &Selection) -> Result<Rows> {
        let (mut numbers, mut ranks) = (Vec::new(), Vec::new());
        let mut counts: Option<Vec<u64>> = None;
        let mut positions = selection.has_positions().then(Vec::new);
        let append = |batch: &Batch, ()| -> Result<()> {
            numbers.extend_from_slice(batch.numbers());
            ranks.extend_from_slice(batch.codes());
            if let Some(positions) = &mut positions {
                positions.extend(batch.positions());
            }
            if let Some(own) = batch.counts() {
                counts.get_or_insert_default().extend_from_slice(own);
            }
            Ok(())
        };
        let scan = self.scan(selection, |_| (), append)?;
        for (code, levels) in ranks.iter_mut().zip(scan.levels.iter().cycle()) {
            if *code != MISSING {
                *code = levels.ranks()[*code as usize];
            }
        }
        Ok(Rows {
            numbers,
            ranks,
            counts,
            positions,
            scan,
        })
    }

    fn names(&self) -> &Names {
        &self.opened[0].schema.names
    }

    /// A name by which the column at `position` is found, although another may share its own.
    pub(crate) fn address(&self, position: usize) -> String {
        match self.columns[position].name() {
            name if self.names().find(name) == Ok(position) => name.to_owned(),
            _ => format!("#{}", position + 1),
        }
    }

    fn in_header(&self, error: Error) -> Error {
        let detected = self.detected();
        match error.kind() {
            ErrorKind::Ambiguous if detected.header_row > 0 => {
                error.in_row(detected.header_row).in_file(&detected.file)
            }
            _ => error.in_file(&detected.file),
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("detected", self.detected())
            .field("columns", &self.columns)
            .finish_non_exhaustive()
    }
}

fn check_paths(paths: &[&Path], options: &Options) -> Result<()> {
    if paths.len() < 2 {
        return Ok(());
    }
    if !options.skip_rows.is_empty() {
        let message = "--skip-rows numbers the rows of one file, but several were given";
        return Err(Error::new(ErrorKind::Usage, message));
    }
    let mut seen = foldhash::HashSet::default();
    for &path in paths {
        let name = path.display().to_string();
        let file = match is_stdin(path) {
            true => None,
            false => Some(identity(path).map_err(|cause| Error::reading(cause).in_file(&name))?),
        };
        if !seen.insert(file) {
            let message = "the file is given twice, which would count each of its rows twice";
            return Err(Error::new(ErrorKind::Usage, message).in_file(&name));
        }
    }
    Ok(())
}

/// What two paths share if they lead to one file. It is found without opening them, since there
/// may be thousands, or named pipes.
#[cfg(unix)]
fn identity(path: &Path) -> std::io::Result<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    std::fs::metadata(path).map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> std::io::Result<PathBuf> {
    std::fs::canonicalize(path)
}
