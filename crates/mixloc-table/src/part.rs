//! One opened file of a table.

use std::fs::File;
use std::path::Path;

use foldhash::HashMap;

use crate::cell::style::Style;
use crate::cell::unit::Unit;
use crate::conventions::Conventions;
use crate::delimited::chunks::{CHUNK_BYTES, Chunks};
use crate::delimited::dialect::Dialect;
use crate::delimited::fill_down::FillDown;
use crate::detect::header::check_columns;
use crate::detect::layout::Layout;
use crate::detect::profile::Profile;
use crate::detect::{Detected, decimal, delimiter};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits;
use crate::names::Names;
use crate::options::{Decimal, Delimiter, Options};
use crate::source::{self, Content, Origin};
use crate::stream::{Stream, fill, is_stdin};
use crate::typed::block::{Block, Dataset};
use crate::typed::charset::Charset;
use crate::typed::feed::Feed;
use crate::typed::field::Field;

/// The sample grows past one chunk until it has this many lines.
const SAMPLE_LINES: usize = 32;

pub(crate) struct Part {
    pub(crate) schema: Schema,
    pub(crate) detected: Detected,
    pub(crate) warnings: Vec<String>,
    /// What the sample shows of each column, and how many rows it has.
    pub(crate) profiles: Vec<Profile>,
    pub(crate) sampled_rows: usize,
    pub(crate) body: Body,
}

/// How the text in each of a file's columns is to be read.
pub(crate) struct Schema {
    pub(crate) names: Names,
    pub(crate) conventions: Conventions,
    pub(crate) styles: Vec<Style>,
    pub(crate) units: HashMap<usize, Unit>,
    pub(crate) is_typed: bool,
}

/// The sampled rows, and the rest.
pub(crate) enum Body {
    Text {
        layout: Box<Layout>,
        first: Vec<u8>,
        rest: Box<Chunks>,
    },
    Typed {
        fields: Vec<Field>,
        charset: Option<Charset>,
        first: Block,
        rest: Feed,
    },
}

impl Body {
    pub(crate) fn rows_above(&self) -> u64 {
        match self {
            Self::Text { layout, .. } => layout.header.last_row,
            Self::Typed { .. } => 0,
        }
    }
}

impl Schema {
    /// Also gives the decimal mark of most columns. Typed columns have no `delimiter`.
    fn new(
        names: Names,
        conventions: Conventions,
        profiles: &[Profile],
        delimiter: Option<u8>,
        options: &Options,
    ) -> (Self, Option<Decimal>) {
        let (decimal, styles) =
            decimal::styles(profiles, delimiter.unwrap_or(b','), options.decimal);
        let units = profiles
            .iter()
            .enumerate()
            .filter_map(|(column, profile)| Some((column, profile.unit()?.clone())));
        (
            Self {
                names,
                conventions,
                styles,
                units: units.collect(),
                is_typed: delimiter.is_none(),
            },
            decimal,
        )
    }
}

impl Part {
    pub(crate) fn open(path: &Path, options: &Options) -> Result<Self> {
        if is_stdin(path) {
            return Self::read("standard input", Box::new(std::io::stdin()), None, options);
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|cause| Error::reading(cause).in_file(&name))?;
        Self::read(
            &name,
            Box::new(file),
            path.is_file().then_some(path),
            options,
        )
    }

    pub(crate) fn read(
        name: &str,
        stream: Stream,
        path: Option<&Path>,
        options: &Options,
    ) -> Result<Self> {
        let in_file = |error: Error| error.in_file(name);
        let source = source::open(stream, path, options).map_err(in_file)?;
        let part = match source.content {
            Content::Text(text, origin) => Self::of_text(name, text, origin, options),
            Content::Typed(dataset) => Self::of_typed(name, dataset, options),
        };
        let mut part = part.map_err(in_file)?;
        part.detected.gzip = source.is_gzip;
        part.warnings.splice(0..0, source.warnings);
        Ok(part)
    }

