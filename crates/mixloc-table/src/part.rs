//! One opened file of a table.

use std::fs::File;
use std::path::Path;

use crate::cell::missing::MissingValues;
use crate::cell::style::Style;
use crate::chunks::{CHUNK_BYTES, Chunks, fill};
use crate::column::Names;
use crate::detect::header::Header;
use crate::detect::profile::Profile;
use crate::detect::sample::{self, Row};
use crate::detect::{Detected, decimal, delimiter};
use crate::dialect::Dialect;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits;
use crate::options::{Delimiter, Options};
use crate::source::{self, Origin, Stream};

/// The sample grows past one chunk until it has this many lines.
const SAMPLE_LINES: usize = 32;

/// What becomes of a row that starts with a comment character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comments {
    /// It is data.
    None,
    /// It is left out.
    Marked(u8),
    /// If it starts with `#` it is left out, unless it could be data, which is an error.
    Suspected,
}

/// Everything needed to parse the rows below the header.
pub(crate) struct Layout {
    pub(crate) dialect: Dialect,
    pub(crate) header: Header,
    pub(crate) names: Names,
    pub(crate) styles: Vec<Style>,
    pub(crate) comments: Comments,
    /// Whether each column seems to hold labels that recur.
    pub(crate) is_text: Vec<bool>,
}

pub(crate) struct Part {
    pub(crate) layout: Layout,
    pub(crate) detected: Detected,
    pub(crate) warnings: Vec<String>,
    /// What the sample shows of each column, and how many rows it has.
    pub(crate) profiles: Vec<Profile>,
    pub(crate) sampled_rows: usize,
    /// The sampled rows below the header, and the rest.
    pub(crate) first_chunk: Vec<u8>,
    pub(crate) chunks: Chunks,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

impl Part {
    pub(crate) fn open(path: &Path, options: &Options) -> Result<Self> {
        if is_stdin(path) {
            return Self::read("standard input", Box::new(std::io::stdin()), options);
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|cause| Error::reading(cause).in_file(&name))?;
        Self::read(&name, Box::new(file), options)
    }

    pub(crate) fn read(name: &str, stream: Stream, options: &Options) -> Result<Self> {
        Self::detect(name, stream, options).map_err(|error| error.in_file(name))
    }

    fn detect(name: &str, stream: Stream, options: &Options) -> Result<Self> {
        let mut source = source::open(stream, options)?;
        let (head, has_ended) = read_head(&mut source.text)?;
        let dialect = match source.origin {
            Origin::Text(_) => delimiter::detect(&head, options),
            Origin::Sheet { .. } => Dialect::SHEET,
        };
        let mut chunks = Chunks::new(source.text, head, has_ended, dialect, &options.skip_rows);
        let mut first_chunk = chunks.next()?.unwrap_or_default();

        let missing = MissingValues::new(options);
        let marked = options.comment.and_then(|mark| mark.0);
        let rows: Vec<Row<'_>> = sample::rows(&first_chunk, dialect, marked).collect();
        let header = Header::find(&rows, &dialect, &missing, options.header_row)?;
        let body = &rows[rows.partition_point(|row| row.number <= header.row)..];
        let comments = comments(body, &dialect, options);
        let profiles = profiles(body, &header, &dialect, &missing);
        let (decimal, styles) = decimal::styles(&profiles, dialect.delimiter, options.decimal);
        let sampled_rows = body.len();
        let is_text = profiles.iter().map(Profile::is_recurring_text).collect();

        let mut detected = Detected {
            file: name.to_owned(),
            format: "text",
            gzip: source.is_gzip,
            sheet: None,
            encoding: None,
            delimiter: None,
            decimal,
            header_row: header.row,
            row_names: header.has_row_names,
        };
        describe_origin(&mut detected, source.origin, &first_chunk, &dialect);
        if options.sheet.is_some() && detected.sheet.is_none() {
            source
                .warnings
                .push("--sheet is ignored, since the file is text".to_owned());
        }
        source.warnings.extend(header.warning());
        first_chunk.drain(..header.next);
        Ok(Self {
            layout: Layout {
                dialect,
                names: Names::new(&header.names),
                header,
                styles,
                comments,
                is_text,
            },
            detected,
            warnings: source.warnings,
            profiles,
            sampled_rows,
            first_chunk,
            chunks,
        })
    }

