//! Takes a bump out of the lines where it is.
//!
//! The points within the radius are set aside, and battens are sprung across the gap from the points
//! outside it: one along each curve, and a diagonal through the neighbouring stations for each point
//! of a station. Each batten says where the hull should be, and how sure it is. One that rounds a
//! bilge or crosses a knuckle is unsure and counts for little, so the form survives. A single smooth
//! displacement is then fitted to all of them, which keeps crossing curves together.

mod bridge;
mod field;

use crate::Error;
use crate::batten::Batten;
use crate::error::{short, within};
use crate::revise::hull_length;
use crate::stations::{self, Station};
use bridge::Bridge;
use field::{Estimate, Field};
use loftsman_lines::{Kind, Net, NetCurve, Spline};
use loftsman_nurbs::{Vec3, polyline};

/// The displacement is applied in full out to this fraction of the radius, and fades to nothing at the rim.
const FULL_EFFECT: f64 = 0.65;
/// The displacement varies over this fraction of the radius.
const FIELD_SCALE: f64 = 0.5;
/// No batten is surer than this fraction of the hull's length, which is about the rounding of offsets.
const LEAST_UNCERTAINTY: f64 = 2e-6;
/// Curves that meet at a smaller sine than this do not give the hull's normal.
const TRANSVERSE: f64 = 0.4;
/// Where the hull meets a curve's plane at a smaller sine than this, the curve would have to slide
/// far to follow it, and its movement is damped.
const GRAZING: f64 = 0.1;

/// The result of [`smooth`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Smoothed {
    /// The lines without the bump. They have the same curves and the same numbers of points.
    pub net: Net,
    /// Each point that moves, with the movement of the hull there along its normal.
    pub movements: Vec<(Vec3, Vec3)>,
}

impl Smoothed {
    /// Where the hull moves furthest, and how far in metres.
    pub fn largest(&self) -> Option<(Vec3, f64)> {
        polyline::least_by(self.movements.iter().map(|(at, by)| (*at, by.norm())), |found| -found.1)
    }
}

/// A given point within the radius.
struct Inside {
    curve: usize,
    point: usize,
    position: Vec3,
    tangent: Vec3,
    /// The hull's normal, pointing either way. There is none on a knuckle.
    normal: Option<Vec3>,
}

/// Smooths the lines within `radius` of `centre`, which may lie on either side of the ship. No point
/// outside the radius moves, each curve stays in its plane, and the centreline stays as it is.
///
/// The radius should take in the whole bump with room to spare: about as much as the bump is wide.
pub fn smooth(net: &Net, mut centre: Vec3, radius: f64) -> Result<Smoothed, Error> {
    let length = hull_length(net);
    within("the radius", radius, [1e-4 * length, 0.25 * length], " m")?;
    centre.y = centre.y.abs();
    let inside = points_inside(net, centre, radius);
    if inside.is_empty() {
        let nearest = short(net.positions().map(|point| (point - centre).norm()).fold(f64::INFINITY, f64::min));
        return Err(Error::Lines(format!(
            "no point of the lines lies within {radius} m of that place, and the nearest is {nearest} m away; \
             give a place on the hull or a larger radius"
        )));
    }
    let stations = stations::gather(net, &[Kind::Station], 1e-7 * length);
    let is_outside = |point: Vec3| (point - centre).norm() >= radius;
    let mut estimates = Vec::new();
    for point in &inside {
        let curve = &net.curves[point.curve];
        let diagonal = (curve.kind == Kind::Station).then(|| diagonal(&stations, point, is_outside)).flatten();
        for (bridge, is_across) in [(along_curve(curve, point.point, is_outside), false), (diagonal, true)] {
            let Some((step, uncertainty)) = bridge.and_then(|bridge| bridge.step(point.position)) else { continue };
            let Some(direction) = point.normal.or(step.try_normalize(0.0)) else { continue };
            // A batten that bends within the surface is as unsure of the normal as it leans toward it.
            let leaning = step.try_normalize(0.0).map_or(1.0, |unit| unit.dot(&direction).abs());
            estimates.push(Estimate {
                position: point.position,
                direction,
                movement: step.dot(&direction),
                uncertainty: (uncertainty * leaning).hypot(LEAST_UNCERTAINTY * length),
                curve: point.curve,
                is_across,
            });
        }
    }
    let field = Field::fit(estimates, FIELD_SCALE * radius);

    let planes: Vec<_> = net.curves.iter().map(|curve| Batten::new(curve)?.plane).collect();
    let mut smoothed = Smoothed { net: net.clone(), movements: Vec::new() };
    for point in inside.iter().filter(|point| net.curves[point.curve].kind != Kind::Profile && point.position.y > 0.0) {
        let toward_rim = (((point.position - centre).norm() / radius - FULL_EFFECT) / (1.0 - FULL_EFFECT)).max(0.0);
        let wanted = field.at(point.position, point.curve) * (1.0 - toward_rim * toward_rim * (3.0 - 2.0 * toward_rim));
        let wanted = point.normal.map_or(wanted, |normal| normal * normal.dot(&wanted));
        let curve = &net.curves[point.curve];
        // The rim, and the ends that lie on it, move only sideways and so stay together.
        let is_on_rim = curve.kind.is_rim() || point.point == 0 || point.point + 1 == curve.points.len();
        let is_free =
            |axis: usize| planes[point.curve].is_none_or(|plane| plane.0 != axis) && (axis == 1 || !is_on_rim);
        let allowed = Vec3::from_fn(|axis, _| if is_free(axis) { wanted[axis] } else { 0.0 });
        if allowed.norm() > 0.0 {
            let sine = allowed.norm() / wanted.norm();
            let mut moved = point.position + allowed / sine.max(GRAZING).powi(2);
            moved.y = moved.y.max(0.5 * point.position.y);
            smoothed.net.curves[point.curve].points[point.point].position = moved;
            smoothed.movements.push((point.position, wanted));
        }
    }
    Ok(smoothed)
}

