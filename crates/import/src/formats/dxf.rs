//! Polylines, splines, lines and arcs in a DXF drawing.

use crate::sketch::{Sketch, cloud, sample::sample};
use crate::words::{Label, Word};
use crate::{Format, Options, Problem, Report, Setting, Unit, limits, scale};
use dxf::entities::{Entity, EntityType, Insert, Spline};
use dxf::enums::Units;
use dxf::{Block, Drawing, Point, Vector};
use loftsman_lines::internal::{extent, list, point, quantile, turn};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, NetPoint};
use loftsman_nurbs::{Curve, Vec3};
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

const BINARY_MAGIC: &[u8] = b"AutoCAD Binary DXF";

/// The flag of a frozen layer.
const FROZEN: u8 = 1;

/// An arc gets a point every so many radians.
const ARC_STEP: f64 = 0.12;

/// Reads a drawing whose bytes, unless it is binary, have been decoded to `text`.
pub fn read(bytes: &[u8], text: &str, options: &Options, report: &mut Report) -> Result<Option<Sketch>, Problem> {
    let mut lines = text.lines().map(str::trim).skip_while(|line| line.is_empty());
    let first_pair = std::iter::from_fn(|| Some((lines.next()?, lines.next()?))).find(|(code, _)| *code != "999");
    let is_binary = bytes.starts_with(BINARY_MAGIC);
    if !is_binary && first_pair != Some(("0", "SECTION")) {
        return Ok(None);
    }
    let damaged =
        |cause: String| Problem::whole(format!("the drawing cannot be read ({cause})"), "save it again as ASCII DXF");
    if !is_binary && !text.lines().rev().take(8).any(|line| line.trim() == "EOF") {
        return Err(damaged("it is cut off before EOF".into()));
    }
    let trimmed: String = text.trim().lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
    let mut source = if is_binary { bytes } else { trimmed.as_bytes() };
    let loaded = std::panic::catch_unwind(move || Drawing::load_with_encoding(&mut source, encoding_rs::UTF_8));
    let drawing =
        loaded.map_err(|_| damaged("its structure is broken".into()))?.map_err(|error| damaged(error.to_string()))?;

    let mut reader = Reader {
        drawing: &drawing,
        frozen: if is_binary { frozen_binary_layers(bytes) } else { frozen_layers(text) },
        off: drawing.layers().filter(|layer| !layer.is_layer_on).map(|layer| layer.name.to_uppercase()).collect(),
        left_out: BTreeSet::new(),
        curves: Vec::new(),
        points: Vec::new(),
        skipped: BTreeMap::new(),
        work: 0,
    };
    for entity in drawing.entities() {
        reader.add(entity, &mut Vec::new())?;
    }
    let unit = reader.settle_unit(options, report);
    let mut sketch = Sketch { unit, is_drawing: true, ..Sketch::default() };
    let is_flat = extent(reader.curves.iter().flat_map(|(_, points)| points).map(|p| p.position.z)) == 0.0;
    let numbered = |layer: &str| {
        Some(Label::parse(layer))
            .filter(|label| label.has_any(&[Word::Station, Word::Frame]) && label.numbers.len() == 1)
    };
    sketch.is_numbered = is_flat && reader.curves.iter().any(|(layer, _)| numbered(layer).is_some());
    for (index, (layer, mut points)) in reader.curves.into_iter().enumerate() {
        if sketch.is_numbered {
            let Some(numeral) = numbered(&layer).map(|label| label.numbers[0]) else {
                *reader.skipped.entry("curves on layers without a station number").or_default() += 1;
                continue;
            };
            let number = if numeral.hyphenated { -numeral.quantity.value } else { numeral.quantity.value };
            points.iter_mut().for_each(|p| p.position.z = number);
        }
        sketch.add(format!("{layer} #{}", index + 1), Kind::Diagonal, points);
    }
    match (sketch.curves.is_empty(), reader.points.len()) {
        (true, 0) if !reader.left_out.is_empty() => {
            let problem = format!("the drawing shows no curves; it has only {}", list(reader.left_out));
            return Err(Problem::whole(problem, "turn on and thaw the layers of the lines, and save it again"));
        }
        (true, 0) => {
            return Err(Problem::whole(
                "the drawing holds no polylines, splines, lines or arcs",
                "export the lines as curves in model space",
            ));
        }
        (true, _) => cloud::add(&mut sketch, &reader.points, report)?,
        (false, points) => *reader.skipped.entry("loose points").or_default() += points,
    }
    if !reader.left_out.is_empty() {
        report.leave_out(list(reader.left_out), None);
    }
    reader.skipped.retain(|_, count| *count > 0);
    if !reader.skipped.is_empty() {
        report.unused.push(list(reader.skipped.iter().map(|(what, count)| format!("{count} {what}"))));
    }
    report.format = Format::Dxf;
    Ok(Some(sketch))
}

