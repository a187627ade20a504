//! Restoring a scan, whose points scatter and whose triangles cut across the knuckles.
//!
//! Each point moves onto the widest quadric that fits the points around it. Beside a knuckle none
//! does, so the point borrows the quadric of a smooth point nearby. Where the quadrics of two
//! triangles disagree, the side between them moves onto their intersection, and is the knuckle.

use crate::coarsen::coarsen;
use crate::kinks::{self, KNUCKLE_DEGREES, PLAIN_DEGREES};
use crate::planes::Planes;
use crate::quadric::Quadric;
use crate::scaffold::{Scaffold, next};
use crate::smoothing::Points;
use crate::{knuckles, normals};
use loftsman_brep::TriangleMesh;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::{angle, least_by};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Scatter below this fraction of the size is within the default tolerance anyway.
const LEAST_SCATTER: f64 = 6e-6;
/// Triangles cut across the knuckles if the sides that bend by this many degrees, and that no such
/// side carries on, are together longer than the hull.
const RAGGED_DEGREES: f64 = 20.0;
/// A scanner makes no side above this fraction of the size. Such a one may be the edge of a box.
const LONGEST_SCANNED_SIDE: f64 = 0.01;
/// A triangle is slender if it is this many times as long as it is high.
const SLENDER: f64 = 3.0;
/// The bend at a side is real if it is this many times what the scatter gives.
const SIGNIFICANT: f64 = 4.0;
/// Sides are drawn together until they are this fraction of the size long.
const SHORTEST_SIDE: f64 = 1.2e-3;
/// If the sides follow the knuckles, only those below this many times the scatter are, since it turns them over.
const SHORTEST_IN_SCATTERS: f64 = 8.0;
/// Triangles that cut across the knuckles give the hull no better than this fraction of their sides.
const RESOLUTION: f64 = 0.01;
/// Rounds in which the points of a knuckle spread evenly along it.
const SPREADING: usize = 6;

/// The degrees by which `scatter` alone may bend the mesh at a side.
fn chance_bend(hull: &Scaffold, side: usize, scatter: f64) -> f64 {
    let tilt = |side: usize| scatter * hull.chord(side).norm() / (2.0 * hull.mesh.area(side / 3).norm());
    SIGNIFICANT * hull.twins[side].map_or(0.0, |twin| tilt(side) + tilt(twin)).to_degrees()
}

/// Whether the triangles are large enough to show the knuckles, and their sides run along them.
fn follows_knuckles(hull: &Scaffold, scatter: f64) -> bool {
    let is_telling = |side: usize| chance_bend(hull, side, scatter) < RAGGED_DEGREES;
    let signed_area = |side: usize| hull.mesh.area(side / 3).norm() * if is_telling(side) { 1.0 } else { -1.0 };
    let bend = |side: usize| {
        hull.twins[side].map_or(0.0, |twin| angle(hull.mesh.normal(side / 3), hull.mesh.normal(twin / 3)).to_degrees())
    };
    let sharp: Vec<usize> = hull.sides().filter(|&side| bend(side) > RAGGED_DEGREES).collect();
    let mut leaving = vec![Vec::new(); hull.mesh.points.len()];
    sharp.iter().for_each(|&side| leaving[hull.mesh.ends(side)[0]].push(side));
    let stops = |&side: &usize| {
        let turn = |&other: &usize| angle(hull.chord(side), hull.chord(other)).to_degrees();
        let is_short = hull.chord(side).norm() < LONGEST_SCANNED_SIDE * hull.size;
        is_short
            && is_telling(side)
            && leaving[hull.mesh.ends(side)[1]].iter().all(|other| turn(other) > RAGGED_DEGREES)
    };
    let ragged: f64 = sharp.into_iter().filter(stops).map(|side| hull.chord(side).norm() / 2.0).sum();
    ragged < hull.size && hull.sides().map(signed_area).sum::<f64>() > 0.0
}

/// Whether a triangle is small and about as wide as it is long, as a scanner or a mesher for CFD makes them.
pub(crate) fn is_even(hull: &Scaffold, triangle: usize) -> bool {
    let longest = (3 * triangle..3 * triangle + 3).map(|side| hull.chord(side).norm()).fold(0.0, f64::max);
    longest < LONGEST_SCANNED_SIDE * hull.size && longest * longest < 2.0 * SLENDER * hull.mesh.area(triangle).norm()
}

/// Whether most of the area has such triangles.
pub(crate) fn is_mostly_even(hull: &Scaffold) -> bool {
    let signed_area =
        |triangle: usize| hull.mesh.area(triangle).norm() * if is_even(hull, triangle) { 1.0 } else { -1.0 };
    hull.triangles().map(signed_area).sum::<f64>() > 0.0
}

