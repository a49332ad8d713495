//! From the counts of a job to its p-value and its result.

use mixloc_stats::{Method, PValue, Warning};

use crate::{
    counting::{Job, Source, Tally},
    design::Design,
    results::{Kind, PermutationTest},
};

impl Job<'_> {
    pub(crate) fn p_value(&self, extreme: u64, design: &Design) -> PValue {
        let (extreme, total) = (extreme as f64, self.total as f64);
        if self.source == Source::List {
            let exact = design.model.untested == 0;
            return PValue::new(
                extreme / total,
                if exact {
                    Method::Exact
                } else {
                    Method::Approximate
                },
            );
        }
        let p = (extreme + 1.0) / (total + 1.0);
        PValue::sampled(p, (p * (1.0 - p) / total).sqrt())
    }

    pub(crate) fn conclude(
        &self,
        kind: Kind,
        statistic: f64,
        tally: &Tally,
        design: &Design,
        warnings: Vec<Warning>,
    ) -> PermutationTest {
        let extreme = tally.counts[0];
        let mut all = design.warnings(kind == Kind::Johansen || self.options.unequal);
        all.extend(warnings);
        all.extend(warnings_of(self, extreme));
        PermutationTest {
            kind,
            statistic,
            p_value: self.p_value(extreme, design),
            permutations: self.total,
            extreme,
            seed: (self.source != Source::List).then_some(self.options.seed),
            bootstrap: self.source == Source::Bootstrap,
            alternative: self.options.alternative,
            n: (design.rows() >> u8::from(design.signs)) as u64,
            strata: if design.signs {
                1
            } else {
                design.layout.strata.len()
            },
            df_hypothesis: design.model.rank(),
            rank: None,
            reference: None,
            variables: Vec::new(),
            histogram: tally.bins.finish(),
            warnings: all,
        }
    }
}

fn warnings_of(job: &Job, extreme: u64) -> Vec<Warning> {
    let total = job.total;
    let mut notes = Vec::new();
    match (job.source, extreme) {
        (Source::List, 1) => notes.push(format!(
            "the p-value is at its floor: the design has only {total} arrangements, and the data's \
             is the most extreme"
        )),
        (Source::Shuffle | Source::Bootstrap, 0) => notes.push(format!(
            "the p-value is at its floor of 1/{}: no draw was as extreme as the data, so the true \
             value may be far smaller; more permutations would lower the floor",
            total + 1
        )),
        _ => {}
    }
    if job.source == Source::Bootstrap {
        notes.push(
            "the bootstrap holds its level only in large samples; permutation does in all".into(),
        );
    }
    notes.into_iter().map(Warning::Note).collect()
}
