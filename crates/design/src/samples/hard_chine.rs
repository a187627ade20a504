//! A 12 m planing boat: a warped V bottom, one chine from transom to stem, flared sides and sheer.

use crate::loft::{self, Planes, Shape};
use loftsman_lines::Net;
use loftsman_nurbs::Vec3;

/// Where the chine meets the stem.
const CHINE_END: f64 = 11.2;

struct Boat;

/// The chine's half-breadth and height, and the bottom's rise for each metre outward.
fn chine(x: f64) -> (f64, f64, f64) {
    let t = x / CHINE_END;
    let width = 1.58 + 0.42 * t;
    // The keel rises as 1.1 t⁹. These sums are (1 − tⁿ) / (1 − t), which keeps the stem finite.
    let sum = |n: i32| (0..n).map(|i| t.powi(i)).sum::<f64>();
    let deadrise = (0.43 * sum(9) + 0.67 * t * t * sum(7)) / (width * sum(4));
    (width * (1.0 - t.powi(4)), 0.43 + 0.67 * t * t, deadrise)
}

impl Shape for Boat {
    fn field(&self, at: Vec3) -> f64 {
        let (half_breadth, height, deadrise) = chine(at.x);
        let flare = 0.14 + 0.5 * (at.x / CHINE_END).powi(3);
        let above = at.z - height;
        at.y - half_breadth - above * if above > 0.0 { flare } else { 1.0 / deadrise }
    }

    fn room(&self) -> [Vec3; 2] {
        [Vec3::new(0.0, 0.0, -0.3), Vec3::new(12.3, 2.5, 2.0)]
    }

    fn deck(&self, x: f64) -> f64 {
        1.5 + 0.55 * (x / 12.0).powi(2)
    }

    fn chine(&self, x: f64) -> Option<f64> {
        Some(chine(x).1)
    }
}

pub(super) fn net() -> Net {
    let aft = (1..=10).map(|i| 0.75 * f64::from(i));
    let planes = Planes {
        stations: aft.chain([8.0, 8.5, 9.0, 9.5, 10.0, 10.3, 10.6, 10.9, 11.3, 11.6]).collect(),
        waterlines: vec![0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0, 1.2, 1.4],
        buttocks: vec![0.25, 0.5, 0.8, 1.1, 1.4],
    };
    loft::cut(&Boat, &planes)
}
