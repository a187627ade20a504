//! Resamples a nose on planes through its axis (thesis §3.3).

use crate::layout::Nose;
use crate::skin::Skin;
use crate::spline::Spot;
use loftsman_nurbs::polyline::lerp;
use loftsman_nurbs::{Vec2, Vec3, root_or_nearer_end};
use nalgebra::Matrix2;

use std::f64::consts::PI;

/// The rows from the pole to the base in which the search for a point starts.
const STARTS: [usize; 2] = [13, 9];

/// The nose over the unit square: u turns about the axis, and v runs from the pole to the base.
pub(super) struct Radial<'a> {
    skin: &'a Skin,
    nose: Nose,
    pole: Vec3,
    /// The point of the axis from which the rays start.
    centre: Vec3,
    /// Where the first plane points, up or down.
    first: f64,
    starts: Vec<Vec<Spot>>,
}

impl<'a> Radial<'a> {
    pub fn new(skin: &'a Skin, nose: Nose) -> Self {
        let (pole, [start, end]) =
            (skin.spline.point(nose.pole), [0.0, 1.0].map(|share| skin.spline.point(nose.base_spot(share))));
        let pole = Vec3::new(pole.x, 0.0, pole.z);
        let centre = pole - Vec3::x() * (start - end).norm() * if nose.is_forward { 1.0 } else { -1.0 };
        let mut radial = Self { skin, nose, pole, centre, first: (start.z - pole.z).signum(), starts: Vec::new() };
        let column = |u: usize| {
            let u = u as f64 / (STARTS[0] - 1) as f64;
            let (mut spot, base) = radial.base(u);
            let inward = (0..STARTS[1]).rev().map(|v| {
                spot = radial.hit(spot, radial.pole.lerp(&base, v as f64 / (STARTS[1] - 1) as f64));
                spot
            });
            inward.collect::<Vec<_>>().into_iter().rev().collect()
        };
        radial.starts = (0..STARTS[0]).map(column).collect();
        radial
    }

    /// Where the plane at `u` meets the base.
    fn base(&self, u: f64) -> (Spot, Vec3) {
        let turn = |share: f64| {
            let offset = self.skin.spline.point(self.nose.base_spot(share)) - self.pole;
            (-offset.z * self.first).atan2(offset.y) - lerp(-PI, PI, u) / 2.0
        };
        let spot = self.nose.base_spot(root_or_nearer_end(turn, [-0.02, 1.02], 1e-12));
        (spot, self.skin.spline.point(spot))
    }

    /// Where the ray from the centre through `aim` meets the surface, near `spot`.
    fn hit(&self, mut spot: Spot, aim: Vec3) -> Spot {
        let ray = (aim - self.centre).normalize();
        let sideways = ray.cross(&Vec3::y()).normalize();
        let across = [sideways, ray.cross(&sideways)];
        for _ in 0..10 {
            let here = self.skin.spline.local(spot);
            let miss = Vec2::from(across.map(|way| way.dot(&(self.centre - here.point))));
            let step = Matrix2::from_fn(|row, column| across[row].dot(&here.d[column])).lu().solve(&miss);
            let Some(step) = step.filter(|_| miss.norm() > 1e-11 * self.skin.lines.length) else { break };
            spot = self.skin.spline.stepped(spot, step);
        }
        spot
    }

    pub fn point(&self, u: f64, v: f64) -> Vec3 {
        let [column, row] = [0, 1].map(|axis| ([u, v][axis] * (STARTS[axis] - 1) as f64).round() as usize);
        self.skin.spline.point(self.hit(self.starts[column][row], self.pole.lerp(&self.base(u).1, v)))
    }
}
