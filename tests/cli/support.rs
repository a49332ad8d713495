//! Running the program in a scratch folder that holds a copy of the test data.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_mixloc");

/// A command line for each kind of report.
pub(crate) const REPORTS: [&str; 12] = [
    "compare small.csv --by arm --categorical pest --continuous size,mass --permutations 99",
    "compare penguins.csv --by species --categorical sex --continuous body_mass_g --pairwise",
    "one-sample process.csv --categorical grade --continuous strength --state pass:0.9:50 --state fail:0.1:25",
    "hotelling small.csv --by arm --vars size,mass",
    "hotelling small.csv --by arm --vars size,mass --profile",
    "stepdown small.csv --by arm --block size --block mass",
    "manova penguins.csv --by island --vars bill_length_mm..body_mass_g",
    "manova penguins.csv --on year,sex --vars bill_length_mm,bill_depth_mm",
    "permute penguins.csv --by year --vars bill_length_mm,bill_depth_mm --permutations 999",
    "permute penguins.csv --by year --vars bill_length_mm,bill_depth_mm --permutations 999 --statistic max-t",
    "chart process.csv --subgroup day --categorical grade --continuous strength --baseline process.csv",
    "power design-one-sample.toml --test bonferroni --replicates 2000",
];

/// The root of the workspace.
pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (source, target) = (entry.path(), to.join(entry.file_name()));
        if source.is_dir() {
            copy_folder(&source, &target);
        } else {
            fs::write(target, fs::read(source).unwrap()).unwrap();
        }
    }
}

pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&root().join("tests/data"), folder.path());
        Self(folder)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// The program with the words of `line` as its arguments.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(line.split_whitespace()).current_dir(&self.0);
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, line: &str) -> Run {
        self.pipe("", line)
    }

    pub(crate) fn pipe(&self, input: &str, line: &str) -> Run {
        let mut child = self.command(line).stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = thread::scope(|scope| {
            // The program may refuse its arguments before it reads.
            scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
            child.wait_with_output().unwrap()
        });
        Run {
            line: line.to_owned(),
            status: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub(crate) fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).json()
    }
}

pub(crate) struct Run {
    line: String,
    status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Run {
    /// Requires an exit status, and that standard error holds some words.
    #[track_caller]
    pub(crate) fn ends(&self, status: i32, words: &[&str]) -> &Self {
        let Self { line, out, err, .. } = self;
        assert_eq!(self.status, Some(status), "{line}\n{err}");
        assert!(
            status == 0 || out.is_empty(),
            "{line} failed, but printed\n{out}"
        );
        for word in words {
            assert!(err.contains(word), "{line}: no {word:?} in\n{err}");
        }
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.ends(0, &[]).out).unwrap()
    }
}

#[track_caller]
pub(crate) fn assert_close(got: &Value, wanted: &Value, tolerance: f64) {
    let (got, wanted) = (got.as_f64().unwrap(), wanted.as_f64().unwrap());
    assert!(
        (got - wanted).abs() <= tolerance * wanted.abs(),
        "{got} is not {wanted}"
    );
}
