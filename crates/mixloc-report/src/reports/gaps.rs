//! What is missing, by column and group.

use mixloc_analysis::Gaps;
use serde_json::json;

use crate::{
    document::{Report, Table},
    json,
    label::joined,
};

impl Report<'_> {
    pub(crate) fn describe_gaps(&mut self, gaps: Option<&Gaps>) {
        let object = |gaps: &Gaps| {
            json!({
                "kept": gaps.are_kept,
                "groups": gaps.groups,
                "rows": gaps.rows,
                "dropped": gaps.dropped,
                "columns": json::array(&gaps.columns, |(name, counts)| json!({ "name": name, "missing": counts })),
            })
        };
        self.fields(json!({ "missing": gaps.map(object) }));
        let Some(gaps) = gaps.filter(|gaps| gaps.is_notable) else {
            return;
        };
        let headings: Vec<String> = gaps.groups.iter().map(|group| joined(group, "")).collect();
        let mut table = Table::new("Missing values", &["column"]).numbers(&headings);
        let columns = gaps
            .columns
            .iter()
            .map(|(name, counts)| (name.as_str(), counts));
        for (name, counts) in columns.chain([
            ("(rows dropped)", &gaps.dropped),
            ("(rows in all)", &gaps.rows),
        ]) {
            let counts = counts.iter().map(u64::to_string);
            table
                .rows
                .push([name.to_owned()].into_iter().chain(counts).collect());
        }
        let assumption = if gaps.are_kept {
            "Gaps are filled from each row's other outcomes, without the groups. This assumes that \
             whether a value is missing depends at most on what was observed."
        } else {
            "Dropping rows assumes that those dropped are like the others."
        };
        table.notes.push(assumption.to_owned());
        self.table(table);
    }
}
