//! The smallest DXF that every CAD program reads: release 12, without handles. The dxf crate's
//! output has table entries and null handles that strict readers refuse or draw as nothing.

use super::{Anchor, Layer, Sheet};
use crate::numbers::short;
use loftsman_nurbs::Vec2;
use std::io::{self, Write};

/// DXF gives the height of capitals, which is this fraction of the font's size.
const CAPITALS: f64 = 0.7;
/// Decimals of a metre.
const DECIMALS: usize = 7;

/// Writes groups, each a code and a value.
struct Groups<W>(W);

impl<W: Write> Groups<W> {
    fn put(&mut self, groups: &[(u16, &str)]) -> io::Result<()> {
        groups.iter().try_for_each(|(code, value)| write!(self.0, "{code:>3}\r\n{value}\r\n"))
    }

    fn point(&mut self, code: u16, point: Vec2) -> io::Result<()> {
        self.put(&[(code, &short(point.x, DECIMALS)), (code + 10, &short(point.y, DECIMALS)), (code + 20, "0")])
    }

    fn header(&mut self, low: Vec2, high: Vec2) -> io::Result<()> {
        // Release 12 has no variable for the unit, so a comment and the title block state it.
        self.put(&[(999, "Units: metres")])?;
        self.put(&[(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009")])?;
        for (name, corner) in [("$EXTMIN", low), ("$EXTMAX", high)] {
            self.put(&[(9, name)])?;
            self.point(10, corner)?;
        }
        self.put(&[(0, "ENDSEC")])
    }

    fn tables(&mut self, layers: &[Layer]) -> io::Result<()> {
        self.put(&[(0, "SECTION"), (2, "TABLES"), (0, "TABLE"), (2, "LTYPE"), (70, "1")])?;
        self.put(&[(0, "LTYPE"), (2, "CONTINUOUS"), (70, "0"), (3, "Solid"), (72, "65"), (73, "0"), (40, "0")])?;
        self.put(&[(0, "ENDTAB"), (0, "TABLE"), (2, "LAYER"), (70, &layers.len().to_string())])?;
        for layer in layers {
            self.put(&[
                (0, "LAYER"),
                (2, layer.name),
                (70, "0"),
                (62, &layer.colour.1.to_string()),
                (6, "CONTINUOUS"),
            ])?;
        }
        self.put(&[(0, "ENDTAB"), (0, "ENDSEC")])
    }
}

impl Sheet {
    /// Writes DXF in metres: the paper's `origin` becomes zero, and a millimetre becomes `metres`.
    pub fn write_dxf(&self, out: impl Write, origin: Vec2, metres: f64) -> io::Result<()> {
        let model = |point: Vec2| (point - origin) * metres;
        let mut dxf = Groups(out);
        dxf.header(model(Vec2::zeros()), model(self.size))?;
        dxf.tables(&[self.layers(), vec![Layer::TEXT]].concat())?;
        dxf.put(&[(0, "SECTION"), (2, "ENTITIES")])?;
        for (layer, line) in &self.lines {
            dxf.put(&[(0, "POLYLINE"), (8, layer.name), (66, "1"), (70, "0")])?;
            dxf.point(10, Vec2::zeros())?;
            for &point in line {
                dxf.put(&[(0, "VERTEX"), (8, layer.name)])?;
                dxf.point(10, model(point))?;
            }
            dxf.put(&[(0, "SEQEND"), (8, layer.name)])?;
        }
        for text in &self.texts {
            const HALF_HEIGHT: &str = "2";
            let justification = match text.anchor {
                Anchor::Left => "0",
                Anchor::Middle | Anchor::Masking => "1",
                Anchor::Right => "2",
            };
            let height = short(text.size * CAPITALS * metres, DECIMALS);
            dxf.put(&[(0, "TEXT"), (8, Layer::TEXT.name)])?;
            dxf.point(10, model(text.middle() - text.reach()))?;
            dxf.put(&[(40, &height), (1, &escaped(&text.words)), (72, justification)])?;
            dxf.point(11, model(text.at))?;
            dxf.put(&[(73, HALF_HEIGHT)])?;
        }
        dxf.put(&[(0, "ENDSEC"), (0, "EOF")])
    }
}

/// Text in ASCII, in which nothing starts a control code.
fn escaped(words: &str) -> String {
    let units = words.encode_utf16().map(|unit| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() && !b"%^\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\U+{unit:04X}"),
    });
    units.collect()
}
