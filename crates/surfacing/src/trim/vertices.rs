//! Brings the surfaces around each vertex of the features through one point.

use crate::fit::{Sample, Slope, System};
use crate::net::Plane;
use crate::skin::{Skin, Stage};
use crate::spline::Spot;
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;
use nalgebra::Matrix3;

/// The weight of a vertex, beside a given point's. Against a pull of a few centimetres it leaves 10 nm.
const PINNED: f64 = 3e6;

/// The pull toward the given vertex, beside that toward each surface. It decides only in directions
/// that the surfaces leave open.
const GIVEN: f64 = 0.03;

/// At a corner of the profile, a hull that is within this sine of the centreplane is tangent to it.
const TANGENT: f64 = 0.03;

/// That holds only if the cosine of its turn is less than this. Two slight corners close together
/// could not both be tangent.
const SQUARE: f64 = 0.5;

/// The angle there, in radians, that costs as much as one tolerance.
const CORNER_ANGLE: f64 = 1e-5;

/// The borders that start at a vertex, each with its skin.
fn starting_at(skins: &[Skin], vertex: usize) -> Vec<(usize, usize)> {
    let borders =
        skins.iter().enumerate().flat_map(|(index, skin)| (0..skin.borders.len()).map(move |border| (index, border)));
    let starts = |&(skin, border): &(usize, usize)| {
        let border = &skins[skin].borders[border];
        skins[skin].edge(border).ends[usize::from(border.half.backward)] == vertex
    };
    borders.filter(starts).collect()
}

/// Moves each vertex to where its surfaces all but meet, and pins them to it.
pub(crate) fn pin(skins: &mut [Skin]) {
    let Some(lines) = skins.first().map(|skin| skin.lines.clone()) else { return };
    let features = &lines.features;
    for vertex in (0..features.vertices.len()).filter(|&vertex| !features.is_tip(vertex)) {
        let (corners, given) = (starting_at(skins, vertex), features.vertices[vertex]);
        let (mut matrix, mut pull) = (Matrix3::identity() * GIVEN, Vec3::zeros());
        let mut add = |plane: Plane, weight: f64| {
            matrix += plane.normal * plane.normal.transpose() * weight;
            pull -= plane.normal * plane.height(given) * weight;
        };
        for &(skin, border) in &corners {
            let skin = &skins[skin];
            let here = skin.spline.local(skin.samples[skin.borders[border].samples[0]].spot);
            add(Plane { normal: here.normal(), level: here.normal().dot(&here.point) }, 1.0);
        }
        features.around(vertex).filter_map(|(edge, _)| features.edges[edge].plane).for_each(|plane| add(plane, 1e9));
        let target = given + matrix.lu().solve(&pull).unwrap_or_default();
        for &(skin, border) in &corners {
            let skin = &mut skins[skin];
            let sample = &mut skin.samples[skin.borders[border].samples[0]];
            (sample.target, sample.weight, sample.flat, sample.wedge) = (target, PINNED, None, 1.0);
            sample.project(&skin.spline);
            shape_profile_corner(skin, border);
        }
    }
}

/// A smooth surface cuts the centreplane in a smooth curve, unless it is tangent to it. So a corner
/// of the profile is either made tangent, and stays square, or is rounded evenly to both sides.
fn shape_profile_corner(skin: &mut Skin, border: usize) {
    let [before, after] = [skin.before(border), border].map(|border| &skin.borders[border]);
    if [before, after].iter().any(|border| skin.edge(border).trace.kind != Kind::Profile) {
        return;
    }
    let arriving = -skin.edge(before).leaving(usize::from(!before.half.backward));
    let leaving = skin.edge(after).leaving(usize::from(after.half.backward));
    let Some(along) = (arriving + leaving).try_normalize(1e-3) else { return };
    let spot = skin.samples[after.samples[0]].spot;
    let (here, weight) = (skin.spline.local(spot), (skin.lines.tolerance / CORNER_ANGLE).powi(2));
    let inward = Vec3::y().cross(&along);
    if -here.normal().dot(&inward) < TANGENT && arriving.dot(&leaving) < SQUARE {
        skin.corner_slopes
            .extend([along, inward].into_iter().filter_map(|way| Slope::toward(&here, spot, way, Vec3::y(), weight)));
    } else if let Some(normal) = (here.normal() - along * along.dot(&here.normal())).try_normalize(0.0) {
        let lean = along.dot(&here.normal()).abs() / here.normal().xz().norm();
        // The cut may lean a little, as long as it stays between the two edges.
        if lean > 0.7 * (arriving - leaving).norm() / 2.0 + 0.1 {
            skin.corner_slopes.extend(Slope::toward(&here, spot, along, normal, weight));
        }
    }
}

/// Brings a skin through its pinned vertices, and closes its ties.
pub(crate) fn close(skin: &mut Skin) -> Result<(), crate::Error> {
    let corners = |skin: &Skin| -> Vec<Sample> {
        skin.borders.iter().map(|border| skin.samples[border.samples[0]].fixed()).collect()
    };
    let spots: Vec<Spot> = corners(skin).iter().map(|corner| corner.spot).collect();
    skin.step_around(Stage::Closing, &[], &spots)?;
    let mut free = skin.spline.acting_at(corners(skin).iter().map(|corner| corner.spot));
    let ties = skin.spline.elements.iter().filter(|element| element.tie.is_some());
    ties.flat_map(|element| &element.pieces).for_each(|piece| free[piece.function as usize] = true);
    skin.step_to(Stage::Sealing, &corners(skin), &System::of(&skin.spline, free))
}
