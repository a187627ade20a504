//! Fairing out the old seams.
//!
//! A spline that is fitted closely to a slight kink or step rings on both sides of it. Each is
//! therefore replaced by a blend, whose curvature falls off evenly with the distance from the seam.
//! Only the fault is taken out, so the shape of the faces around it stays.

use crate::kinks::steady_kink;
use crate::planes::Planes;
use crate::scaffold::{FILL, Scaffold, next};
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Bounds, BoxTree, Vec3, format_length, format_point};
use rayon::prelude::*;

/// A blend reaches at most this fraction of the hull's size to each side.
const WIDEST_BLEND: f64 = 0.04;
/// It is made narrower where it would move the hull by more than this fraction of the size,
const FARTHEST_MOVE: f64 = 2e-4;
/// or where the hull would turn by more than this many radians within it.
const WIDEST_TURN: f64 = 0.5;
/// A blend that would be narrower than this fraction of the size is not made. Such a seam lies in a
/// tight bend, whose own curvature hides it.
const NARROWEST_BLEND: f64 = 5e-3;
/// A fault whose blend would move the hull by less than this fraction of the size is left alone.
/// That is a tenth of the default tolerance.
const LEAST_MOVE: f64 = 2e-6;
/// A blend fades out along the seam within this fraction of its width.
const FADE: f64 = 0.5;
/// Faces that meet at less than this many radians move as one.
const PARALLEL: f64 = 0.5;

/// One side of a triangle on a faulty seam.
struct Fault {
    start: Vec3,
    along: Vec3,
    length: f64,
    normal: Vec3,
    /// The faces on its left and its right.
    faces: [u32; 2],
    /// The kink in radians, positive on a ridge.
    kink: f64,
    /// How far the right face stands out beyond the left.
    step: f64,
    width: f64,
    fade: f64,
}

/// Rises smoothly from 0 at -1 to 1 at 1.
fn ramp(t: f64) -> f64 {
    let t = t.clamp(-1.0, 1.0);
    0.5 + t * (15.0 - t * t * (10.0 - 3.0 * t * t)) / 16.0
}

impl Fault {
    fn on(hull: &Scaffold, side: usize, on_rim: &[bool]) -> Option<Self> {
        let (twin, seam) = (hull.twins[side].filter(|&twin| side < twin)?, hull.seam(side)?);
        let faces = [side, twin].map(|side| hull.mesh.groups[side / 3]);
        let [left, right] = [side, twin].map(|side| hull.normals[side] + hull.normals[next(side)]);
        let (chord, normal) = (hull.chord(side), (left + right).try_normalize(0.0)?);
        let kink = steady_kink(hull, side).to_radians().copysign(left.cross(&right).dot(&chord));
        let step = seam.gap.dot(&normal) * if faces[0] < faces[1] { 1.0 } else { -1.0 };
        let curvature = |side: usize| (hull.normals[next(side)] - hull.normals[side]).norm() / hull.chord(side).norm();
        let across = |side: usize| {
            let (apex, offset) = (next(next(side)), hull.chord(next(side)));
            let left = normal.cross(&chord).normalize();
            ((hull.normals[apex] - hull.normals[next(side)]).dot(&left) / offset.dot(&left)).abs()
        };
        let width = (WIDEST_BLEND * hull.size).min(6.0 * FARTHEST_MOVE * hull.size / kink.abs());
        let width = width.min(WIDEST_TURN / across(side).max(across(twin)));
        // On a sharp stem or keel, the move must be small beside the half-breadth.
        let room = hull.ends(side)[0].y.midpoint(hull.ends(side)[1].y) / normal.y.powi(2);
        let width = width.min(room / kink.abs());
        let fade = (FADE * width).min(WIDEST_TURN / curvature(side));
        let is_notable = kink.abs() * width / 6.0 + step.abs() / 2.0 > LEAST_MOVE * hull.size;
        // A seam that ends on the rim is carried on beyond it, so that its blend does not fade there.
        let [before, after] = hull.mesh.ends(side).map(|end| if on_rim[end] { width } else { 0.0 });
        let (along, length) = (chord.normalize(), before + chord.norm() + after);
        let start = hull.ends(side)[0] - along * before;
        (is_notable && fade > FADE * NARROWEST_BLEND * hull.size && !faces.contains(&FILL)).then_some(Self {
            start,
            along,
            length,
            normal,
            faces,
            kink,
            step,
            width,
            fade,
        })
    }

