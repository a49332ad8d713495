//! The formats of statistical packages, each of which is a cargo feature.
#![cfg_attr(
    not(all(
        feature = "spss",
        feature = "stata",
        feature = "sas",
        feature = "parquet"
    )),
    allow(unused, reason = "each format uses a part of what they share")
)]

mod gather;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "sas")]
mod sas;
#[cfg(feature = "spss")]
mod spss;
#[cfg(feature = "stata")]
mod stata;
mod stored;

use std::path::Path;
use std::sync::Arc;

use self::stored::Stored;
use super::foreign;
use crate::error::Result;
use crate::options::Options;
use crate::stream::Stream;
use crate::typed::block::Dataset;
use crate::typed::guard::guarded;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Spss,
    Stata,
    Sas,
    Transport,
    Parquet,
}

type Opener = fn(Arc<Stored>, &Options) -> Result<Dataset>;

impl Format {
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        let starts = |marks: &[&[u8]]| marks.iter().any(|mark| head.starts_with(mark));
        if starts(&[b"$FL2@", b"$FL3@"]) {
            Some(Self::Spss)
        } else if starts(&[b"<stata_dta>"]) || matches!(head, [102..=116, 1 | 2, 1, 0, ..]) {
            Some(Self::Stata)
        } else if starts(&[b"\0\0\0\0\0\0\0\0\0\0\0\0\xc2\xea\x81\x60"]) {
            Some(Self::Sas)
        } else if starts(&[b"HEADER RECORD*******LIB"]) {
            Some(Self::Transport)
        } else {
            matches!(head, [b'P', b'A', b'R', b'1', 0..=8 | 14..=31 | b'L', ..])
                .then_some(Self::Parquet)
        }
    }

    /// `path` is that of a regular file that holds just the bytes of `stream`.
    pub(super) fn open(
        self,
        stream: Stream,
        path: Option<&Path>,
        options: &Options,
    ) -> Result<Dataset> {
        let open = self.opener().ok_or_else(|| {
            foreign::left_out(match self {
                Self::Spss => "spss",
                Self::Stata => "stata",
                Self::Sas | Self::Transport => "sas",
                Self::Parquet => "parquet",
            })
        })?;
        let file = Stored::new(stream, path)?;
        guarded(|| open(file, options))
    }

    fn opener(self) -> Option<Opener> {
        match self {
            #[cfg(feature = "spss")]
            Self::Spss => Some(spss::open),
            #[cfg(feature = "stata")]
            Self::Stata => Some(stata::open),
            #[cfg(feature = "sas")]
            Self::Sas => Some(sas::open_table),
            #[cfg(feature = "sas")]
            Self::Transport => Some(sas::open_transport),
            #[cfg(feature = "parquet")]
            Self::Parquet => Some(parquet::open),
            #[allow(unreachable_patterns, reason = "every feature may be on")]
            _ => None,
        }
    }
}
