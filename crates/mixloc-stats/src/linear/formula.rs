//! Model formulas, such as `a*b + x`.

use std::{collections::BTreeSet, fmt};

use crate::{Error, Result};

/// The most terms of a formula, which the full factorial of eight factors has.
const MOST_TERMS: usize = 255;
/// The most variables of one term.
const MOST_IN_A_TERM: usize = 8;
/// The deepest nesting of parentheses.
const DEEPEST: usize = 32;
/// An error quotes this many characters on each side of its place.
const QUOTED: usize = 40;
/// The characters that end a name.
const SIGNS: &str = "+*:/^()-~|,`";

/// Terms, each as the indices of its variables.
type Terms = Vec<BTreeSet<usize>>;

/// The terms of a model, in the notation of Wilkinson and Rogers (1973) that R uses.
///
/// `a + b` adds terms, `a:b` is an interaction, `a*b` is `a + b + a:b`, `a/b` is `a + a:b`, and
/// `(a + b + c)^2` has all interactions of up to two. Backticks quote a name that holds one of
/// these signs, and a call such as `log(x)` is one name. There is always an intercept. A formula
/// has at most 255 terms, of at most 8 variables each.
///
/// ```
/// use mixloc_stats::linear::Formula;
///
/// assert_eq!(Formula::parse("a*b + log(x)")?.to_string(), "a + b + log(x) + a:b");
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Formula {
    text: Vec<char>,
    variables: Vec<String>,
    /// Where each variable first stands in the text.
    places: Vec<usize>,
    terms: Terms,
}

impl Formula {
    /// Reads a formula. Its terms are ordered by their number of variables, and then as given.
    ///
    /// # Errors
    /// If the text is no formula or has too many terms. The message points at the place.
    pub fn parse(text: &str) -> Result<Self> {
        let formula = Self {
            text: text.chars().collect(),
            ..Self::sum(&[""; 0])
        };
        let mut parser = Parser { formula, at: 0 };
        parser.eat('~');
        let mut terms = parser.sum(0)?;
        if parser.peek().is_some() {
            return Err(parser.unexpected("`+`, `*` or `:` must come here"));
        }
        terms.sort_by_key(BTreeSet::len);
        Ok(Self {
            terms,
            ..parser.formula
        })
    }

    /// The formula with one term for each name. With no names it has the intercept alone.
    pub fn sum(names: &[impl AsRef<str>]) -> Self {
        Self {
            text: Vec::new(),
            variables: names.iter().map(|name| name.as_ref().to_owned()).collect(),
            places: Vec::new(),
            terms: (0..names.len()).map(|j| BTreeSet::from([j])).collect(),
        }
    }

    /// The names in the formula, as they first appear.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// An error that points at one of the [`variables`](Self::variables), such as one that the
    /// data lacks.
    pub fn error_at(&self, variable: usize, problem: impl fmt::Display) -> Error {
        match self.places.get(variable) {
            Some(&place) => self.error(place, problem),
            None => Error::Argument(problem.to_string()),
        }
    }

    pub(super) fn terms(&self) -> &[BTreeSet<usize>] {
        &self.terms
    }

    fn error(&self, place: usize, problem: impl fmt::Display) -> Error {
        let start = place.saturating_sub(QUOTED);
        let end = (place + QUOTED).min(self.text.len());
        let dots = |is_cut: bool| if is_cut { "..." } else { "" };
        let plain = |c: &char| if c.is_control() { ' ' } else { *c };
        let quote = |range: &[char]| range.iter().map(plain).collect::<String>();
        Error::Argument(format!(
            "at character {} of the model, '{}{}[here]{}{}': {problem}",
            place + 1,
            dots(start > 0),
            quote(&self.text[start..place]),
            quote(&self.text[place..end]),
            dots(end < self.text.len())
        ))
    }
}

/// The terms in full, as text that [`Formula::parse`] reads.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |&j: &usize| {
            let name = &self.variables[j];
            match Self::parse(name) {
                Ok(alone) if alone.variables == [name.clone()] => name.clone(),
                _ => format!("`{name}`"),
            }
        };
        let term = |term: &BTreeSet<usize>| term.iter().map(spell).collect::<Vec<_>>().join(":");
        f.write_str(&self.terms.iter().map(term).collect::<Vec<_>>().join(" + "))
    }
}

/// Recursive descent, with a method for each level of precedence.
struct Parser {
    formula: Formula,
    at: usize,
}

impl Parser {
    fn sum(&mut self, depth: usize) -> Result<Terms> {
        let mut terms = self.product(depth)?;
        while let Some(sign) = self.eat('+') {
            let more = self.product(depth)?;
            terms = self.distinct(sign, terms.into_iter().chain(more))?;
        }
        Ok(terms)
    }

    fn product(&mut self, depth: usize) -> Result<Terms> {
        let mut terms = self.interaction(depth)?;
        loop {
            if let Some(sign) = self.eat('*') {
                let right = self.interaction(depth)?;
                terms = self.crossed(sign, &terms, &right)?;
            } else if let Some(sign) = self.eat('/') {
                let outer = [terms.iter().flatten().copied().collect()];
                let inner = self.interaction(depth)?;
                terms = self.distinct(sign, terms.into_iter().chain(joined(&outer, &inner)))?;
            } else {
                return Ok(terms);
            }
        }
    }

    fn interaction(&mut self, depth: usize) -> Result<Terms> {
        let mut terms = self.power(depth)?;
        while let Some(sign) = self.eat(':') {
            let right = self.power(depth)?;
            terms = self.distinct(sign, joined(&terms, &right))?;
        }
        Ok(terms)
    }

