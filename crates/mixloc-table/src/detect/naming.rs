//! What the name of a column suggests.

const IDENTIFIER_NAMES: [&str; 17] = [
    "",
    "__index_level_0__",
    "id",
    "no",
    "nr",
    "#",
    "index",
    "obs",
    "row",
    "rowid",
    "rownames",
    "subject",
    "patient",
    "participant",
    "sample",
    "case",
    "record",
];

/// Names for a subject that are too often those of a variable to make a column an identifier.
const SUBJECT_NAMES: [&str; 16] = [
    "subj",
    "subjid",
    "usubjid",
    "pid",
    "ptid",
    "patid",
    "person",
    "individual",
    "respondent",
    "animal",
    "mouse",
    "rat",
    "plant",
    "tree",
    "child",
    "student",
];

const COUNT_NAMES: [&str; 14] = [
    "n",
    "count",
    "counts",
    "freq",
    "frequency",
    "frequencies",
    "number",
    "cases",
    "subjects",
    "patients",
    "tally",
    "anzahl",
    "effectif",
    "frecuencia",
];

pub(super) fn is_identifier_name(name: &str) -> bool {
    let lower = name.to_lowercase();
    let lower = lower.trim_end_matches('.');
    let last_word = lower.rsplit([' ', '_', '.', '-']).next();
    // "NO" is nitric oxide, and "LIPID" is no identifier although "PlotID" is.
    let stem = name.strip_suffix("ID").or_else(|| name.strip_suffix("Id"));
    (IDENTIFIER_NAMES.contains(&lower) && name != "NO")
        || last_word == Some("id")
        || stem.is_some_and(|stem| stem.ends_with(char::is_lowercase))
}

pub(super) fn is_subject_name(name: &str) -> bool {
    let lower = name.to_lowercase();
    let stem = ["number", "code", "no", "nr"]
        .iter()
        .find_map(|end| lower.strip_suffix(end));
    let stem = stem.unwrap_or(&lower).trim_end_matches([' ', '_', '.']);
    is_identifier_name(name)
        || SUBJECT_NAMES.contains(&stem)
        || (!stem.is_empty() && is_identifier_name(stem))
}

pub(super) fn is_count_name(name: &str) -> bool {
    let name = name.to_lowercase();
    let name = name.trim_matches(['_', '.']);
    let noun = ["n_", "n ", "number of "]
        .iter()
        .find_map(|start| name.strip_prefix(start));
    COUNT_NAMES.contains(&noun.unwrap_or(name))
}
