//! A turntable camera. Places on the picture run from -1 to 1 upward, and in proportion sideways.

use glam::{DMat3, DVec2, DVec3};
use loftsman_nurbs::Vec3;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The eye's distance in picture heights: a 28° lens, which shows form without bulging it.
const EYE_DISTANCE: f64 = 2.0;
/// The fraction of the picture that a fitted hull fills.
const FILL: f64 = 0.88;

pub(crate) fn to_glam(point: Vec3) -> DVec3 {
    DVec3::from_array(point.into())
}

pub(crate) fn from_glam(point: DVec3) -> Vec3 {
    point.to_array().into()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    /// The point in the middle of the picture.
    pub focus: DVec3,
    /// Radians from ahead (+x) toward +y.
    pub azimuth: f64,
    /// Radians above the horizontal.
    pub elevation: f64,
    /// The picture's height at the focus, in metres.
    pub span: f64,
    pub orthographic: bool,
    /// Lengths along x are drawn divided by this, which shows the unfairness of long, flat curves.
    pub squeeze: f64,
}

/// A line of sight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
    /// How far along it the eye is; nothing before that is seen.
    pub start: f64,
}

impl Ray {
    pub fn at(&self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }

    pub fn mirrored(&self) -> Self {
        Self { origin: mirrored(self.origin), direction: mirrored(self.direction), start: self.start }
    }
}

pub(crate) fn mirrored(point: DVec3) -> DVec3 {
    point.with_y(-point.y)
}

impl Camera {
    /// A camera looking from an azimuth and an elevation in degrees, not yet aimed at anything.
    pub fn from_direction([azimuth, elevation]: [f64; 2], orthographic: bool) -> Self {
        let (azimuth, elevation) = (azimuth.to_radians(), elevation.to_radians());
        Self { focus: DVec3::ZERO, azimuth, elevation, span: 1.0, orthographic, squeeze: 1.0 }
    }

    /// The columns point right, up and back toward the eye.
    pub fn axes(&self) -> DMat3 {
        let ((sin_a, cos_a), (sin_e, cos_e)) = (self.azimuth.sin_cos(), self.elevation.sin_cos());
        let back = DVec3::new(cos_a * cos_e, sin_a * cos_e, sin_e);
        let right = DVec3::new(-sin_a, cos_a, 0.0);
        DMat3::from_cols(right, back.cross(right), back)
    }

    /// The factors by which the picture multiplies x, y and z.
    pub fn scales(&self) -> DVec3 {
        DVec3::new(1.0 / self.squeeze, 1.0, 1.0)
    }

    /// A step on the hull as it is drawn: right, up and toward the eye.
    pub fn seen(&self, step: DVec3) -> DVec3 {
        self.axes().transpose() * (step * self.scales())
    }

    /// The step on the hull that is drawn as `seen`.
    fn unseen(&self, seen: DVec3) -> DVec3 {
        self.axes() * seen / self.scales()
    }

    /// The axis that the camera looks along without perspective, as in a view of a lines plan.
    pub fn plan_axis(&self) -> Option<usize> {
        let axes = self.axes();
        let axis_of = |direction: DVec3| (0..3).find(|&axis| direction[axis].abs() > 1.0 - 1e-12);
        axis_of(axes.x_axis).and(axis_of(axes.z_axis)).filter(|_| self.orthographic)
    }

    pub fn eye_distance(&self) -> f64 {
        EYE_DISTANCE * self.span
    }

