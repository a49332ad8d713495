//! A law from keywords, and its functions.

use mixloc_analysis::{Law, LawFunction, Result, Seed};
use serde_json::{Map, Value, json};

use super::{
    failure::{Failure, all_printable, usage},
    keywords::take_threads,
    worker::Host,
};

impl Host<'_> {
    /// The values of a law's function, and the warnings.
    ///
    /// `options` has `law`, its parameters, and perhaps `seed` and `threads`. `function` is the name
    /// of a [`LawFunction`]; or `moments`, for the mean, variance and skewness, NaN where there is
    /// none; or `draws`, whose one argument is their number.
    ///
    /// # Errors
    /// If a parameter or an argument is refused, or the work is interrupted or panics.
    pub fn evaluate(
        &mut self,
        mut options: Map<String, Value>,
        function: &str,
        arguments: &[f64],
    ) -> std::result::Result<(Vec<f64>, Vec<String>), Failure> {
        let threads = take_threads(&mut options)?;
        let law = take_law(&mut options, &["seed".to_owned()])?;
        let seed: Seed = serde_json::from_value(options.into())
            .map_err(|error| usage(format!("'seed' must be a whole number from 0: {error}")))?;
        let is_sum = matches!(law, Law::Lrt { .. } | Law::OneSample { .. });
        // Starting a thread for each core would take longer than one value does.
        let is_brief = arguments.len() == 1 && !is_sum && function != "draws";
        self.attend(if is_brief { 1 } else { threads }, |session| {
            let (values, notes) = match (function, arguments) {
                ("draws", &[count]) => {
                    return Ok((law.draws(count as usize, seed, &session)?, Vec::new()));
                }
                ("moments", _) => {
                    let found = law.moments(&session)?;
                    let of = found.result;
                    let moments = [of.mean, of.variance, of.skewness];
                    (moments.map(|x| x.unwrap_or(f64::NAN)).into(), found.notes)
                }
                _ => {
                    let function: LawFunction = serde_json::from_value(json!(function))
                        .map_err(|error| usage(error.to_string()))?;
                    let found = law.evaluate(function, arguments, seed, &session)?;
                    (found.result.values, found.notes)
                }
            };
            Ok((values, all_printable(&notes.warnings)))
        })
    }
}

/// Takes out `law`, and as its parameters every keyword that is not among `others`.
pub(super) fn take_law(options: &mut Map<String, Value>, others: &[String]) -> Result<Law> {
    let name = options.shift_remove("law").unwrap_or_default();
    let name = name.as_str().unwrap_or_default().replace('_', "-");
    let given = std::mem::take(options).into_iter();
    let (rest, parameters): (Map<_, _>, Map<_, _>) = given
        .filter(|(_, value)| !value.is_null())
        .partition(|(key, _)| others.contains(key));
    *options = rest;
    let parse = |without: Option<&String>| {
        let mut fields = parameters.clone();
        fields.retain(|key, _| Some(key) != without);
        fields.insert("name".to_owned(), json!(name));
        serde_json::from_value::<Law>(fields.into()).map_err(|error| error.to_string())
    };
    let law = parse(None).map_err(|reason| {
        // Serde does not name the field at fault. It is the one without which the reason changes.
        let is_at_fault = |key: &&String| parse(Some(key)).err().as_ref() != Some(&reason);
        let is_unnamed = !reason.starts_with("missing field");
        usage(match parameters.keys().find(is_at_fault) {
            Some(key) if is_unnamed => {
                let reason = reason.replace("u64", "a whole number from 0");
                format!("'{key}' cannot be {}: {reason}", parameters[key])
            }
            _ => format!("the law '{name}': {reason}"),
        })
    })?;
    let known = json!(law);
    match parameters.keys().find(|key| known.get(key).is_none()) {
        Some(key) => Err(usage(format!("the law '{name}' has no parameter '{key}'"))),
        None => Ok(law),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parameter_at_fault_is_named() {
        let cases = [
            (
                json!({ "law": "roy", "dim": 2, "df_hypothesis": 1.5, "df_error": 9 }),
                "'df_hypothesis' cannot be 1.5",
            ),
            (json!({ "law": "f", "df1": 2 }), "missing field `df2`"),
            (json!({ "law": "t", "df": 2, "ncp": 1 }), "parameter 'ncp'"),
            (json!({ "law": "cauchy" }), "`hotelling-lawley`"),
        ];
        for (mut options, words) in cases {
            let error = take_law(options.as_object_mut().unwrap(), &[]).unwrap_err();
            assert!(error.to_string().contains(words), "{error}");
        }
    }
}
