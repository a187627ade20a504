//! Measuring along chains of points.

use loftsman_nurbs::Vec3;

/// The nearest place on a polyline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub segment: usize,
    pub share: f64,
    pub point: Vec3,
    pub distance: f64,
}

impl Foot {
    /// The index of the nearer of the segment's two points.
    pub fn nearest_index(&self) -> usize {
        self.segment + usize::from(self.share > 0.5)
    }
}

/// The place nearest to `target` on the segments between `points`; infinitely far if there are none.
pub(crate) fn foot(points: impl IntoIterator<Item = Vec3>, target: Vec3) -> Foot {
    let mut best = Foot { segment: 0, share: 0.0, point: target, distance: f64::INFINITY };
    let mut points = points.into_iter();
    let mut start = points.next().unwrap_or_default();
    for (segment, end) in points.enumerate() {
        let along = end - start;
        let share = ((target - start).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let point = start + along * share;
        let squared = (target - point).norm_squared();
        if squared < best.distance {
            best = Foot { segment, share, point, distance: squared };
        }
        start = end;
    }
    Foot { distance: best.distance.sqrt(), ..best }
}

/// The angle between two directions, accurate when it is small.
pub(crate) fn angle(a: Vec3, b: Vec3) -> f64 {
    a.cross(&b).norm().atan2(a.dot(&b))
}

/// The value at `at` of the piecewise linear function through the increasing `keys` and `values`.
pub(crate) fn interpolate<T>(keys: &[f64], values: &[T], at: f64) -> T
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let next = keys.partition_point(|&key| key <= at);
    if next == 0 || next == keys.len() {
        return values[next.saturating_sub(1)];
    }
    let share = (at - keys[next - 1]) / (keys[next] - keys[next - 1]);
    values[next - 1] * (1.0 - share) + values[next] * share
}

/// The item with the lowest `key`; the first of equals.
pub(crate) fn least<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().map(|item| (key(&item), item)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

/// A position as messages show it.
pub(crate) fn shown(point: Vec3) -> String {
    format!("({:.3}, {:.3}, {:.3})", point.x, point.y, point.z)
}
