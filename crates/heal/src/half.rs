//! Keeping one side of the scaffold, with a clean profile.

use crate::kinks::{KNUCKLE_DEGREES, steady_kink};
use crate::scaffold::{Scaffold, TURN_DEGREES, next};
use loftsman_brep::WIDEST_LEAK;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::angle;

/// Points within this fraction of the size of y = 0 lie on it but for rounding, as in an STL file.
const ROUNDING: f64 = 2e-6;
/// An edge that runs within this fraction of the size of y = 0 is the profile, however sloppy.
const PROFILE_BAND: f64 = 3e-4;
/// A scan's profile lies within this many times its scatter of y = 0.
const SCATTER_BAND: f64 = 5.0;

impl Scaffold {
    /// Keeps what lies at y > 0, with its profile exactly on y = 0.
    pub fn keep_half(&mut self) {
        if let Some(scatter) = self.scatter {
            self.straighten_scanned_profile(scatter);
        }
        let is_profile = |&side: &usize| {
            let ([a, b], apex) = (self.ends(side), |side: usize| self.ends(next(side))[1].y);
            let along = a.y.abs().max(b.y.abs()) <= PROFILE_BAND * self.size && (b - a).y.abs() < 0.02 * (b - a).norm();
            let is_keel = |twin: usize| {
                let is_seam = self.mesh.groups[side / 3] != self.mesh.groups[twin / 3];
                let is_sharp = angle(self.normals[side], self.normals[next(twin)]).to_degrees() > TURN_DEGREES;
                apex(side) * apex(twin) < 0.0
                    && (is_seam || is_sharp)
                    && a.y.abs() < 0.1 * apex(side).abs().min(apex(twin).abs())
            };
            along && self.twins[side].is_none_or(is_keel)
        };
        let mut profile: Vec<bool> = self.sides().map(|side| is_profile(&side)).collect();
        // The deck edge of a hollow entrance also comes within the band, but steadily and without a corner.
        for ring in self.free_loops() {
            for (start, way) in (0..ring.len()).flat_map(|start| [(start, 1), (start, ring.len() - 1)]) {
                let (mut at, height) = (start, |side: usize| self.ends(side).iter().map(|end| end.y).sum::<f64>());
                while let (from, to) = (ring[at], ring[(at + way) % ring.len()])
                    && !profile[from]
                    && profile[to]
                    && (0.0..height(from)).contains(&height(to))
                    && angle(self.chord(from), self.chord(to)).to_degrees() < TURN_DEGREES
                {
                    (profile[to], at) = (false, (at + way) % ring.len());
                }
            }
        }
        for point in
            self.sides().filter(|&side| profile[side]).flat_map(|side| self.mesh.ends(side)).collect::<Vec<usize>>()
        {
            self.mesh.points[point].y = 0.0;
        }
        // A hollow entrance comes as close to the centreplane as rounding does, but must not be moved.
        let rounding = ROUNDING * self.size;
        let leaves_the_side = |&triangle: &usize| {
            let offsets = self.mesh.corners(triangle).map(|corner| corner.y);
            let is_cap = self.mesh.normal(triangle).y < -0.9 && offsets.iter().all(|&y| y <= rounding);
            is_cap || offsets.iter().any(|&y| y < -rounding)
        };
        let mut movable: Vec<bool> = self.mesh.points.iter().map(|point| point.y < 0.0).collect();
        self.triangles()
            .filter(leaves_the_side)
            .flat_map(|t| self.mesh.triangles[t])
            .for_each(|point| movable[point as usize] = true);
        for (point, _) in
            self.mesh.points.iter_mut().zip(movable).filter(|(point, movable)| *movable && point.y.abs() <= rounding)
        {
            point.y = 0.0;
        }

        // In a square corner of the profile, a triangle of the hull has all its points on the centreplane.
        let is_off = |corners: [Vec3; 3]| corners.iter().all(|p| p.y >= 0.0) && corners.iter().any(|p| p.y > 0.0);
        let continues = |side: usize| {
            let is_flush = |other: usize| self.mesh.normal(other).dot(&self.mesh.normal(side / 3)) > 0.9;
            self.twins[side].is_some_and(|twin| is_off(self.mesh.corners(twin / 3)) && is_flush(twin / 3))
        };
        let in_a_corner = |triangle: usize| {
            self.on_centreplane(3 * triangle)
                && self.on_centreplane(3 * triangle + 1)
                && (3 * triangle..3 * triangle + 3).any(continues)
        };
        let in_a_corner: Vec<bool> = self.triangles().map(in_a_corner).collect();

        let heights: Vec<f64> = self.mesh.points.iter().map(|point| point.y).collect();
        self.add_upper_pieces(&heights, |_| true, |arc, _| arc.crossing(1, 0.0));
        let kept: Vec<bool> =
            self.triangles().map(|t| is_off(self.mesh.corners(t)) || in_a_corner.get(t) == Some(&true)).collect();
        self.retain(|triangle| kept[triangle]);
        self.close_profile();
    }

    /// Moves a scan's free edges and its keel onto y = 0, where they scatter about it.
    fn straighten_scanned_profile(&mut self, scatter: f64) {
        let is_profile = |&side: &usize| {
            let (chord, offset) = (self.chord(side), self.ends(side)[0].y.abs().max(self.ends(side)[1].y.abs()));
            match self.twins[side] {
                None => offset < SCATTER_BAND * scatter,
                // A scan cannot show a keel that is narrower than its triangles.
                Some(_) => {
                    offset < chord.norm().min(WIDEST_LEAK * self.size)
                        && chord.y.abs() < chord.norm() / 2.0
                        && steady_kink(self, side) > KNUCKLE_DEGREES
                }
            }
        };
        let mut offsets = vec![0.0; self.mesh.points.len()];
        for point in self.sides().filter(is_profile).flat_map(|side| self.mesh.ends(side)) {
            offsets[point] = self.mesh.points[point].y;
        }
        // A neighbour that lies between such a point and the centreplane goes with it.
        for [from, to] in (0..self.twins.len()).map(|side| self.mesh.ends(side)).collect::<Vec<[usize; 2]>>() {
            for point in [from, to] {
                if (0.0..=1.0).contains(&(self.mesh.points[point].y / offsets[from])) {
                    self.mesh.points[point].y = 0.0;
                }
            }
        }
    }

    /// Moves onto y = 0 each stretch of the rim that leaves it and comes back without leaving its band.
    fn close_profile(&mut self) {
        for mut ring in self.free_loops() {
            let Some(start) = ring.iter().position(|&side| self.ends(side)[0].y == 0.0) else { continue };
            ring.rotate_left(start);
            let points: Vec<usize> = ring.iter().map(|&side| self.mesh.ends(side)[0]).collect();
            let offsets: Vec<(usize, f64)> = points.iter().map(|&point| (point, self.mesh.points[point].y)).collect();
            for stretch in offsets.split(|&(_, y)| y == 0.0) {
                if stretch.iter().all(|&(_, y)| y <= PROFILE_BAND * self.size) {
                    stretch.iter().for_each(|&(point, _)| self.mesh.points[point].y = 0.0);
                }
            }
        }
    }
}
