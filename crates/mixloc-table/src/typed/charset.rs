//! The encoding of the names, labels and texts of a binary file.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::cell::text::decode;
use crate::error::quoted;
use crate::options::Options;

#[derive(Clone)]
pub(crate) struct Charset {
    /// Unless it is known, text is UTF-8 wherever it can be.
    known: Option<&'static Encoding>,
    /// The first text that had to be guessed at.
    doubt: Arc<OnceLock<String>>,
}

impl Charset {
    /// `--encoding` wins over what the file declares, which is at times wrong.
    pub(crate) fn new(declared: Option<&'static Encoding>, options: &Options) -> Self {
        let known = options.encoding.map(|given| given.0).or(declared);
        Self {
            known: known.filter(|known| known.is_ascii_compatible()),
            doubt: Arc::default(),
        }
    }

    pub(crate) fn decode(&self, bytes: &[u8]) -> String {
        let encoding = self.known.unwrap_or(UTF_8);
        if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
            return text.into_owned();
        }
        let text = match encoding == UTF_8 {
            true => decode(bytes),
            false => encoding.decode_without_bom_handling(bytes).0,
        };
        self.doubt.get_or_init(|| text.to_string());
        text.into_owned()
    }

    /// Decodes anew what a crate has decoded as Windows-1252, which keeps every byte.
    pub(crate) fn recode(&self, text: &str) -> String {
        self.decode(&bytes_of(text))
    }

    pub(crate) fn name(&self) -> &'static str {
        let guess = self.doubt.get().map_or(UTF_8, |_| WINDOWS_1252);
        self.known.unwrap_or(guess).name()
    }

    pub(crate) fn warning(&self) -> Option<String> {
        Some(format!(
            "some text is not valid {}, and was read as {}; if that is wrong, name the file's \
             encoding with --encoding",
            self.known.unwrap_or(UTF_8).name(),
            quoted(self.doubt.get()?)
        ))
    }
}

/// The bytes that were decoded as Windows-1252 to give `text`.
pub(crate) fn bytes_of(text: &str) -> Cow<'_, [u8]> {
    WINDOWS_1252.encode(text).0
}