/// The restored hull if `hull` is a scan, and otherwise `hull` as it is.
pub(crate) fn restore(mut hull: Scaffold) -> Scaffold {
    let (scatter, least) = (Points::of(&hull.mesh).scatter(), LEAST_SCATTER * hull.size);
    if (scatter > least && is_mostly_even(&hull)) || !follows_knuckles(&hull, scatter) {
        hull = Scaffold::of_facets(coarsen(hull.mesh, SHORTEST_SIDE * hull.size), hull.size);
        smooth_and_sharpen(&mut hull);
    } else if scatter > least {
        hull = Scaffold::of_facets(coarsen(hull.mesh, SHORTEST_IN_SCATTERS * scatter), hull.size);
        smooth_panels(&mut hull, scatter);
    }
    hull
}

/// How far a restored scan may lie from the true hull. Points that no quadric fitted still scatter.
pub(crate) fn uncertainty(hull: &Scaffold, scatter: f64) -> f64 {
    (2.5 * scatter).max(normals::uncertainty(hull))
}

/// A point's place and normal on its quadric. In a bend that is too tight for any, it stays as it is.
fn settled(points: &Points, given: &TriangleMesh, point: usize, fit: Option<Quadric>) -> (Vec3, Vec3) {
    match fit {
        Some(fit) => (fit.foot(given.points[point]), fit.normal(given.points[point])),
        None => (given.points[point], points.areas[point].try_normalize(0.0).unwrap_or_default()),
    }
}

/// Smooths a mesh whose sides follow its knuckles, each panel by itself.
fn smooth_panels(hull: &mut Scaffold, scatter: f64) {
    let real = |(side, kink): (usize, f64)| {
        if kink.abs() > chance_bend(hull, side, scatter).min(PLAIN_DEGREES) { kink } else { 0.0 }
    };
    let kinks: Vec<f64> = kinks::measure(hull).into_iter().enumerate().map(real).collect();
    let fans = hull.fans(&knuckles::find(hull, &kinks).iter().map(|&kink| kink != 0.0).collect::<Vec<bool>>());
    let mut firsts = fans.clone();
    firsts.sort_unstable();
    firsts.dedup();
    let mut torn = TriangleMesh::default();
    torn.points = firsts.iter().map(|&corner| hull.ends(corner)[0]).collect();
    let point = |corner: usize| firsts.partition_point(|&first| first < fans[corner]);
    torn.triangles = hull.triangles().map(|triangle| [0, 1, 2].map(|k| point(3 * triangle + k) as u32)).collect();
    let points = Points::of(&torn);
    let settle = |point: usize| settled(&points, &torn, point, points.widest_fit(point, scatter));
    let places: Vec<(Vec3, Vec3)> = (0..firsts.len()).into_par_iter().map(settle).collect();
    let mut moves = vec![Planes::default(); hull.mesh.points.len()];
    for (&corner, &(place, normal)) in firsts.iter().zip(&places) {
        moves[hull.mesh.ends(corner)[0]].add(normal, (place - hull.ends(corner)[0]).dot(&normal));
    }
    hull.mesh
        .points
        .iter_mut()
        .zip(moves)
        .for_each(|(point, planes)| *point += planes.best_move(PLAIN_DEGREES.to_radians()));
    (hull.normals, hull.scatter) = (hull.sides().map(|corner| places[point(corner)].1).collect(), Some(scatter));
}

