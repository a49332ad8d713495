//! Writing a result without losing anything.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::part::is_stdin;

/// What two paths share if they lead to one file.
#[cfg(unix)]
pub(crate) fn identity(path: &Path) -> io::Result<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).map(|file| (file.dev(), file.ino()))
}

/// What two paths share if they lead to one file. Renaming over a hard link leaves the other
/// link's content alone, so the input is safe although such links are not recognised here.
#[cfg(not(unix))]
pub(crate) fn identity(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}

/// Checks that [`write_atomic`] may write to `path`, so that a long analysis can fail early.
///
/// # Errors
///
/// If `path` is one of `inputs` under any name, link or redirection of standard input (`-`), is a
/// directory or read-only, or is in a directory that does not exist.
pub fn check_output<P: AsRef<Path>>(path: &Path, inputs: &[P]) -> Result<()> {
    let refuse =
        |kind, message| Err(Error::new(kind, message).in_file(&path.display().to_string()));
    let Ok(existing) = fs::metadata(path) else {
        return match directory(path).is_dir() {
            true => Ok(()),
            false => refuse(
                ErrorKind::Io,
                "cannot be written: its directory does not exist",
            ),
        };
    };
    let output = identity(path).ok();
    let is_output = |input: &P| {
        let input = input.as_ref();
        let input = if is_stdin(input) {
            Path::new("/dev/stdin")
        } else {
            input
        };
        identity(input).is_ok_and(|input| Some(input) == output)
    };
    if existing.is_file() && inputs.iter().any(is_output) {
        refuse(
            ErrorKind::Usage,
            "writing here would replace an input; choose another name",
        )
    } else if existing.is_dir() {
        refuse(
            ErrorKind::Io,
            "cannot be written: it is a directory; name a file",
        )
    } else if existing.permissions().readonly() {
        refuse(ErrorKind::Io, "cannot be written: it is read-only")
    } else {
        Ok(())
    }
}

/// Writes `contents` to `path` in full or not at all, and never over one of `inputs`.
///
/// The bytes go to a temporary file in the same directory, which is flushed to disk and renamed.
/// A symbolic link is followed, an existing file keeps its permissions, and a pipe or a device is
/// written to directly.
///
/// ```
/// let directory = tempfile::tempdir()?;
/// let (data, report) = (directory.path().join("a.csv"), directory.path().join("a.html"));
/// std::fs::write(&data, "x\n1\n")?;
/// mixloc_table::write_atomic(&report, b"<p>Done</p>", &[&data])?;
/// assert!(mixloc_table::write_atomic(&data, b"<p>Done</p>", &[&data]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As for [`check_output`], or if writing fails. A file that was there is then unchanged.
pub fn write_atomic<P: AsRef<Path>>(path: &Path, contents: &[u8], inputs: &[P]) -> Result<()> {
    check_output(path, inputs)?;
    replace(path, contents).map_err(|cause| {
        Error::new(ErrorKind::Io, format!("cannot be written: {cause}"))
            .in_file(&path.display().to_string())
    })
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
    {
        return fs::write(path, contents);
    }
    let target: PathBuf = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    // Creating the file ourselves gives it the usual permissions rather than private ones.
    let create = |name: &Path| fs::File::create_new(name);
    let mut file = tempfile::Builder::new().make_in(directory(&target), create)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    file.persist(&target)?;
    Ok(())
}

fn directory(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}
