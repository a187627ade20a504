//! A start for closest-point searches anywhere on the spline.

use super::LocalSpline;
use loftsman_nurbs::{Vec2, Vec3};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Points along each side of an element.
const PER_SIDE: usize = 4;

pub(crate) struct Finder(RTree<GeomWithData<[f64; 3], Vec2>>);

impl LocalSpline {
    pub fn finder(&self) -> Finder {
        let unit = |i: usize| Vec2::new((i % PER_SIDE) as f64 + 0.5, (i / PER_SIDE) as f64 + 0.5) / PER_SIDE as f64;
        let sites = self
            .elements
            .iter()
            .flat_map(|element| (0..PER_SIDE * PER_SIDE).map(move |i| (element, element.parameters(unit(i)))));
        Finder(RTree::bulk_load(
            sites.map(|(element, at)| GeomWithData::new(element.local(at).point.into(), at)).collect(),
        ))
    }
}

impl Finder {
    /// The parameters of a point of the spline near `target`.
    pub fn near(&self, target: Vec3) -> Vec2 {
        self.0.nearest_neighbor(target.into()).map_or(Vec2::zeros(), |site| site.data)
    }
}