/// Smooths a mesh whose triangles cut across its knuckles, and moves sides onto those.
fn smooth_and_sharpen(hull: &mut Scaffold) {
    let given = hull.mesh.clone();
    let points = Points::of(&given);
    let spacing = hull.sides().map(|side| hull.chord(side).norm()).sum::<f64>() / hull.twins.len() as f64;
    let (all, scatter) = (0..given.points.len(), points.scatter().max(RESOLUTION * spacing));
    let smooth: Vec<Option<Quadric>> =
        all.clone().into_par_iter().map(|point| points.widest_fit(point, scatter)).collect();
    let own_or_borrowed = |point: usize| smooth[point].or_else(|| smooth[points.lender(point, &smooth, scatter)?]);
    let fits: Vec<Option<Quadric>> = all.clone().into_par_iter().map(own_or_borrowed).collect();
    let settle = |point: usize, fit: Option<Quadric>| settled(&points, &given, point, fit);

    hull.scatter = Some(scatter);
    hull.mesh.points = all.clone().map(|point| settle(point, fits[point]).0).collect();
    let sheets = sheets(&given, &fits);
    hull.normals = hull.sides().map(|corner| settle(given.ends(corner)[0], sheets[corner]).1).collect();
    let sharp: Vec<bool> = kinks::measure(hull).iter().map(|kink| kink.abs() > KNUCKLE_DEGREES).collect();
    sharpen(hull, &sharp, &sheets);

    // Away from the lines that prove to be knuckles, nothing is borrowed.
    let knuckles: Vec<bool> = knuckles::find(hull, &kinks::measure(hull)).iter().map(|&kink| kink != 0.0).collect();
    let mut on_knuckle = vec![false; all.len()];
    hull.sides().filter(|&side| knuckles[side]).for_each(|side| on_knuckle[given.ends(side)[0]] = true);
    let is_beside = |point: usize| points.around(point, 3).0.iter().any(|&other| on_knuckle[other]);
    let borrowed = |point: usize| fits[point].filter(|_| is_beside(point));
    let place = |point: usize| settle(point, smooth[point].or_else(|| borrowed(point)).or_else(|| points.blur(point)));
    let places: Vec<(Vec3, Vec3)> = all.into_par_iter().map(place).collect();
    for corner in hull.sides().filter(|&corner| !on_knuckle[given.ends(corner)[0]]) {
        (hull.mesh.points[given.ends(corner)[0]], hull.normals[corner]) = places[given.ends(corner)[0]];
    }
    // A bridged break has no sheets that meet there, so it only straightens, and takes the triangles' normals.
    let on_sharp: BTreeSet<usize> = hull.sides().filter(|&side| sharp[side]).map(|side| given.ends(side)[0]).collect();
    let is_bridge = |corner: usize| on_knuckle[given.ends(corner)[0]] && !on_sharp.contains(&given.ends(corner)[0]);
    let sheets: Vec<Option<Quadric>> =
        hull.sides().map(|corner| sheets[corner].filter(|_| !is_bridge(corner))).collect();
    sharpen(hull, &knuckles, &sheets);
    let (fans, mut areas) = (hull.fans(&knuckles), vec![Vec3::zeros(); sheets.len()]);
    hull.sides().for_each(|corner| areas[fans[corner]] += hull.mesh.area(corner / 3));
    for corner in hull.sides().filter(|&corner| is_bridge(corner)) {
        hull.normals[corner] = areas[fans[corner]].try_normalize(0.0).unwrap_or(hull.normals[corner]);
    }
}

/// For each corner, the quadric of the sheet that its triangle lies on.
fn sheets(given: &TriangleMesh, fits: &[Option<Quadric>]) -> Vec<Option<Quadric>> {
    let corners = |triangle: usize| {
        let (own, middle) = (given.triangles[triangle].map(|point| fits[point as usize]), given.centroid(triangle));
        let misfit =
            |fit: &Quadric| given.corners(triangle).iter().map(|&corner| fit.distance(corner).abs()).sum::<f64>();
        let Some(sheet) = least_by(own.into_iter().flatten(), misfit) else { return own };
        let agrees = |fit: &Quadric| angle(fit.normal(middle), sheet.normal(middle)).to_degrees() < KNUCKLE_DEGREES;
        own.map(|fit| fit.map(|fit| if agrees(&fit) { fit } else { sheet }))
    };
    (0..given.triangles.len()).flat_map(corners).collect()
}

/// Moves the points of the `sharp` sides to where their sheets meet, and spreads them along that line.
fn sharpen(hull: &mut Scaffold, sharp: &[bool], sheets: &[Option<Quadric>]) {
    let mut sides: Vec<usize> = hull.sides().filter(|&side| sharp[side]).collect();
    sides.sort_by_key(|&side| hull.mesh.ends(side)[0]);
    let on_rim = hull.on_rim();
    let fans: Vec<Vec<usize>> =
        sides.chunk_by(|&a, &b| hull.mesh.ends(a)[0] == hull.mesh.ends(b)[0]).map(<[usize]>::to_vec).collect();
    let given: Vec<Vec3> = fans.iter().map(|fan| hull.ends(fan[0])[0]).collect();
    let reaches: Vec<f64> =
        fans.iter().map(|fan| 2.0 * hull.chord(fan[0]).norm().max(hull.chord(next(fan[0])).norm())).collect();
    for _ in 0..SPREADING {
        for ((fan, given), reach) in fans.iter().zip(&given).zip(&reaches) {
            let point = hull.mesh.ends(fan[0])[0];
            let start = match fan[..] {
                [a, b] if !on_rim[point] => hull.mesh.points[point] + (hull.chord(a) + hull.chord(b)) / 3.0,
                _ => hull.mesh.points[point],
            };
            let mut planes = Planes::default();
            let corners = fan.iter().flat_map(|&side| [side].into_iter().chain(hull.twins[side].map(next)));
            corners
                .filter_map(|corner| sheets[corner])
                .for_each(|sheet| planes.add(sheet.normal(start), -sheet.distance(start)));
            let moved = start + planes.best_move(KNUCKLE_DEGREES.to_radians());
            if (moved - given).norm() < *reach {
                hull.mesh.points[point] = moved;
            }
        }
    }
}
