//! Gives a cap one tangent plane at its pole.

use super::CapFit;
use loftsman_nurbs::{Vec2, Vec3};
use std::f64::consts::{FRAC_PI_2, PI};

impl CapFit<'_> {
    /// The plane that the tangents at the pole lie nearest to; square to the centreplane on a round nose.
    fn best_pole_normal(&self) -> Option<Vec3> {
        let tangent = |t: f64| self.spline.local(Vec2::new(t, 0.0)).d[1].normalize();
        let across = if (0..2).all(|edge| self.is_round(edge)(0.01)) {
            Vec3::y()
        } else {
            (1..8).map(|i| tangent(f64::from(i) / 8.0)).sum()
        };
        (tangent(0.0) - tangent(1.0)).cross(&across).try_normalize(0.0).filter(|normal| normal.x.is_finite())
    }

    /// Puts the ring of control points around the pole exactly in its tangent plane, and in order.
    pub(super) fn flatten_pole(&mut self) {
        /// The share of even spacing in the ring's bearings, which keeps any two of them apart.
        const EVEN: f64 = 0.3;
        let (Some(normal), pole) = (self.best_pole_normal(), self.cap.pole_of(&self.skin.spline)) else { return };
        let (functions, points) = (&self.spline.functions, &mut self.spline.points);
        let mut ring: Vec<usize> =
            (0..points.len()).filter(|&i| functions[i].knots[1][2] == 0.0 && functions[i].knots[1][3] > 0.0).collect();
        ring.sort_by(|&a, &b| functions[a].centre().x.total_cmp(&functions[b].centre().x));
        let (first, last) = (points[ring[0]] - pole, points[ring[ring.len() - 1]] - pole);
        let along = (first - last).normalize();
        let normal = (normal - along * along.dot(&normal)).normalize();
        let across = normal.cross(&along) * normal.cross(&along).dot(&(points[ring[ring.len() / 2]] - pole)).signum();
        let bearing = |&i: &usize| FRAC_PI_2 - along.dot(&(points[i] - pole)).atan2(across.dot(&(points[i] - pole)));
        let mut bearings: Vec<f64> = ring.iter().map(bearing).map(|bearing| bearing.clamp(0.0, PI)).collect();
        bearings.sort_by(f64::total_cmp);
        for (&i, bearing) in ring.iter().zip(bearings) {
            let t = functions[i].centre().x;
            // The ends keep to the rim's own plane, as `along` does.
            let bearing = if t == 0.0 || t == 1.0 { PI * t } else { bearing + EVEN * (PI * t - bearing) };
            let sine = if t == 1.0 { 0.0 } else { bearing.sin() };
            points[i] = pole + (along * bearing.cos() + across * sine) * (points[i] - pole).norm();
            points[i].y = points[i].y.max(0.0);
        }
        self.spline.refresh();
        self.pole_is_flat = true;
    }
}