    /// The picture's height at the depth of `point`; not positive behind the eye.
    pub fn span_at(&self, point: DVec3) -> f64 {
        let nearer = if self.orthographic { 0.0 } else { self.seen(point - self.focus).z };
        self.span - nearer / EYE_DISTANCE
    }

    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let span = self.span_at(point);
        (span > 1e-3 * self.span).then(|| self.seen(point - self.focus).truncate() * 2.0 / span)
    }

    /// The line of sight through `place`; its origin lies at the focus' depth.
    pub fn ray(&self, place: DVec2) -> Ray {
        let sideways = (place * 0.5 * self.span).extend(0.0);
        let origin = self.focus + self.unseen(sideways);
        if self.orthographic {
            return Ray { origin, direction: self.unseen(-DVec3::Z).normalize(), start: f64::NEG_INFINITY };
        }
        let sight = self.unseen(sideways - DVec3::Z * self.eye_distance());
        Ray { origin, direction: sight.normalize(), start: -sight.length() }
    }

    /// Moves the focus to the depth of `point`, without changing the picture.
    pub fn refocus(&mut self, point: DVec3) {
        let span = self.span_at(point);
        if span > 0.0 {
            self.focus += self.unseen(DVec3::Z * self.seen(point - self.focus).z);
            self.span = span;
        }
    }

    /// Turns about `pivot`, which keeps its place on the picture.
    pub fn orbit(&mut self, pivot: DVec3, turn: DVec2) {
        let offset = self.seen(self.focus - pivot);
        self.azimuth += turn.x;
        self.elevation = (self.elevation + turn.y).clamp(-FRAC_PI_2, FRAC_PI_2);
        self.focus = pivot + self.unseen(offset);
    }

    /// Slides what lies at the focus' depth by `shift` on the picture.
    pub fn pan(&mut self, shift: DVec2) {
        self.focus -= self.unseen((shift * 0.5 * self.span).extend(0.0));
    }

    /// Multiplies the span by `factor`; `point` keeps its place on the picture.
    pub fn zoom(&mut self, point: DVec3, factor: f64) {
        self.focus = point + (self.focus - point) * factor;
        self.span *= factor;
    }

    /// The camera turned to face a surface with this `normal`, unless it sees that well enough.
    pub fn facing(mut self, normal: DVec3) -> Self {
        if normal.length() > 0.5 && normal.dot(self.axes().z_axis) < 0.5 {
            self.elevation = normal.z.clamp(-0.95, 0.95).asin();
            self.azimuth = if normal.z.abs() < 0.99 { normal.y.atan2(normal.x) } else { self.azimuth };
        }
        self
    }

    /// The camera that looks the same way and just shows `points`.
    pub fn fitted(mut self, points: &[DVec3], aspect: f64) -> Self {
        let seen: Vec<DVec3> = points.iter().map(|&point| self.seen(point)).collect();
        let Some([low, high]) = bounds(seen.iter().copied()) else { return self };
        let depth = 0.5 * (low.z + high.z);
        // A point nearer than the focus needs extra room on both sides, in proportion to its depth.
        let half = DVec2::new(aspect, 1.0) * 0.5 * FILL;
        let slope = if self.orthographic { DVec2::ZERO } else { half / EYE_DISTANCE };
        let (mut least, mut most) = (DVec2::MAX, DVec2::MIN);
        for point in &seen {
            let room = slope * (point.z - depth);
            least = least.min(point.truncate() - room);
            most = most.max(point.truncate() + room);
        }
        self.span = ((most - least) / (2.0 * half)).max_element().max(1e-3 * (high - low).length()).max(1e-9);
        self.focus = self.unseen((0.5 * (least + most)).extend(depth));
        self
    }

    /// The camera at `fraction` of the way to `goal`, turning the short way round.
    pub fn toward(&self, goal: &Self, fraction: f64) -> Self {
        let turn = (goal.azimuth - self.azimuth + PI).rem_euclid(TAU) - PI;
        let span = self.span * (goal.span / self.span).powf(fraction);
        // Moving in step with the span keeps the goal in sight through a deep zoom.
        let zooms = (goal.span / self.span).ln().abs() > 1e-3;
        let moved = if zooms { (span - self.span) / (goal.span - self.span) } else { fraction };
        Self {
            focus: self.focus.lerp(goal.focus, moved),
            azimuth: self.azimuth + turn * fraction,
            elevation: self.elevation + (goal.elevation - self.elevation) * fraction,
            span,
            orthographic: goal.orthographic,
            squeeze: self.squeeze * (goal.squeeze / self.squeeze).powf(fraction),
        }
    }
}

/// The lowest and the highest corner of the box around `points`.
pub(crate) fn bounds(points: impl Iterator<Item = DVec3>) -> Option<[DVec3; 2]> {
    points.map(|point| [point; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cameras() -> [Camera; 2] {
        [false, true].map(|orthographic| Camera {
            focus: DVec3::new(380.0, 5.0, 4.0),
            span: 30.0,
            squeeze: if orthographic { 1.0 } else { 4.0 },
            ..Camera::from_direction([40.0, -15.0], orthographic)
        })
    }

    #[test]
    fn the_point_under_the_cursor_stays_there() {
        let place = DVec2::new(0.7, -0.4);
        for mut camera in cameras() {
            let point = camera.ray(place).at(9.0);
            camera.refocus(point);
            camera.orbit(point, DVec2::new(0.8, 0.3));
            camera.zoom(point, 0.01);
            assert!(camera.project(point).unwrap().distance(place) < 1e-9);
            camera.pan(-place);
            assert!(camera.project(point).unwrap().length() < 1e-9);
        }
    }

    #[test]
    fn a_fit_shows_every_point_and_wastes_no_room() {
        let corner = |i: i32| DVec3::new(f64::from(i & 1) * 200.0, f64::from(i & 2) * 8.0, f64::from(i & 4) * 4.0);
        let points: Vec<_> = (0..8).map(corner).collect();
        for camera in cameras() {
            let fitted = camera.fitted(&points, 1.6);
            let reach = |&point: &DVec3| (fitted.project(point).unwrap().abs() / DVec2::new(1.6, 1.0)).max_element();
            assert!((points.iter().map(reach).fold(0.0, f64::max) - FILL).abs() < 1e-9);
        }
    }
}
