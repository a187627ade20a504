use super::{Anchor, Layer, Sheet};
use dxf::entities::{Entity, EntityType, LwPolyline, Text};
use dxf::enums::{AcadVersion, DrawingUnits, HorizontalTextJustification, Units, VerticalTextJustification};
use dxf::{Color, Drawing, LwPolylineVertex, Point, tables};
use loftsman_nurbs::Vec2;
use std::io::{self, Write};

/// DXF gives the height of capitals, which is this share of the font's size.
const CAPITALS: f64 = 0.7;

impl Sheet {
    /// Writes DXF in metres: the paper's `origin` becomes zero, and a millimetre becomes `metres`.
    pub fn write_dxf(&self, mut out: impl Write, origin: Vec2, metres: f64) -> io::Result<()> {
        let model = |point: Vec2| {
            let point = (point - origin) * metres;
            Point::new(point.x, point.y, 0.0)
        };
        let mut drawing = Drawing::new();
        drawing.header.version = AcadVersion::R2007;
        drawing.header.default_drawing_units = Units::Meters;
        drawing.header.drawing_units = DrawingUnits::Metric;
        drawing.header.minimum_drawing_extents = model(Vec2::zeros());
        drawing.header.maximum_drawing_extents = model(self.size);
        for layer in self.layers().into_iter().chain([Layer::TEXT]) {
            let color = Color::from_index(layer.colour.1);
            drawing.add_layer(tables::Layer { name: layer.name.into(), color, ..Default::default() });
        }
        let mut add = |layer: Layer, specific: EntityType| {
            let mut entity = Entity::new(specific);
            entity.common.layer = layer.name.into();
            drawing.add_entity(entity);
        };
        for (layer, line) in &self.lines {
            let vertices = line.iter().map(|&point| model(point)).map(|Point { x, y, .. }| LwPolylineVertex {
                x,
                y,
                ..Default::default()
            });
            add(*layer, EntityType::LwPolyline(LwPolyline { vertices: vertices.collect(), ..Default::default() }));
        }
        for text in &self.texts {
            let entity = Text {
                location: model(text.middle() - text.reach()),
                second_alignment_point: model(text.at),
                text_height: text.size * CAPITALS * metres,
                // CAD reads these as the start of a control code.
                value: text.words.replace('%', "%%%").replace('^', "^ ").replace('\\', "/"),
                horizontal_text_justification: match text.anchor {
                    Anchor::Left => HorizontalTextJustification::Left,
                    Anchor::Right => HorizontalTextJustification::Right,
                    Anchor::Middle | Anchor::Masking => HorizontalTextJustification::Center,
                },
                vertical_text_justification: VerticalTextJustification::Middle,
                ..Default::default()
            };
            add(Layer::TEXT, EntityType::Text(entity));
        }
        let mut bytes = Vec::new();
        drawing.save(&mut bytes).map_err(io::Error::other)?;
        out.write_all(&bytes)
    }
}
