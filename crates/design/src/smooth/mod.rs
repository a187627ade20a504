//! Takes a bump out of the lines where it is.
//!
//! Short battens are laid along each curve, and along diagonals through the stations. Each misses
//! its middle point by a little. A bump shows in the misses of every line that crosses it, while the
//! hull's own form, such as a tight bilge, shows in one family only. So the single smooth bump that
//! explains the most is found and taken away, which also keeps crossing curves together.

mod battens;
mod field;

use crate::Error;
use crate::error::{short, within};
use crate::revise::{hull_length, plane_axis};
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind, Kind, Net};
use loftsman_nurbs::{Vec3, format_length, polyline};

/// Battens are laid this many radii out, to learn how fair each line is away from the bump.
const SURROUNDINGS: f64 = 2.5;
/// Curves that pass within this fraction of the radius cross, though a bump in one has parted them.
const WIDEST_GAP: f64 = 0.04;
/// The error that any given point may have, divided by the hull's length: about the rounding of offsets.
const ROUNDING: f64 = 1.4e-6;
/// Where the hull meets a curve's plane at a smaller sine than this, the curve would have to slide
/// far to follow it, and its movement is damped.
const GRAZING: f64 = 0.1;
/// Where the given points lie further apart along the ship than this fraction of the radius, the hull's
/// bump reaches to the rim, and a shoulder looks the same as a bump.
const WIDEST_STEP: f64 = 0.8;

/// The result of [`smooth`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Smoothed {
    /// The lines without the bump. They have the same curves and the same numbers of points.
    pub net: Net,
    /// Each point that moves, with the movement of the hull there along its normal.
    pub movements: Vec<(Vec3, Vec3)>,
    /// A warning if the lines are too sparse for the radius.
    pub caution: Option<Diagnostic>,
    /// The centre, on the side that the lines describe, and the radius.
    pub(crate) within: (Vec3, f64),
}

impl Smoothed {
    /// Where the hull moves furthest, and how far in metres.
    pub fn largest(&self) -> Option<(Vec3, f64)> {
        polyline::least_by(self.movements.iter().map(|(at, by)| (*at, by.norm())), |found| -found.1)
    }
}

/// Smooths the lines within `radius` of `centre`, which may lie on either side of the ship. No point
/// outside the radius moves, each curve stays in its plane, and the centreline stays as it is.
///
/// The radius should take in the whole bump with room to spare: about as much as the bump is wide.
pub fn smooth(net: &Net, mut centre: Vec3, radius: f64) -> Result<Smoothed, Error> {
    let length = hull_length(net);
    within("the radius", radius, [1e-4 * length, 0.25 * length], " m")?;
    centre.y = centre.y.abs();
    let sites = battens::sites(net, centre, SURROUNDINGS * radius);
    let inside = &sites[..sites.partition_point(|site| (site.position - centre).norm() < radius)];
    if inside.is_empty() {
        let nearest = short(net.positions().map(|point| (point - centre).norm()).fold(f64::INFINITY, f64::min));
        return Err(Error::Lines(format!(
            "no point of the lines lies within {radius} m of that place, and the nearest is {nearest} m away; \
             give a place on the hull or a larger radius"
        )));
    }
    let positions: Vec<_> = inside.iter().map(|site| (site.position, net.curves[site.curve].kind)).collect();
    let crossings = battens::crossings(net, inside, WIDEST_GAP * radius);
    let heights = field::bump(
        &battens::battens(net, &sites, 1e-7 * length),
        &crossings,
        &positions,
        centre,
        radius,
        ROUNDING * length,
    );

    let planes: Vec<_> = net.curves.iter().map(plane_axis).collect();
    let caution = caution(net, &inside[0], radius);
    let mut smoothed = Smoothed { caution, net: net.clone(), movements: Vec::new(), within: (centre, radius) };
    for (site, height) in inside.iter().zip(heights) {
        let (curve, wanted) = (&net.curves[site.curve], site.normal * -height);
        // The rim, and the ends that lie on it, move only sideways and so stay together.
        let is_on_rim = curve.kind.is_rim() || site.point == 0 || site.point + 1 == curve.points.len();
        let is_free = |axis: usize| planes[site.curve] != Some(axis) && (axis == 1 || !is_on_rim);
        let allowed = Vec3::from_fn(|axis, _| if is_free(axis) { wanted[axis] } else { 0.0 });
        if allowed.norm() > 1e-9 * length && curve.kind != Kind::Profile && site.position.y > 0.0 {
            let mut moved = site.position + allowed / (allowed.norm() / wanted.norm()).max(GRAZING).powi(2);
            moved.y = moved.y.max(0.5 * site.position.y);
            smoothed.net.curves[site.curve].points[site.point].position = moved;
            smoothed.movements.push((site.position, wanted));
        }
    }
    Ok(smoothed)
}

fn caution(net: &Net, middle: &battens::Site, radius: f64) -> Option<Diagnostic> {
    let step = |way: f64| {
        let steps = net.positions().map(|point| point - middle.position);
        steps.filter(|step| way * step.x > step.yz().norm()).map(|step| step.x.abs()).reduce(f64::min)
    };
    // On a blunt end, the next points do not lie fore and aft.
    let runs_along = middle.normal.x.abs() < middle.normal.yz().norm();
    let widest = [-1.0, 1.0].into_iter().filter_map(step).fold(0.0, f64::max);
    (runs_along && widest > WIDEST_STEP * radius).then(|| {
        let message = format!(
            "the given points here are {} apart along the ship, too far to tell a bump within {} from the hull's form",
            format_length(widest),
            format_length(radius)
        );
        let cure = Cure::advice("compare the result with the hull before, or correct the offsets one by one");
        Diagnostic::new(DiagnosticKind::Implausible, message).at(middle.position).with_cure(cure)
    })
}
