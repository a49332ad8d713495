//! One or several files, opened and ready to be read.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::column::{Column, Names};
use crate::detect::Detected;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::part::{Part, is_stdin};
use crate::scan::{Batch, MISSING, Rows, Scan, Scanner, Selection};
use crate::write::identity;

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
        let part = Part::read(name, Box::new(reader), options)?;
        Self::new(vec![part], Vec::new(), options)
    }

    fn new(mut opened: Vec<Part>, unopened: Vec<PathBuf>, options: &Options) -> Result<Self> {
        let Some((first, others)) = opened.split_first_mut() else {
            return Err(Error::new(ErrorKind::Usage, "no file was given"));
        };
        let mut profiles = std::mem::take(&mut first.profiles);
        let layout = &first.layout;
        for part in others {
            for (profile, position) in profiles.iter_mut().zip(part.positions_of(&layout.names)?) {
                profile.merge(std::mem::take(&mut part.profiles[position]));
            }
        }
        let names = layout.names.all().iter().zip(&layout.header.names);
        let columns = names.zip(&profiles).map(|((name, heading), profile)| {
            // Without a header, the lack of a name does not suggest row names.
            Column::new(
                name,
                if layout.header.row == 0 {
                    name
                } else {
                    heading
                },
                profile,
            )
        });
        Ok(Self {
            columns: columns.collect(),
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
        Ok(&self.columns[self.position(name)?])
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
        let mut scanner =
            Scanner::new(selection, &names, |name| self.position(name), &self.options)?;
        let later = self
            .unopened
            .iter()
            .map(|path| Part::open(path, &self.options));
        for part in self.opened.into_iter().map(Ok).chain(later) {
            scanner.read(part?, &map, &mut reduce)?;
        }
        Ok(scanner.finish()?)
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
        let append = |batch: &Batch, ()| -> Result<()> {
            numbers.extend_from_slice(batch.numbers());
            ranks.extend_from_slice(batch.codes());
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
            scan,
        })
    }

    fn names(&self) -> &Names {
        &self.opened[0].layout.names
    }

    fn position(&self, name: &str) -> Result<usize> {
        let detected = self.detected();
        self.names().find(name).map_err(|error| match error.kind() {
            ErrorKind::Ambiguous => error.in_row(detected.header_row).in_file(&detected.file),
            _ => error.in_file(&detected.file),
        })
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
