//! Plots, described as marks between two axes and drawn as SVG.

mod axis;
mod data;
pub(crate) mod groups;
pub(crate) mod null;
pub(crate) mod outcomes;
pub(crate) mod power;
pub(crate) mod residuals;
pub(crate) mod series;
mod svg;

use plotters::style::RGBColor;

pub(crate) use axis::Axis;

pub(crate) const BLUE: RGBColor = RGBColor(0, 114, 178);
pub(crate) const RED: RGBColor = RGBColor(213, 94, 0);
pub(crate) const SKY: RGBColor = RGBColor(86, 180, 233);
pub(crate) const GREY: RGBColor = RGBColor(130, 130, 130);
pub(crate) const INK: RGBColor = RGBColor(26, 26, 26);

/// Okabe and Ito's colours, which readers with any common colour blindness can tell apart, and grey.
pub(crate) const PALETTE: [RGBColor; 9] = [
    BLUE,
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    SKY,
    RED,
    INK,
    RGBColor(240, 228, 66),
    GREY,
];

pub(crate) type Point = (f64, f64);

#[derive(Debug, Clone)]
pub(crate) struct Plot {
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(crate) legend: Vec<(String, RGBColor)>,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    marks: Vec<(Mark, RGBColor)>,
}

#[derive(Debug, Clone)]
pub(crate) enum Mark {
    Line(Vec<Point>),
    Dashes(Point, Point),
    Area(Vec<Point>),
    /// A rectangle, from opposite corners.
    Bar(Point, Point),
    Dot(Point),
    /// A small dot, for a crowd.
    Speck(Point),
    /// A point that must stand out in grey print too.
    Triangle(Point),
    /// Words beside a point, on the side that has more room.
    Note(Point, String),
}

impl Plot {
    pub(crate) fn new(
        title: impl Into<String>,
        caption: impl Into<String>,
        x: Axis,
        y: Axis,
    ) -> Self {
        Self {
            title: title.into(),
            caption: caption.into(),
            legend: Vec::new(),
            x,
            y,
            marks: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, mark: Mark, colour: RGBColor) {
        self.marks.push((mark, colour));
    }

    /// Draws a dashed line from bottom to top.
    pub(crate) fn rule_at_x(&mut self, x: f64, colour: RGBColor) {
        self.add(Mark::Dashes((x, self.y.start), (x, self.y.end)), colour);
    }

    /// Draws a dashed line from side to side.
    pub(crate) fn rule_at_y(&mut self, y: f64, colour: RGBColor) {
        self.add(Mark::Dashes((self.x.start, y), (self.x.end, y)), colour);
    }

    /// Says in the caption that only some of the items are drawn, if so.
    pub(crate) fn note_cut(&mut self, shown: usize, all: usize) {
        if shown < all {
            self.caption += &format!(" Only the first {shown} of {all} are drawn.");
        }
    }
}

pub(crate) fn colour(index: usize) -> RGBColor {
    PALETTE[index % PALETTE.len()]
}
