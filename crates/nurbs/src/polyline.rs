//! Measuring along chains of points, in the plane or in space.

use nalgebra::SVector;

use crate::Vec3;

type Point<const D: usize> = SVector<f64, D>;

/// The place on a segment or a polyline that is nearest to some point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest<const D: usize = 3> {
    /// The index of the segment, which is that of its first point.
    pub segment: usize,
    /// How far along the segment the place lies, from 0 to 1.
    pub fraction: f64,
    /// The place itself.
    pub point: Point<D>,
    /// Its distance from the point that was asked about.
    pub distance: f64,
}

impl<const D: usize> Nearest<D> {
    /// The index of the nearer of the segment's two ends.
    pub fn vertex(&self) -> usize {
        self.segment + usize::from(self.fraction > 0.5)
    }
}

#[inline]
fn project<const D: usize>(start: Point<D>, end: Point<D>, target: Point<D>) -> (f64, Point<D>) {
    let chord = end - start;
    let fraction = ((target - start).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (fraction, start + chord * fraction)
}

/// The place nearest to `target` between `start` and `end`, which may coincide.
#[inline]
pub fn nearest_on_segment<const D: usize>(start: Point<D>, end: Point<D>, target: Point<D>) -> Nearest<D> {
    let (fraction, point) = project(start, end, target);
    Nearest { segment: 0, fraction, point, distance: (target - point).norm() }
}

/// The first place nearest to `target` on the segments between `points`, if there are two or more.
pub fn nearest<const D: usize>(points: impl IntoIterator<Item = Point<D>>, target: Point<D>) -> Option<Nearest<D>> {
    let mut points = points.into_iter();
    let mut start = points.next()?;
    let mut best: Option<Nearest<D>> = None;
    for (segment, end) in points.enumerate() {
        let (fraction, point) = project(start, end, target);
        let squared = (target - point).norm_squared();
        if best.is_none_or(|best| squared < best.distance) {
            best = Some(Nearest { segment, fraction, point, distance: squared });
        }
        start = end;
    }
    best.map(|best| Nearest { distance: best.distance.sqrt(), ..best })
}

/// The distance from `target` to the polyline, which is infinite if that has no segment.
pub fn distance<const D: usize>(points: impl IntoIterator<Item = Point<D>>, target: Point<D>) -> f64 {
    nearest(points, target).map_or(f64::INFINITY, |nearest| nearest.distance)
}

/// The sum of the segments' lengths.
pub fn length<const D: usize>(points: impl IntoIterator<Item = Point<D>>) -> f64 {
    let mut points = points.into_iter();
    let Some(first) = points.next() else { return 0.0 };
    points.fold((0.0, first), |(sum, start), end| (sum + (end - start).norm(), end)).0
}

/// The angle between two directions in radians. It stays accurate when it is small.
#[inline]
pub fn angle(a: Vec3, b: Vec3) -> f64 {
    a.cross(&b).norm().atan2(a.dot(&b))
}

/// The change of direction at `b` on the way from `a` to `c`, in radians.
#[inline]
pub fn turn(a: Vec3, b: Vec3, c: Vec3) -> f64 {
    angle(b - a, c - b)
}

/// Where a polyline has turned farthest before it turns back by more than `least`, as indices among its
/// signed `turns`. Its start is no such place.
pub fn reversals(turns: impl IntoIterator<Item = f64>, least: f64) -> Vec<usize> {
    let (mut found, mut heading, mut way) = (Vec::new(), 0.0, 0);
    let [mut low, mut high] = [(0.0, 0); 2];
    for (index, turn) in turns.into_iter().enumerate() {
        heading += turn;
        low = if heading < low.0 { (heading, index) } else { low };
        high = if heading > high.0 { (heading, index) } else { high };
        if way >= 0 && high.0 - heading > least {
            found.extend((way != 0).then_some(high.1));
            (way, low) = (-1, (heading, index));
        } else if way <= 0 && heading - low.0 > least {
            found.extend((way != 0).then_some(low.1));
            (way, high) = (1, (heading, index));
        }
    }
    found
}

/// The points at which the coordinate `axis` of a polyline is `value`. A vertex that has this value
/// is given once for each of its segments.
pub fn crossings<const D: usize>(points: &[Point<D>], axis: usize, value: f64) -> impl Iterator<Item = Point<D>> + '_ {
    points.windows(2).filter_map(move |pair| {
        let (a, b) = (pair[0][axis] - value, pair[1][axis] - value);
        (a * b <= 0.0).then(|| if a == b { pair[0] } else { pair[0].lerp(&pair[1], a / (a - b)) })
    })
}

