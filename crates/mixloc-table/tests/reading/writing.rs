//! Writing results.

use std::fs;
use std::path::Path;

use mixloc_table::write_atomic;

use crate::assert_mentions;

const NO_INPUTS: [&Path; 0] = [];

#[test]
fn a_result_replaces_an_earlier_one_and_leaves_nothing_else() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("report.html");
    write_atomic(&path, b"first", &NO_INPUTS).unwrap();
    write_atomic(&path, b"second", &NO_INPUTS).unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"second");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    assert_mentions(
        write_atomic(directory.path(), b"", &NO_INPUTS).unwrap_err(),
        &["is a directory"],
    );
    let nowhere = directory.path().join("absent/report.html");
    assert_mentions(
        write_atomic(&nowhere, b"", &NO_INPUTS).unwrap_err(),
        &["does not exist"],
    );
}

#[cfg(unix)]
#[test]
fn an_input_is_safe_under_any_name() {
    let directory = tempfile::tempdir().unwrap();
    let [data, soft, hard, dotted] =
        ["data", "soft", "hard", "./data"].map(|name| directory.path().join(name));
    fs::write(&data, "g,x\n").unwrap();
    std::os::unix::fs::symlink(&data, &soft).unwrap();
    fs::hard_link(&data, &hard).unwrap();
    for alias in [&data, &soft, &hard, &dotted] {
        assert_mentions(
            write_atomic(alias, b"", &[&data]).unwrap_err(),
            &["replace an input"],
        );
        assert_mentions(
            write_atomic(&data, b"", &[alias]).unwrap_err(),
            &["replace an input"],
        );
    }
    assert_eq!(fs::read(&data).unwrap(), b"g,x\n");
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let directory = tempfile::tempdir().unwrap();
    let [report, link] = ["report", "link"].map(|name| directory.path().join(name));
    fs::write(&report, "old").unwrap();
    fs::set_permissions(&report, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&report, &link).unwrap();
    write_atomic(&link, b"new", &NO_INPUTS).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&report).unwrap(), b"new");
    assert_eq!(
        fs::metadata(&report).unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[cfg(unix)]
#[test]
fn a_dangling_link_gets_its_file() {
    use std::os::unix::fs::symlink;
    let directory = tempfile::tempdir().unwrap();
    let [link, lost, circle] = ["link", "lost", "circle"].map(|name| directory.path().join(name));
    symlink("report", &link).unwrap();
    write_atomic(&link, b"new", &NO_INPUTS).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(directory.path().join("report")).unwrap(), b"new");
    symlink("absent/report", &lost).unwrap();
    assert_mentions(
        write_atomic(&lost, b"", &NO_INPUTS).unwrap_err(),
        &["link into a directory"],
    );
    symlink("circle", &circle).unwrap();
    assert_mentions(
        write_atomic(&circle, b"", &NO_INPUTS).unwrap_err(),
        &["circle"],
    );
}

#[cfg(unix)]
#[test]
fn an_open_descriptor_keeps_what_it_holds() {
    use std::os::fd::AsRawFd;
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, "old ").unwrap();
    let open = fs::File::options().append(true).open(&log).unwrap();
    write_atomic(
        Path::new(&format!("/dev/fd/{}", open.as_raw_fd())),
        b"new",
        &NO_INPUTS,
    )
    .unwrap();
    assert_eq!(fs::read(&log).unwrap(), b"old new");
}
