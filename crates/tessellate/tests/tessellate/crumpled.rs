//! Seeded nonsense: whatever a file holds, checking and meshing end, and without a panic.

use crate::solids::with_sag;
use loftsman_analysis::{Locator, check};
use loftsman_nurbs::{Curve, Face, KnotVector, Surface, TrimLoop, Vec3};
use loftsman_tessellate::{Error, tessellate};

struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    fn knots(&mut self) -> KnotVector {
        let (degree, mut breaks) = (1 + self.below(4), vec![0.0]);
        for _ in 0..self.below(3) {
            let knot = breaks[breaks.len() - 1] + [1e-9, 0.1, 0.3][self.below(3)];
            breaks.extend(std::iter::repeat_n(knot, 1 + self.below(degree)));
        }
        breaks.push(1.0);
        KnotVector::from_breaks(degree, &breaks).unwrap()
    }

    /// Points on a coarse lattice, so that many coincide or line up.
    fn points(&mut self, count: usize, step: f64) -> Vec<Vec3> {
        let sides = 2 + self.below(3);
        (0..count).map(|_| Vec3::from_fn(|_, _| self.below(sides) as f64 * step)).collect()
    }

    fn face(&mut self) -> Face {
        let (u, v) = (self.knots(), self.knots());
        let count = u.count() * v.count();
        let weights = (self.below(4) == 0).then(|| (0..count).map(|_| [0.1, 1.0, 5.0][self.below(3)]).collect());
        let mut face = Face::new("crumpled", Surface::new(u, v, self.points(count, 1.0), weights).unwrap());
        for _ in 0..self.below(4).saturating_sub(1) {
            let knots = self.knots();
            let points = self.points(knots.count(), 0.4);
            face.trims.push(TrimLoop::new(vec![Curve::new(knots, points, None).unwrap()]));
        }
        face
    }
}

#[test]
fn crumpled_faces_with_open_and_crossing_trims_are_survived() {
    let mut settings = with_sag(0.2);
    (settings.angle, settings.max_triangles) = (45.0, 20_000);
    for seed in 0..100 {
        let mut dice = Dice(seed);
        let faces: Vec<Face> = (0..=dice.below(2)).map(|_| dice.face()).collect();
        let report = check(&faces, &Default::default()).unwrap();
        let mut extents = report.seams.iter().flat_map(|seam| [seam.gap, seam.angle, seam.curvature]);
        assert!(report.area.is_finite() && extents.all(|extent| extent.max.is_finite()), "seed {seed}");
        assert!(Locator::new(&faces).closest(Vec3::x()).is_some(), "seed {seed}");
        match tessellate(&faces, &settings) {
            Ok(mesh) => assert!(mesh.area().is_finite() && (mesh.sag <= 0.2 || mesh.missed > 0), "seed {seed}"),
            Err(error) => assert!(matches!(error, Error::TooFine { .. }), "seed {seed}: {error}"),
        }
    }
}
