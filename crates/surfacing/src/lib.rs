//! From a ship's curve net to fair, watertight NURBS patches.

mod error;
mod hull;
mod settings;

pub use error::{Error, Place};
pub use hull::{Hull, Method};
pub use settings::{Boundary, Monitor, Settings};

use loftsman_lines::{Kind, Net, Spline};
use loftsman_nurbs::{Face, Surface};

/// Surfaces a net: for now a plain loft through its stations.
pub fn build(net: &Net, settings: &Settings) -> Result<Hull, Error> {
    settings.monitor.step("loft", 0.0)?;
    let mut stations: Vec<_> =
        net.of_kind(Kind::Station).filter_map(Spline::through).map(|s| s.curve().clone()).collect();
    stations.sort_by(|a, b| a.points()[0].x.total_cmp(&b.points()[0].x));
    stations.dedup_by(|a, b| a.points()[0].x == b.points()[0].x);
    let u: Vec<f64> = stations.iter().map(|s| s.points()[0].x).collect();
    let v: Vec<f64> = (0..=30).map(|j| f64::from(j) / 30.0).collect();
    let upward: Vec<_> = stations
        .iter()
        .map(|s| if s.points()[0].z > s.point(s.domain()[1]).z { s.reversed() } else { s.clone() })
        .collect();
    let points: Vec<_> = v.iter().flat_map(|&v| upward.iter().map(move |s| s.point(s.knots().at(v)))).collect();
    let loft = Surface::interpolate(&u, &v, &points, None)?;
    let middle = loft.u().at(0.5);
    let mut faces = Vec::new();
    for (name, range) in [("afterbody", [u[0], middle]), ("forebody", [middle, u[u.len() - 1]])] {
        faces.push(Face::new(name, loft.segment(range, [0.0, 1.0])?.transposed()));
    }
    let tolerance = settings.tolerance.unwrap_or(2e-5 * (u[u.len() - 1] - u[0]));
    Ok(Hull {
        faces,
        methods: vec![Method::Stations; 2],
        knuckles: Vec::new(),
        boundaries: vec![Boundary::new("midship", middle)],
        tolerance,
        notes: Vec::new(),
    })
}
