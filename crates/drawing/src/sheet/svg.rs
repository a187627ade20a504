use super::{Anchor, Sheet};
use crate::numbers::short;
use loftsman_nurbs::Vec2;
use std::io::{self, Write};

/// A line of text stands this fraction of its size below its middle.
const BASELINE: f64 = 0.36;

impl Sheet {
    /// Writes SVG that prints at its true size.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        let page = |point: Vec2| [point.x, self.size.y - point.y].map(|value| short(value, 3));
        let [width, height] = [self.size.x, self.size.y];
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm""#)?;
        writeln!(out, r#" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif">"#)?;
        writeln!(out, "<title>{}</title>", escaped(&self.title))?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for layer in self.layers() {
            let (id, dashes) =
                (layer.name.to_lowercase(), if layer.dashed { r#" stroke-dasharray="3 1.2""# } else { "" });
            write!(out, r#"<g id="{id}" fill="none" stroke="{}" stroke-width="{}""#, layer.colour.0, layer.width)?;
            writeln!(out, r#" stroke-linejoin="round"{dashes}>"#)?;
            for (_, line) in self.lines.iter().filter(|(of, _)| *of == layer) {
                let points: Vec<String> = line.iter().map(|&point| page(point).join(",")).collect();
                writeln!(out, r#"<polyline points="{}"/>"#, points.join(" "))?;
            }
            writeln!(out, "</g>")?;
        }
        writeln!(out, r#"<g id="text">"#)?;
        for text in &self.texts {
            if text.anchor == Anchor::Masking {
                let [x, y] = page(text.at + text.reach().component_mul(&Vec2::new(-1.0, 1.0)));
                let [width, height] = [text.reach().x, text.reach().y].map(|half| short(2.0 * half, 3));
                writeln!(out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="white"/>"#)?;
            }
            let anchor = match text.anchor {
                Anchor::Left => "start",
                Anchor::Right => "end",
                Anchor::Middle | Anchor::Masking => "middle",
            };
            let [x, y] = page(text.at - Vec2::new(0.0, BASELINE * text.size));
            write!(out, r#"<text x="{x}" y="{y}" font-size="{}" text-anchor="{anchor}""#, short(text.size, 2))?;
            writeln!(out, r#" fill="{}">{}</text>"#, text.colour.colour.0, escaped(&text.words))?;
        }
        writeln!(out, "</g>\n</svg>")
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