/// The names of the frozen layers, in capitals. The DXF reader drops that flag.
fn frozen_layers(text: &str) -> BTreeSet<String> {
    let mut lines = text.trim_start().lines().map(str::trim);
    let (mut frozen, mut is_layer, mut name) = (BTreeSet::new(), false, "");
    for pair in std::iter::from_fn(|| Some((lines.next()?, lines.next()?))) {
        match pair {
            ("0", kind) => is_layer = kind == "LAYER",
            ("2", "BLOCKS" | "ENTITIES") if !is_layer => break,
            ("2", value) => name = value,
            ("70", flags) if is_layer && flags.parse().is_ok_and(|flags: u16| flags & u16::from(FROZEN) != 0) => {
                frozen.insert(name.to_uppercase());
            }
            _ => {}
        }
    }
    frozen
}

/// The same in a binary drawing, where texts end in a 0 and group codes have one byte or two.
fn frozen_binary_layers(bytes: &[u8]) -> BTreeSet<String> {
    let texts = || bytes.split(|&byte| byte == 0).filter(|text| !text.is_empty());
    let (mut frozen, mut is_layer, mut name, mut before) = (BTreeSet::new(), false, &b""[..], &b""[..]);
    for text in texts().take_while(|text| !text.ends_with(b"ENTITIES")) {
        match (before, text) {
            (_, b"LAYER") => is_layer = true,
            (_, b"ENDTAB") => is_layer = false,
            ([2], value) | (_, [2, value @ ..]) if !value.is_empty() => name = value,
            ([70], [flags]) | (_, [70, flags]) if is_layer && flags & FROZEN != 0 => {
                frozen.insert(String::from_utf8_lossy(name).to_uppercase());
            }
            _ => {}
        }
        before = text;
    }
    frozen
}

/// A name with its `\U+7AD9` escapes replaced by their characters.
fn unescaped(name: &str) -> String {
    let mut parts = name.split("\\U+");
    let decoded = |part: &str| {
        let character = char::from_u32(u32::from_str_radix(part.get(..4)?, 16).ok()?)?;
        Some(format!("{character}{}", &part[4..]))
    };
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| text + &decoded(part).unwrap_or_else(|| format!("\\U+{part}")))
}

/// One insertion of a block.
struct Placed<'a> {
    insert: &'a Insert,
    block: &'a Block,
    layer: &'a str,
}

struct Reader<'a> {
    drawing: &'a Drawing,
    /// The names of the layers that are frozen and that are off, in capitals.
    frozen: BTreeSet<String>,
    off: BTreeSet<String>,
    /// What the drawing does not show, or lacks.
    left_out: BTreeSet<String>,
    /// Each with its layer.
    curves: Vec<(String, Vec<NetPoint>)>,
    points: Vec<NetPoint>,
    skipped: BTreeMap<&'static str, usize>,
    /// Entities and points so far, which blocks can multiply.
    work: usize,
}

impl<'a> Reader<'a> {
    /// The drawing's unit. One that no option can name is converted to metres, if that gives a hull's size.
    fn settle_unit(&mut self, options: &Options, report: &mut Report) -> Option<Unit> {
        // The survey units are two millionths longer.
        let (name, metres) = match self.drawing.header.default_drawing_units {
            Units::Unitless => return None,
            Units::Inches | Units::USSurveyInch => return Some(Unit::Inch),
            Units::Feet | Units::USSurveyFeet => return Some(Unit::Foot),
            Units::Millimeters => return Some(Unit::Millimetre),
            Units::Centimeters => return Some(Unit::Centimetre),
            Units::Meters => return Some(Unit::Metre),
            Units::Microinches => ("microinches", 25.4e-9),
            Units::Mils => ("mils", 25.4e-6),
            Units::Yards | Units::USSurveyYard => ("yards", 0.9144),
            Units::Miles | Units::USSurveyMile => ("miles", 1609.344),
            Units::Angstroms => ("ångströms", 1e-10),
            Units::Nanometers => ("nanometres", 1e-9),
            Units::Microns => ("micrometres", 1e-6),
            Units::Decimeters => ("decimetres", 0.1),
            Units::Decameters => ("decametres", 10.0),
            Units::Hectometers => ("hectometres", 100.0),
            Units::Kilometers => ("kilometres", 1e3),
            Units::Gigameters => ("gigametres", 1e9),
            Units::AstronomicalUnits => ("astronomical units", 149_597_870_700.0),
            Units::LightYears => ("light years", 9.460_730_472_580_8e15),
            Units::Parsecs => ("parsecs", 3.085_677_581_491_367e16),
        };
        let all = || self.curves.iter().flat_map(|(_, points)| points).chain(&self.points);
        let across = quantile([0, 1, 2].map(|axis| extent(all().map(|p| p.position[axis]))), 0.5);
        if let Some(given) = options.units {
            report.warn(scale::overruled(name, given));
        } else if scale::SECTIONS.contains(&(across * metres)) {
            let all = self.curves.iter_mut().flat_map(|(_, points)| points).chain(&mut self.points);
            all.for_each(|p| p.position *= metres);
            report.units = name.into();
            return Some(Unit::Metre);
        } else {
            let message =
                format!("the drawing says {name}, which give no hull's size; it is read as if it named no unit");
            let cure = Setting::Units.cure().when("if the size is wrong");
            report.warn(Diagnostic::new(DiagnosticKind::Assumed, message).with_cure(cure));
        }
        None
    }

