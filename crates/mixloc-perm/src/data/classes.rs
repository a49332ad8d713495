//! A partition of the rows.

use std::cmp::Ordering;

/// Classes are numbered from 0 in sorted order, and none is empty.
#[derive(Debug, Clone)]
pub(crate) struct Classes {
    pub(crate) of_row: Vec<u32>,
    pub(crate) sizes: Vec<usize>,
}

impl Classes {
    pub(crate) fn single(n: usize) -> Self {
        Self::by(n, |_, _| Ordering::Equal)
    }

    pub(crate) fn of_labels(labels: &[usize]) -> Self {
        Self::by(labels.len(), |a, b| labels[a].cmp(&labels[b]))
    }

    /// Puts rows that compare equal in one class.
    pub(crate) fn by(n: usize, compare: impl Fn(usize, usize) -> Ordering) -> Self {
        let mut rows: Vec<usize> = (0..n).collect();
        rows.sort_unstable_by(|&a, &b| compare(a, b));
        let (mut of_row, mut sizes) = (vec![0; n], Vec::new());
        for members in rows.chunk_by(|&a, &b| compare(a, b).is_eq()) {
            members
                .iter()
                .for_each(|&row| of_row[row] = sizes.len() as u32);
            sizes.push(members.len());
        }
        Self { of_row, sizes }
    }

    /// The rows of each class.
    pub(crate) fn members(&self) -> Vec<Vec<usize>> {
        let mut members: Vec<_> = self.sizes.iter().map(|&n| Vec::with_capacity(n)).collect();
        for (row, &class) in self.of_row.iter().enumerate() {
            members[class as usize].push(row);
        }
        members
    }
}
