//! Telling data from the other rows that files hold: blanks, comments, notes, headers and totals.

use super::parsed::Heading;
use super::remarks::Remark;
use crate::cell::number::is_number;
use crate::cell::text::fold;
use crate::cell::words::{SUMMARIES, is_prose, is_summary};
use crate::detect::layout::{Comments, Layout};
use crate::detect::sample::starts_with_hash;
use crate::error::{Error, ErrorKind, Result, counted, quoted};

pub(super) enum Verdict {
    Data,
    /// Data, unless it proves to be a row of totals.
    Summary(Heading),
    Blank,
    PassedOver(Remark, String),
    /// A lone field: a footnote if no data follows, and otherwise this error.
    Footnote(String, Error),
}

pub(super) struct Screen<'a> {
    layout: &'a Layout,
    /// For each first byte, the signatures of the first fields that need a closer look.
    suspects: [u64; 256],
    /// Several columns are in use, so that a row with one value could never be kept.
    needs_several: bool,
}

/// One bit, chosen by the length of `text` and by its last letter in either case.
fn signature(text: &[u8]) -> u64 {
    let last = text.last().map_or(0, |&byte| usize::from(byte % 32));
    1 << ((last + 27 * text.len()) % 64)
}

impl<'a> Screen<'a> {
    pub(super) fn new(layout: &'a Layout, needs_several: bool) -> Self {
        let mut suspects = [u64::MAX; 256];
        for byte in
            (0..=u8::MAX).filter(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
        {
            suspects[usize::from(byte)] = 0;
        }
        let names = layout.header.names.iter().map(String::as_str);
        for word in names
            .chain(SUMMARIES)
            .map(str::as_bytes)
            .filter(|word| !word.is_empty())
        {
            for first in [word[0].to_ascii_lowercase(), word[0].to_ascii_uppercase()] {
                suspects[usize::from(first)] |= signature(word);
            }
        }
        Self {
            layout,
            suspects,
            needs_several,
        }
    }

    /// Whether a row is plainly data. This spares nearly every row the cost of [`Self::judge`].
    #[inline]
    pub(super) fn passes(&self, fields: &[&[u8]]) -> bool {
        fields.len() == self.layout.header.width
            && self.passes_start(fields[0], fields.get(1).copied())
    }

    /// The same for a row of the right width, from its first two fields.
    #[inline(always)]
    pub(super) fn passes_start(&self, first: &[u8], second: Option<&[u8]>) -> bool {
        let first = self
            .layout
            .dialect
            .enclosed(first)
            .unwrap_or(first)
            .trim_ascii();
        let is_suspect = first.first().is_none_or(|&byte| {
            self.suspects[usize::from(byte)] & signature(first) != 0 || mentions_total(first)
        });
        !is_suspect && second.is_none_or(|field| !field.is_empty())
    }

    pub(super) fn judge(&self, fields: &[&[u8]]) -> Result<Verdict> {
        let Layout {
            dialect, header, ..
        } = self.layout;
        let Some(start) = fields.iter().position(|field| !dialect.is_blank(field)) else {
            return Ok(Verdict::Blank);
        };
        let text = dialect.trimmed(fields[start]);
        let passed_over = |remark| Ok(Verdict::PassedOver(remark, text.to_string()));
        let is_alone = header.named > 1
            && fields[start + 1..]
                .iter()
                .all(|field| dialect.is_blank(field));
        if self.repeats_header(fields, &text)? {
            return passed_over(Remark::RepeatedHeader);
        }
        if start == 0 && self.is_comment(fields, &text, is_alone)? {
            return passed_over(Remark::Comment);
        }
        match self.check_width(fields) {
            Err(ragged) if is_alone && !is_number(&text) => {
                Ok(Verdict::Footnote(text.into_owned(), ragged))
            }
            Err(ragged) => Err(ragged),
            Ok(()) if is_alone && self.needs_several && is_prose(&text) => {
                passed_over(Remark::Note)
            }
            Ok(()) if is_summary(&text) => Ok(Verdict::Summary(Heading {
                could_be_level: self.layout.is_text.get(start) == Some(&true)
                    && !text.eq_ignore_ascii_case("subtotal"),
                text: text.into_owned(),
            })),
            Ok(()) => Ok(Verdict::Data),
        }
    }

    fn is_comment(&self, fields: &[&[u8]], first: &str, is_alone: bool) -> Result<bool> {
        match self.layout.comments {
            _ if first.starts_with("#q2:") => Ok(true),
            Comments::Marked(mark) => Ok(first.starts_with(char::from(mark))),
            Comments::Suspected if starts_with_hash(first) => {
                let holds_number = |field: &&[u8]| is_number(&self.layout.dialect.trimmed(field));
                let is_sentence =
                    (first == "#" || first.starts_with("# ")) && !fields.iter().any(holds_number);
                if is_alone || is_sentence || self.check_width(fields).is_err() {
                    return Ok(true);
                }
                let message = format!(
                    "the row that starts {} could be data or a comment; leave such rows out with \
                     --comment \"#\", or keep them with --comment none",
                    quoted(first)
                );
                Err(Error::new(ErrorKind::Ambiguous, message))
            }
            _ => Ok(false),
        }
    }

    /// Joined files repeat their header. In another order, it would mix up the columns below.
    fn repeats_header(&self, fields: &[&[u8]], first: &str) -> Result<bool> {
        let Layout {
            dialect,
            header,
            names,
            ..
        } = self.layout;
        if header.row == 0 || names.alike(first).is_empty() {
            return Ok(false);
        }
        let texts = fields.iter().map(|field| fold(&dialect.text(field)));
        let mut found: Vec<String> = texts.filter(|text| !text.is_empty()).collect();
        let headings = header.names.iter().filter(|name| !name.is_empty());
        let mut expected: Vec<String> = headings.map(|name| fold(name)).collect();
        if found == expected {
            return Ok(true);
        }
        found.sort_unstable();
        expected.sort_unstable();
        if found != expected {
            return Ok(false);
        }
        let message = "the header is repeated with its columns in another order; give the parts as \
                       separate files, whose columns are matched by name";
        Err(Error::new(ErrorKind::Format, message))
    }

    /// Empty fields at the end are allowed only in the numbers that the file usually has, since
    /// one more may mean that an unquoted delimiter has shifted the row.
    fn check_width(&self, fields: &[&[u8]]) -> Result<()> {
        let Layout {
            dialect,
            header,
            names,
            ..
        } = self.layout;
        let count = fields.len();
        let extra = fields
            .iter()
            .skip(header.named)
            .find(|field| !dialect.is_blank(field));
        let is_padded =
            count == header.named || (count > header.named && count == header.usual_width);
        if dialect.is_sheet || count == header.width || (is_padded && extra.is_none()) {
            return Ok(());
        }
        let last = dialect.trimmed(extra.unwrap_or(&fields[count - 1]));
        let detail = match names.all().get(count).filter(|_| count < header.named) {
            Some(name) => format!(
                "nothing follows {} for column {}",
                quoted(&last),
                quoted(name)
            ),
            None => format!("{} has no column", quoted(&last)),
        };
        let message = format!(
            "the row has {} but the header has {}: {detail}; correct the row (a value that holds \
             the delimiter needs quotes), leave it out with --skip-rows, or check --delimiter and \
             --header-row",
            counted(count as u64, "field"),
            header.width
        );
        Err(Error::new(ErrorKind::Format, message))
    }
}

/// Whether `text` could be such as "Total:", "Total (n = 40)" or "Site A total".
#[inline]
fn mentions_total(text: &[u8]) -> bool {
    let is_total =
        |word: Option<&[u8; 5]>| word.is_some_and(|word| word.eq_ignore_ascii_case(b"total"));
    is_total(text.first_chunk()) || is_total(text.last_chunk()) || text.ends_with(b":")
}
