//! Numbers computed from columns: `log(x)`, `after-before` and the like.

use crate::cell::text::trim;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::names::Names;

/// A name with more brackets and dashes than this is taken for a column's.
const OPERATORS: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Log,
    Log10,
    Log2,
    Sqrt,
    Logit,
    /// Leaves the value for a later step, which needs every row.
    Rank,
    /// Leaves the value, which for a column with value labels is its code.
    Number,
}

const FUNCTIONS: [(&str, Function); 8] = [
    ("log", Function::Log),
    ("ln", Function::Log),
    ("log10", Function::Log10),
    ("log2", Function::Log2),
    ("sqrt", Function::Sqrt),
    ("logit", Function::Logit),
    ("rank", Function::Rank),
    ("number", Function::Number),
];

impl Function {
    fn name(self) -> &'static str {
        FUNCTIONS
            .iter()
            .find(|(_, function)| *function == self)
            .map_or("", |(name, _)| name)
    }

    fn apply(self, x: f64) -> Result<f64> {
        let needed = match self {
            _ if x.is_nan() => return Ok(x),
            Self::Rank | Self::Number => return Ok(x),
            Self::Log if x > 0.0 => return Ok(x.ln()),
            Self::Log10 if x > 0.0 => return Ok(x.log10()),
            Self::Log2 if x > 0.0 => return Ok(x.log2()),
            Self::Sqrt if x >= 0.0 => return Ok(x.sqrt()),
            Self::Logit if 0.0 < x && x < 1.0 => return Ok((x / (1.0 - x)).ln()),
            Self::Log | Self::Log10 | Self::Log2 => "above 0",
            Self::Sqrt => "of 0 or more",
            Self::Logit => "between 0 and 1",
        };
        let message = format!(
            "{}() needs values {needed}, and this is {x}; rank() takes any value, or give --na if \
             it is a code for missing",
            self.name()
        );
        Err(Error::new(ErrorKind::Value, message))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Expression {
    /// A position among the columns or, after [`Expression::gather`], among the inputs.
    Column(usize),
    Apply(Function, Box<Self>),
    Difference(Box<Self>, Box<Self>),
}

impl Expression {
    /// A column with the very name wins.
    pub(crate) fn parse(text: &str, names: &Names) -> Result<Self> {
        let expression = Self::parse_part(text, names, true)?;
        let inner = match &expression {
            Self::Apply(Function::Rank, inner) => inner,
            whole => whole,
        };
        if inner.has_rank() {
            let message = format!(
                "rank() must come last, as in rank(a-b), and in {} it does not",
                quoted(text)
            );
            return Err(Error::new(ErrorKind::Usage, message));
        }
        Ok(expression)
    }

    fn parse_part(text: &str, names: &Names, may_subtract: bool) -> Result<Self> {
        let text = trim(text);
        let mut error = match names.find(text) {
            Ok(column) => return Ok(Self::Column(column)),
            Err(error)
                if error.kind() != ErrorKind::NotFound
                    || text.matches(['(', '-']).count() > OPERATORS =>
            {
                return Err(error);
            }
            Err(error) => error,
        };
        if let Some((function, inner)) = call(text) {
            match Self::parse_part(inner, names, true) {
                Ok(inner) => return Ok(Self::Apply(function, Box::new(inner))),
                Err(_) if inner.contains(')') => {}
                Err(cause) => error = cause,
            }
        }
        let mut readings = Vec::new();
        for (at, _) in text
            .match_indices('-')
            .filter(|&(at, _)| may_subtract && 0 < at && at + 1 < text.len())
        {
            let (left, right) = (&text[..at], &text[at + 1..]);
            match Self::parse_part(right, names, false) {
                Ok(right) => match Self::parse_part(left, names, true) {
                    Ok(left) => readings.push(Self::Difference(Box::new(left), Box::new(right))),
                    Err(cause) => error = cause,
                },
                Err(cause) if names.find(left).is_ok() => error = cause,
                Err(_) => {}
            }
        }
        if readings.len() > 1 {
            let message = format!(
                "{} is a difference of columns in more than one way; give them by position, as in \
                 \"#2-#3\"",
                quoted(text)
            );
            return Err(Error::new(ErrorKind::Ambiguous, message));
        }
        readings.pop().ok_or(error)
    }

    pub(crate) fn has_rank(&self) -> bool {
        match self {
            Self::Column(_) => false,
            Self::Apply(function, inner) => *function == Function::Rank || inner.has_rank(),
            Self::Difference(left, right) => left.has_rank() || right.has_rank(),
        }
    }

    /// The expression as it is written with the header's names.
    pub(crate) fn name(&self, names: &Names) -> String {
        match self {
            Self::Column(column) => names.all()[*column].clone(),
            Self::Apply(function, inner) => format!("{}({})", function.name(), inner.name(names)),
            Self::Difference(left, right) => format!("{}-{}", left.name(names), right.name(names)),
        }
    }

    /// Appends its columns to `inputs`, and refers to them by their positions there.
    pub(crate) fn gather(self, inputs: &mut Vec<usize>) -> Self {
        match self {
            Self::Column(column) => {
                inputs.push(column);
                Self::Column(inputs.len() - 1)
            }
            Self::Apply(function, inner) => Self::Apply(function, Box::new(inner.gather(inputs))),
            Self::Difference(left, right) => Self::Difference(
                Box::new(left.gather(inputs)),
                Box::new(right.gather(inputs)),
            ),
        }
    }

    /// NaN stands for a missing value, in `inputs` and in the result.
    pub(crate) fn evaluate(&self, inputs: &[f64]) -> Result<f64> {
        match self {
            Self::Column(input) => Ok(inputs[*input]),
            Self::Apply(function, inner) => function.apply(inner.evaluate(inputs)?),
            Self::Difference(left, right) => {
                match left.evaluate(inputs)? - right.evaluate(inputs)? {
                    value if value.is_infinite() => Err(Error::new(
                        ErrorKind::Value,
                        "the difference is too large to hold; use larger units",
                    )),
                    value => Ok(value),
                }
            }
        }
    }
}

fn call(text: &str) -> Option<(Function, &str)> {
    let (name, inner) = text.strip_suffix(')')?.split_once('(')?;
    let (_, function) = FUNCTIONS
        .iter()
        .find(|(known, _)| name.trim().eq_ignore_ascii_case(known))?;
    Some((*function, inner))
}