    fn add(&mut self, entity: &'a Entity, within: &mut Vec<Placed<'a>>) -> Result<(), Problem> {
        self.work += 1;
        limits::POINTS.check(self.work)?;
        // Within a block, layer 0 stands for the layer of the block's insertion.
        let layer = within
            .last()
            .filter(|_| entity.common.layer == "0")
            .map_or(entity.common.layer.as_str(), |outer| outer.layer);
        let (key, is_insert) = (layer.to_uppercase(), matches!(entity.specific, EntityType::Insert(_)));
        // A block on a layer that is only off still shows its members on other layers.
        if self.frozen.contains(&key) || (self.off.contains(&key) && !is_insert) {
            self.left_out.insert(format!("the hidden layer {:?}", unescaped(layer)));
            return Ok(());
        }
        if !entity.common.is_visible {
            self.left_out.insert(format!("invisible entities on layer {:?}", unescaped(layer)));
            return Ok(());
        }
        if entity.common.is_in_paper_space {
            *self.skipped.entry("entities in paper space").or_default() += 1;
            return Ok(());
        }
        if let EntityType::Insert(insert) = &entity.specific {
            let name = insert.name.to_uppercase();
            let Some(block) =
                self.drawing.blocks().inspect(|_| self.work += 1).find(|block| block.name.to_uppercase() == name)
            else {
                self.left_out.insert(format!("the missing block {:?}", unescaped(&insert.name)));
                return Ok(());
            };
            within.push(Placed { insert, block, layer });
            limits::NESTING.check(within.len())?;
            for member in &block.entities {
                self.add(member, within)?;
            }
            within.pop();
            return Ok(());
        }
        let Some(mut points) = points(entity).map_err(|cause| {
            Problem::at(format!("a spline on layer {layer:?}"), cause, "redraw it, or convert it to a polyline")
        })?
        else {
            *self.skipped.entry("texts, meshes and other entities").or_default() += 1;
            return Ok(());
        };
        for Placed { insert, block, .. } in within.iter().rev() {
            let base = vector(&block.base_point);
            let (sin, cos) = insert.rotation.to_radians().sin_cos();
            for p in &mut points {
                let q = (p.position - base).component_mul(&Vec3::new(
                    insert.x_scale_factor,
                    insert.y_scale_factor,
                    insert.z_scale_factor,
                ));
                p.position = to_world(
                    &insert.extrusion_direction,
                    Vec3::new(cos * q.x - sin * q.y, sin * q.x + cos * q.y, q.z) + vector(&insert.location),
                );
            }
        }
        self.work += points.len();
        let layer = unescaped(layer);
        match self.curves.last_mut() {
            _ if points.len() == 1 => self.points.extend(points),
            Some((last_layer, last)) if *last_layer == layer && carries_on(last, &points) => last.push(points[1]),
            _ => self.curves.push((layer, points)),
        }
        Ok(())
    }
}

/// Whether `line` is the next segment of an exploded polyline.
fn carries_on(polyline: &[NetPoint], line: &[NetPoint]) -> bool {
    /// Segments that meet at a sharper turn are joined later, once it is known what they are.
    const SHARPEST: f64 = 45.0;
    let ([.., before, end], [start, next]) = (polyline, line) else { return false };
    end.position == start.position && turn(before.position, end.position, next.position) < SHARPEST
}

fn vector(p: &Point) -> Vec3 {
    Vec3::new(p.x, p.y, p.z)
}

/// From an entity's own plane to the world, by the format's arbitrary axis rule.
fn to_world(normal: &Vector, p: Vec3) -> Vec3 {
    let z = Vec3::new(normal.x, normal.y, normal.z).try_normalize(0.0).unwrap_or(Vec3::z());
    let x = if z.x.abs().max(z.y.abs()) < 1.0 / 64.0 { Vec3::y() } else { Vec3::z() }.cross(&z).normalize();
    x * p.x + z.cross(&x) * p.y + z * p.z
}

