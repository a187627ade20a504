//! Brings the surfaces around each vertex of the features through one point.

use crate::fit::{Sample, System};
use crate::net::Plane;
use crate::skin::{Border, Skin, Stage};
use loftsman_nurbs::Vec3;
use nalgebra::Matrix3;
use rayon::prelude::*;

/// The weight of a vertex, beside a given point's. Against a pull of a few centimetres it leaves 10 nm.
const PINNED: f64 = 3e6;

/// The pull toward the given vertex, beside that toward each surface. The weakest one holds that keeps
/// the vertex near enough; the surfaces then move the least.
const GIVEN: [f64; 3] = [1e-3, 0.03, 1.0];

/// That is within this many tolerances, since the vertex is a given point, and a quarter of its shortest edge.
const FURTHEST: f64 = 0.8;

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

/// Closes the vertices and the ties; after an edit, those within its scope.
pub(crate) fn seal(skins: &mut [Skin]) -> Result<(), crate::Error> {
    pin(skins);
    skins.par_iter_mut().filter(|skin| skin.samples_in_scope().next().is_some()).try_for_each(close)
}

/// Moves each vertex to where its surfaces all but meet, and pins them to it.
fn pin(skins: &mut [Skin]) {
    let Some(lines) = skins.first().map(|skin| skin.lines.clone()) else { return };
    let features = &lines.features;
    for vertex in (0..features.vertices.len()).filter(|&vertex| features.around(vertex).count() > 1) {
        if !skins[0].is_in_scope(features.vertices[vertex]) {
            continue;
        }
        let (corners, given) = (starting_at(skins, vertex), features.vertices[vertex]);
        let (mut matrix, mut pull) = (Matrix3::zeros(), Vec3::zeros());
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
        let furthest = (features.shortest_edge(vertex) / 4.0).min(FURTHEST * lines.tolerance);
        // A tied knuckle cannot follow its end sideways.
        let weakest = usize::from(features.around(vertex).any(|(edge, _)| features.edges[edge].tied));
        let shifts = GIVEN.map(|weight| (matrix + Matrix3::identity() * weight).lu().solve(&pull).unwrap_or_default());
        let target = given
            + shifts.into_iter().skip(weakest).find(|shift| shift.norm() < furthest).unwrap_or(shifts[GIVEN.len() - 1]);
        for &(skin, border) in &corners {
            let skin = &mut skins[skin];
            let sample = &mut skin.samples[skin.borders[border].samples[0]];
            (sample.target, sample.flat) = (target, None);
            sample.project(&skin.spline);
        }
    }
}

/// Brings a skin through its pinned vertices and closes its ties, by the least moves that will do.
pub(crate) fn close(skin: &mut Skin) -> Result<(), crate::Error> {
    // The two sides of a tie are to be one curve, so each of its ends has one place on the chart.
    for border in skin.borders.iter().filter(|border| border.constant.is_some()) {
        for twin in skin.borders.iter().filter(|twin| twin.half.edge == border.half.edge && twin.half != border.half) {
            skin.samples[twin.samples[twin.samples.len() - 1]].spot.at = skin.samples[border.samples[0]].spot.at;
        }
    }
    skin.renew_ties();

    let corner = |border: &Border| {
        let (sample, vertex) =
            (skin.samples[border.samples[0]], skin.edge(border).ends[usize::from(border.half.backward)]);
        let weight = if skin.lines.features.is_tip(vertex) { 0.0 } else { PINNED };
        Sample { weight, ..sample }.fixed()
    };
    let corners: Vec<Sample> = skin.borders.iter().map(corner).collect();
    let in_scope = corners.iter().filter(|corner| skin.is_in_scope(corner.target));
    let (mut free, unlocked) = (skin.spline.acting_at(in_scope.map(|corner| corner.spot)), skin.unlocked());
    let ties = skin.spline.elements.iter().filter(|element| element.tie.is_some() && element.has_any(&unlocked));
    ties.for_each(|element| element.mark(&mut free, true));
    skin.step_to(Stage::Sealing, &corners, &System::of(&skin.spline, free))
}
