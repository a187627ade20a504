//! The lines plan: profile above half-breadth plan, and the body plan beside the title block.

use crate::grid::station_label;
use crate::lines::{Cut, LinesPlan};
use crate::numbers::{round_step, round_up, short};
use crate::sheet::{Anchor, Layer, Sheet, place_labels};
use loftsman_brep::Section;
use loftsman_nurbs::{Vec2, Vec3};
use std::io::{self, Write};

/// An A1 sheet, and what the views may take of it, in millimetres.
const PAPER: Vec2 = Vec2::new(841.0, 594.0);
const MARGIN: f64 = 10.0;
const LONG_VIEWS_WIDTH: f64 = 760.0;
const BODY_WIDTH: f64 = 540.0;
const VIEWS_HEIGHT: f64 = 450.0;
const TITLE_WIDTH: f64 = 170.0;
/// How far grid lines run past the hull.
const OVERRUN: f64 = 3.0;
const SMALL: f64 = 3.0;
const LARGE: f64 = 5.0;
/// The scales that rulers are made for, and their neighbours in shipyard use.
const SCALES: [f64; 10] = [1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 7.5];

/// Two of the hull's axes on paper.
#[derive(Clone, Copy)]
struct View {
    axes: [usize; 2],
    /// Where both coordinates are zero.
    origin: Vec2,
    /// Millimetres of paper for each metre; negative across for the body plan's left side.
    factors: Vec2,
}

impl View {
    fn at(&self, across: f64, up: f64) -> Vec2 {
        self.origin + self.factors.component_mul(&Vec2::new(across, up))
    }

    fn project(&self, point: Vec3) -> Vec2 {
        self.at(point[self.axes[0]], point[self.axes[1]])
    }

    /// Draws the top of a flat transom, from its corner to the centreplane.
    fn close(&self, sheet: &mut Sheet, transom: &Section) {
        // A demihull's transom is closed between its own top corners, and any other at the centreplane.
        let (Some(first), Some(last)) = (transom.positions().next(), transom.positions().next_back()) else { return };
        let corner = transom.positions().max_by(|a, b| a.z.total_cmp(&b.z)).unwrap_or_default();
        let top =
            if first.y > 0.0 && last.y > 0.0 { [first, last] } else { [corner, Vec3::new(corner.x, 0.0, corner.z)] };
        sheet.line(Layer::OUTLINE, top.map(|point| self.project(point)));
    }

    fn draw<'a>(&self, sheet: &mut Sheet, layer: Layer, curves: impl IntoIterator<Item = &'a Section>) {
        curves.into_iter().for_each(|curve| sheet.line(layer, curve.positions().map(|point| self.project(point))));
    }
}

/// A family of labelled curves in one view.
type Family<'a> = Vec<(Layer, String, &'a [Section])>;

impl LinesPlan {
    /// Writes the lines plan on an A1 sheet, with the body plan enlarged.
    pub fn write_svg(&self, out: impl Write) -> io::Result<()> {
        self.sheet(false).0.write_svg(out)
    }

    /// Writes the lines plan at full size in metres, each kind of line on a layer of its own. The
    /// profile lies at the hull's own x and z.
    pub fn write_dxf(&self, out: impl Write) -> io::Result<()> {
        let (sheet, profile) = self.sheet(true);
        sheet.write_dxf(out, profile.origin, 1.0 / profile.factors.x)
    }