/// The indices of the points that Douglas and Peucker's method keeps, so that no other point is
/// farther than `sag` from the simplified polyline. Both ends are kept.
pub fn simplify<const D: usize>(points: &[Point<D>], sag: f64) -> Vec<usize> {
    if points.len() < 2 {
        return (0..points.len()).collect();
    }
    let (mut kept, mut from, mut pending) = (vec![0], 0, vec![points.len() - 1]);
    while let Some(&to) = pending.last() {
        let off = |index: usize| nearest_on_segment(points[from], points[to], points[index]).distance;
        match (from + 1..to).map(|index| (index, off(index))).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, distance)) if distance > sag => pending.push(farthest),
            _ => {
                kept.push(to);
                from = to;
                pending.pop();
            }
        }
    }
    kept
}

/// The value at `at` of the piecewise linear function through the increasing `keys` and their
/// `values`. It is constant beyond the ends.
///
/// # Panics
/// If there are no values, or fewer than keys.
pub fn interpolate<T>(keys: &[f64], values: &[T], at: f64) -> T
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let next = keys.partition_point(|&key| key <= at);
    if next == 0 || next == keys.len() {
        return values[next.saturating_sub(1)];
    }
    let fraction = (at - keys[next - 1]) / (keys[next] - keys[next - 1]);
    values[next - 1] * (1.0 - fraction) + values[next] * fraction
}

/// The value `fraction` of the way from `start` to `end`, exact at both.
#[inline]
pub fn lerp(start: f64, end: f64, fraction: f64) -> f64 {
    start * (1.0 - fraction) + end * fraction
}

/// `breaks` with interval `i` cut into `parts(i)` equal parts.
pub fn subdivide(breaks: &[f64], parts: impl Fn(usize) -> usize) -> Vec<f64> {
    let mut values = Vec::new();
    for (index, span) in breaks.windows(2).enumerate() {
        let count = parts(index);
        values.extend((0..count).map(|i| span[0] + (span[1] - span[0]) * i as f64 / count as f64));
    }
    values.extend(breaks.last());
    values
}

/// The sides of a polygon whose last corner is joined to its first.
pub fn sides<T: Copy>(polygon: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

/// The first item with the least `key`.
pub fn least_by<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().map(|item| (key(&item), item)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Vec2;

    const HOOK: [Vec2; 4] = [Vec2::new(0., 0.), Vec2::new(1., 0.01), Vec2::new(2., 0.), Vec2::new(2., 4.)];

    #[test]
    fn the_nearest_place_lies_inside_a_segment_or_at_an_end() {
        let inside = nearest(HOOK, Vec2::new(5., 3.)).unwrap();
        assert_eq!((inside.segment, inside.fraction, inside.distance, inside.vertex()), (2, 0.75, 3.0, 3));
        assert_eq!(distance(HOOK, Vec2::new(-3., -4.)), 5.0);
        assert_eq!(nearest_on_segment(HOOK[0], HOOK[0], Vec2::new(3., 4.)).distance, 5.0);
        assert_eq!(nearest([HOOK[0]], HOOK[1]), None);
    }

    #[test]
    fn simplifying_keeps_what_exceeds_the_sag() {
        assert_eq!(simplify(&HOOK, 0.02), [0, 2, 3]);
        assert_eq!(simplify(&HOOK, 0.005), [0, 1, 2, 3]);
    }
}
