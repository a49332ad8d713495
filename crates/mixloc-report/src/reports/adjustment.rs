//! What a test was adjusted for, in words and in JSON.

use mixloc_analysis::Adjusted;
use serde_json::json;

use crate::{
    Report,
    document::Topic,
    label::{counted, list},
};

/// The clause that ends a null hypothesis.
pub(crate) fn condition(adjusted: &Adjusted) -> String {
    let within = match adjusted.strata_count {
        0 => "",
        _ if adjusted.is_paired => " within each subject",
        _ => " within each stratum",
    };
    let given = if adjusted.covariates.is_empty() {
        ""
    } else {
        ", at equal covariates"
    };
    format!("{within}{given}")
}

impl Report<'_> {
    /// Adds the lines, the JSON and the sentences of the methods.
    pub(crate) fn describe_adjustment(&mut self, adjusted: &Adjusted) {
        let (strata, covariates) = (list(&adjusted.strata), list(&adjusted.covariates));
        if adjusted.is_averaged {
            self.fact(
                Topic::Adjusted,
                "each subject's rows in a group are averaged, and count as one",
            );
            self.methods += " Each subject's observed values in a group were averaged first, so that a subject counted once.";
        }
        if adjusted.is_paired {
            let subjects = counted(adjusted.strata_count, "subject");
            self.fact(
                Topic::Adjusted,
                format!("each of {subjects} ({strata}) is compared with itself"),
            );
            self.methods +=
                &format!(" Each of the {subjects} was a stratum, and so was compared with itself.");
        } else if adjusted.strata_count > 0 {
            self.fact(
                Topic::Adjusted,
                format!(
                    "rows are compared within {} strata of {strata}",
                    adjusted.strata_count
                ),
            );
            self.methods += &format!(
                " Rows were compared within the {} strata of {strata}.",
                adjusted.strata_count
            );
        }
        if !adjusted.covariates.is_empty() {
            self.fact(
                Topic::Adjusted,
                format!("for {covariates}, with the same slopes throughout"),
            );
            self.methods += &format!(
                " Adjustment for {covariates} was linear, with the same slopes throughout."
            );
        }
        self.fields(json!({ "adjusted_for": {
            "strata": adjusted.strata,
            "n_strata": adjusted.strata_count,
            "covariates": adjusted.covariates,
            "paired": adjusted.is_paired,
            "averaged": adjusted.is_averaged,
        }}));
    }
}
