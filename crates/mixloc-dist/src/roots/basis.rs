//! The weight times one polynomial of each degree, tabulated on panels that resolve them all.
//!
//! Any polynomials would give the same Pfaffian. Those that make the functions orthonormal give a
//! matrix that is well conditioned, where powers of `x` would lose a digit or more for each root.

use num_complex::Complex64;

use super::mesh::{Mesh, Node, Panel};
use crate::numeric::legendre::{ORDER, RULE};

/// The error allowed in one panel's integrals, where the whole of a function is about 1.
const TOLERANCE: f64 = 1e-15;
const MOST_PANELS: usize = 4000;

/// The functions, each times the length that its node stands for.
#[derive(Debug, Clone)]
pub(super) struct Basis {
    pub(super) mesh: Mesh,
    panels: Vec<Panel>,
    pub(super) nodes: Vec<Node>,
    pub(super) values: Vec<Vec<f64>>,
    /// The log of what each monic polynomial has been divided by.
    pub(super) ln_norms: Vec<f64>,
    recurrence: Recurrence,
}

/// Monic polynomials: each is `(shift − centre)` times the last, less `link²` times the one before.
#[derive(Debug, Clone, Default)]
struct Recurrence {
    anchor: f64,
    /// The centre and the link of each step, in units of the spacing.
    steps: Vec<(f64, f64)>,
}

impl Basis {
    /// Orthonormal functions on `mesh`; `None` if rounding keeps them from being resolved.
    pub(super) fn new(mesh: Mesh) -> Option<Self> {
        Self::unfilled(mesh).resolved(None, 0.0)
    }

    /// The polynomials of `self` with the weight and window of `mesh`.
    pub(super) fn continued(&self, mesh: Mesh) -> Option<Self> {
        Self::unfilled(mesh).resolved(Some(self), 0.0)
    }

    fn unfilled(mesh: Mesh) -> Self {
        let panels = mesh.panels();
        Self {
            mesh,
            nodes: panels.iter().flat_map(|&panel| mesh.nodes(panel)).collect(),
            panels,
            values: Vec::new(),
            ln_norms: Vec::new(),
            recurrence: Recurrence::default(),
        }
    }

    /// Halves panels until they resolve the functions times `exp(i × frequency × term)`. The
    /// polynomials are those of `source`, if there is one.
    pub(super) fn resolved(mut self, source: Option<&Self>, frequency: f64) -> Option<Self> {
        for _ in 0..40 {
            match source {
                Some(source) => {
                    (self.values, self.ln_norms) = source.tabulate(self.mesh.anchor, &self.nodes);
                }
                None => self.orthonormalise(),
            }
            if self.panels.len() > MOST_PANELS || !self.ln_norms.iter().all(|ln| ln.is_finite()) {
                return None;
            }
            let (mut panels, mut nodes, mut is_done) = (Vec::new(), Vec::new(), true);
            for (index, &panel) in self.panels.iter().enumerate() {
                let (size, error) = self.judge(index, frequency);
                if error > TOLERANCE {
                    is_done = false;
                    panels.extend(panel.halves());
                    nodes.extend(panel.halves().iter().flat_map(|&p| self.mesh.nodes(p)));
                } else if size > 1e-3 * TOLERANCE || frequency == 0.0 {
                    panels.push(panel);
                    nodes.extend_from_slice(&self.nodes[index * ORDER..][..ORDER]);
                }
            }
            if is_done && panels.len() == self.panels.len() {
                return Some(self);
            }
            (self.panels, self.nodes) = (panels, nodes);
        }
        None
    }

    /// The largest function's size on a panel, and the error of its integral. That is about the
    /// Legendre coefficient of twice the rule's order, and is extrapolated from the last two known.
    fn judge(&self, panel: usize, frequency: f64) -> (f64, f64) {
        let nodes = &self.nodes[panel * ORDER..][..ORDER];
        let waves: [Complex64; ORDER] =
            std::array::from_fn(|n| Complex64::cis(frequency * nodes[n].offset));
        let (mut size, mut last) = (0.0_f64, 0.0_f64);
        for values in &self.values {
            let values = &values[panel * ORDER..][..ORDER];
            size = size.max(values.iter().map(|value| value.abs()).sum());
            for polynomial in &RULE.polynomials[ORDER - 2..] {
                let terms = (0..ORDER).map(|n| waves[n] * (values[n] * polynomial[n]));
                last = last.max(terms.sum::<Complex64>().norm_sqr());
            }
        }
        (size, 10.0 * last / size.max(f64::MIN_POSITIVE))
    }

