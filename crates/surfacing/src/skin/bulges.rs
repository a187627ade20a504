//! The places beside an edge at which the surface passes the plane of a flat.

use super::Skin;
use super::flats::{ALONG_PLANE, FLAT_WEIGHT, SHORTEST_SPAN};
use crate::fit::Sample;
use crate::lanes::vectorised;
use crate::net::Flat;
use crate::spline::{Local, Spot};
use loftsman_nurbs::Vec2;

/// The surface bulges where it passes the plane by this share of what a flat may be off. Anything less
/// can be levelled without weighing anything else, while levelling more would turn a round keel.
const BULGE: f64 = 0.25;

/// It is levelled down to this share.
const LEVEL: f64 = 0.001;

/// Bulges are looked for at these sites of an element.
const SITES: [f64; 5] = [0.03, 0.17, 0.5, 0.83, 0.97];

impl Skin {
    /// A sample, of this `firmness`, for each place at which the surface passes a flat's plane. That
    /// happens only beside an edge, where the control points beyond the trim have no bound.
    pub fn bulges(&self, centreline: &[Spot], firmness: f64) -> Vec<Sample> {
        let (planar, mut bulges) = (self.planar(), Vec::new());
        for flat in &self.lines.flats {
            for spot in self.sites_at(flat, centreline, BULGE * planar) {
                let mut target = self.spline.point(spot);
                let distance = flat.height(target) + planar / 5.0;
                target[flat.axis] -= flat.outward * distance;
                let sample = Sample::new(target, spot, FLAT_WEIGHT.powi(2) * firmness, f64::INFINITY);
                bulges.push(Sample { shortest_span: SHORTEST_SPAN * self.lines.fine / 2.0, ..sample });
            }
        }
        bulges
    }

    /// The places at which the surface lies along a flat's plane, and more than `height` beyond it.
    fn sites_at(&self, flat: &Flat, centreline: &[Spot], height: f64) -> Vec<Spot> {
        let beyond: Vec<bool> = self.spline.points.iter().map(|&point| flat.height(point) > height.max(0.0)).collect();
        let is_bulge = |here: &Local| {
            (height..self.lines.fine).contains(&flat.height(here.point))
                && here.normal()[flat.axis].abs() > ALONG_PLANE
                && flat.bounds_hull_at(here.point.x)
                && self.is_in_scope(here.point)
        };
        let (mut sites, mut passes) = (Vec::new(), vec![false; self.spline.elements.len()]);
        for element in self.spline.surface_elements().filter(|element| element.has_any(&beyond)) {
            passes[element.index] = true;
            let units = SITES.into_iter().flat_map(|v| SITES.map(|u| Vec2::new(u, v)));
            let grid = vectorised(
                #[inline(always)]
                || element.grid(SITES),
            );
            let found = grid.as_flattened().iter().zip(units).filter(|(here, _)| is_bulge(here));
            sites.extend(found.map(|(_, unit)| element.spot(unit)).filter(|&spot| self.holds(spot)));
        }
        let on_borders = self.samples.iter().take_while(|sample| sample.on_border).map(|sample| sample.spot);
        let on_edges = on_borders.chain(centreline.iter().copied());
        sites.extend(on_edges.filter(|&spot| passes[self.spline.locate(spot)] && is_bulge(&self.spline.local(spot))));
        sites
    }

    /// Takes the last microns off the bulges, by the least moves of the control points at each in turn.
    pub fn level_flats(&mut self) {
        /// The most rounds. Each site is put a little inside, so few are left after the first.
        const ROUNDS: usize = 8;
        let (lines, planar, free) = (self.lines.clone(), self.planar(), self.unlocked());
        let centreline = &self.centreline_sites(3.0);
        for flat in &lines.flats {
            for _ in 0..ROUNDS {
                let (sites, mut points) = (self.sites_at(flat, centreline, LEVEL * planar), self.spline.points.clone());
                for spot in sites {
                    let element = self.spline.element(spot);
                    let shares = || element.shares(element.unit(spot.at));
                    let height: f64 = shares().map(|(control, share)| share * flat.height(points[control])).sum();
                    let moving =
                        || shares().filter(|&(control, _)| free[control] && (0.0..2.0 * planar).contains(&height));
                    let squares: f64 = moving().map(|(_, share)| share * share).sum();
                    let amount = (1.2 * height + 10.0 * LEVEL * planar) / squares.max(0.05);
                    moving().for_each(|(control, share)| points[control][flat.axis] -= flat.outward * amount * share);
                }
                if !self.spline.move_to(points).contains(&true) {
                    break;
                }
            }
        }
    }
}
