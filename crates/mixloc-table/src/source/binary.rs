//! Recognising the formats of statistical packages, each of which is a cargo feature.

use std::path::Path;

use super::foreign;
use crate::error::Result;
use crate::options::Options;
use crate::stream::Stream;
use crate::typed::block::Dataset;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Spss,
    Stata,
    Sas,
    Transport,
    Parquet,
}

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

    pub(super) fn open(
        self,
        _stream: Stream,
        _path: Option<&Path>,
        _options: &Options,
    ) -> Result<Dataset> {
        Err(foreign::refusal(match self {
            Self::Spss => "an SPSS file",
            Self::Stata => "a Stata file",
            Self::Sas => "a SAS file",
            Self::Transport => "a SAS transport file",
            Self::Parquet => "a Parquet file",
        }))
    }
}
