use crate::loft::{self, Planes, Shape};
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

const LENGTH: f64 = 100.0;
const BEAM: f64 = 10.0;
const DRAFT: f64 = 6.25;
const DEPTH: f64 = 10.0;

/// The exact half-breadth of the `wigley` sample, for x from 0 to 100 m and z from 0 to 10 m.
///
/// The hull is 10 m wide, parabolic in both directions below its draft of 6.25 m and wall-sided
/// above. It displaces 4/9 of length × beam × draft.
pub fn wigley_half_breadth(x: f64, z: f64) -> f64 {
    let lengthwise = 1.0 - (2.0 * x / LENGTH - 1.0).powi(2);
    let upward = 1.0 - (1.0 - z.min(DRAFT) / DRAFT).powi(2);
    // Outside both limits the product would turn positive again.
    BEAM / 2.0 * lengthwise.min(upward) * lengthwise.max(upward).abs()
}

struct Wigley;

impl Shape for Wigley {
    fn field(&self, at: Vec3) -> f64 {
        at.y - wigley_half_breadth(at.x, at.z)
    }

    fn room(&self) -> [Vec3; 2] {
        [Vec3::new(-1.3, 0.0, -1.0), Vec3::new(LENGTH + 1.3, BEAM, DEPTH)]
    }

    fn deck(&self, _x: f64) -> f64 {
        DEPTH
    }
}

pub(super) fn net() -> Net {
    let planes = Planes {
        stations: (1..40).filter(|i| i % 2 == 0 || !(5..=35).contains(i)).map(|i| f64::from(i) * 2.5).collect(),
        waterlines: vec![0.3125, 0.625, 1.25, 2.5, 3.75, 5.0, DRAFT, 7.5, 8.75],
        buttocks: vec![1.0, 2.0, 3.0, 4.0],
    };
    let mut net = loft::cut(&Wigley, &planes);
    // The profile's two square corners are known exactly.
    let post = |x: f64| (0..=8).map(move |i| NetPoint::new(Vec3::new(x, 0.0, DEPTH * f64::from(i) / 8.0), i == 0));
    let keel = (1..20).map(|i| NetPoint::new(Vec3::new(LENGTH * f64::from(i) / 20.0, 0.0, 0.0), false));
    let profile = post(0.0).rev().chain(keel).chain(post(LENGTH)).collect();
    net.curves.retain(|curve| curve.kind != Kind::Profile);
    net.curves.insert(0, NetCurve::new("profile", Kind::Profile, profile));
    net
}
