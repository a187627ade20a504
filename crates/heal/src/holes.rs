//! Filling every opening but the one that deck and transom leave.

use crate::scaffold::{FILL, Scaffold, next};
use loftsman_nurbs::polyline::{least_by, sides};
use loftsman_nurbs::{Bounds, Vec3, format_point};

/// A hull's main opening covers at least this fraction of its length times its breadth. If none
/// does, the hull is a closed body.
const LEAST_OPENING: f64 = 0.05;
/// Holes below this fraction of the hull's size are the pinholes where corners miss each other.
const NOTABLE_HOLE: f64 = 5e-3;
/// A hole is filled smoothly if the cosine between its plane and the hull around it is above this.
/// Otherwise it is an open end, as of a stern boss, and gets a flat lid.
const FLUSH: f64 = 0.5;

/// A stretch of free sides off the centreplane, which is closed or has its ends on the centreplane.
struct Opening {
    /// Its points, anticlockwise seen from outside, with the hull's normal at each.
    corners: Vec<(usize, Vec3)>,
    body: usize,
    /// Its area, as a vector that points outward.
    area: Vec3,
    bounds: Bounds,
}

fn openings(hull: &Scaffold, bodies: &[usize]) -> Vec<Opening> {
    let mut openings = Vec::new();
    for mut ring in hull.free_loops() {
        let start = ring.iter().position(|&side| hull.ends(side)[0].y == 0.0).unwrap_or(0);
        ring.rotate_left(start);
        let stretches = ring.chunk_by(|_, &side| hull.ends(side)[0].y != 0.0);
        for stretch in stretches.filter(|stretch| !hull.on_centreplane(stretch[0])) {
            let corners = stretch.iter().copied().chain([next(stretch[stretch.len() - 1])]).rev();
            let mut corners: Vec<(usize, Vec3)> =
                corners.map(|corner| (hull.mesh.ends(corner)[0], hull.normals[corner])).collect();
            if corners[0].0 == corners[corners.len() - 1].0 {
                corners.pop();
            }
            let points: Vec<Vec3> = corners.iter().map(|&(point, _)| hull.mesh.points[point]).collect();
            let area = sides(&points).map(|(a, b)| (a - points[0]).cross(&(b - points[0])) / 2.0).sum();
            openings.push(Opening { corners, body: bodies[stretch[0] / 3], area, bounds: Bounds::around(points) });
        }
    }
    openings
}

pub(crate) fn fill(hull: &mut Scaffold, notes: &mut Vec<String>) {
    let bodies = hull.regions(|_| true);
    let mut holes = openings(hull, &bodies);
    let mut firsts: Vec<usize> = holes.iter().map(|hole| hole.body).collect();
    firsts.sort_unstable();
    firsts.dedup();
    for body in firsts {
        let members = hull.triangles().filter(|&triangle| bodies[triangle] == body);
        let size = Bounds::around(members.flat_map(|triangle| hull.mesh.corners(triangle))).size();
        let least = LEAST_OPENING * size.y * size.x.min(size.z * 5.0);
        let own = (0..holes.len()).filter(|&index| holes[index].body == body);
        let main = least_by(own, |&index| -holes[index].area.xz().norm());
        if let Some(main) = main.filter(|&main| holes[main].area.xz().norm() > least) {
            holes.remove(main);
        }
        // A second deck's opening is no hole either.
        holes.retain(|hole| hole.body != body || hole.area.z < least.max(FLUSH * hole.area.norm()));
    }
    for hole in &holes {
        close(hull, hole);
    }
    hull.find_twins();
    holes.retain(|hole| hole.bounds.diagonal() > NOTABLE_HOLE * hull.size);
    if let Some(Opening { bounds, .. }) = least_by(&holes, |hole| -hole.bounds.diagonal()) {
        let others = if holes.len() > 1 { format!(", and {} smaller ones", holes.len() - 1) } else { String::new() };
        notes.push(format!(
            "bridged a hole {:.3} m across around {}{others}",
            bounds.diagonal(),
            format_point(bounds.centre())
        ));
    }
}

/// Cuts off the ear with the shortest diagonal, again and again, so that a slot is bridged crosswise.
fn close(hull: &mut Scaffold, hole: &Opening) {
    let plane = hole.area.try_normalize(0.0).unwrap_or_default();
    let lean = hole.corners.iter().map(|(_, normal)| normal.dot(&plane)).sum::<f64>() / hole.corners.len() as f64;
    let is_crack = hole.area.norm() < NOTABLE_HOLE * hole.bounds.diagonal().powi(2);
    let mut corners = hole.corners.clone();
    if lean < FLUSH && !is_crack {
        corners.iter_mut().for_each(|corner| corner.1 = plane);
    }
    let ear =
        |corners: &[(usize, Vec3)], tip: usize| [corners.len() - 1, 0, 1].map(|by| corners[(tip + by) % corners.len()]);
    let cost = |hull: &Scaffold, ear: [(usize, Vec3); 3]| {
        let [a, b, c] = ear.map(|(point, _)| hull.mesh.points[point]);
        let is_convex = (b - a).cross(&(c - b)).dot(&ear[1].1) > 0.0;
        (c - a).norm() + if is_convex { 0.0 } else { hull.size }
    };
    let mut costs: Vec<f64> = (0..corners.len()).map(|tip| cost(hull, ear(&corners, tip))).collect();
    while let Some(tip) = least_by(0..corners.len(), |&tip| costs[tip]).filter(|_| corners.len() >= 3) {
        hull.add(ear(&corners, tip), FILL);
        corners.remove(tip);
        costs.remove(tip);
        for beside in [tip + corners.len() - 1, tip].map(|index| index % corners.len()) {
            costs[beside] = cost(hull, ear(&corners, beside));
        }
    }
}
