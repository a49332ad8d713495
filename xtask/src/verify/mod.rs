//! Recomputes every table of the five papers, and simulates our own methods, through the public API.

mod levels;
mod page;
mod papers;
mod properties;
mod table;

use std::{fs, path::Path};

use self::table::Table;
use crate::{Result, figures::Figures, root};

const PAGE: &str = "docs/verification.md";

/// What to do with the page.
#[derive(Clone, Copy)]
pub(crate) enum Page {
    Write,
    Check,
}

pub(crate) fn run(page: Page) -> Result<()> {
    let mut tables = Vec::new();
    for paper in papers::ALL {
        for table in paper()? {
            println!("{table}");
            tables.push(table);
        }
    }
    require_agreement(&tables)?;
    println!("ok    {} property tests pass", properties::run()?);
    let text = page::render(&tables, &papers::alpha_b_pattern()?)?;
    publish(&root().join(PAGE), &text, page)?;
    levels::ALL
        .iter()
        .try_for_each(|(_, part)| place(&part()?, page))
}

pub(crate) fn run_part(name: &str) -> Result<()> {
    let found = levels::ALL.iter().find(|(part, _)| *part == name);
    let names = levels::ALL.map(|(name, _)| name).join(", ");
    let (_, part) = found.ok_or(format!("the parts are {names}"))?;
    place(&part()?, Page::Write)
}

/// Puts figures into their pages.
fn place(all: &[Figures], page: Page) -> Result<()> {
    all.iter().try_for_each(|figures| {
        let path = root().join(figures.page);
        println!("{}", figures.text);
        publish(
            &path,
            &figures.placed_in("verify", &fs::read_to_string(&path)?)?,
            page,
        )
    })
}

fn require_agreement(tables: &[Table]) -> Result<()> {
    let mismatches: Vec<String> = tables.iter().flat_map(Table::mismatches).collect();
    match mismatches.len() {
        0 => Ok(()),
        count => Err(format!(
            "{count} cell(s) do not match:\n  {}",
            mismatches.join("\n  ")
        )
        .into()),
    }
}

fn publish(path: &Path, text: &str, page: Page) -> Result<()> {
    let name = path.strip_prefix(root()).unwrap_or(path).display();
    // Git may check the page out with either line end.
    if fs::read_to_string(path).is_ok_and(|old| old.replace("\r\n", "\n") == text) {
        println!("ok    {name} is current");
        return Ok(());
    }
    match page {
        Page::Check => {
            return Err(format!("{name} is stale; run `cargo xtask verify` and commit it").into());
        }
        Page::Write => {
            fs::write(path, text).map_err(|error| format!("cannot write {name}: {error}"))?
        }
    }
    println!("wrote {name}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stale_page_fails_the_check_and_is_left_alone() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("page.md");
        assert!(publish(&path, "old\n", Page::Check).is_err() && !path.exists());
        publish(&path, "old\n", Page::Write).unwrap();
        publish(&path, "old\n", Page::Check).unwrap();
        assert!(
            publish(&path, "new\n", Page::Check)
                .unwrap_err()
                .to_string()
                .contains("is stale")
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), "old\n");
    }
}
