//! Nets cut from shapes whose every point is known.

use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

pub fn sample(name: &str) -> Net {
    loftsman_design::samples::find(name).unwrap().net()
}

/// The rim and every `nth` station.
pub fn rim_and_stations(net: &Net, nth: usize) -> Net {
    let rim = net.curves.iter().filter(|curve| curve.kind.is_rim());
    Net::new(rim.chain(net.of_kind(Kind::Station).step_by(nth)).cloned().collect())
}

/// Repeatable numbers from 0 to 1.
pub fn random(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed;
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

pub fn steps(count: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..=count).map(move |i| i as f64 / count as f64)
}

/// Stations and rim of a hull `point(s, t)`, s from stern to bow and t from keel to deck, with a
/// corner at each t of `knuckles`. An end that lies on y = 0 is profile; any other is a transom.
pub fn lofted(point: impl Fn(f64, f64) -> Vec3, stations: usize, girth: usize, knuckles: &[f64]) -> Net {
    let section =
        |s: f64| -> Vec<NetPoint> { steps(girth).map(|t| NetPoint::new(point(s, t), knuckles.contains(&t))).collect() };
    let mut keel: Vec<NetPoint> =
        steps(2 * stations).map(|s| NetPoint::new(point(s, 0.0), s == 0.0 || s == 1.0)).collect();
    let mut curves = vec![NetCurve::smooth("deck", Kind::Deck, steps(2 * stations).map(|s| point(s, 1.0)))];
    for (s, name) in [(1.0, "bow"), (0.0, "stern")] {
        if point(s, 1.0).y > 0.0 {
            curves.push(NetCurve::new(name, Kind::Transom, section(s)));
        } else {
            keel.extend(&section(s)[1..]);
        }
        keel.reverse();
    }
    curves.push(NetCurve::new("profile", Kind::Profile, keel));
    let inner = steps(stations).enumerate().skip(1).take(stations - 1);
    curves.extend(inner.map(|(i, s)| NetCurve::new(format!("ST{i}"), Kind::Station, section(s))));
    Net::new(curves)
}

/// A parabolic hull 100 m long.
pub fn wigley(s: f64, t: f64) -> Vec3 {
    Vec3::new(100.0 * s, 20.0 * s * (1.0 - s) * t * (2.0 - t), 6.25 * t)
}

/// The lower half of an ellipsoid with half axes 30, 6 and 5 m, as stations and rim: smooth all
/// round, so that neither end has a corner at the keel.
pub fn half_ellipsoid() -> Net {
    use std::f64::consts::{FRAC_PI_2, PI};
    let point = |a: f64, b: f64| Vec3::new(-30.0 * a.cos(), 6.0 * a.sin() * b.sin(), 5.0 - 5.0 * a.sin() * b.cos());
    let mut curves = vec![
        NetCurve::smooth("profile", Kind::Profile, steps(120).map(|s| point(PI * s, 0.0))),
        NetCurve::smooth("deck", Kind::Deck, steps(120).map(|s| point(PI * s, FRAC_PI_2))),
    ];
    for (i, s) in steps(40).enumerate().skip(1).take(39) {
        curves.push(NetCurve::smooth(format!("ST{i}"), Kind::Station, steps(16).map(|t| point(PI * s, FRAC_PI_2 * t))));
    }
    Net::new(curves)
}
