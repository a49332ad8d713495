//! The HTML form: one page that needs nothing else.

use crate::{
    Report,
    document::{Content, Table, Topic},
    label::printable,
    plot::Plot,
};

/// The most rows of a table that a page shows.
const HTML_ROWS: usize = 500;
/// The most columns of numbers side by side, so that a table fits on paper.
const HTML_COLUMNS: usize = 7;

impl Report<'_> {
    /// The report as a web page with its styles and SVG plots inside, and no scripts.
    pub fn to_html(&self) -> String {
        let title = escape(&self.title);
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n",
            include_str!("page.css")
        );
        page += &element("p", "summary", &self.summary);
        page += &list("warnings", &self.warnings);
        page += &self.fact_list();
        page.extend(self.tables.iter().map(table));
        page.extend((self.plots)().iter().map(figure));
        if !self.methods.is_empty() {
            page += "<section>\n<h2>Methods</h2>\n";
            let version = env!("CARGO_PKG_VERSION");
            page += &element(
                "p",
                "",
                &format!("{} Computed with mixloc {version}.", self.methods),
            );
            page += &list("references", &self.references);
            page += "</section>\n";
        }
        page + "</body>\n</html>\n"
    }

    fn fact_list(&self) -> String {
        let mut html = "<dl>\n".to_owned();
        for (topic, text) in self.facts() {
            html.extend(topic.map(|topic| element("dt", "", topic.heading())));
            let class = if topic.is_some_and(Topic::is_answer) {
                "answer"
            } else {
                ""
            };
            html += &element("dd", class, text);
        }
        html + "</dl>\n"
    }
}

fn escape(text: &str) -> String {
    html_escape::encode_double_quoted_attribute(&printable(text)).into_owned()
}

/// An element that holds only text.
fn element(tag: &str, class: &str, text: &str) -> String {
    match class {
        "" => format!("<{tag}>{}</{tag}>\n", escape(text)),
        _ => format!("<{tag} class=\"{class}\">{}</{tag}>\n", escape(text)),
    }
}

fn list(class: &str, items: &[impl AsRef<str>]) -> String {
    if items.is_empty() {
        return String::new();
    }
    let items: String = items
        .iter()
        .map(|item| format!("<li>{}</li>\n", with_code(item.as_ref())))
        .collect();
    format!("<ul class=\"{class}\">\n{items}</ul>\n")
}

/// Escaped text, in which what stands between backticks is set as code.
fn with_code(text: &str) -> String {
    let text = escape(text);
    if text.matches('`').count() % 2 == 1 {
        return text;
    }
    let marks = ["", "<code>"]
        .into_iter()
        .chain(["</code>", "<code>"].into_iter().cycle());
    marks
        .zip(text.split('`'))
        .flat_map(<[&str; 2]>::from)
        .collect()
}

fn table(table: &Table) -> String {
    let (labels, others): (Vec<usize>, Vec<usize>) =
        (0..table.columns.len()).partition(|&j| table.columns[j].content == Content::Label);
    let mut html = element("h2", "", &table.title);
    let panels = others.len().div_ceil(HTML_COLUMNS).max(1);
    for panel in others.chunks(others.len().div_ceil(panels).max(1)) {
        html += &grid(table, &[&labels, panel].concat());
    }
    html.extend(
        table
            .notes_after(HTML_ROWS)
            .iter()
            .map(|note| element("p", "note", note)),
    );
    html
}

/// Some columns of a table.
fn grid(table: &Table, columns: &[usize]) -> String {
    let cell = |tag, j: usize, text: &str| match table.columns[j].content {
        Content::Number => element(tag, "number", text),
        Content::Label | Content::Words => element(tag, "", text),
    };
    let headings: String = columns
        .iter()
        .map(|&j| cell("th", j, &table.columns[j].heading))
        .collect();
    let mut html =
        format!("<div class=\"table\"><table>\n<thead><tr>\n{headings}</tr></thead>\n<tbody>\n");
    for row in table.rows.iter().take(HTML_ROWS) {
        let cells: String = columns.iter().map(|&j| cell("td", j, &row[j])).collect();
        html += &format!("<tr>\n{cells}</tr>\n");
    }
    html + "</tbody>\n</table></div>\n"
}

fn figure(plot: &Plot) -> String {
    let svg = match plot.to_svg() {
        Ok(svg) => svg.replacen(
            "<svg ",
            &format!("<svg role=\"img\" aria-label=\"{}\" ", escape(&plot.title)),
            1,
        ),
        Err(error) => element(
            "p",
            "note",
            &format!("This plot could not be drawn: {error}"),
        ),
    };
    let mut html = format!("<figure>\n{}", element("h2", "", &plot.title));
    if !plot.legend.is_empty() {
        html += "<ul class=\"legend\">\n";
        for (label, colour) in &plot.legend {
            let (red, green, blue) = (colour.0, colour.1, colour.2);
            html += &format!(
                "<li><i style=\"background:rgb({red},{green},{blue})\"></i>{}</li>\n",
                escape(label)
            );
        }
        html += "</ul>\n";
    }
    format!(
        "{html}{svg}{}</figure>\n",
        element("figcaption", "", &plot.caption)
    )
}