    /// Where each of the first file's columns stands in this one.
    pub(crate) fn positions_of(&self, first: &Names) -> Result<Vec<usize>> {
        let own = &self.layout.names;
        if own.all() == first.all() {
            return Ok((0..own.all().len()).collect());
        }
        let mismatch = |problem: String| {
            let message = format!("{problem}; files that are read as one need the same columns");
            Error::new(ErrorKind::Format, message).in_file(&self.detected.file)
        };
        let mut is_claimed = vec![false; own.all().len()];
        let mut claim = |name: &String| match own.matches(name)[..] {
            [index] if !std::mem::replace(&mut is_claimed[index], true) => Ok(index),
            [] => Err(mismatch(format!(
                "the first file's column {} is not here",
                quoted(name)
            ))),
            _ => Err(mismatch(format!(
                "the name {} stands for two columns",
                quoted(name)
            ))),
        };
        let positions = first.all().iter().map(&mut claim).collect::<Result<_>>()?;
        match is_claimed.iter().position(|is_claimed| !is_claimed) {
            Some(extra) => Err(mismatch(format!(
                "column {} is not in the first file",
                quoted(&own.all()[extra])
            ))),
            None => Ok(positions),
        }
    }
}

/// The sample, and whether it is the whole file.
fn read_head(text: &mut Stream) -> Result<(Vec<u8>, bool)> {
    let (mut head, mut size) = (Vec::new(), CHUNK_BYTES);
    loop {
        let has_ended = fill(text, &mut head, size)?;
        let has_lines = |end| memchr::memchr_iter(end, &head).nth(SAMPLE_LINES).is_some();
        if has_ended || size >= limits::ROW_BYTES || has_lines(b'\n') || has_lines(b'\r') {
            return Ok((head, has_ended));
        }
        size *= 2;
    }
}

/// Where most rows start with `#`, it is part of a value such as `#12`.
fn comments(body: &[Row<'_>], dialect: &Dialect, options: &Options) -> Comments {
    let wide = body.iter().filter(|row| row.extent(dialect) > 1);
    let hashed = wide.clone().filter(|row| row.starts_with_hash(dialect));
    match options.comment {
        Some(given) => given.0.map_or(Comments::None, Comments::Marked),
        None if 2 * hashed.count() > wide.count() => Comments::None,
        None => Comments::Suspected,
    }
}

fn profiles(
    body: &[Row<'_>],
    header: &Header,
    dialect: &Dialect,
    missing: &MissingValues,
) -> Vec<Profile> {
    let mut profiles = vec![Profile::default(); header.names.len()];
    let is_data = |row: &&Row<'_>| {
        let repeats = |(field, name): (&&[u8], &String)| dialect.trimmed(field) == *name;
        (dialect.is_sheet || row.fields.len() >= header.named)
            && (header.named == 1 || row.extent(dialect) > 1)
            && !row.fields.iter().zip(&header.names).all(repeats)
    };
    for row in body.iter().filter(is_data) {
        for (profile, field) in profiles.iter_mut().zip(&row.fields) {
            profile.add(&dialect.trimmed(field), dialect.is_typed(field), missing);
        }
    }
    profiles
}

fn describe_origin(detected: &mut Detected, origin: Origin, sample: &[u8], dialect: &Dialect) {
    match origin {
        Origin::Text(known) => {
            let guess = match std::str::from_utf8(sample) {
                Ok(_) => encoding_rs::UTF_8,
                Err(_) => encoding_rs::WINDOWS_1252,
            };
            detected.encoding = Some(known.unwrap_or(guess.name()));
            detected.delimiter = Some(Delimiter(dialect.delimiter));
        }
        Origin::Sheet { format, name } => {
            detected.format = format;
            detected.sheet = Some(name);
        }
    }
}
