//! Each group's sums and sums of products, in several arrangements side by side.

use crate::{
    data::whitened::Basis,
    design::Design,
    kernels::{
        row_sums::{Tiles, WIDEST},
        small_matrices::{Entry, ZERO},
    },
    statistics::design_sums::DesignSums,
};

/// A table of every row's products is kept if it has no more values than this. A larger one would
/// take longer to read than its products take to form.
const MOST_PRODUCTS: usize = 1 << 22;

/// The terms of a row are its values, and then the lower triangle of their products, by rows.
pub(super) enum GroupSums<'a> {
    Tabled(DesignSums<'a>),
    Formed {
        design: &'a Design,
        basis: &'a Basis,
        /// The sums with every row in its stratum's largest group.
        base: Vec<f64>,
    },
}

pub(super) fn terms(dim: usize) -> usize {
    dim * (dim + 3) / 2
}

impl<'a> GroupSums<'a> {
    pub(super) fn new(basis: &'a Basis, design: &'a Design) -> Self {
        if design.rows() * terms(basis.rank()) <= MOST_PRODUCTS {
            Self::tabled(basis, design)
        } else {
            Self::formed(basis, design)
        }
    }

    fn tabled(basis: &'a Basis, design: &'a Design) -> Self {
        let dim = basis.rank();
        let pairs: Vec<_> = (0..dim)
            .flat_map(|i| (0..=i).map(move |j| (i, j)))
            .collect();
        let term = |row: usize, term: usize| {
            let z = basis.row(row);
            match term.checked_sub(dim) {
                Some(pair) => z[pairs[pair].0] * z[pairs[pair].1],
                None => z[term],
            }
        };
        Self::Tabled(DesignSums::new(
            design,
            Tiles::new(design.rows(), terms(dim), term),
        ))
    }

    fn formed(basis: &'a Basis, design: &'a Design) -> Self {
        let terms = terms(basis.rank());
        let mut base = vec![0.0; design.classes.sizes.len() * terms];
        for (row, &group) in design.layout.rest.iter().enumerate() {
            add_terms(&mut base[group as usize * terms..], basis.row(row));
        }
        Self::Formed {
            design,
            basis,
            base,
        }
    }

    /// Writes the sums, by group and then by term, of the few arrangements in `batch`.
    #[inline(always)]
    pub(super) fn write(&self, batch: &[u32], buffer: &mut Vec<f64>, out: &mut [Entry]) {
        match self {
            Self::Tabled(sums) => {
                let (groups, terms) = (sums.count(), sums.tiles.columns());
                for index in 0..sums.tiles.len() {
                    let tile = sums.tiles.get(index);
                    let arrangements = sums.of_tile(index, batch, buffer);
                    for (k, rows) in arrangements.chunks_exact(groups * tile.width).enumerate() {
                        for (row, out) in rows
                            .chunks_exact(tile.width)
                            .zip(out.chunks_exact_mut(terms))
                        {
                            for (entry, &sum) in out[index * WIDEST..].iter_mut().zip(row) {
                                entry[k] = sum;
                            }
                        }
                    }
                }
            }
            Self::Formed {
                design,
                basis,
                base,
            } => {
                let terms = terms(basis.rank());
                for (entry, &sum) in out.iter_mut().zip(base) {
                    *entry = ZERO.map(|_| sum);
                }
                for (k, drawn) in batch.chunks_exact(design.layout.drawn()).enumerate() {
                    for run in &design.layout.runs {
                        buffer.clear();
                        buffer.resize(terms, 0.0);
                        for &row in &drawn[run.span.clone()] {
                            add_terms(buffer, basis.row(row as usize));
                        }
                        for (term, moved) in buffer.iter().enumerate() {
                            out[run.class * terms + term][k] += moved;
                            out[run.rest * terms + term][k] -= moved;
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add_terms(sums: &mut [f64], row: &[f64]) {
    let (values, mut products) = sums.split_at_mut(row.len());
    for (i, (sum, &x)) in values.iter_mut().zip(row).enumerate() {
        *sum += x;
        let (own, later) = products.split_at_mut(i + 1);
        own.iter_mut().zip(row).for_each(|(sum, y)| *sum += x * y);
        products = later;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{arrangements::listing::Listing, data::columns::Columns};

    #[test]
    fn formed_products_agree_with_tabled_ones() {
        let values: Vec<f64> = (0..150).map(|i| f64::from(i * i).sin()).collect();
        let basis = Basis::new(&Columns::new(&["y"; 5], &values).unwrap()).unwrap();
        let labels = |count: usize| (0..30).map(|i| i % count).collect::<Vec<_>>();
        let design = Design::groups(&labels(3)).unwrap();
        let design = design.with_strata(&labels(4)).unwrap();
        let (mut listing, mut batch) = (Listing::new(&design.layout, 777), Vec::new());
        (0..8).for_each(|_| listing.next(&mut batch));
        let [tabled, formed] = [GroupSums::tabled, GroupSums::formed].map(|new| {
            let mut out = vec![ZERO; 3 * terms(5)];
            new(&basis, &design).write(&batch, &mut Vec::new(), &mut out);
            out.concat()
        });
        assert!(tabled.iter().all(|&sum| sum != 0.0));
        assert!(
            tabled
                .iter()
                .zip(formed)
                .all(|(a, b)| (a - b).abs() < 1e-14)
        );
    }
}
