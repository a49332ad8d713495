//! How messages name an option.
//!
//! Every crate writes an option as the command line does. This turns that into the caller's form.

/// The way that the caller writes an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Spelling {
    /// `--strata`, `--missing keep`, `--unequal`.
    #[default]
    Flags,
    /// `strata=`, `missing="keep"`, `unequal=True`.
    Python,
    /// `strata=`, `missing="keep"`, `unequal=TRUE`.
    R,
}

/// The options that take no value.
const SWITCHES: [&str; 10] = [
    "baseline-as-standard",
    "bootstrap",
    "exact-labels",
    "keep-totals",
    "no-moments",
    "pairwise",
    "profile",
    "screen",
    "simulate",
    "unequal",
];

/// The options whose value is a word, and those words. Any other word after an option is prose.
const CHOICES: [(&str, &[&str]); 9] = [
    ("algorithm", &["enumerate", "transform", "sample"]),
    ("alternative", &["two-sided", "greater", "less"]),
    ("decimal", &["point", "comma"]),
    ("delimiter", &["tab", "space"]),
    ("effects", &["full", "main"]),
    ("missing", &["drop", "keep"]),
    ("statistic", &["pillai", "max-t", "sum"]),
    ("tables", &["all", "nonempty"]),
    (
        "test",
        &[
            "all", "lrt", "max-t", "fisher", "tippett", "score", "separate",
        ],
    ),
];

impl Spelling {
    /// A message with each option in this spelling. What stands in quotes is the user's own text,
    /// and stays as it is.
    ///
    /// ```
    /// use mixloc_analysis::Spelling;
    ///
    /// let advice = "'--x' has gaps; use --missing keep, or --not-na";
    /// assert_eq!(Spelling::Python.apply(advice), r#"'--x' has gaps; use missing="keep", or not_na="#);
    /// ```
    pub fn apply(self, message: &str) -> String {
        if self == Self::Flags {
            return message.to_owned();
        }
        let (mut spelled, mut rest) = (String::new(), message);
        while let Some(next) = rest.chars().next() {
            let starts_word = !spelled.ends_with(|c: char| c.is_alphanumeric() || c == '-');
            let option = rest.strip_prefix("--").map(word);
            let length = match option {
                Some(name) if starts_word && name.starts_with(char::is_alphabetic) => {
                    rest = self.write(name, &rest[2 + name.len()..], &mut spelled);
                    continue;
                }
                _ if starts_word && matches!(next, '\'' | '"') => {
                    rest[1..].find(next).map_or(1, |end| end + 2)
                }
                _ => next.len_utf8(),
            };
            spelled.push_str(&rest[..length]);
            rest = &rest[length..];
        }
        spelled
    }

    /// Writes an option, with its value if that starts `rest`, and returns what follows.
    fn write<'t>(self, name: &str, rest: &'t str, spelled: &mut String) -> &'t str {
        *spelled += &name.replace('-', "_");
        spelled.push('=');
        if SWITCHES.contains(&name) {
            *spelled += if self == Self::R { "TRUE" } else { "True" };
            return rest;
        }
        let Some(after) = rest.strip_prefix(' ') else {
            return rest;
        };
        let is_choice =
            |&(option, words): &(&str, &[&str])| option == name && words.contains(&word(after));
        let token = after.split([' ', ';', '`', ')']).next().unwrap_or_default();
        let token = token.trim_end_matches([',', '.', ':']);
        let (value, quote) = match token {
            _ if CHOICES.iter().any(is_choice) => (word(after), "\""),
            _ if token.parse().is_ok_and(f64::is_finite) => (token, ""),
            _ if after.starts_with(['\'', '"']) => ("", ""),
            _ if token.contains('=') => (token, "\""),
            _ => return rest,
        };
        *spelled += &format!("{quote}{value}{quote}");
        &after[value.len()..]
    }
}

/// The letters, digits and hyphens that start a text.
fn word(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    &text[..end.unwrap_or(text.len())]
}

#[cfg(test)]
mod tests {
    use super::Spelling;

    #[test]
    fn options_are_respelled_and_other_text_is_not() {
        let cases = [
            ("give --strata a column", "give strata= a column"),
            (
                "use `permute --statistic max-t`.",
                "use `permute statistic=\"max-t\"`.",
            ),
            (
                "use --unequal, or --permutations 9999.",
                "use unequal=TRUE, or permutations=9999.",
            ),
            (
                "add --na walk=-99; or --na '-9'",
                "add na=\"walk=-99\"; or na='-9'",
            ),
            (
                "Box's M -- a--b \"--by\" é --1",
                "Box's M -- a--b \"--by\" é --1",
            ),
        ];
        for (flags, keywords) in cases {
            assert_eq!(Spelling::R.apply(flags), keywords);
            assert_eq!(Spelling::R.apply(keywords), keywords);
            assert_eq!(Spelling::Flags.apply(flags), flags);
        }
    }
}
