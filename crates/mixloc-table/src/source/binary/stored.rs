//! A file that can be read at any offset, by several readers at once.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use tempfile::{NamedTempFile, TempPath};

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::stream::Stream;
use crate::typed::guard::{damaged, failed};

pub(super) struct Stored {
    file: File,
    pub(super) length: u64,
    pub(super) path: PathBuf,
    /// The copy of a stream, which is deleted with this.
    copy: Option<TempPath>,
}

impl Stored {
    /// These formats keep their labels or their index at the end, so a stream is copied to disk.
    pub(super) fn new(stream: Stream, path: Option<&Path>) -> Result<Arc<Self>> {
        let (file, path, copy) = match path {
            Some(path) => (File::open(path).map_err(Error::reading)?, path.into(), None),
            None => {
                let (file, copy) = copy_of(stream)?.into_parts();
                (file, copy.to_path_buf(), Some(copy))
            }
        };
        Ok(Arc::new(Self {
            length: file.metadata().map_err(Error::reading)?.len(),
            file,
            path,
            copy,
        }))
    }

    pub(super) fn is_copy(&self) -> bool {
        self.copy.is_some()
    }

    /// Refuses a size that the file claims, before any memory is set aside for it.
    pub(super) fn check_holds(&self, start: u64, length: u64, what: &str) -> Result<()> {
        match start.checked_add(length) {
            Some(end) if end <= self.length => Ok(()),
            _ => Err(damaged(format_args!("{what} would reach past its end"))),
        }
    }

    pub(super) fn bytes(self: &Arc<Self>, start: u64, length: usize) -> Result<Vec<u8>> {
        self.check_holds(start, length as u64, "a part of it")?;
        check_part(length as u64, "a part of the file")?;
        let mut bytes = vec![0; length];
        self.at(start).read_exact(&mut bytes).map_err(failed)?;
        Ok(bytes)
    }

    pub(super) fn at(self: &Arc<Self>, position: u64) -> At {
        At {
            file: self.clone(),
            position,
        }
    }

    /// A buffered reader from the start, and a view of its position for whoever gives it away.
    pub(super) fn reader(self: &Arc<Self>) -> (Reader, Position) {
        let reader = Reader {
            bytes: BufReader::with_capacity(64 << 10, self.at(0)),
            position: Position::default(),
        };
        let position = reader.position.clone();
        (reader, position)
    }
}

/// Refuses what must be held in memory whole, if it is too large.
pub(super) fn check_part(length: u64, what: &str) -> Result<()> {
    if length <= limits::PART_BYTES {
        return Ok(());
    }
    let message = format!(
        "{what} claims more than the limit of {} MB; the file may be damaged, so save it anew",
        limits::PART_BYTES >> 20
    );
    Err(Error::new(ErrorKind::Limit, message))
}

fn copy_of(stream: Stream) -> Result<NamedTempFile> {
    let unwritable = |cause: io::Error| {
        cause.downcast().unwrap_or_else(|cause| {
            let message = format!(
                "cannot be copied to a temporary file ({cause}); unpack it and give it by name"
            );
            Error::new(ErrorKind::Io, message)
        })
    };
    let mut copy = NamedTempFile::new().map_err(unwritable)?;
    let stream = stream.take(limits::UNPACKED_BYTES + 1);
    let copied = io::copy(&mut BufReader::with_capacity(256 << 10, stream), &mut copy);
    if copied.map_err(unwritable)? > limits::UNPACKED_BYTES {
        let message = format!(
            "from gzip or a pipe, this format has a limit of {} GB; unpack it and give it by name",
            limits::UNPACKED_BYTES >> 30
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(copy)
}

/// An unbuffered reader that keeps its own position.
pub(super) struct At {
    file: Arc<Stored>,
    position: u64,
}

impl Read for At {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.file.length {
            return Ok(0);
        }
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(&self.file.file, buffer, self.position)?;
        #[cfg(windows)]
        let read =
            std::os::windows::fs::FileExt::seek_read(&self.file.file, buffer, self.position)?;
        self.position += read as u64;
        Ok(read)
    }
}

#[derive(Clone, Default)]
pub(super) struct Position(Arc<AtomicU64>);

impl Position {
    pub(super) fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    fn advance(&self, bytes: usize) {
        self.0.store(self.get() + bytes as u64, Relaxed);
    }
}

pub(super) struct Reader {
    bytes: BufReader<At>,
    position: Position,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(buffer)?;
        self.position.advance(read);
        Ok(read)
    }
}

impl BufRead for Reader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.bytes.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.bytes.consume(amount);
        self.position.advance(amount);
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Start(position) = to else {
            return Err(io::ErrorKind::Unsupported.into());
        };
        self.bytes.consume(self.bytes.buffer().len());
        self.bytes.get_mut().position = position;
        self.position.0.store(position, Relaxed);
        Ok(position)
    }
}
