//! The README and the pages under `docs/` say what the program does.
//!
//! In a `console` block, a line that starts with `$ ` is a command and the lines after it are what it
//! prints. A line `...` stands for any number of lines. A page's commands share one folder.

#![cfg(unix)]

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;

use crate::{
    support::{Desk, PROGRAM, copy_folder, root},
    terminal::commands,
};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap();
    let paths = docs
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([root().join("README.md")]);
    paths
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The contents of the blocks in one language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// A folder like the root of a checkout, as far as the manual uses it.
fn checkout() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    copy_folder(
        &root().join("tests/data"),
        &folder.path().join("tests/data"),
    );
    folder
}

/// What a shell command prints, with the program on its path.
fn shell(command: &str, folder: &Path) -> String {
    let own = Path::new(PROGRAM).parent().unwrap().display();
    let script = format!(
        "exec 2>&1\n{}",
        command.replace("cargo run --release --", "mixloc")
    );
    let output = Command::new("sh")
        .args(["-c", &script])
        .env("PATH", format!("{own}:{}", env::var("PATH").unwrap()))
        .env_remove("CLICOLOR_FORCE")
        .current_dir(folder)
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.success() || printed.starts_with("error:"),
        "{command}\n{printed}"
    );
    printed
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        Some((line, rest)) => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

#[test]
fn the_commands_shown_print_what_is_shown() {
    let mut count = 0;
    for (path, page) in pages() {
        let folder = checkout();
        let sessions = format!("\n{}", blocks(&page, "console").concat()).replace("\\\n", "");
        for step in sessions.split("\n$ ").skip(1) {
            let lines: Vec<&str> = step.trim_end().lines().collect();
            let printed = shell(lines[0], folder.path());
            let is_shown = matches(&lines[1..], &printed.lines().collect::<Vec<_>>());
            assert!(
                is_shown,
                "{}: `{}` prints\n{printed}",
                path.display(),
                lines[0]
            );
            // A command that fails must be shown to.
            assert!(
                !printed.starts_with("error:") || lines[1].starts_with("error:"),
                "{printed}"
            );
            count += 1;
        }
    }
    assert!(count > 10, "the blocks of commands were not found");
}

#[test]
fn the_rust_shown_is_an_example_that_is_built() {
    let page = fs::read_to_string(root().join("docs/library.md")).unwrap();
    let example = fs::read_to_string(root().join("crates/mixloc-dist/examples/tails.rs")).unwrap();
    assert_eq!(blocks(&page, "rust"), [example]);
}

#[test]
fn every_flag_is_in_the_manual() {
    let (desk, text) = (
        Desk::new(),
        pages().into_iter().map(|page| page.1).collect::<String>(),
    );
    let words = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        words
            .filter(|word| word.starts_with("--"))
            .map(str::to_owned)
            .collect()
    };
    let known = words(&text);
    for command in commands(&desk) {
        let help = desk.run(&format!("{command} --help")).out;
        for flag in words(help.split("\nExample").next().unwrap()) {
            assert!(known.contains(&flag), "{command} {flag}");
        }
    }
}

#[test]
fn the_picture_shown_is_from_the_report_of_the_first_example() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let example = blocks(&readme, "console")[0].lines().next().unwrap();
    let page = shell(
        &format!("{} --html /dev/stdout", &example[2..]),
        checkout().path(),
    );
    let picture = fs::read_to_string(root().join("docs/null-law.svg")).unwrap();
    // Its first line also gives it a background.
    let marks = picture.split_once('\n').unwrap().1.trim_end();
    assert!(marks.len() > 1000 && page.contains(marks));
}

#[test]
fn links_between_pages_lead_somewhere() {
    for (path, page) in pages() {
        let targets = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(
                path.with_file_name(target).exists(),
                "{}: {target}",
                path.display()
            );
        }
    }
}
