//! Quadrics through the scattered points of a scan.

use crate::coarsen::neighbours;
use crate::quadric::Quadric;
use loftsman_brep::TriangleMesh;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::{angle, least_by};
use rayon::prelude::*;

/// Scatter does not grow from two rings of points to three, while the misfit of a smooth shape triples.
const GROWTH: f64 = 1.5;
/// A misfit above this fraction of the size comes from the shape of a very coarse mesh.
const MOST_SCATTER: f64 = 1e-3;
/// The points at which the scatter is measured. A mesh with fewer than half as many is no scan.
const SAMPLES: usize = 2000;
/// The rings of points to which a quadric is fitted, from the widest choice to the narrowest.
const RINGS: [usize; 3] = [5, 3, 2];
/// A quadric fits if its misfit is within this many times the scatter.
const FITS: f64 = 1.5;
/// A point can borrow a quadric that passes within this many times the scatter, plus the second
/// fraction of a side's length for the rounding that a scan gives every edge.
const BORROWS: [f64; 2] = [3.0, 0.25];
/// Its normal must also lie within this many degrees of the triangles' at each point.
const ASTRAY_DEGREES: f64 = 40.0;

/// The points of a mesh, with their neighbours.
pub(crate) struct Points<'a> {
    mesh: &'a TriangleMesh,
    neighbours: Vec<Vec<usize>>,
    /// The sum of the areas around each point.
    pub areas: Vec<Vec3>,
}

impl<'a> Points<'a> {
    pub fn of(mesh: &'a TriangleMesh) -> Self {
        let mut areas = vec![Vec3::zeros(); mesh.points.len()];
        (0..3 * mesh.triangles.len()).for_each(|corner| areas[mesh.ends(corner)[0]] += mesh.area(corner / 3));
        Self { mesh, neighbours: neighbours(mesh), areas }
    }

    /// The points within `rings` sides, nearest first, and how many of them lie within each ring.
    pub fn around(&self, point: usize, rings: usize) -> (Vec<usize>, Vec<usize>) {
        let (mut found, mut counts) = (vec![point], vec![1]);
        for ring in 0..rings {
            let first = if ring == 0 { 0 } else { counts[ring - 1] };
            let known = if ring < 2 { 0 } else { counts[ring - 2] };
            for index in first..counts[ring] {
                for &other in &self.neighbours[found[index]] {
                    if !found[known..].contains(&other) {
                        found.push(other);
                    }
                }
            }
            counts.push(found.len());
        }
        (found, counts)
    }

    /// The quadric for `points`, and the standard deviation of their distances from it.
    pub fn fit(&self, points: &[usize]) -> Option<(Quadric, f64)> {
        let up = points.iter().map(|&point| self.areas[point]).sum::<Vec3>().try_normalize(0.0)?;
        let places: Vec<Vec3> = points.iter().map(|&point| self.mesh.points[point]).collect();
        let fit = Quadric::plane(places[0], up, &places)?.fitted(places.iter().map(|&place| (place, 1.0)))?;
        let squares: f64 = places.iter().map(|&place| fit.distance(place).powi(2)).sum();
        // A parabola can pass through a few rows of points on both sides of a knuckle.
        let follows = |&point: &usize| {
            angle(fit.normal(self.mesh.points[point]), self.areas[point]).to_degrees() < ASTRAY_DEGREES
        };
        (places.len() > 8 && points.iter().all(follows)).then(|| (fit, (squares / (places.len() - 6) as f64).sqrt()))
    }

    fn spacing(&self, point: usize) -> f64 {
        let lengths =
            self.neighbours[point].iter().map(|&other| (self.mesh.points[other] - self.mesh.points[point]).norm());
        lengths.sum::<f64>() / self.neighbours[point].len() as f64
    }

    /// The standard deviation of the points' errors, or zero if the misfit comes from the shape.
    pub fn scatter(&self) -> f64 {
        let count = self.mesh.points.len();
        let [narrow, wide] = [2, 3].map(|rings| {
            let samples = (0..count).into_par_iter().step_by(count.div_ceil(SAMPLES));
            let mut misfits: Vec<f64> =
                samples.filter_map(|point| Some(self.fit(&self.around(point, rings).0)?.1)).collect();
            misfits.sort_by(f64::total_cmp);
            // The lower quartile lies where the hull bends least, and is 85% of a normal scatter.
            misfits.get(misfits.len() / 4).map_or(0.0, |misfit| misfit / 0.85)
        });
        let is_plausible = count >= SAMPLES / 2 && narrow < MOST_SCATTER * self.mesh.bounds().size().max();
        if is_plausible && wide < GROWTH * narrow { narrow } else { 0.0 }
    }

    pub fn widest_fit(&self, point: usize, scatter: f64) -> Option<Quadric> {
        let (around, counts) = self.around(point, RINGS[0]);
        let mut fits = RINGS.iter().filter_map(|&rings| self.fit(&around[..counts[rings]]));
        fits.find(|&(_, misfit)| misfit < FITS * scatter).map(|(fit, _)| fit)
    }

    /// The narrowest quadric, however badly it fits. It evens out a detail that the triangles cannot show.
    pub fn blur(&self, point: usize) -> Option<Quadric> {
        Some(self.fit(&self.around(point, RINGS[RINGS.len() - 1]).0)?.0)
    }

    /// The nearby smooth point whose quadric serves `point` best.
    pub fn lender(&self, point: usize, fits: &[Option<Quadric>], scatter: f64) -> Option<usize> {
        let (place, spacing) = (self.mesh.points[point], self.spacing(point));
        let miss = |other: &usize| fits[*other].map_or(f64::INFINITY, |fit| fit.distance(place).abs());
        // A quadric grows less certain with the distance from its own points.
        let cost = |other: &usize| miss(other) + scatter * (self.mesh.points[*other] - place).norm() / spacing;
        least_by(self.around(point, 4).0, cost)
            .filter(|other| miss(other) < BORROWS[0] * scatter + BORROWS[1] * spacing)
    }
}
