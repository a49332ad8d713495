//! The mixed outcomes of one sample, and the standard that they are held against.

use mixloc_stats::Standard;
use serde::{Deserialize, Serialize};

use super::values::number;
use crate::{
    data::Plan,
    error::{Error, Result, usage},
    reading::Input,
};

/// The mixed outcomes of one sample, and the standard that they are held against.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(feature = "clap", command(group = clap::ArgGroup::new("outcomes").required(true).multiple(true)))]
#[serde(default)]
#[non_exhaustive]
pub struct Standards {
    /// The categorical columns; a state joins their values with /
    #[cfg_attr(feature = "clap", arg(long, value_name = "X,Z", group = "outcomes"))]
    pub categorical: Vec<String>,

    /// The continuous columns
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", group = "outcomes"))]
    pub continuous: Vec<String>,

    /// A state of the standard, with its probability (0.25 or 1/4) and a mean for each continuous
    /// column; give one for each state
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "LABEL:PROB:MEAN,MEAN", allow_hyphen_values = true)
    )]
    pub state: Vec<String>,
}

impl Standards {
    pub(crate) fn plan(&self, input: &mut Input) -> Result<Plan> {
        if self.categorical.is_empty() && self.continuous.is_empty() {
            return usage("name the outcomes with --categorical, --continuous or both");
        }
        let mut plan = Plan::default();
        plan.state_by(input.role("categorical", &self.categorical)?);
        plan.add_numbers(input.role("continuous", &self.continuous)?);
        Ok(plan)
    }

    /// The standard that the flags give for `dim` continuous variables.
    pub(crate) fn standard(&self, dim: usize) -> Result<Standard> {
        if self.state.is_empty() {
            return usage("give the standard with --state, once for each state");
        }
        if self.categorical.is_empty() && self.state.len() > 1 {
            return usage("several states need --categorical, to say which state each row is in");
        }
        let (mut labels, mut probabilities, mut means) = (Vec::new(), Vec::new(), Vec::new());
        for text in &self.state {
            let state = State::parse(text, dim)
                .map_err(|fault| Error::usage(format!("--state {text}: {fault}")))?;
            labels.push(state.label);
            probabilities.push(state.probability);
            means.push(state.means);
        }
        Ok(Standard::new(&labels, &probabilities, &means)?)
    }
}

#[derive(Debug, PartialEq)]
struct State<'a> {
    label: &'a str,
    probability: f64,
    means: Vec<f64>,
}

impl<'a> State<'a> {
    /// Reads from the right, so that a label may hold colons.
    fn parse(text: &'a str, dim: usize) -> std::result::Result<Self, String> {
        let (start, means) = match dim {
            0 => (text.strip_suffix(':').unwrap_or(text), None),
            _ => text
                .rsplit_once(':')
                .map_or(("", None), |(start, means)| (start, Some(means))),
        };
        let form = if dim == 0 {
            "LABEL:PROB"
        } else {
            "LABEL:PROB:MEAN,MEAN"
        };
        let (label, probability) = start
            .rsplit_once(':')
            .ok_or(format!("write it as {form}"))?;
        let means: Vec<f64> = means
            .iter()
            .flat_map(|means| means.split(','))
            .map(number)
            .collect::<std::result::Result<_, _>>()?;
        if means.len() != dim {
            return Err(format!(
                "it has {} mean(s), but --continuous has {dim} column(s)",
                means.len()
            ));
        }
        match number(probability)? {
            probability if 0.0 < probability && probability <= 1.0 => Ok(Self {
                label: label.trim(),
                probability,
                means,
            }),
            other => Err(format!(
                "{other} is not a probability above 0; with {dim} continuous column(s), write it as {form}"
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_may_hold_colons_and_probabilities_be_fractions() {
        let state = |label, probability, means: &[f64]| {
            Ok(State {
                label,
                probability,
                means: means.to_vec(),
            })
        };
        assert_eq!(
            State::parse("9:30:1/4:-3,2e1", 2),
            state("9:30", 0.25, &[-3.0, 20.0])
        );
        assert_eq!(State::parse("a/b:0.5", 0), state("a/b", 0.5, &[]));
        assert_eq!(State::parse("a:0.5:", 0), state("a", 0.5, &[]));
        assert!(
            State::parse("a:0.5", 1)
                .unwrap_err()
                .contains("LABEL:PROB:MEAN")
        );
        assert!(
            State::parse("a:0.5:3100", 0)
                .unwrap_err()
                .contains("not a probability")
        );
    }
}
