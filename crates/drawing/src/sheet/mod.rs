//! LinesPlan and text on paper, in millimetres with y up.

mod dxf;
mod labels;
mod svg;

pub(crate) use labels::place_labels;
use loftsman_nurbs::Vec2;

/// A polyline may leave its curve by this many millimetres of paper.
const PAPER_SAG: f64 = 0.005;
/// The mean width of a character, as a fraction of the font's size.
const CHARACTER_WIDTH: f64 = 0.58;

/// A kind of line, which is a layer in DXF and a group in SVG.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layer {
    pub name: &'static str,
    /// As `#rrggbb`, and as AutoCAD's colour number.
    pub colour: (&'static str, u8),
    pub width: f64,
    pub dashed: bool,
}

impl Layer {
    pub const GRID: Self = Self::new("GRID", ("#a9b1b8", 8), 0.13);
    pub const FRAME: Self = Self::new("FRAME", ("#222222", 7), 0.35);
    pub const STATIONS: Self = Self::new("STATIONS", ("#a3271f", 1), 0.3);
    pub const WATERLINES: Self = Self::new("WATERLINES", ("#1f5fa8", 5), 0.3);
    pub const BUTTOCKS: Self = Self::new("BUTTOCKS", ("#1d7a46", 3), 0.3);
    pub const DESIGN_WATERLINE: Self = Self::new("DESIGN_WATERLINE", ("#0098c2", 4), 0.5);
    pub const FLATS: Self = Self { dashed: true, ..Self::new("FLATS", ("#555555", 9), 0.25) };
    pub const KNUCKLES: Self = Self::new("KNUCKLES", ("#7b3fa0", 6), 0.4);
    pub const OUTLINE: Self = Self::new("OUTLINE", ("#000000", 7), 0.6);
    pub const TEXT: Self = Self::new("TEXT", ("#222222", 7), 0.25);

    pub const fn new(name: &'static str, colour: (&'static str, u8), width: f64) -> Self {
        Self { name, colour, width, dashed: false }
    }
}

/// Which part of a text stands at its place; in height it is always the middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    Left,
    Middle,
    Right,
    /// The middle, on a patch that hides the lines beneath.
    Masking,
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub colour: Layer,
    pub at: Vec2,
    pub size: f64,
    pub anchor: Anchor,
    pub words: String,
}

impl Text {
    /// Half its width and half its height.
    pub fn reach(&self) -> Vec2 {
        Vec2::new(CHARACTER_WIDTH * self.words.chars().count() as f64 + 0.3, 1.05) * self.size / 2.0
    }

    fn middle(&self) -> Vec2 {
        let shift = match self.anchor {
            Anchor::Left => 1.0,
            Anchor::Right => -1.0,
            Anchor::Middle | Anchor::Masking => 0.0,
        };
        self.at + Vec2::new(shift * self.reach().x, 0.0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    pub title: String,
    pub size: Vec2,
    pub lines: Vec<(Layer, Vec<Vec2>)>,
    pub texts: Vec<Text>,
}

impl Sheet {
    pub fn new(title: &str, size: Vec2) -> Self {
        Self { title: plain(title), size, lines: Vec::new(), texts: Vec::new() }
    }

    pub fn line(&mut self, layer: Layer, points: impl IntoIterator<Item = Vec2>) {
        let mut points: Vec<Vec2> = points.into_iter().collect();
        points.dedup();
        if points.len() > 1 {
            self.lines.push((layer, simplified(&points)));
        }
    }

    pub fn rectangle(&mut self, layer: Layer, low: Vec2, high: Vec2) {
        self.line(layer, [low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y), low]);
    }

    pub fn text(&mut self, at: Vec2, size: f64, anchor: Anchor, words: &str) {
        self.texts.push(Text { colour: Layer::TEXT, at, size, anchor, words: plain(words) });
    }

    /// Adds text unless it would run into other text.
    pub fn text_if_room(&mut self, at: Vec2, size: f64, anchor: Anchor, words: &str) {
        let text = Text { colour: Layer::TEXT, at, size, anchor, words: plain(words) };
        if self.has_room(&text) {
            self.texts.push(text);
        }
    }

    fn has_room(&self, text: &Text) -> bool {
        self.texts
            .iter()
            .all(|other| ((other.middle() - text.middle()).abs() - other.reach() - text.reach()).max() > 0.0)
    }

    /// The layers in use, in the order of their first line.
    fn layers(&self) -> Vec<Layer> {
        let mut layers = Vec::new();
        for (layer, _) in &self.lines {
            if !layers.contains(layer) {
                layers.push(*layer);
            }
        }
        layers
    }
}

/// Text on one line, without the characters that XML forbids.
fn plain(words: &str) -> String {
    words.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// The points that are needed to stay within the sag that shows on paper.
fn simplified(points: &[Vec2]) -> Vec<Vec2> {
    loftsman_nurbs::polyline::simplify(points, PAPER_SAG).into_iter().map(|index| points[index]).collect()
}
