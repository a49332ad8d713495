//! Draws a plot with `plotters`.

use std::io;

use plotters::{
    element::DashedPathElement,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};
use unicode_width::UnicodeWidthStr;

use super::{Axis, INK, Mark, Plot};
use crate::label::printable;

const WIDTH: u32 = 760;
const HEIGHT: u32 = 300;
const ROW_HEIGHT: u32 = 21;
/// The room under a plot for its labels and title.
const FOOT: u32 = 46;
/// About the width of a character, in pixels.
const CHARACTER: f64 = 7.2;
const FONT: (&str, u32) = ("sans-serif", 15);
const GRID: RGBColor = RGBColor(232, 232, 232);

type Area<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<Axis, Axis>>;
type Drawn<T> = Result<T, DrawingAreaErrorKind<io::Error>>;

impl Plot {
    /// The plot as an `svg` element. The backend escapes all text.
    pub(crate) fn to_svg(&self) -> Drawn<String> {
        let height = self
            .y
            .rows
            .map_or(HEIGHT, |rows| ROW_HEIGHT * rows as u32 + FOOT + 20);
        let mut svg = String::new();
        self.draw_on(&SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area())?;
        Ok(svg)
    }

    fn draw_on(&self, root: &DrawingArea<SVGBackend<'_>, plotters::coord::Shift>) -> Drawn<()> {
        let longest = self
            .y
            .ticks
            .iter()
            .map(|(_, label)| label.width())
            .max()
            .unwrap_or(0);
        let title_room = if self.y.title.is_empty() { 16 } else { 38 };
        let mut chart = ChartBuilder::on(root)
            .margin_top(8)
            .margin_right(40)
            .x_label_area_size(FOOT)
            .y_label_area_size((longest as f64 * CHARACTER) as u32 + title_room)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .bold_line_style(GRID)
            .axis_style(INK)
            .label_style(FONT.into_font().color(&INK))
            .x_desc(&self.x.title)
            .y_desc(&self.y.title)
            .draw()?;
        for (mark, colour) in &self.marks {
            self.draw_mark(chart.plotting_area(), mark, *colour)?;
        }
        root.present()
    }

    fn draw_mark(&self, area: &Area, mark: &Mark, colour: RGBColor) -> Drawn<()> {
        match mark {
            Mark::Line(points) => {
                area.draw(&PathElement::new(points.clone(), colour.stroke_width(2)))
            }
            &Mark::Dashes(from, to) => area.draw(&DashedPathElement::new(
                [from, to],
                6,
                4,
                colour.stroke_width(2),
            )),
            Mark::Area(points) => area.draw(&Polygon::new(points.clone(), colour.mix(0.35))),
            &Mark::Bar(from, to) => {
                area.draw(&Rectangle::new([from, to], colour.filled()))?;
                area.draw(&Rectangle::new([from, to], WHITE))
            }
            &Mark::Dot(at) => area.draw(&Circle::new(at, 4, colour.filled())),
            &Mark::Speck(at) => area.draw(&Circle::new(at, 2, colour.filled())),
            &Mark::Triangle(at) => area.draw(&TriangleMarker::new(at, 7, colour.filled())),
            Mark::Note(at, words) => {
                let (side, shift) = if self.x.share(at.0) < 0.6 {
                    (HPos::Left, 9)
                } else {
                    (HPos::Right, -9)
                };
                let style = FONT
                    .into_font()
                    .color(&colour)
                    .pos(Pos::new(side, VPos::Center));
                area.draw(&(EmptyElement::at(*at) + Text::new(printable(words), (shift, 0), style)))
            }
        }
    }
}
