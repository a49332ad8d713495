//! Everything needed to parse the rows of text below the header.

use rayon::prelude::*;

use super::header::Header;
use super::profile::Profile;
use super::sample::{self, Row};
use crate::cell::missing::MissingValues;
use crate::conventions::Conventions;
use crate::delimited::dialect::Dialect;
use crate::error::Result;
use crate::names::Names;
use crate::options::Options;

/// With fewer sampled rows than this, threads take longer to start than they save.
const MANY_ROWS: usize = 1000;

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

pub(crate) struct Layout {
    pub(crate) dialect: Dialect,
    pub(crate) header: Header,
    pub(crate) names: Names,
    pub(crate) comments: Comments,
    /// Whether each column seems to hold labels that recur.
    pub(crate) is_text: Vec<bool>,
}

impl Layout {
    /// Finds the header among the first rows of a file.
    pub(crate) fn new(sample: &[u8], dialect: Dialect, options: &Options) -> Result<Self> {
        let marked = options.comment.and_then(|mark| mark.0);
        let rows: Vec<Row<'_>> = sample::rows(sample, dialect, None).collect();
        let header = Header::find(
            &rows,
            &dialect,
            &MissingValues::new(options),
            options.header_row,
            marked,
        )?;
        Ok(Self {
            dialect,
            names: Names::new(&header.names),
            header,
            comments: Comments::Suspected,
            is_text: Vec::new(),
        })
    }

    /// Looks at the first rows below the header. Gives what they show of each column, and their number.
    pub(crate) fn profile(
        &mut self,
        sample: &[u8],
        conventions: &Conventions,
        options: &Options,
    ) -> (Vec<Profile>, usize) {
        let (dialect, header) = (&self.dialect, &self.header);
        let body: Vec<Row<'_>> =
            sample::rows(sample, *dialect, options.comment.and_then(|mark| mark.0)).collect();
        let is_data = |row: &&Row<'_>| {
            let repeats = |(field, name): (&&[u8], &String)| dialect.trimmed(field) == *name;
            (dialect.is_sheet || row.fields.len() >= header.named)
                && (header.named == 1 || row.extent(dialect) > 1)
                && !row.fields.iter().zip(&header.names).all(repeats)
        };
        let data: Vec<&Row<'_>> = body.iter().filter(is_data).collect();
        let of_column = |column: usize| {
            let (mut profile, missing) = (Profile::default(), conventions.missing(column));
            for field in data.iter().filter_map(|row| row.fields.get(column)) {
                profile.add(&dialect.trimmed(field), dialect.is_typed(field), missing);
            }
            profile
        };
        let columns = 0..header.names.len();
        let profiles: Vec<Profile> = match data.len() {
            ..MANY_ROWS => columns.map(of_column).collect(),
            _ => columns.into_par_iter().map(of_column).collect(),
        };
        self.comments = comments(&body, dialect, options);
        self.is_text = profiles.iter().map(Profile::is_recurring_text).collect();
        (profiles, body.len())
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