fn points_inside(net: &Net, centre: Vec3, radius: f64) -> Vec<Inside> {
    let mut near = Vec::new();
    for (index, curve) in net.curves.iter().enumerate() {
        let mut points =
            curve.positions().enumerate().filter(|(_, point)| (point - centre).norm() < 1.5 * radius).peekable();
        let Some(spline) = points.peek().and_then(|_| Spline::through(curve)) else { continue };
        near.extend(points.filter_map(|(point, position)| {
            let tangent = spline.curve().derivatives(spline.parameters()[point])[1].try_normalize(0.0)?;
            Some(Inside { curve: index, point, position, tangent, normal: None })
        }));
    }
    let with_normal = |own: &Inside| {
        let crossing = near
            .iter()
            .filter(|other| other.curve != own.curve && other.tangent.cross(&own.tangent).norm() > TRANSVERSE);
        let kind = net.curves[own.curve].kind;
        // A station's neighbours also run across the ship, so they say nothing of its lengthwise slope.
        let crossing = crossing.filter(|other| net.curves[other.curve].kind != kind);
        let nearest = polyline::least_by(crossing, |other| (other.position - own.position).norm());
        let across = nearest.map_or(if kind == Kind::Station { Vec3::x() } else { Vec3::z() }, |other| other.tangent);
        let is_corner = kind == Kind::Knuckle || net.curves[own.curve].points[own.point].knuckle;
        Inside { normal: own.tangent.cross(&across).try_normalize(1e-6).filter(|_| !is_corner), ..*own }
    };
    near.iter().filter(|point| (point.position - centre).norm() < radius).map(with_normal).collect()
}

/// The batten along `curve` across the gap that holds its point `index`. It stops at knuckles and
/// ends, and is held there even if they are within the radius.
fn along_curve(curve: &NetCurve, index: usize, is_outside: impl Fn(Vec3) -> bool) -> Option<Bridge> {
    let is_end = |point: usize| point == 0 || point + 1 == curve.points.len() || curve.points[point].knuckle;
    let side = |points: &mut dyn Iterator<Item = usize>| {
        let mut held = Vec::new();
        for point in points {
            let position = curve.points[point].position;
            if is_outside(position) || is_end(point) {
                held.push(position);
            }
            if is_end(point) {
                break;
            }
        }
        held
    };
    if is_end(index) {
        return None;
    }
    Bridge::new(&side(&mut (0..index).rev()), &side(&mut (index + 1..curve.points.len())))
}

/// The batten that runs fore and aft through a station's point, in the plane square to that station.
fn diagonal(stations: &[Station], point: &Inside, is_outside: impl Fn(Vec3) -> bool) -> Option<Bridge> {
    /// Enough stations to find the anchors among.
    const MOST_STATIONS: usize = 24;
    let side = |stations: &mut dyn Iterator<Item = &Station>| {
        let (mut last, mut held) = (point.position, Vec::new());
        for station in stations.take(MOST_STATIONS) {
            let cuts = station.pieces.iter().flat_map(|piece| piece.windows(2)).filter_map(|pair| {
                let [a, b] = [pair[0], pair[1]].map(|end| (end - point.position).dot(&point.tangent));
                ((a < 0.0) != (b < 0.0)).then(|| pair[0].lerp(&pair[1], a / (a - b)))
            });
            let Some(cut) = polyline::least_by(cuts, |cut| (cut - last).norm()) else { break };
            last = cut;
            held.extend(is_outside(cut).then_some(cut));
        }
        held
    };
    let x = point.position.x;
    let (aft, forward) = (stations.iter().rev().filter(|s| s.x < x), stations.iter().filter(|s| s.x > x));
    point.normal.and_then(|_| Bridge::new(&side(&mut { aft }), &side(&mut { forward })))
}
