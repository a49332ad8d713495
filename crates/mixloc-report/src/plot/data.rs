//! A plot as plain data, for a program that draws it itself.

use plotters::style::RGBColor;
use serde_json::{Value, json};

use super::{Axis, Mark, Plot, Point};
use crate::{json::array, label::printable};

impl Plot {
    pub(crate) fn to_value(&self) -> Value {
        json!({
            "title": printable(&self.title),
            "caption": printable(&self.caption),
            "legend": array(&self.legend, |(label, colour)| {
                json!({ "label": printable(label), "colour": hex(*colour) })
            }),
            "x": axis(&self.x),
            "y": axis(&self.y),
            "marks": array(&self.marks, |(own, colour)| mark(own, *colour)),
        })
    }
}

fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn axis(axis: &Axis) -> Value {
    json!({
        "title": printable(&axis.title),
        "limits": [axis.start, axis.end],
        "at": array(&axis.ticks, |(at, _)| json!(at)),
        "labels": array(&axis.ticks, |(_, label)| json!(printable(label))),
    })
}

fn mark(mark: &Mark, colour: RGBColor) -> Value {
    let (kind, points, text): (_, &[Point], &str) = match mark {
        Mark::Line(points) => ("line", points, ""),
        Mark::Area(points) => ("area", points, ""),
        &Mark::Dashes(from, to) => ("dashes", &[from, to], ""),
        &Mark::Bar(from, to) => ("bar", &[from, to], ""),
        &Mark::Dot(at) => ("dot", &[at], ""),
        &Mark::Speck(at) => ("speck", &[at], ""),
        &Mark::Triangle(at) => ("triangle", &[at], ""),
        Mark::Note(at, text) => ("note", &[*at], text),
    };
    json!({
        "kind": kind,
        "colour": hex(colour),
        "x": array(points, |point| json!(point.0)),
        "y": array(points, |point| json!(point.1)),
        "text": printable(text),
    })
}