    /// The sheet and its profile view.
    fn sheet(&self, full_size: bool) -> (Sheet, View) {
        let [low, high] = self.bounds;
        let size = (high - low) * 1e3;
        let least =
            (size.x / LONG_VIEWS_WIDTH).max((2.0 * size.z + size.y) / VIEWS_HEIGHT).max(2.0 * size.y / BODY_WIDTH);
        let scale = round_up(least, &SCALES);
        let left_for_body = VIEWS_HEIGHT - (size.z + size.y) / scale;
        let body_scale =
            if full_size { scale } else { round_up((size.z / left_for_body).max(2.0 * size.y / BODY_WIDTH), &SCALES) };
        let gap = (PAPER.y - 2.0 * MARGIN - (size.z + size.y) / scale - size.z / body_scale) / 4.0;

        let (long, wide) = (Vec2::repeat(1e3 / scale), Vec2::repeat(1e3 / body_scale));
        let x_origin = PAPER.x / 2.0 - (low.x + high.x) / 2.0 * long.x;
        let body_origin = Vec2::new((PAPER.x - TITLE_WIDTH) / 2.0, MARGIN + gap - low.z * wide.y);
        let fore = View { axes: [1, 2], origin: body_origin, factors: wide };
        let aft = View { factors: Vec2::new(-wide.x, wide.y), ..fore };
        let plan = View { axes: [0, 1], origin: Vec2::new(x_origin, fore.at(0.0, high.z).y + gap), factors: long };
        let profile_origin = Vec2::new(x_origin, plan.at(0.0, high.y).y + gap - low.z * long.y);
        let profile = View { axes: [0, 2], origin: profile_origin, factors: long };

        let mut sheet = Sheet::new(&format!("Lines plan of {}", self.name), PAPER);
        let stated = |scale: f64| if full_size { String::new() } else { format!("  {}", ratio(scale)) };
        for (view, title, scale) in
            [(profile, "PROFILE", scale), (plan, "HALF-BREADTH PLAN", scale), (fore, "BODY PLAN", body_scale)]
        {
            let middle = if view.axes[0] == 0 { (low.x + high.x) / 2.0 } else { 0.0 };
            let at = view.at(middle, high[view.axes[1]]) + Vec2::new(0.0, 2.0 * OVERRUN + LARGE);
            sheet.text(at, LARGE, Anchor::Middle, &format!("{title}{}", stated(scale)));
        }
        for view in [profile, plan, fore, aft] {
            self.draw_grid(&mut sheet, view);
        }
        self.draw_long_views(&mut sheet, profile, plan);
        self.draw_body_plan(&mut sheet, fore, aft);
        self.draw_title_block(&mut sheet, scale, full_size);
        (sheet, profile)
    }

    /// The planes at right angles to `axis`, each with its label; those that matter most come first.
    fn planes(&self, axis: usize) -> Vec<(f64, String, Layer)> {
        let grid = |at: f64, label: String| (at, label, Layer::GRID);
        let named = |prefix: &str, cuts: &[Cut]| {
            cuts.iter().rev().map(|cut| grid(cut.at, plane_label(prefix, cut))).collect::<Vec<_>>()
        };
        let mut planes = Vec::new();
        match axis {
            0 => {
                let perpendiculars = self.perpendiculars.into_iter().flatten().zip(["AP", "FP"]);
                planes.extend(perpendiculars.map(|(x, name)| grid(x, name.into())));
                let mut stations: Vec<_> =
                    self.stations.iter().map(|cut| grid(cut.at, station_label(cut.at, self.perpendiculars))).collect();
                stations.sort_by_key(|(_, label, _)| label.split_once('.').map(|(_, decimals)| decimals.len()));
                planes.extend(stations);
            }
            1 => planes.extend([grid(0.0, "CL".into())].into_iter().chain(named("B", &self.buttocks))),
            _ => {
                planes.extend(
                    self.design_waterline.iter().map(|cut| (cut.at, plane_label("DWL", cut), Layer::DESIGN_WATERLINE)),
                );
                let depth = self.bounds[1].z - self.bounds[0].z;
                planes.push(if self.keel.abs() < 0.05 * depth {
                    grid(0.0, "BL".into())
                } else {
                    grid(self.keel, "Keel".into())
                });
                planes.extend(named("WL", &self.waterlines));
            }
        }
        planes
    }