    fn of_text(name: &str, mut text: Stream, origin: Origin, options: &Options) -> Result<Self> {
        let (head, has_ended) = read_head(&mut text)?;
        let dialect = match origin {
            Origin::Text(_) => delimiter::detect(&head, options),
            Origin::Sheet { .. } => Dialect::SHEET,
        };
        let mut rest = Chunks::new(text, head, has_ended, dialect, &options.skip_rows);
        let mut first = rest.next()?.unwrap_or_default();
        let mut layout = Layout::new(&first, dialect, options)?;
        let header = &layout.header;
        let mut detected = Detected {
            header_row: header.row,
            row_names: header.has_row_names,
            ..plain(name, "text")
        };
        describe_origin(&mut detected, origin, &first, &dialect);
        let mut warnings = Vec::new();
        if options.sheet.is_some() && detected.sheet.is_none() {
            warnings.push("--sheet is ignored, since the file is text".to_owned());
        }
        warnings.extend(header.warnings());
        first.drain(..header.next);

        let conventions = Conventions::new(&layout.names, options)?;
        if !conventions.fill_down.is_empty() {
            let columns = conventions
                .fill_down
                .iter()
                .map(|&column| (column, header.names[column].clone()));
            let comment = options.comment.and_then(|mark| mark.0);
            let mut fill_down =
                FillDown::new(dialect, columns, header.named, comment, options.keep_totals);
            first = fill_down
                .apply(&first)
                .map_err(|error| error.below(header.last_row))?;
            rest.fill_down = Some(fill_down);
        }
        let (profiles, sampled_rows) = layout.profile(&first, &conventions, options);
        let (schema, decimal) = Schema::new(
            layout.names.clone(),
            conventions,
            &profiles,
            Some(dialect.delimiter),
            options,
        );
        Ok(Self {
            schema,
            detected: Detected {
                decimal,
                ..detected
            },
            warnings,
            profiles,
            sampled_rows,
            body: Body::Text {
                layout: Box::new(layout),
                first,
                rest: Box::new(rest),
            },
        })
    }

    pub(crate) fn of_typed(name: &str, dataset: Dataset, options: &Options) -> Result<Self> {
        let Dataset {
            format,
            charset,
            fields,
            mut warnings,
            reader,
        } = dataset;
        if fields.is_empty() {
            return Err(Error::new(ErrorKind::NoRows, "there are no columns"));
        }
        check_columns(fields.len())?;
        let names = Names::new(
            &fields
                .iter()
                .map(|field| field.name.clone())
                .collect::<Vec<_>>(),
        );
        let conventions = Conventions::new(&names, options)?;
        let (first, rest) = Feed::open(
            reader,
            fields.len(),
            &conventions.fill_down,
            &options.skip_rows,
        )?;
        let profile = |(column, field): (usize, &Field)| {
            let cells = first.column(column);
            let rows = (0..first.rows).filter(|&row| {
                !options
                    .skip_rows
                    .iter()
                    .any(|range| range.contains(row as u64 + 1))
            });
            Profile::of_typed(
                field,
                rows.map(|row| cells.get(row)),
                rest.has_ended(),
                conventions.missing(column),
            )
        };
        let profiles: Vec<Profile> = fields.iter().enumerate().map(profile).collect();
        let for_text = [
            ("--sheet", options.sheet.is_some() && format != "xpt"),
            ("--header-row", options.header_row.is_some()),
            ("--delimiter", options.delimiter.is_some()),
            ("--quote", options.quote.is_some()),
            ("--comment", options.comment.is_some()),
        ];
        let ignored = for_text.iter().filter(|(_, is_given)| *is_given);
        warnings.extend(ignored.map(|(option, _)| {
            format!("{option} is ignored, since the data has named and typed columns")
        }));
        Ok(Self {
            schema: Schema::new(names, conventions, &profiles, None, options).0,
            detected: Detected {
                encoding: charset
                    .as_ref()
                    .filter(|_| format != "parquet")
                    .map(Charset::name),
                ..plain(name, format)
            },
            warnings,
            profiles,
            sampled_rows: first.rows,
            body: Body::Typed {
                fields,
                charset,
                first,
                rest,
            },
        })
    }

    /// Where each of the first file's columns stands in this one.
    pub(crate) fn positions_of(&self, first: &Names) -> Result<Vec<usize>> {
        let own = &self.schema.names;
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

fn plain(name: &str, format: &'static str) -> Detected {
    Detected {
        file: name.to_owned(),
        format,
        gzip: false,
        sheet: None,
        encoding: None,
        delimiter: None,
        decimal: None,
        header_row: 0,
        row_names: false,
    }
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
