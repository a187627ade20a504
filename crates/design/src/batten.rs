//! A net curve's spline, with the searches that edits and measurements need.

use loftsman_lines::{Kind, NetCurve, Spline};
use loftsman_nurbs::{Vec3, polyline, root};

/// Polyline pieces between two points; crossings closer together than one piece are missed.
const PIECES: u32 = 4;
/// Points within this share of a curve's length of one plane lie in it.
const PLANAR: f64 = 1e-6;

/// The axis across the plane in which curves of this `kind` normally lie.
pub(crate) fn usual_axis(kind: Kind) -> Option<usize> {
    match kind {
        Kind::Station | Kind::Transom => Some(0),
        Kind::Buttock | Kind::Profile => Some(1),
        Kind::Waterline | Kind::Deck => Some(2),
        _ => None,
    }
}

/// The curve, turned if need be to run from the keel up or from aft forward.
pub(crate) fn oriented(curve: &NetCurve) -> NetCurve {
    let mut curve = curve.clone();
    let key = |p: Vec3| if usual_axis(curve.kind) == Some(0) { p.z + 1e-3 * p.y } else { p.x };
    if curve.positions().next().zip(curve.positions().last()).is_some_and(|(first, last)| key(first) > key(last)) {
        curve.points.reverse();
    }
    curve
}

pub(crate) struct Batten {
    spline: Spline,
    samples: Vec<(f64, Vec3)>,
    /// The axis and the coordinate of the curve's plane.
    pub plane: Option<(usize, f64)>,
}

impl Batten {
    pub fn new(curve: &NetCurve) -> Option<Self> {
        let spline = Spline::through(curve)?;
        let steps = |pair: &[f64]| {
            let (from, to) = (pair[0], pair[1]);
            (1..=PIECES).map(move |i| from + (to - from) * f64::from(i) / f64::from(PIECES))
        };
        let parameters = std::iter::once(0.0).chain(spline.parameters().windows(2).flat_map(steps));
        let samples: Vec<_> = parameters.map(|t| (t, spline.curve().point(t))).collect();
        let (start, length) = (curve.points[0].position, samples[samples.len() - 1].0);
        let planar = |&axis: &usize| curve.positions().all(|p| (p[axis] - start[axis]).abs() <= PLANAR * length);
        Some(Self { spline, samples, plane: usual_axis(curve.kind).filter(planar).map(|axis| (axis, start[axis])) })
    }

    /// The parameter of each given point.
    pub fn parameters(&self) -> &[f64] {
        self.spline.parameters()
    }

    /// The last parameter, which is about the curve's length.
    pub fn length(&self) -> f64 {
        self.samples[self.samples.len() - 1].0
    }

    pub fn point(&self, t: f64) -> Vec3 {
        self.spline.curve().point(t)
    }

    pub fn polyline(&self, sag: f64) -> Vec<Vec3> {
        self.spline.polyline(sag)
    }

    /// The parameter of the point nearest to `target`, and its distance.
    pub fn nearest(&self, target: Vec3) -> (f64, f64) {
        let start = polyline::nearest(self.samples.iter().map(|sample| sample.1), target).map_or(0.0, |near| {
            let (from, to) = (self.samples[near.segment].0, self.samples[near.segment + 1].0);
            from + (to - from) * near.fraction
        });
        let t = self.spline.curve().project(target, start);
        (t, (self.point(t) - target).norm())
    }

    /// The parameters at which the curve passes through a plane.
    pub fn cuts(&self, (axis, level): (usize, f64)) -> impl Iterator<Item = f64> {
        let pieces =
            self.samples.windows(2).filter(move |piece| (piece[0].1[axis] < level) != (piece[1].1[axis] < level));
        pieces.filter_map(move |piece| root(|t| self.point(t)[axis] - level, [piece[0].0, piece[1].0], 1e-10))
    }

    /// Where this curve and `other` pass within `reach` of each other: the parameter on each.
    pub fn crossings(&self, other: &Self, reach: f64) -> Vec<(f64, f64)> {
        let candidates = |a: &Self, b: &Self| -> Vec<(f64, f64)> {
            let on_a = [0.0, a.length()].into_iter().chain(b.plane.into_iter().flat_map(|plane| a.cuts(plane)));
            let near_plane = |&s: &f64| b.plane.is_none_or(|(axis, level)| (a.point(s)[axis] - level).abs() < reach);
            let met = on_a.filter(near_plane).map(|s| (s, b.nearest(a.point(s))));
            met.filter(|(_, (_, gap))| *gap < reach).map(|(s, (t, _))| (s, t)).collect()
        };
        let mut found = candidates(self, other);
        for (t, s) in candidates(other, self) {
            if found.iter().all(|&(known, _)| (known - s).abs() > 4.0 * reach) {
                found.push((s, t));
            }
        }
        found
    }
}
