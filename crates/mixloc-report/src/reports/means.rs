//! The table and the plots of cell means.

use mixloc_stats::CellMeans;
use serde_json::json;

use crate::{
    Context, Report,
    document::Table,
    json,
    label::joined,
    number,
    plot::{Plot, groups},
};

/// The most plots of means on a page.
const MOST_PLOTS: usize = 12;

/// Cell means with their labels. A side that does not exist has no labels or the empty one.
#[derive(Clone, Copy)]
pub(super) struct Means<'a> {
    pub(super) cells: &'a [CellMeans],
    pub(super) groups: &'a [String],
    pub(super) states: &'a [String],
    pub(super) variables: &'a [String],
    /// What names the columns of the states.
    pub(super) context: Option<&'a Context>,
}

impl<'a> Means<'a> {
    pub(super) fn of_groups(
        cells: &'a [CellMeans],
        groups: &'a [String],
        variables: &'a [String],
    ) -> Self {
        Self {
            cells,
            groups,
            states: &[],
            context: None,
            variables,
        }
    }

    /// Adds the table and the JSON.
    pub(super) fn describe(&self, report: &mut Report<'a>) {
        report.table(self.table());
        self.add_fields(report);
    }

    pub(super) fn add_fields(&self, report: &mut Report<'a>) {
        report.fields(json!({
            "groups": json::labels(self.groups),
            "variables": self.variables,
        }));
        let (groups, states, variables) = (self.groups, self.states, self.variables);
        report.long_field("cells", self.cells, move |cell| {
            json::cell(cell, groups, states, variables)
        });
    }

    /// The group and the state of a cell, each empty if there is none.
    fn labels(&self, cell: &CellMeans) -> [&'a str; 2] {
        [self.groups.get(cell.group), self.states.get(cell.state)]
            .map(|label| label.map_or("", String::as_str))
    }

    /// The smallest standard error of each variable, which sets the digits of its column.
    pub(super) fn precisions(&self) -> Vec<f64> {
        let errors = |j: usize| {
            self.cells
                .iter()
                .map(move |cell| cell.means[j].standard_error)
        };
        (0..self.variables.len())
            .map(|j| errors(j).fold(f64::INFINITY, f64::min))
            .collect()
    }

    fn table(&self) -> Table {
        let sides =
            [self.groups, self.states].map(|labels| labels.iter().any(|label| !label.is_empty()));

        let title = if self.variables.is_empty() {
            "Counts"
        } else {
            "Counts and means"
        };
        let state = self
            .context
            .map_or("state".to_owned(), Context::state_heading);
        let mut table = Table::new(
            title,
            &present(["group", &state], sides).collect::<Vec<_>>(),
        )
        .numbers(&["n"]);
        if sides == [true; 2] {
            table = table.numbers(&["share"]);
        }
        table = table.numbers(self.variables);
        let precisions = self.precisions();
        for group in self.cells.chunk_by(|a, b| a.group == b.group) {
            let size: u64 = group.iter().map(|cell| cell.count).sum();
            for cell in group {
                let mut row: Vec<String> = present(self.labels(cell), sides)
                    .map(str::to_owned)
                    .collect();
                row.push(cell.count.to_string());
                row.extend((sides == [true; 2]).then(|| percent(cell.count as f64 / size as f64)));
                let means = cell.means.iter().zip(&precisions);
                row.extend(means.map(|(mean, &error)| number::estimate(mean.estimate, error)));
                table.rows.push(row);
            }
        }
        let empty = (self.groups.len() * self.states.len()).saturating_sub(self.cells.len());
        table
            .notes
            .extend((empty > 0).then(|| format!("Empty cells, not listed: {empty}.")));
        table
    }

    /// A plot for each variable, with the cells of one state together. `null` gives the value to
    /// mark for a state and a variable.
    pub(super) fn plots(
        &self,
        context: &Context,
        null: impl Fn(usize, usize) -> Option<f64>,
    ) -> Vec<Plot> {
        let mut cells: Vec<&CellMeans> = self.cells.iter().collect();
        cells.sort_by_key(|cell| cell.state);
        let states = context.state_names(self.states);
        let plot = |(j, variable): (usize, &String)| {
            let row = |cell: &&CellMeans| groups::Estimate {
                label: joined(
                    self.labels(cell)[0],
                    states.get(cell.state).map_or("", String::as_str),
                ),
                interval: cell.means[j],
                null: null(cell.state, j),
                family: cell.state,
            };
            let rows: Vec<_> = cells.iter().map(row).collect();
            let mut caption = format!(
                "Means with pointwise {} confidence intervals.",
                context.confidence()
            );
            if null(0, j).is_some() {
                caption += " The black stroke is the value under the null.";
            }
            if j + 1 == MOST_PLOTS && self.variables.len() > MOST_PLOTS {
                caption += " Later variables are not drawn.";
            }
            let pages = (MOST_PLOTS / self.variables.len()).max(1);
            groups::intervals(
                &format!("Means of {variable}"),
                &caption,
                variable,
                &rows,
                pages,
            )
        };

        self.variables
            .iter()
            .enumerate()
            .take(MOST_PLOTS)
            .flat_map(plot)
            .collect()
    }
}

/// The labels of the sides that exist.
fn present(labels: [&str; 2], sides: [bool; 2]) -> impl Iterator<Item = &str> {
    labels
        .into_iter()
        .zip(sides)
        .filter_map(|(label, shown)| shown.then_some(label))
}

pub(super) fn percent(share: f64) -> String {
    match share {
        0.0..0.001 => format!("{}%", number::significant(100.0 * share, 2)),
        _ => format!("{:.1}%", 100.0 * share),
    }
}
