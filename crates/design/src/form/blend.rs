//! Smooth stand-ins for minimum, maximum and corner, from which the hull's function is built.

use super::FormCurve;
use loftsman_nurbs::Vec2;
use std::sync::LazyLock;

/// The turn of the bilge in the unit square, from level to upright. Its curvature is zero at both
/// ends, so that it joins flats smoothly, and nearly even between them.
static BILGE: LazyLock<FormCurve> = LazyLock::new(|| {
    let (d, e) = (0.36, 0.22);
    let vertices = [[-d, 0.0], [0.0, 0.0], [d, 0.0], [1.0 - e, e], [1.0, 1.0 - d], [1.0, 1.0], [1.0, 1.0 + d]];
    FormCurve::from_vertices(vertices.map(Vec2::from))
});

/// The share of its box that the turn of the bilge cuts off.
pub(super) fn bilge_loss() -> f64 {
    BILGE.parameters().area
}

/// The function of a corner that is rounded by a turn of this `size`, at a point `inboard` of the
/// side and `above` the bottom. It is negative inside, and roughly the distance.
pub(super) fn corner(inboard: f64, above: f64, size: [f64; 2]) -> f64 {
    let (inboard, above) = (inboard / size[0], above / size[1]);
    let along = 1.0 - inboard + above;
    let inside = match along {
        ..=0.0 => above,
        2.0.. => inboard,
        _ => above - BILGE.reaching(Vec2::new(1.0, 1.0), along).y,
    };
    -inside * (size[0] * size[1]).sqrt()
}

/// The lesser of two values, rounded where they differ by less than `width`.
pub(super) fn least(a: f64, b: f64, width: f64) -> f64 {
    if (a - b).abs() >= width {
        return a.min(b);
    }
    // This polynomial meets |t| at ±1 with three derivatives.
    let square = ((a - b) / width).powi(2);
    (a + b) / 2.0 - width * (5.0 + square * (15.0 + square * (square - 5.0))) / 32.0
}

/// The greater of two values, rounded where they differ by less than `width`.
pub(super) fn greatest(a: f64, b: f64, width: f64) -> f64 {
    -least(-a, -b, width)
}

/// Zero for negative `t`, and close to `t` well beyond `ease`.
pub(super) fn ramp(t: f64, ease: f64) -> f64 {
    t.max(0.0).powi(3) / (t * t + ease * ease)
}

/// Rises from 0 at `from` to 1 at `to`, with neither slope nor curvature at either.
pub(super) fn step(value: f64, from: f64, to: f64) -> f64 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t.powi(3) * (10.0 + t * (6.0 * t - 15.0))
}

/// The value `share` of the way from `a` to `b`.
pub(super) fn mix(a: f64, b: f64, share: f64) -> f64 {
    a + (b - a) * share
}
