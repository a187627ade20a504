//! The distance between two hulls.

use crate::{Error, Model};
use loftsman_analysis::Locator;
use loftsman_nurbs::Vec3;
use loftsman_tessellate::{Settings, tessellate};
use rayon::prelude::*;
use serde::Serialize;

/// The hull is measured at points no further apart than this fraction of its size, which finds the
/// top of a bump a thirtieth of the length across to within a few percent.
const SPACING: f64 = 1.0 / 400.0;
/// Tight bends get more points, as for a mesh whose sag is this fraction of the hull's size.
const SAG: f64 = 5e-5;

/// How far one hull lies from another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The largest distance.
    pub max_mm: f64,
    /// The root mean square of the distance over the first hull's area.
    pub rms_mm: f64,
    /// The point of the first hull that is furthest from the other, in metres.
    pub max_at: [f64; 3],
}

/// A hull to measure against. A half hull stands for both sides of its ship.
pub struct OtherHull<'a>(Locator<'a>);

impl<'a> OtherHull<'a> {
    /// Prepares `model` for many measurements.
    pub fn new(model: &'a Model) -> Self {
        Self(Locator::new(model.faces()))
    }

    /// The shortest step from this hull to `point`, or `None` if it has no surface.
    pub fn step_from(&self, point: Vec3) -> Option<Vec3> {
        let mirror = |point: Vec3| Vec3::new(point.x, -point.y, point.z);
        let foot = self.0.closest(point)?.point;
        // A foot on the centreline, or beyond it, may mean that only the other side is given.
        if foot.y * point.y > 0.5 * point.y * point.y {
            return Some(point - foot);
        }
        let image = mirror(self.0.closest(mirror(point))?.point);
        Some(point - if (point - image).norm() < (point - foot).norm() { image } else { foot })
    }
}

/// Measures from points all over `model` to the nearest points of `other`. Parts that only `other`
/// has do not count. Both must be in the same frame.
pub fn compare(model: &Model, other: &Model) -> Result<Comparison, Error> {
    let no_surfaces = |model: &Model| model.refuse("only surfaces can be compared; surface this hull first");
    if let Some(empty) = [model, other].into_iter().find(|model| model.faces().is_empty()) {
        return Err(no_surfaces(empty));
    }
    let [low, high] = loftsman_analysis::bounds(model.faces());
    let mut settings = Settings::default();
    (settings.sag, settings.max_edge) = (SAG * (high - low).norm(), Some(SPACING * (high - low).norm()));
    let mesh = tessellate(model.faces(), &settings).map_err(|error| model.refuse(error))?;
    let hull = OtherHull::new(other);
    let distances = mesh.vertices.par_iter().map(|vertex| Some(hull.step_from(vertex.position)?.norm()));
    let distances: Vec<f64> = distances.collect::<Option<_>>().ok_or_else(|| no_surfaces(other))?;

    let (mut area, mut squares) = (0.0, 0.0);
    for corners in mesh.triangles.iter().map(|triangle| triangle.map(|corner| corner as usize)) {
        let [a, b, c] = corners.map(|corner| mesh.vertices[corner].position);
        let own = (b - a).cross(&(c - a)).norm() / 2.0;
        area += own;
        squares += own * corners.iter().map(|&corner| distances[corner].powi(2)).sum::<f64>() / 3.0;
    }
    let worst = distances.iter().zip(&mesh.vertices).max_by(|a, b| a.0.total_cmp(b.0)).filter(|_| area > 0.0);
    let (largest, vertex) = worst.ok_or_else(|| no_surfaces(model))?;
    Ok(Comparison { max_mm: 1e3 * largest, rms_mm: 1e3 * (squares / area).sqrt(), max_at: vertex.position.into() })
}