    fn draw_grid(&self, sheet: &mut Sheet, view: View) {
        let ([low, high], [across, up]) = (self.bounds, view.axes);
        let (sideways, upward) = (Vec2::new(OVERRUN * view.factors.x.signum(), 0.0), Vec2::new(0.0, OVERRUN));
        let bottom = if up == 2 && self.keel.abs() < 0.05 * (high.z - low.z) { low.z.min(0.0) } else { low[up] };
        for (at, label, layer) in self.planes(across) {
            let (foot, head) = (view.at(at, bottom) - upward, view.at(at, high[up]) + upward);
            sheet.line(layer, [foot, head]);
            sheet.text_if_room(foot - upward, SMALL, Anchor::Middle, &label);
        }
        for (at, label, layer) in self.planes(up) {
            let start = view.at(low[across], at) - sideways * if across == 0 { 1.0 } else { 0.0 };
            let end = view.at(high[across], at) + sideways;
            sheet.line(layer, [start, end]);
            let outward = if sideways.x > 0.0 { Anchor::Left } else { Anchor::Right };
            sheet.text_if_room(end + sideways / 2.0, SMALL, outward, &label);
            if across == 0 {
                sheet.text_if_room(start - sideways / 2.0, SMALL, Anchor::Right, &label);
            }
        }
    }

    fn draw_long_views(&self, sheet: &mut Sheet, profile: View, plan: View) {
        let mut buttocks = family(Layer::BUTTOCKS, &self.buttocks, |cut| plane_label("B", cut));
        buttocks.push((Layer::FLATS, "FOS".into(), &self.flats[1]));
        let mut waterlines = family(Layer::DESIGN_WATERLINE, &self.design_waterline, |_| "DWL".into());
        waterlines.extend(family(Layer::WATERLINES, &self.waterlines, |cut| plane_label("WL", cut)));
        waterlines.push((Layer::FLATS, "FOB".into(), &self.flats[0]));
        for (view, family) in [(profile, buttocks), (plan, waterlines)] {
            draw_family(sheet, view, &family, |sheet| {
                view.draw(sheet, Layer::KNUCKLES, &self.outline.knuckles);
                view.draw(
                    sheet,
                    Layer::OUTLINE,
                    self.outline.curves().filter(|line| line.0.is_rim()).map(|line| line.1),
                );
            });
            self.outline.transoms.iter().for_each(|transom| view.close(sheet, transom));
        }
    }

    /// The forebody is on the right, as seen from ahead, and the afterbody on the left.
    fn draw_body_plan(&self, sheet: &mut Sheet, fore: View, aft: View) {
        let [start, end] = self.perpendiculars.unwrap_or([self.bounds[0].x, self.bounds[1].x]);
        let (midship, slack) = ((start + end) / 2.0, 1e-6 * (end - start));
        let bow_at_low_x = self.bow_at_low_x;
        for (view, title, forward) in [(fore, "Forebody", !bow_at_low_x), (aft, "Afterbody", bow_at_low_x)] {
            let shown = |x: f64| if forward { x > midship - slack } else { x < midship + slack };
            let stations = self.stations.iter().filter(|cut| shown(cut.at));
            let family = family(Layer::STATIONS, stations, |cut| station_label(cut.at, self.perpendiculars));
            draw_family(sheet, view, &family, |sheet| {
                let rim = [&self.outline.deck]
                    .into_iter()
                    .chain(&self.outline.other_decks)
                    .chain(&self.outline.transoms)
                    .map(|line| (Layer::OUTLINE, line));
                for (layer, line) in self.outline.knuckles.iter().map(|line| (Layer::KNUCKLES, line)).chain(rim) {
                    for part in line.points.split(|point| !shown(point.position.x)) {
                        sheet.line(layer, part.iter().map(|point| view.project(point.position)));
                    }
                }
            });
            let transoms =
                self.outline.transoms.iter().filter(|transom| transom.positions().all(|point| shown(point.x)));
            transoms.for_each(|transom| view.close(sheet, transom));
            let at = view.at(self.bounds[1].y / 2.0, self.bounds[0].z) - Vec2::new(0.0, 4.0 * OVERRUN + SMALL);
            sheet.text(at, SMALL * 1.2, Anchor::Middle, title);
        }
    }

