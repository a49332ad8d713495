//! Runs the property tests of every crate.

use std::{fs, path::Path};

use crate::{Result, cargo, root};

/// Runs each test that is written in a `proptest!` block, and says how many passed.
pub(super) fn run() -> Result<usize> {
    let mut names = Vec::new();
    collect(&root().join("crates"), &mut names)?;
    // This shares its build with `cargo test --workspace`.
    let output = cargo()
        .args(["test", "--workspace", "--tests", "--", "--color=never"])
        .args(&names)
        .output()?;
    let report = String::from_utf8_lossy(&output.stdout);
    let has_passed = |name: &&String| report.contains(&format!("{name} ... ok"));
    let passed = names.iter().filter(has_passed).count();
    if output.status.success() && passed == names.len() && passed > 0 {
        return Ok(passed);
    }
    let errors = String::from_utf8_lossy(&output.stderr);
    Err(format!(
        "{passed} of {} property tests pass\n{report}{errors}",
        names.len()
    )
    .into())
}

fn collect(path: &Path, names: &mut Vec<String>) -> Result<()> {
    if path.is_dir() {
        for entry in fs::read_dir(path)? {
            collect(&entry?.path(), names)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        names.extend(names_in(&fs::read_to_string(path)?));
    }
    Ok(())
}

/// The functions in the `proptest!` blocks of formatted source.
fn names_in(source: &str) -> Vec<String> {
    let (mut names, mut end) = (Vec::new(), None);
    for line in source.lines() {
        if let Some(indent) = line.strip_suffix("proptest! {") {
            end = Some(format!("{}}}", indent.trim_end_matches("proptest::")));
        } else if end.as_deref() == Some(line) {
            end = None;
        } else if let (Some(_), Some(rest)) = (&end, line.trim_start().strip_prefix("fn ")) {
            names.extend(rest.split('(').next().map(str::to_owned));
        }
    }
    names
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_functions_inside_a_block_are_found() {
        let source =
            "fn a() {}\n  proptest! {\n    fn b(x in 0..1) {\n    }\n    fn c(\n  }\n  fn d() {}\n";
        assert_eq!(super::names_in(source), ["b", "c"]);
    }
}
