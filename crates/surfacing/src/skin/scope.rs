//! The part of a hull that may move after an edit.

use super::Skin;
use crate::fit::{System, Zone};
use crate::lanes::vectorised;
use crate::spline::{Element, KnotLine, Spot};
use loftsman_nurbs::{Bounds, Vec2, Vec3};

/// The most times that spans are halved to suit a scope.
const HALVINGS: usize = 8;

const SITES: [f64; 3] = [0.0, 0.5, 1.0];

/// Ellipsoids, each as its centre and its radii along x, y and z.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    parts: Vec<[Vec3; 2]>,
    bounds: Bounds,
    /// Within it, spans are halved until this many fit into a radius.
    spans: f64,
}

impl Scope {
    pub fn new(parts: Vec<[Vec3; 2]>, spans: f64) -> Self {
        Self {
            bounds: Bounds::around(parts.iter().flat_map(|[centre, radii]| [centre - radii, centre + radii])),
            parts,
            spans,
        }
    }

    pub fn holds(&self, point: Vec3) -> bool {
        self.bounds.distance_squared(point) == 0.0
            && self.parts.iter().any(|[centre, radii]| (point - centre).component_div(radii).norm_squared() <= 1.0)
    }

    /// The radii of each part that reaches into a box.
    fn radii_in(&self, bounds: Bounds) -> impl Iterator<Item = Vec3> {
        let parts = if bounds.meets(&self.bounds) { &self.parts[..] } else { &[] };
        parts
            .iter()
            .filter(move |[centre, radii]| bounds.meets(&Bounds::around([centre - radii, centre + radii])))
            .map(|part| part[1])
    }
}

fn sites(element: &Element) -> [Vec3; 9] {
    let grid = vectorised(
        #[inline(always)]
        || element.grid(SITES),
    );
    std::array::from_fn(|site| grid[site / 3][site % 3].point)
}

impl Skin {
    /// Whether the surface may move at a point. Unless an edit is being followed, it may everywhere.
    pub fn is_in_scope(&self, point: Vec3) -> bool {
        self.scope.as_ref().is_none_or(|scope| scope.holds(point))
    }

    /// Those of some `spots` at which it may.
    pub fn in_scope(&self, mut spots: Vec<Spot>) -> Vec<Spot> {
        spots.retain(|&spot| self.scope.as_ref().is_none_or(|scope| scope.holds(self.spline.point(spot))));
        spots
    }

    /// Which control points move no part of the hull outside the scope.
    pub fn unlocked(&self) -> Vec<bool> {
        let mut free = vec![self.scope.is_none(); self.spline.points.len()];
        let Some(scope) = &self.scope else { return free };
        let is_within = |element: &Element| {
            element.tie.is_none()
                && scope.holds(element.unit_local(Vec2::zeros()).point)
                && sites(element).into_iter().all(|site| scope.holds(site))
        };
        let within: Vec<bool> = self.spline.elements.iter().map(is_within).collect();
        self.spline
            .surface_elements()
            .filter(|element| within[element.index])
            .for_each(|element| element.mark(&mut free, true));
        let moving = System::of(&self.spline, free.clone()).moving;
        let zones = self.zones(&moving);
        let locks = |element: &&Element| {
            moving[element.index] && !within[element.index] && zones[element.index] != Zone::Outside
        };
        self.spline.surface_elements().filter(locks).for_each(|element| element.mark(&mut free, false));
        free
    }

    /// The system of all control points that may move.
    pub fn system(&self) -> System {
        if self.scope.is_some() { System::of(&self.spline, self.unlocked()) } else { System::new(&self.spline) }
    }

    /// The system of those among them that act at `spots` or beside them.
    pub fn system_around(&self, spots: &[Spot]) -> System {
        let free = System::around(&self.spline, &self.along_midbody(spots)).into_iter().zip(self.unlocked());
        System::of(&self.spline, free.map(|(is_near, is_unlocked)| is_near && is_unlocked).collect())
    }

    /// Adds the knots that it takes to move the surface within the scope alone.
    pub fn divide_scope(&mut self) {
        let Some(scope) = self.scope.clone() else { return };
        for _ in 0..HALVINGS {
            let mut lines = Vec::new();
            for element in self.spline.surface_elements() {
                let sites = sites(element);
                for axis in 0..2 {
                    let span = sites[4 + [1, 3][axis]] - sites[4 - [1, 3][axis]];
                    if scope
                        .radii_in(Bounds::around(sites))
                        .any(|radii| span.component_div(&radii).norm() * scope.spans > 1.0)
                    {
                        let knot = self.spline.halving_knot(axis, element.rect[axis]);
                        let extent = self.spline.strongest(element.spot(Vec2::repeat(0.5))).support()[1 - axis];
                        lines.push(KnotLine { axis, knot, extent });
                    }
                }
            }
            if !self.insert(&lines) {
                break;
            }
        }
    }
}