    fn draw_title_block(&self, sheet: &mut Sheet, scale: f64, full_size: bool) {
        const ROW: f64 = 7.0;
        const LONGEST_NAME: usize = 40;
        let size = self.bounds[1] - self.bounds[0];
        let metres = |value: f64| format!("{value:.3} m");
        let mut rows = vec![("Length overall", metres(size.x))];
        rows.extend(self.perpendiculars.map(|[aft, fore]| ("Length between perpendiculars", metres(fore - aft))));
        rows.extend([("Beam", metres(2.0 * size.y)), ("Greatest depth", metres(self.bounds[1].z - self.keel))]);
        rows.extend(self.design_waterline.as_ref().map(|cut| ("Draft", metres(cut.at - self.keel))));
        rows.push(match self.perpendiculars {
            Some(_) => ("Stations", "0 at AP to 20 at FP".into()),
            None => ("Stations", "x in metres".into()),
        });
        rows.push(("Waterlines and buttocks", "z and y in metres".into()));
        rows.push(("Scale", if full_size { "full size, in metres".into() } else { format!("{} on A1", ratio(scale)) }));

        let corner = Vec2::new(PAPER.x - MARGIN - TITLE_WIDTH, MARGIN);
        let at = |x: f64, row: f64| corner + Vec2::new(x, row * ROW);
        let top = rows.len() as f64 + 3.0;
        sheet.rectangle(Layer::FRAME, Vec2::repeat(MARGIN), PAPER - Vec2::repeat(MARGIN));
        sheet.rectangle(Layer::FRAME, corner, at(TITLE_WIDTH, top));
        sheet.rectangle(Layer::FRAME, at(0.0, top), at(TITLE_WIDTH, top + 3.0));
        sheet.text(
            at(6.0, top + 2.1),
            LARGE * 1.3,
            Anchor::Left,
            &self.name.chars().take(LONGEST_NAME).collect::<String>(),
        );
        sheet.text(at(6.0, top + 0.8), SMALL * 1.3, Anchor::Left, "LINES PLAN");
        for (row, (what, value)) in (1..).zip(rows) {
            sheet.text(at(6.0, top - f64::from(row)), SMALL * 1.2, Anchor::Left, what);
            sheet.text(at(TITLE_WIDTH - 6.0, top - f64::from(row)), SMALL * 1.2, Anchor::Right, &value);
        }
        let step = round_step(0.014 * scale);
        let tick = |index: u8| at(10.0 + f64::from(index) * step * 1e3 / scale, 1.5);
        for index in 0..=5 {
            sheet.line(Layer::FRAME, [tick(index.max(1) - 1), tick(index), tick(index) + Vec2::new(0.0, 2.0)]);
            let label = short(f64::from(index) * step, 3) + if index == 5 { " m" } else { "" };
            sheet.text(tick(index) - Vec2::new(0.0, SMALL), SMALL, Anchor::Middle, &label);
        }
    }
}

fn family<'a>(layer: Layer, cuts: impl IntoIterator<Item = &'a Cut>, label: impl Fn(&Cut) -> String) -> Family<'a> {
    cuts.into_iter().map(|cut| (layer, label(cut), &cut.curves[..])).collect()
}

/// Draws the curves, then the `edges` over them, then labels clear of both.
fn draw_family(sheet: &mut Sheet, view: View, family: &Family, edges: impl FnOnce(&mut Sheet)) {
    let first = sheet.lines.len();
    let mut curves = Vec::new();
    for (layer, label, sections) in family {
        let start = sheet.lines.len();
        view.draw(sheet, *layer, *sections);
        curves.push((label.clone(), start..sheet.lines.len()));
    }
    edges(sheet);
    place_labels(sheet, &curves, first..sheet.lines.len(), 0.9 * SMALL);
}

fn plane_label(prefix: &str, cut: &Cut) -> String {
    format!("{prefix} {}", short(cut.at, 4))
}

fn ratio(scale: f64) -> String {
    if scale >= 1.0 { format!("1:{}", short(scale, 2)) } else { format!("{}:1", short(1.0 / scale, 3)) }
}
