//! A curve net cut from finished surfaces, across their leaks.

mod knuckles;
mod rim;
mod shell;
mod thin;

pub use rim::Outline;

use loftsman_brep::{Plane, Section, SectionPoint, Slicer, WIDEST_LEAK, chain};
use loftsman_lines::{Kind, Net, NetCurve};
use loftsman_nurbs::{Face, Vec3, polyline};
use rayon::prelude::*;

/// Why no net was cut.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The faces enclose nothing.
    #[error("the surfaces have no length, breadth or depth; give a hull with x along it, y across and z up")]
    Flat,
    /// The faces have no outline that a half hull could have.
    #[error("{0}; give one hull with x along it, z up and its centreplane at a constant y")]
    NoOutline(String),
}

/// Cuts of each kind. More follow the original more closely, and take longer to surface.
const STATIONS: usize = 56;
const WATERLINES: usize = 20;
const BUTTOCKS: usize = 10;
/// How much closer stations stand at the ends than on average; at 1 they would touch.
const END_CROWDING: f64 = 0.7;
/// A corner of the rim sharper than this many degrees is kept; flatter ones are faults.
const RIM_CORNER_DEGREES: f64 = 10.0;
/// A cut is carried across a hole of up to this fraction of the hull's size.
const WIDEST_HOLE: f64 = 0.25;
/// Shorter cuts than this fraction of the size only graze the hull.
const SHORTEST_CUT: f64 = 2e-3;

/// The outline of the bare half hull among `faces`, and that hull ready for cutting.
///
/// The other side, deck and transom faces, repeated faces and loose appendages are left out, and a
/// hull that lies along y or off the centreplane is moved; `notes` gets a line for each.
pub fn outline(faces: &[Face], notes: &mut Vec<String>) -> Result<(Outline, Slicer), Error> {
    let hull = shell::half_hull(faces, notes)?;
    Ok((Outline::find(&hull, notes)?, hull))
}

/// The rim, knuckles, stations, waterlines and buttocks of a half or whole hull, with notes on what
/// was left out or bridged. Gaps of up to 0.2% of the length, and holes, are bridged.
pub fn cut_net(faces: &[Face]) -> Result<(Net, Vec<String>), Error> {
    let mut notes = Vec::new();
    let (outline, hull) = outline(faces, &mut notes)?;
    let sharp = |pair: &[SectionPoint]| pair[0].tangent.dot(&pair[1].tangent) < RIM_CORNER_DEGREES.to_radians().cos();
    let near_knuckle = |pair: &[SectionPoint]| {
        outline
            .knuckles
            .iter()
            .any(|line| polyline::distance(line.positions(), pair[0].position) < WIDEST_LEAK * hull.size())
    };
    let mut curves = Vec::new();
    let edges =
        [(Kind::Profile, std::slice::from_ref(&outline.profile)), (Kind::Deck, std::slice::from_ref(&outline.deck))];
    for (kind, lines) in
        edges.into_iter().chain([(Kind::Transom, &outline.transoms[..]), (Kind::Knuckle, &outline.knuckles[..])])
    {
        let is_knuckle = |pair: &[SectionPoint]| sharp(pair) || (kind.is_rim() && near_knuckle(pair));
        let thinned = lines.iter().map(|line| thin::thin(&line.points, hull.size(), is_knuckle));
        curves.extend(named(kind.name(), kind, thinned.collect()));
    }
    let cuts = planes(&hull).into_par_iter().flat_map_iter(|(kind, axis, value)| {
        let lines = cut(&hull, &outline, axis, value);
        let thinned = lines.iter().map(|line| thin::thin(&line.points, hull.size(), near_knuckle));
        named(&format!("{} {value:.3}", kind.name()), kind, thinned.collect())
    });
    curves.par_extend(cuts);
    Ok((Net::new(curves).mapped(|p| Vec3::new(p.x, p.y.max(0.0), p.z)), notes))
}

fn named(name: &str, kind: Kind, lines: Vec<Vec<loftsman_lines::NetPoint>>) -> Vec<NetCurve> {
    let name = |index: usize| if index == 0 { name.to_owned() } else { format!("{name} ({})", index + 1) };
    let lines = lines.into_iter().filter(|points| points.len() > 1);
    lines.enumerate().map(|(index, points)| NetCurve::new(name(index), kind, points)).collect()
}

/// Each cut's kind, axis and place: close together at the ends, the bottom and the centreplane.
fn planes(hull: &Slicer) -> Vec<(Kind, usize, f64)> {
    use std::f64::consts::TAU;
    let [low, high] = hull.bounds();
    let shares = |count: usize| (0..count).map(move |index| (index as f64 + 0.7) / (count as f64 + 0.4));
    let stations = shares(STATIONS).map(|t| low.x + (high.x - low.x) * (t - END_CROWDING * (TAU * t).sin() / TAU));
    let waterlines = shares(WATERLINES).map(|t| low.z + (high.z - low.z) * t * (0.4 + 0.6 * t));
    let buttocks = shares(BUTTOCKS).map(|t| high.y * t * (0.4 + 0.6 * t));
    let stations = stations.map(|x| (Kind::Station, 0, x));
    stations.chain(waterlines.map(|z| (Kind::Waterline, 2, z))).chain(buttocks.map(|y| (Kind::Buttock, 1, y))).collect()
}

/// The curves in one plane, joined across leaks and ending on the rim.
fn cut(hull: &Slicer, outline: &Outline, axis: usize, value: f64) -> Vec<Section> {
    let (size, leak) = (hull.size(), WIDEST_LEAK * hull.size());
    let direction = Vec3::ith(axis, 1.0);
    let pieces = hull.pieces(Plane::new(direction * value, direction), |_| true);
    let pieces = pieces.iter().flat_map(|piece| chain::positive_side(piece, 0.0)).collect();
    // Seams first: a narrow strip along the rim must not be taken for the end of the cut.
    let tight = chain::join(pieces, |end| if end.y > shell::ON_CENTREPLANE * size { 0.05 * leak } else { 0.0 });
    let (loops, open): (Vec<Section>, Vec<Section>) = tight.into_iter().partition(|line| line.closed);
    let on_rim: Vec<Vec3> = outline.rim().flat_map(|edge| edge.crossings(axis, value)).collect();
    let ends: Vec<Vec3> =
        open.iter().flat_map(|line| [line.points[0].position, line.points[line.points.len() - 1].position]).collect();
    let nearest =
        |points: &[Vec3], to: Vec3| points.iter().copied().min_by(|a, b| (a - to).norm().total_cmp(&(b - to).norm()));
    let rim_point = |end: Vec3| {
        nearest(&on_rim, end).filter(|&point| (point - end).norm() < leak && nearest(&ends, point) == Some(end))
    };
    let reach = |end: Vec3| if rim_point(end).is_some() { -1.0 } else { WIDEST_HOLE * size };
    let mut lines = chain::join(open.into_iter().map(|line| line.points).collect(), reach);
    for line in lines.iter_mut().filter(|line| !line.closed) {
        for index in [0, line.points.len() - 1] {
            let end = &mut line.points[index].position;
            *end = rim_point(*end).unwrap_or(*end);
        }
    }
    lines.iter_mut().for_each(|line| line.points = chain::without_spurs(&line.points, leak));
    lines.extend(loops);
    lines.retain(|line| line.length() > SHORTEST_CUT * size);
    lines
}
