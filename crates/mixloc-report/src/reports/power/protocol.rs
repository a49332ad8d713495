//! A paragraph on the sample size, for a protocol.

use mixloc_dist::Method;
use mixloc_power::{Design, Margins, Outcome, Power};

use super::{
    planned::Planned,
    words::{adjustments, describe, percent},
};
use crate::number;

/// The paragraph on the `main` test, with what is `assumed` of the outcomes if words can say it.
pub(super) fn paragraph(design: &Design, main: &Planned, assumed: Option<String>) -> String {
    let (power, conduct) = (&main.power, design.conduct());
    let name = describe(power, design).0;
    let mut text = format!(
        "The study will be analysed by {name}, at the {} level",
        power.alpha
    );
    let adjustments = adjustments(design);
    if !adjustments.is_empty() {
        text += &format!(", with {}", adjustments.join(", and with "));
    }
    text += ". ";
    text.extend(assumed.map(|assumed| format!("We assume {assumed}. ")));
    let (analysed, reached) = (subjects(&power.completers, design), reached(power));
    text += &match main.target {
        Some(target) => format!(
            "A power of {} needs {analysed}, which give {reached}. ",
            percent(target)
        ),
        None => format!("With {analysed}, the power is {reached}. "),
    };
    text.extend(conduct.dropout.map(|dropout| {
        let (lost, enrolled) = (percent(dropout), subjects(&power.n, design));
        format!("To allow for a dropout of {lost}, {enrolled} will be enrolled. ")
    }));
    text + "Power was found under the general location model, " + &how(power)
}

/// What separate tests would need or give.
pub(super) fn rival(design: &Design, bonferroni: &Planned) -> String {
    let result = match bonferroni.target {
        Some(_) => format!(
            "need to analyse {}",
            subjects(&bonferroni.power.completers, design)
        ),
        None => format!("have a power of {}", reached(&bonferroni.power)),
    };
    format!("A test of each outcome with Bonferroni's bound would {result} to find any difference.")
}

/// The margins, as a list of assumptions.
pub(super) fn assumptions(design: &Design, margins: &Margins) -> String {
    let outcome = |Outcome {
                       name, values, sd, ..
                   }: &Outcome| match sd {
        None => format!(
            "rates of {} for {name}",
            series(values.iter().map(|&p| percent(p)))
        ),
        Some(sd) => format!(
            "means of {} for {name}, with a standard deviation of {sd}",
            series(values.iter().map(f64::to_string))
        ),
    };
    let mut all: Vec<String> = margins.outcomes().iter().map(outcome).collect();
    if all.len() > 1 {
        all.push(format!(
            "and a correlation of {} between each two outcomes",
            margins.correlation()
        ));
    }
    format!(
        "for the groups {}: {}",
        series(design.groups().iter().cloned()),
        all.join("; ")
    )
}

fn subjects(n: &[u64], design: &Design) -> String {
    let total: u64 = n.iter().sum();
    match n {
        [only] => format!("{only} subjects"),
        [pairs, _] if design.is_paired() => format!("{pairs} pairs"),
        _ if n.iter().all(|&own| own == n[0]) => {
            format!("{} subjects in each group ({total} in all)", n[0])
        }
        _ => format!(
            "{} subjects ({total} in all)",
            series(n.iter().map(u64::to_string))
        ),
    }
}

/// A power that is never rounded up to certainty.
fn reached(power: &Power) -> String {
    match power.power {
        0.999.. => "over 99.9%".to_owned(),
        power => format!("{}%", number::significant(100.0 * power, 3)),
    }
}

fn how(power: &Power) -> String {
    match (power.replicates.zip(power.seed), power.standard_error) {
        (Some((count, seed)), Some(error)) => format!(
            "from {count} simulated studies (seed {seed}; standard error {}%).",
            number::significant(100.0 * error, 2)
        ),
        _ if power.method == Method::Approximate => "by a noncentral F approximation.".to_owned(),
        _ => "by exact computation.".to_owned(),
    }
}

/// `a, b and c`.
fn series(items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
