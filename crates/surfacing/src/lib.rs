//! From a ship's curve net to fair, watertight NURBS patches.
#![allow(dead_code, unused_imports)]
mod chart;
mod error;
mod fit;
mod guide;
mod hull;
mod net;
mod polyline;
mod settings;
mod sparse;
mod spline;

pub use error::{Error, Place};
pub use hull::{Hull, Method};
pub use net::Lines;
pub use settings::{Boundary, Monitor, Settings};

use loftsman_lines::Net;
use loftsman_nurbs::Face;

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    static T: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::var("T")
            .unwrap_or_default()
            .split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(k, v)| (k.into(), v.parse().unwrap()))
            .collect()
    });
    T.iter().rev().find(|p| p.0 == name).map_or(default, |p| p.1)
}

/// Surfaces a net.
pub fn build(net: &Net, settings: &Settings) -> Result<Hull, Error> {
    let lines = Lines::prepare(net, settings)?;
    let (spline, creases) = guide::fit(&lines)?;
    let mut v: Vec<f64> = vec![0.0, 0.25, 0.5, 0.75, 1.0];
    v.extend(creases.iter().map(|c| c.knot));
    v.sort_by(f64::total_cmp);
    v.dedup();
    let u = [0.0, 0.0625, 0.125, 0.25, 0.5, 0.75, 0.875, 0.9375, 1.0];
    let mut faces = Vec::new();
    for a in u.windows(2) {
        for b in v.windows(2) {
            faces.push(Face::new("f", spline.surface(&[[a[0], a[1]], [b[0], b[1]]])?.transposed()));
        }
    }
    Ok(Hull {
        methods: vec![Method::Stations; faces.len()],
        faces,
        knuckles: Vec::new(),
        boundaries: vec![],
        tolerance: lines.tolerance,
        notes: lines.notes,
    })
}
