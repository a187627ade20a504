//! The competing readings of an ambiguous file, drawn side by side.

use crate::probe::mark;
use crate::theme;
use eframe::egui::{self, Painter, Rect, Sense, Stroke, Ui, vec2};
use loftsman_import::Reading;
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::Vec3;

/// More would not fit beside each other; the form below still offers every choice.
const MOST_SHOWN: usize = 4;
const CARD_WIDTH: f32 = 200.0;
const SKETCH_HEIGHT: f32 = 190.0;

/// The width that the cards of `readings` take.
pub(super) fn width(readings: &[Reading]) -> f32 {
    (CARD_WIDTH + 8.0) * readings.len().min(MOST_SHOWN) as f32
}

/// Returns the reading that the user has chosen.
pub(super) fn show<'a>(ui: &mut Ui, readings: &'a [Reading]) -> Option<&'a Reading> {
    let mut chosen = None;
    ui.horizontal_top(|ui| {
        for (number, reading) in (1..=MOST_SHOWN).zip(readings) {
            ui.vertical(|ui| {
                ui.set_width(CARD_WIDTH);
                let (area, painter) = ui.allocate_painter(vec2(CARD_WIDTH, SKETCH_HEIGHT), Sense::click());
                painter.rect_filled(area.rect, 4.0, ui.visuals().extreme_bg_color);
                sketch(&painter, area.rect.shrink(8.0), &reading.import.net);
                if mark(format_args!("reading {number}"), ui.button("Read it this way")).clicked() || area.clicked() {
                    chosen = Some(reading);
                }
                ui.add(egui::Label::new(theme::sentence(&reading.description)).wrap());
            });
        }
    });
    chosen
}

/// Draws the body plan above the profile and the plan, each to its own scale.
fn sketch(painter: &Painter, rect: Rect, net: &Net) {
    let Some([low, high]) = net.bounds() else { return };
    let (middle, size) = (low.lerp(&high, 0.5), high - low);
    let (body, sides) = rect.split_top_bottom_at_fraction(0.52);
    let (profile, plan) = sides.split_top_bottom_at_fraction(0.5);
    let draw = |rect: Rect, kind: Kind, extent: [f64; 2], flat: &dyn Fn(Vec3, Vec3) -> [f64; 2]| {
        let scale = (f64::from(rect.width()) / extent[0]).min(f64::from(rect.height() - 6.0) / extent[1]);
        for curve in
            net.curves.iter().filter(|curve| curve.kind == kind || (kind != Kind::Station && curve.kind.is_rim()))
        {
            let places = curve.positions().map(|point| flat(point, curve.points[0].position));
            let places = places.map(|[across, up]| rect.center() + vec2((across * scale) as f32, (-up * scale) as f32));
            painter.line(places.filter(|place| place.is_finite()).collect(), Stroke::new(0.8, theme::CURVE));
        }
    };
    draw(body, Kind::Station, [2.0 * high.y, size.z], &|point, first| {
        [point.y * (first.x - middle.x).signum(), point.z - middle.z]
    });
    draw(profile, Kind::Buttock, [size.x, size.z], &|point, _| [point.x - middle.x, point.z - middle.z]);
    draw(plan, Kind::Waterline, [size.x, size.y], &|point, _| [point.x - middle.x, point.y - middle.y]);
}
