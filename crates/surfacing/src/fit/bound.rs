//! Limits on the control points, and so on the surface.

use loftsman_nurbs::Vec3;

/// A limit on one coordinate of one control point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bound {
    Free,
    At(f64),
    /// Where it is. The control point moves in both other coordinates instead of along the normal.
    Kept,
    /// No further than a plane that much of the surface lies in. `outward` is the sign of the way beyond.
    Within {
        level: f64,
        outward: f64,
    },
}

impl Bound {
    /// The nearest value that keeps to the limit.
    pub(super) fn apply(self, value: f64) -> f64 {
        match self {
            Bound::At(level) => level,
            Bound::Within { level, outward } if (value - level) * outward > 0.0 => level,
            _ => value,
        }
    }

    /// Whether a coordinate stays where it is. On a limit it does if `pull` presses it on, or if it `sticks`.
    pub(super) fn holds(self, value: f64, pull: f64, sticks: bool) -> bool {
        let presses = |level: f64, outward: f64| (value - level) * outward >= 0.0 && (sticks || pull * outward > 0.0);
        match self {
            Bound::Free => false,
            Bound::At(_) | Bound::Kept => true,
            Bound::Within { level, outward } => presses(level, outward),
        }
    }
}

pub(super) fn limited(point: Vec3, bounds: &[Bound; 3]) -> Vec3 {
    Vec3::from_fn(|axis, _| bounds[axis].apply(point[axis]))
}
