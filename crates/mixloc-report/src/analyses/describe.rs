//! The report of `describe`.

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for mixloc_analysis::Described {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        let mut report = Report::new("The columns of a table");
        let mut table = crate::document::Table::new("Columns", &["column"]).words(&["kind"]);
        let row = |column: &mixloc_table::Column| {
            vec![
                column.name().to_owned(),
                format!("{:?}", column.kind()).to_lowercase(),
            ]
        };
        table.rows = self.columns.iter().map(row).collect();
        report.table(table);
        report.warn(&context.warnings);
        report
    }
}