    fn power(&mut self, depth: usize) -> Result<Terms> {
        let base = self.atom(depth)?;
        let Some(sign) = self.eat('^') else {
            return Ok(base);
        };
        if base.len() == 1 {
            let problem = "`^` crosses the terms of a sum, as in (a+b+c)^2, and is no power; \
                           give a square a column of its own";
            return Err(self.formula.error(sign, problem));
        }
        self.peek();
        let digits = self.formula.text[self.at..].iter();
        let digits: String = digits.take_while(|c| c.is_ascii_digit()).collect();
        let Ok(order @ 1..=MOST_IN_A_TERM) = digits.parse() else {
            let problem = format!("a whole number from 1 to {MOST_IN_A_TERM} must follow `^`");
            return Err(self.formula.error(self.at, problem));
        };
        self.at += digits.len();
        (1..order).try_fold(base.clone(), |terms, _| self.crossed(sign, &terms, &base))
    }

    fn atom(&mut self, depth: usize) -> Result<Terms> {
        if let Some(open) = self.eat('(') {
            if depth == DEEPEST {
                return Err(self.formula.error(open, "parentheses are nested too deep"));
            }
            let terms = self.sum(depth + 1)?;
            return match self.eat(')') {
                Some(_) => Ok(terms),
                None if self.peek().is_none() => Err(self.unclosed(open)),
                None => Err(self.unexpected("`+`, `*`, `:` or `)` must come here")),
            };
        }
        let place = self.at;
        let name = self.name()?;
        let Formula {
            variables, places, ..
        } = &mut self.formula;
        let index = variables.iter().position(|known| *known == name);
        let index = index.unwrap_or_else(|| {
            variables.push(name);
            places.push(place);
            variables.len() - 1
        });
        Ok(vec![BTreeSet::from([index])])
    }

    fn name(&mut self) -> Result<String> {
        let (start, rest) = (self.at, &self.formula.text[self.at..]);
        if rest.first() == Some(&'`') {
            let length = rest[1..].iter().position(|&c| c == '`');
            self.at += length.ok_or_else(|| self.unclosed(start))? + 2;
            return match &self.formula.text[start + 1..self.at - 1] {
                [] => Err(self.formula.error(start, "the name is empty")),
                name => Ok(name.iter().collect()),
            };
        }
        let mut length = rest.iter().take_while(|c| !SIGNS.contains(**c)).count();
        if length == 0 {
            return Err(self.unexpected("the name of a column must come here"));
        }
        if rest.get(length) == Some(&'(') {
            let mut open = 0;
            let closes = |&c: &char| {
                open += i64::from(c == '(') - i64::from(c == ')');
                open == 0
            };
            let inside = rest[length..].iter().position(closes);
            length += inside.ok_or_else(|| self.unclosed(start + length))? + 1;
        }
        let name: String = rest[..length].iter().collect();
        let name = name.trim_end();
        if name.chars().all(|c| c.is_ascii_digit()) {
            let problem = "a number is no term, and the intercept is always in the model; put a \
                           column that is named by digits in backticks";
            return Err(self.formula.error(start, problem));
        }
        self.at += length;
        Ok(name.to_owned())
    }

    /// The terms of `left * right`.
    fn crossed(&self, sign: usize, left: &Terms, right: &Terms) -> Result<Terms> {
        let own = left.iter().chain(right).cloned();
        self.distinct(sign, own.chain(joined(left, right)))
    }

    /// The terms without repeats, unless the sign at `sign` made them too many or too large.
    fn distinct(&self, sign: usize, all: impl Iterator<Item = BTreeSet<usize>>) -> Result<Terms> {
        let (mut terms, mut seen) = (Vec::new(), BTreeSet::new());
        for term in all.filter(|term| seen.insert(term.clone())) {
            if terms.len() == MOST_TERMS || term.len() > MOST_IN_A_TERM {
                let problem = format!(
                    "the limit of {MOST_TERMS} terms, of {MOST_IN_A_TERM} variables each, is passed; \
                     leave out the higher interactions, as (a+b+c)^2 does"
                );
                return Err(self.formula.error(sign, problem));
            }
            terms.push(term);
        }
        Ok(terms)
    }

    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        let rest = &self.formula.text[self.at..];
        self.at += rest.iter().take_while(|c| c.is_whitespace()).count();
        self.formula.text.get(self.at).copied()
    }

    /// Passes over `sign` if it comes next, and gives its place.
    fn eat(&mut self, sign: char) -> Option<usize> {
        (self.peek() == Some(sign)).then(|| {
            self.at += 1;
            self.at - 1
        })
    }

    fn unclosed(&self, place: usize) -> Error {
        self.formula.error(place, "this sign is never closed")
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let problem = match self.formula.text.get(self.at) {
            Some('-') => {
                "`-` cannot take a term out; list the terms that you want, and put a name or a \
                 difference that holds `-` in backticks"
            }
            Some('~') => "the model holds only what follows `~`; the responses go in `--vars`",
            Some('|') => "`|` has no meaning here; blocks go in `--strata`",
            Some(',') => "terms are joined by `+`, not by commas",
            _ => wanted,
        };
        self.formula.error(self.at, problem)
    }
}

/// The terms of `left : right`.
fn joined<'a>(
    left: &'a [BTreeSet<usize>],
    right: &'a [BTreeSet<usize>],
) -> impl Iterator<Item = BTreeSet<usize>> + 'a {
    left.iter().flat_map(|a| right.iter().map(move |b| a | b))
}
