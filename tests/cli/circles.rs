//! Within each crate, modules import one way.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use crate::support::root;

type Module = Vec<String>;

/// What each module imports from its own crate, and whether it does so only to export it again.
type Imports = BTreeMap<Module, Vec<(bool, Module)>>;

/// The paths of a tree such as `a::{b, c::{d, e}}`.
fn paths(tree: &str) -> Vec<Module> {
    let (mut found, mut path, mut stems) = (Vec::new(), Vec::new(), vec![0]);
    for piece in tree.split_inclusive(['{', '}', ',', ';']) {
        let (names, end) = piece.split_at(piece.len() - 1);
        let names = names
            .split(" as ")
            .next()
            .unwrap()
            .split("::")
            .map(str::trim);
        let before = path.len();
        path.extend(names.filter(|name| !name.is_empty()).map(str::to_owned));
        if end == "{" {
            stems.push(path.len());
            continue;
        }
        found.extend((path.len() > before).then(|| path.clone()));
        if end == "}" {
            stems.pop();
        }
        path.truncate(*stems.last().unwrap());
    }
    found
}

fn read(folder: &Path, module: &[String], all: &mut Imports) {
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let mut own = module.to_vec();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        own.extend((!["lib", "main", "mod"].contains(&stem)).then(|| stem.to_owned()));
        if path.is_dir() {
            read(&path, &own, all);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let text = format!("\n{}", fs::read_to_string(&path).unwrap());
            let mut imports = Vec::new();
            for start in [
                "\nuse ",
                "\npub use ",
                "\npub(crate) use ",
                "\npub(super) use ",
            ] {
                let trees = text
                    .split(start)
                    .skip(1)
                    .flat_map(|rest| rest.split_inclusive(';').next());
                imports.extend(
                    trees
                        .flat_map(paths)
                        .map(|path| (start != "\nuse ", absolute(&own, path))),
                );
            }
            all.insert(own, imports);
        }
    }
}

fn absolute(module: &Module, path: Module) -> Module {
    path.into_iter().fold(module.clone(), |mut full, name| {
        match name.as_str() {
            "crate" => full.clear(),
            "super" => drop(full.pop()),
            "self" => {}
            _ => full.push(name),
        }
        full
    })
}

/// The module that defines what a path names.
fn home(path: &Module, all: &Imports) -> Module {
    let depth = (0..=path.len())
        .rfind(|&depth| all.contains_key(&path[..depth]))
        .unwrap();
    let mut exports = all[&path[..depth]]
        .iter()
        .filter(|(is_export, _)| *is_export);
    match exports.find(|(_, source)| source.last() == path.get(depth) && source != path) {
        Some((_, source)) => home(source, all),
        None => path[..depth].to_vec(),
    }
}

/// The modules that are part of a circle, or that import from one.
fn entangled(all: &Imports) -> Vec<String> {
    let mut left: BTreeMap<&Module, BTreeSet<Module>> = BTreeMap::new();
    for (module, imports) in all {
        let used = imports.iter().filter(|(is_export, _)| !is_export);
        left.insert(
            module,
            used.map(|(_, path)| home(path, all))
                .filter(|other| other != module)
                .collect(),
        );
    }
    while let Some((&free, _)) = left
        .iter()
        .find(|(_, used)| used.iter().all(|other| !left.contains_key(other)))
    {
        left.remove(free);
    }
    left.keys().map(|module| module.join("::")).collect()
}

#[test]
fn no_modules_import_each_other() {
    for folder in fs::read_dir(root().join("crates")).unwrap() {
        let (source, mut all) = (folder.unwrap().path().join("src"), Imports::new());
        if source.join("lib.rs").exists() || source.join("main.rs").exists() {
            read(&source, &[], &mut all);
            assert_eq!(entangled(&all), [""; 0], "in {}", source.display());
        }
    }
}

#[test]
fn a_circle_is_found_through_exports() {
    let (folder, mut all) = (tempfile::tempdir().unwrap(), Imports::new());
    let files = [
        ("lib.rs", "pub use a::A;"),
        (
            "a.rs",
            "use std::fmt;\nuse super::{b::{self, B}, c::C as D};",
        ),
        ("b.rs", "use crate::A;"),
        ("c.rs", ""),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    read(folder.path(), &[], &mut all);
    assert_eq!(entangled(&all), ["a", "b"]);
}
