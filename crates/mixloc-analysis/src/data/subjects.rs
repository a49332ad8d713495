//! From rows to units: the rows of one subject in one group count once.

use foldhash::HashMap;

use super::labels::Labels;

/// The labels of a row, or of a unit. What it lacks is `None`.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) group: Option<usize>,
    pub(super) stratum: Option<usize>,
    pub(super) subject: Option<usize>,
}

/// Rows of `width` values each, with NaN for a gap.
pub(super) struct Units {
    pub(super) places: Vec<Place>,
    pub(super) values: Vec<f64>,
    /// How many rows each unit was made from.
    pub(super) rows: Vec<u64>,
    pub(super) width: usize,
}

/// The label that a subject's rows agree on.
#[derive(Clone, Copy)]
enum Agreed {
    None,
    One(usize),
    Several,
}

impl Agreed {
    fn with(self, label: Option<usize>) -> Self {
        match (self, label) {
            (Self::None, Some(label)) => Self::One(label),
            (Self::One(own), Some(label)) if own != label => Self::Several,
            _ => self,
        }
    }

    fn one(self) -> Option<usize> {
        match self {
            Self::One(label) => Some(label),
            _ => None,
        }
    }
}

impl Units {
    pub(super) fn row(&self, unit: usize) -> &[f64] {
        &self.values[unit * self.width..][..self.width]
    }

    /// Gives a row the stratum and group that its subject's other rows agree on, and averages the
    /// values of each subject in each group. An identifier that is in several strata is a subject in
    /// each, which is worth the warning that is returned.
    pub(super) fn by_subject(mut self, subjects: &Labels) -> (Self, Option<String>) {
        let mut strata = vec![Agreed::None; subjects.names.len()];
        for place in &self.places {
            let own = &mut strata[place.subject.unwrap_or(0)];
            *own = own.with(place.stratum);
        }
        let spanning = strata.iter().position(|own| matches!(own, Agreed::Several));
        let warning = spanning.map(|subject| format!(
            "the subject '{}' is in several strata, and was taken to be another subject in each; if it is \
             the same one, give its occasions as --covariates, or leave out the strata",
            subjects.names[subject]
        ));
        let mut nested: HashMap<(usize, Option<usize>), usize> = HashMap::default();
        let mut groups = Vec::new();
        for place in &mut self.places {
            let subject = place.subject.unwrap_or(0);
            place.stratum = place.stratum.or(strata[subject].one());
            let subject = *nested.entry((subject, place.stratum)).or_insert_with(|| {
                groups.push(Agreed::None);
                groups.len() - 1
            });
            place.subject = Some(subject);
            groups[subject] = groups[subject].with(place.group);
        }
        for place in &mut self.places {
            place.group = place.group.or(groups[place.subject.unwrap_or(0)].one());
        }
        (self.averaged(), warning)
    }

    fn averaged(self) -> Self {
        let width = self.width;
        let mut units = Self {
            places: Vec::new(),
            values: Vec::new(),
            rows: Vec::new(),
            width,
        };
        let (mut indices, mut seen) = (HashMap::default(), Vec::<u32>::new());
        for (row, &place) in self.places.iter().enumerate() {
            let unit = *indices
                .entry((place.subject, place.group))
                .or_insert_with(|| {
                    units.places.push(place);
                    units.rows.push(0);
                    units.values.resize(units.places.len() * width, f64::NAN);
                    seen.resize(units.values.len(), 0);
                    units.places.len() - 1
                });
            units.rows[unit] += 1;
            let means = units.values[unit * width..]
                .iter_mut()
                .zip(&mut seen[unit * width..]);
            for (&value, (mean, count)) in self
                .row(row)
                .iter()
                .zip(means)
                .filter(|(value, _)| !value.is_nan())
            {
                // A running mean leaves a value that is repeated exactly as it is.
                *count += 1;
                *mean = if *count == 1 {
                    value
                } else {
                    *mean + (value - *mean) / f64::from(*count)
                };
            }
        }
        units
    }
}
