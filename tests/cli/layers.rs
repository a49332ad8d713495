//! Dependencies point one way, and a layer brings only what it needs.

use std::{fs, process::Command};

use crate::support::root;

/// Each library, the others that it may use, and whether it is numerical.
const LAYERS: [(&str, &[&str], bool); 8] = [
    ("dist", &[], true),
    ("linalg", &[], true),
    ("stats", &["dist", "linalg"], true),
    ("perm", &["dist", "linalg", "stats"], true),
    ("power", &["dist", "linalg", "stats", "perm"], true),
    ("table", &[], false),
    (
        "analysis",
        &["dist", "linalg", "stats", "perm", "power", "table"],
        false,
    ),
    (
        "report",
        &[
            "dist", "linalg", "stats", "perm", "power", "table", "analysis",
        ],
        false,
    ),
];

/// Every package that a user of `mixloc-{layer}` builds.
fn packages(layer: &str) -> Vec<String> {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--offline", "--edges=normal,build", "--prefix=none"])
        .arg(format!("--package=mixloc-{layer}"))
        .current_dir(root())
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let tree = String::from_utf8(output.stdout).unwrap();
    let names = tree
        .lines()
        .skip(1)
        .filter_map(|line| line.split(' ').next());
    names.map(str::to_owned).collect()
}

#[test]
fn each_library_uses_only_the_layers_below_it() {
    let front_ends = ["mixloc", "mixloc-python", "mixloc-r"];
    assert_eq!(
        fs::read_dir(root().join("crates")).unwrap().count(),
        LAYERS.len() + front_ends.len()
    );
    for (layer, below, is_numerical) in LAYERS {
        let packages = packages(layer);
        assert!(!packages.is_empty());
        for package in packages {
            let is_allowed = match package.as_str() {
                "mixloc" | "clap" => false,
                "csv" | "calamine" | "plotters" | "serde_json" => !is_numerical,
                name => name
                    .strip_prefix("mixloc-")
                    .is_none_or(|own| below.contains(&own)),
            };
            assert!(is_allowed, "mixloc-{layer} brings in {package}");
        }
    }
}

#[test]
fn numerical_libraries_neither_read_files_nor_print() {
    let numerical = LAYERS.iter().filter(|layer| layer.2);
    let mut paths: Vec<_> = numerical
        .map(|layer| root().join(format!("crates/mixloc-{}/src", layer.0)))
        .collect();
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(
                fs::read_dir(path)
                    .unwrap()
                    .map(|entry| entry.unwrap().path()),
            );
            continue;
        }
        let source = fs::read_to_string(&path).unwrap();
        for line in source
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
        {
            let banned = [
                "print", "println", "eprint", "eprintln", "dbg", "fs", "io", "env", "Instant",
            ];
            let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
            assert!(
                !words.any(|word| banned.contains(&word)),
                "{}: {line}",
                path.display()
            );
        }
    }
}
