//! Recognising the words of a rating scale, whose order a test of categories does not use.

/// Each scale from its low end to its high end. A column may have any of one scale's words.
const SCALES: [&str; 14] = [
    "very poor,very bad,poor,bad,below average,fair,average,moderate,ok,above average,good,very good,excellent,outstanding",
    "none,no,absent,minimal,trace,slight,mild,moderate,marked,moderately severe,severe,very severe,extreme,critical",
    "none,very low,low,medium,mid,middle,intermediate,moderate,normal,high,very high",
    "very small,small,medium,large,very large",
    "never,rarely,seldom,occasionally,sometimes,often,frequently,usually,very often,almost always,always",
    "never,yearly,monthly,weekly,daily",
    "strongly disagree,disagree,somewhat disagree,slightly disagree,neutral,undecided,neither,neither agree nor disagree,slightly agree,somewhat agree,agree,strongly agree",
    "very dissatisfied,very unsatisfied,dissatisfied,unsatisfied,somewhat dissatisfied,neutral,neither,somewhat satisfied,satisfied,very satisfied",
    "very unlikely,unlikely,somewhat unlikely,neutral,somewhat likely,likely,very likely",
    "much worse,worse,slightly worse,same,the same,unchanged,no change,slightly better,better,improved,much better,much improved",
    "not at all,a little,slightly,somewhat,moderately,quite a bit,very,a lot,very much,extremely",
    "very easy,easy,neutral,moderate,hard,difficult,very hard,very difficult",
    "weak,moderate,medium,strong,very strong",
    "i,ii,iii,iv,v",
];

/// Three or more levels in the order of their scale, if all are of one.
fn in_order(levels: &[String]) -> Option<Vec<&str>> {
    let ordered = |scale: &&str| {
        let place = |level: &str| {
            scale
                .split(',')
                .position(|word| word.eq_ignore_ascii_case(&level.replace(['_', '-'], " ")))
        };
        let places = levels
            .iter()
            .map(|level| Some((place(level)?, level.as_str())));
        let mut places: Vec<_> = places.collect::<Option<_>>()?;
        places.sort_unstable();
        Some(places.into_iter().map(|(_, level)| level).collect())
    };
    SCALES.iter().find_map(ordered).filter(|_| levels.len() > 2)
}

/// The warning for an outcome whose levels are ratings. `is_state` if it was given as categorical.
pub(super) fn warning(column: &str, levels: &[String], is_state: bool) -> Option<String> {
    let scores = in_order(levels)?
        .into_iter()
        .zip(1..)
        .map(|(level, score)| format!("{level}:{score}"));
    Some(format!(
        "the levels of '{column}' look like ratings, but are taken as unordered, which costs power; to use \
         their order, {}give --score \"{column}={}\"",
        if is_state {
            "make it one of --continuous and "
        } else {
            ""
        },
        scores.collect::<Vec<_>>().join(",")
    ))
}