    /// How far a point of `face` moves along its `normal`, and the gradient of that.
    fn lift(&self, point: Vec3, normal: Vec3, face: u32, on_seam: bool) -> (f64, Vec3) {
        let (offset, left) = (point - self.start, self.normal.cross(&self.along).normalize());
        let (along, across) = (offset.dot(&self.along), offset.dot(&left));
        // The far side of a thin skeg, and what lies round a corner, are not part of the blend.
        let is_flush =
            ramp(4.0 * normal.dot(&self.normal) - 2.0) * ramp(3.0 - 4.0 * offset.dot(&self.normal).abs() / self.width);
        let share = is_flush * (ramp(along / self.fade) - ramp((along - self.length) / self.fade));
        let is_left = if self.faces[0] != self.faces[1] && self.faces.contains(&face) && across.abs() < self.fade {
            face == self.faces[0]
        } else {
            across > 0.0
        };
        let sign = if is_left { 1.0 } else { -1.0 };
        let rest = (1.0 - sign * across / self.width).clamp(0.0, 2.0);
        // Welding has already moved the points on the seam half-way across the step.
        let step = if on_seam { 0.0 } else { sign * self.step / 2.0 * rest.powi(3) * (2.0 - rest) };
        let height = step - self.kink * self.width / 6.0 * rest.powi(3);
        let slope = sign * self.kink / 2.0 * rest.powi(2) - self.step / self.width * rest.powi(2) * (3.0 - 2.0 * rest);
        (share * height, left * (share * slope))
    }
}

/// Blends every seam that is no knuckle, and tells of the largest move.
pub(crate) fn fair(hull: &mut Scaffold, knuckles: &[bool]) -> Option<String> {
    let on_rim = hull.on_rim();
    let with_fault = |side: usize| Some((side, Fault::on(hull, side, &on_rim)?));
    let (sides, faults): (Vec<usize>, Vec<Fault>) =
        hull.sides().filter(|&side| !knuckles[side]).filter_map(with_fault).unzip();
    // Only the seams that stay as they are keep their step.
    for [a, b] in sides.into_iter().map(|side| hull.mesh.ends(side)) {
        hull.seams.entry([a.min(b), a.max(b)]).and_modify(|seam| seam.gap = Vec3::zeros());
    }
    if faults.is_empty() {
        return None;
    }
    let reach = |fault: &Fault| {
        Bounds::around([fault.start, fault.start + fault.along * fault.length]).grown(fault.width + fault.fade)
    };
    let tree = BoxTree::new(faults.iter().map(reach).collect());
    let mut on_seam = vec![false; hull.mesh.points.len()];
    hull.seams.keys().flatten().for_each(|&point| on_seam[point] = true);

    let mut corners: Vec<usize> = hull.sides().collect();
    let key = |&corner: &usize| {
        (hull.mesh.ends(corner)[0], hull.mesh.groups[corner / 3], hull.normals[corner].map(f64::to_bits).data.0)
    };
    corners.par_sort_by_key(key);
    let fans: Vec<&[usize]> = corners.chunk_by(|a, b| key(a) == key(b)).collect();
    let lift = |fan: &&[usize]| {
        let ((point, face, _), mut sum) = (key(&fan[0]), (0.0, Vec3::zeros()));
        tree.search(hull.mesh.points[point], 0.0, |fault| {
            let (height, gradient) =
                faults[fault].lift(hull.mesh.points[point], hull.normals[fan[0]], face, on_seam[point]);
            sum = (sum.0 + height, sum.1 + gradient);
            0.0
        });
        sum
    };
    let lifts: Vec<(f64, Vec3)> = fans.par_iter().map(lift).collect();

    let mut wanted = vec![Planes::default(); hull.mesh.points.len()];
    for (fan, (height, gradient)) in fans.into_iter().zip(lifts) {
        let normal = hull.normals[fan[0]];
        wanted[hull.mesh.ends(fan[0])[0]].add(normal, height);
        let tilted = (normal - gradient + normal * gradient.dot(&normal)).try_normalize(0.0).unwrap_or(normal);
        fan.iter().for_each(|&corner| hull.normals[corner] = tilted);
    }
    let moves = within_rim_planes(hull, wanted);
    let farthest = least_by(0..moves.len(), |&point| -moves[point].norm())?;
    hull.mesh.points.iter_mut().zip(&moves).for_each(|(point, by)| *point += by);
    let (distance, place) = (format_length(moves[farthest].norm()), format_point(hull.mesh.points[farthest]));
    Some(format!("faired out the kinks and steps at old seams, which moved the hull by up to {distance} at {place}"))
}

/// The moves, such that the profile stays on y = 0, a level deck edge level and an upright transom upright.
fn within_rim_planes(hull: &Scaffold, mut wanted: Vec<Planes>) -> Vec<Vec3> {
    let mut freedoms = vec![Vec3::repeat(1.0); wanted.len()];
    for side in hull.sides().filter(|&side| hull.twins[side].is_none()) {
        let is_held = |&axis: &usize| {
            let is_square = hull.normals[side][axis].abs() < Vec3::repeat(1.0).normalize().x;
            let is_in_plane = hull.chord(side)[axis].abs() < 1e-6 * hull.chord(side).norm();
            if axis == 1 { hull.on_centreplane(side) } else { is_square && is_in_plane }
        };
        for (axis, point) in (0..3).filter(is_held).flat_map(|axis| hull.mesh.ends(side).map(|point| (axis, point))) {
            wanted[point].add(Vec3::ith(axis, 1.0), 0.0);
            freedoms[point][axis] = 0.0;
        }
    }
    let free = |point: usize| {
        let (mut by, y) =
            (wanted[point].best_move(PARALLEL).component_mul(&freedoms[point]), hull.mesh.points[point].y);
        by.y = by.y.max(-y.abs() / 2.0);
        by
    };
    (0..wanted.len()).into_par_iter().map(free).collect()
}