    /// Stieltjes' procedure. Each function is cleared of all before it, and not only of the last
    /// two, as a weight with a narrow second peak would otherwise lose orthogonality.
    fn orthonormalise(&mut self) {
        let shape = self.mesh.weight.shape;
        let per_spacing = 1.0 / shape.spacing();
        let dot = |u: &[f64], v: &[f64]| u.iter().zip(v).map(|(u, v)| u * v).sum::<f64>();
        let roots: Vec<f64> = self.nodes.iter().map(|node| node.length.sqrt()).collect();
        let weights = self.nodes.iter().zip(&roots);
        let mut next: Vec<f64> = weights.map(|(node, root)| node.weight * root).collect();
        // A common factor makes the first function's integral 1, so the Pfaffian cannot underflow.
        let whole = dot(&next, &roots) / dot(&next, &next).sqrt();
        let (mut values, mut steps) = (Vec::<Vec<f64>>::new(), Vec::new());
        let mut ln_norm = whole.ln();
        self.ln_norms.clear();
        for _ in 0..shape.roots {
            let norm = dot(&next, &next).sqrt();
            ln_norm += norm.ln();
            self.ln_norms.push(ln_norm);
            let last: Vec<f64> = next.iter().map(|value| value / norm).collect();
            for ((next, last), node) in next.iter_mut().zip(&last).zip(&self.nodes) {
                *next = last * node.shift * per_spacing;
            }
            steps.push((dot(&next, &last), norm));
            values.push(last);
            for earlier in values.iter().rev() {
                let share = dot(&next, earlier);
                for (next, earlier) in next.iter_mut().zip(earlier) {
                    *next -= share * earlier;
                }
            }
        }
        for function in &mut values {
            for (value, root) in function.iter_mut().zip(&roots) {
                *value *= root / whole;
            }
        }
        self.values = values;
        self.recurrence = Recurrence {
            anchor: self.mesh.anchor,
            steps,
        };
    }

    /// The functions at `nodes` about another anchor, and the logs of what they were divided by.
    pub(super) fn tabulate(&self, anchor: f64, nodes: &[Node]) -> (Vec<Vec<f64>>, Vec<f64>) {
        let Recurrence { anchor: own, steps } = &self.recurrence;
        let per_spacing = 1.0 / self.mesh.weight.shape.spacing();
        let gap = (anchor - own) / (1.0 + anchor) / (1.0 + own);
        let mut next: Vec<f64> = nodes.iter().map(|node| node.weight * node.length).collect();
        let (mut values, mut ln_norms) = (Vec::<Vec<f64>>::new(), Vec::new());
        let mut ln_norm = 0.0;
        for &(centre, link) in steps {
            // The floor is for a lone node that is a zero of the polynomial.
            let norm = next
                .iter()
                .map(|value| value.abs())
                .sum::<f64>()
                .max(1e-200);
            ln_norm += norm.ln();
            ln_norms.push(ln_norm);
            let last: Vec<f64> = next.iter().map(|value| value / norm).collect();
            for (n, node) in nodes.iter().enumerate() {
                let before = values.last().map_or(0.0, |before| before[n]);
                next[n] = ((gap + node.shift) * per_spacing - centre) * last[n]
                    - link * link / norm * before;
            }
            values.push(last);
        }
        (values, ln_norms)
    }

    /// What turns functions divided by `ln_norms` into those of `self`: a factor of at most 1 for
    /// each, and the log of a common one.
    pub(super) fn conversion(&self, ln_norms: &[f64]) -> (Vec<f64>, f64) {
        let logs = || ln_norms.iter().zip(&self.ln_norms).map(|(to, of)| to - of);
        let common = logs().fold(f64::NEG_INFINITY, f64::max);
        (logs().map(|ln| (ln - common).exp()).collect(), common)
    }

    /// The log of what turns the Pfaffian into the integral over all roots, when `inside` of them
    /// lie on this mesh.
    pub(super) fn ln_scale(&self, inside: usize) -> f64 {
        inside as f64 * self.mesh.ln_unit() + self.ln_norms.iter().sum::<f64>()
    }

    /// The largest offset of a node.
    pub(super) fn reach(&self) -> f64 {
        let offsets = self.nodes.iter().map(|node| node.offset.abs());
        offsets.fold(0.0, f64::max)
    }
}
