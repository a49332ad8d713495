//! Whether a column has shown one value, two or more.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Support {
    Empty,
    One(f64),
    Two(f64, f64),
    Many,
}

impl Support {
    pub(crate) fn extend(&mut self, values: impl IntoIterator<Item = f64>) {
        for x in values {
            *self = match *self {
                Self::Many => return,
                Self::Empty => Self::One(x),
                Self::One(a) if x != a => Self::Two(a, x),
                Self::Two(a, b) if (x != a) & (x != b) => Self::Many,
                _ => continue,
            };
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        match other {
            Self::Empty => {}
            Self::One(a) => self.extend([a]),
            Self::Two(a, b) => self.extend([a, b]),
            Self::Many => *self = Self::Many,
        }
    }
}
