//! Writing a result without losing anything.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::error::{Error, ErrorKind, Result};
use crate::stream::is_stdin;

/// As many symbolic links as Linux follows.
const LINKS: usize = 40;

/// Checks that [`write_atomic`] may write to `path`, so that a long analysis can fail early.
///
/// # Errors
///
/// If `path` is one of `inputs` under any name, link or redirection of standard input (`-`), is a
/// directory or read-only, or leads into a directory that does not exist.
pub fn check_output<P: AsRef<Path>>(path: &Path, inputs: &[P]) -> Result<()> {
    let refuse =
        |kind, message| Err(Error::new(kind, message).in_file(&path.display().to_string()));
    let Ok(existing) = fs::metadata(path) else {
        return match links(path).last() {
            Some(target) if target.is_symlink() => refuse(
                ErrorKind::Io,
                "cannot be written: its links go round in a circle",
            ),
            Some(target) if directory(&target).is_dir() => Ok(()),
            _ if path.is_symlink() => refuse(
                ErrorKind::Io,
                "cannot be written: it is a link into a directory that does not exist",
            ),
            _ => refuse(
                ErrorKind::Io,
                "cannot be written: its directory does not exist",
            ),
        };
    };
    let output = regular_file(path);
    let is_output = |input: &P| match is_stdin(input.as_ref()) {
        true => Handle::stdin().ok() == output,
        false => regular_file(input.as_ref()) == output,
    };
    if output.is_some() && inputs.iter().any(is_output) {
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

/// Opening anything else, such as a named pipe, could wait for ever.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// `path`, and then each path that its symbolic links lead to.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(directory(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(LINKS + 1)
}

/// Writes `contents` to `path` in full or not at all, and never over one of `inputs`.
///
/// The bytes go to a temporary file in the same directory, which is flushed to disk and renamed.
/// A symbolic link is followed, even to a file that does not exist yet, and an existing file keeps
/// its permissions. A pipe, a device, an open descriptor such as `/dev/fd/3`, and the file that
/// standard output or error goes to are written through, so that what they hold stays.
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
    let (existing, file) = (fs::metadata(path).ok(), regular_file(path));
    let is_named = |name: &str| links(path).any(|link| link == Path::new(name));
    if is_named("/dev/stdout") || (file.is_some() && file == Handle::stdout().ok()) {
        let mut stdout = io::stdout().lock();
        return stdout.write_all(contents).and_then(|()| stdout.flush());
    }
    if is_named("/dev/stderr") || (file.is_some() && file == Handle::stderr().ok()) {
        return io::stderr().write_all(contents);
    }
    let is_descriptor = |link: PathBuf| {
        link.starts_with("/dev/fd")
            || (link.starts_with("/proc") && directory(&link).ends_with("fd"))
    };
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
        || links(path).any(is_descriptor)
    {
        let mut through = fs::File::options()
            .write(true)
            .append(path.is_file())
            .open(path)?;
        return through.write_all(contents);
    }
    let target = links(path).last().unwrap_or_default();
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
