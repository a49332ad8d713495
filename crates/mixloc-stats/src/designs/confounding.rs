//! Whether the strata and covariates leave the groups anything to be compared by.

use mixloc_dist::Progress;

use super::{layout::Layout, projection::Space, study::Study};
use crate::{Error, Result, Warning, warning::Names};

/// Checks that groups can be compared after adjustment, and says which rows and covariates take no part.
///
/// # Errors
/// With fewer than two groups, or if the strata or a covariate is confounded with them.
pub fn check_design(study: &Study) -> Result<Vec<Warning>> {
    if study.group_names.len() < 2 {
        return Err(Error::Groups {
            needed: "at least two groups",
            found: study.group_names.clone(),
        });
    }
    let mut warnings = study
        .strata_name
        .as_ref()
        .map_or(Ok(Vec::new()), |name| check_strata(study, name))?;
    if study.covariates.is_empty() {
        return Ok(warnings);
    }
    let mut without = Space::new(&study.strata, []);
    let mut with_groups = Layout::new(without.clone(), &study.groups, &Progress::default())?.space;
    let mut idle = Vec::new();
    for covariate in &study.covariates {
        let is_full = with_groups.df_error() == 0;
        match (
            without.add(&covariate.values).0,
            with_groups.add(&covariate.values).0,
        ) {
            (false, _) => idle.push(covariate.name.clone()),
            (true, true) => {}
            (true, false) if is_full => {
                return Err(Error::Unsuitable(format!(
                    "{} rows are too few to adjust for '{}' as well; use fewer covariates",
                    study.len(),
                    covariate.name
                )));
            }
            (true, false) => {
                return Err(Error::Unsuitable(format!(
                    "the covariate '{}' is confounded with the groups: their labels determine it, given the \
                     strata and earlier covariates, so its effect cannot be told from theirs; leave it out \
                     of --covariates",
                    covariate.name
                )));
            }
        }
    }
    if !idle.is_empty() {
        warnings.push(Warning::Note(format!(
            "nothing is left of the covariate(s) {} once the mean, the strata and earlier covariates are \
             taken out, so the result is the same without them",
            Names(&idle)
        )));
    }
    Ok(warnings)
}

fn check_strata(study: &Study, name: &str) -> Result<Vec<Warning>> {
    // Each stratum's first group, whether it has another, and the groups that strata link.
    let mut strata: Vec<(Option<usize>, bool)> = vec![(None, false); study.strata_count()];
    let mut links: Vec<usize> = (0..study.group_names.len()).collect();
    let root = |links: &[usize], mut group: usize| {
        while links[group] != group {
            group = links[group];
        }
        group
    };
    for (&stratum, &group) in study.strata.iter().zip(&study.groups) {
        let (first, is_mixed) = &mut strata[stratum];
        let first = *first.get_or_insert(group);
        *is_mixed |= first != group;
        let (a, b) = (root(&links, first), root(&links, group));
        (links[a.max(b)], links[group]) = (a.min(b), a.min(b));
    }
    let lone = strata.iter().filter(|(_, is_mixed)| !is_mixed).count();
    if lone == strata.len() {
        return Err(Error::Unsuitable(format!(
            "'{name}' is confounded with the groups: no stratum holds two of them, so nothing can be \
             compared within one; if whole strata were assigned to groups, give the column as --subject, \
             and otherwise leave it out"
        )));
    }
    let mut warnings = Vec::new();
    if lone > 0 {
        let rows = study
            .strata
            .iter()
            .filter(|&&stratum| !strata[stratum].1)
            .count();
        warnings.push(Warning::Note(format!(
            "{lone} of the {} strata of '{name}' hold one group only, so their {rows} row(s) say nothing of \
             the difference between groups; if that is unexpected, check the labels, or merge small strata",
            strata.len()
        )));
    }
    let apart = (0..links.len()).filter(|&group| root(&links, group) != 0);
    let apart: Vec<String> = apart
        .map(|group| study.group_names[group].clone())
        .collect();
    if !apart.is_empty() {
        warnings.push(Warning::Note(format!(
            "no stratum of '{name}' links the group '{}' with {}, so they are not compared; that needs a test without the strata",
            study.group_names[0], Names(&apart)
        )));
    }
    Ok(warnings)
}