/// The points of an entity that is a curve or a point.
fn points(entity: &Entity) -> Result<Option<Vec<NetPoint>>, String> {
    const SPLINE_FRAME: i32 = 16;
    let smooth = |positions: Vec<Vec3>| positions.into_iter().map(|p| NetPoint::new(p, false)).collect();
    let placed = |normal: &Vector, points: Vec<Vec3>| smooth(points.into_iter().map(|p| to_world(normal, p)).collect());
    Ok(Some(match &entity.specific {
        EntityType::ModelPoint(p) => vec![point(p.location.x, p.location.y, p.location.z)],
        EntityType::Line(line) => smooth(vec![vector(&line.p1), vector(&line.p2)]),
        EntityType::Spline(spline) => spline_points(spline)?,
        EntityType::Arc(a) => {
            let sweep = (a.end_angle - a.start_angle).to_radians().rem_euclid(TAU);
            placed(
                &a.normal,
                arc(vector(&a.center), [Vec3::x() * a.radius, Vec3::y() * a.radius], a.start_angle.to_radians(), sweep),
            )
        }
        EntityType::Ellipse(e) => {
            let major = Vec3::new(e.major_axis.x, e.major_axis.y, e.major_axis.z);
            let minor = to_world(&e.normal, Vec3::z()).cross(&major) * e.minor_axis_ratio;
            smooth(arc(
                vector(&e.center),
                [major, minor],
                e.start_parameter,
                TAU - (e.start_parameter - e.end_parameter).rem_euclid(TAU),
            ))
        }
        EntityType::LwPolyline(line) => {
            let vertices = line.vertices.iter().map(|v| (Vec3::new(v.x, v.y, entity.common.elevation), v.bulge));
            placed(&line.extrusion_direction, bulged(vertices.collect(), line.is_closed()))
        }
        EntityType::Polyline(line) if !line.is_3d_polygon_mesh() && !line.is_polyface_mesh() => {
            let vertices = line.vertices().filter(|v| v.flags & SPLINE_FRAME == 0);
            // Some writers put a z on each vertex without saying that the polyline is 3D.
            let elevation = line.location.z + entity.common.elevation;
            let located =
                |p: &Point| Vec3::new(p.x, p.y, if p.z == 0.0 && !line.is_3d_polyline() { elevation } else { p.z });
            let points = bulged(vertices.map(|v| (located(&v.location), v.bulge)).collect(), line.is_closed());
            if line.is_3d_polyline() { smooth(points) } else { placed(&line.normal, points) }
        }
        _ => return Ok(None),
    }))
}

fn spline_points(spline: &Spline) -> Result<Vec<NetPoint>, String> {
    if spline.control_points.is_empty() {
        return Ok(spline.fit_points.iter().map(|p| point(p.x, p.y, p.z)).collect());
    }
    let (degree, knots) = (spline.degree_of_curve.max(0) as usize, &spline.knot_values);
    let control: Vec<Vec3> = spline.control_points.iter().map(vector).collect();
    let (Some(&start), Some(&end)) = (knots.get(degree), knots.get(control.len())) else {
        return Err("it has too few knots".into());
    };
    let weights = (!spline.weight_values.is_empty()).then(|| spline.weight_values.clone());
    Curve::from_unclamped(degree, knots.clone(), &control, weights, [start, end])
        .map(|curve| sample(&[curve]))
        .map_err(|error| error.to_string())
}

fn arc(centre: Vec3, [first, second]: [Vec3; 2], start: f64, sweep: f64) -> Vec<Vec3> {
    let steps = ((sweep.abs().min(TAU) / ARC_STEP).ceil() as usize).max(4);
    (0..=steps)
        .map(|i| start + sweep * i as f64 / steps as f64)
        .map(|angle| centre + first * angle.cos() + second * angle.sin())
        .collect()
}

/// A polyline whose segments are arcs where their bulge, the tangent of a quarter of the sweep, is not 0.
fn bulged(mut vertices: Vec<(Vec3, f64)>, is_closed: bool) -> Vec<Vec3> {
    vertices.extend(vertices.first().copied().filter(|_| is_closed));
    let mut points: Vec<Vec3> = vertices.first().map(|first| first.0).into_iter().collect();
    for pair in vertices.windows(2) {
        let ((from, bulge), (to, _)) = (pair[0], pair[1]);
        if bulge.abs() > 1e-6 && points.len() < limits::POINTS.1 {
            let centre = (from + to) / 2.0 + Vec3::z().cross(&(to - from)) * (1.0 - bulge * bulge) / (4.0 * bulge);
            points.extend(
                arc(centre, [from - centre, Vec3::z().cross(&(from - centre))], 0.0, 4.0 * bulge.atan())
                    .into_iter()
                    .skip(1),
            );
        } else {
            points.push(to);
        }
    }
    points
}
