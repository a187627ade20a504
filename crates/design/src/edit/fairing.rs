//! Fairing puts a whole curve on its fit, so that fit must be close and must not widen the ship.

use super::runs::Runs;
use super::{Edit, MOST_PER_POINT};
use crate::Error;
use crate::batten::Batten;
use crate::fit::{Fit, TangentMethod};
use crate::revise::hull_length;
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind, Net, NetCurve, NetPoint};
use loftsman_nurbs::{Curve, Vec3, format_length, root};

/// The default fairing takes the fewest control points that come within this fraction of the
/// hull's length. That is about the error of offsets lifted from a drawing.
const CLOSE_ENOUGH: f64 = 1e-4;
/// A fairing that moves a point by more than this fraction of the hull's length changes the form.
const RESHAPES: f64 = 5e-4;
/// A curve may bulge beyond its widest point by this fraction of the hull's length.
const BULGE: f64 = 2e-5;
/// The longest gap between the points of a default fit, divided by the curve's length.
const LONGEST_GAP: f64 = 0.02;

impl Edit {
    /// An edit that irons out the net's curve `index` by moving it onto a fit with `count` control
    /// points. Without a count it takes as many as keep the curve's form. The fit is no wider than
    /// the curve.
    pub fn fairing(net: &Net, index: usize, count: Option<usize>) -> Result<Self, Error> {
        let mut edit = Self::new(net, index, count)?;
        let (curve, length) = (&net.curves[index], hull_length(net));
        let hold = |fit: Curve| no_wider(fit, widest(curve.positions()), BULGE * length);
        let mut held = hold(edit.parent.clone())?;
        if count.is_none() {
            let filled = filled(curve);
            let (runs, points) = (Runs::new(&filled)?, filled.positions().collect::<Vec<_>>());
            let most = (*runs.counts().end()).min((MOST_PER_POINT * curve.points.len() as f64) as usize);
            let (mut tried, mut best) = (held.points().len(), Fit::new(held, &points));
            while best.max_distance > CLOSE_ENOUGH * length && tried < most {
                tried = (tried + tried.div_ceil(8)).min(most);
                let fit = Fit::new(hold(runs.fit(tried, [None; 2], TangentMethod::Constrained)?.curve)?, &points);
                if fit.max_distance < best.max_distance {
                    best = fit;
                }
            }
            held = best.curve;
        }
        (edit.parent, edit.changed, edit.fair) = (held.clone(), held, true);
        Ok(edit)
    }

    /// A warning if this edit fairs its curve in `net` onto a fit that is too far off to keep the form.
    pub fn caution(&self, net: &Net) -> Option<Diagnostic> {
        let curve = self.curve_in(net).ok().filter(|_| self.fair)?;
        let miss = |point: Vec3| (self.changed.point(self.changed.closest(point)) - point).norm();
        let (point, distance) = curve.positions().map(|p| (p, miss(p))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        (distance > RESHAPES * hull_length(net)).then(|| {
            let message = format!("fairing moves curve {:?} by up to {}", self.name, format_length(distance));
            let cure = Cure::advice("to keep its form, use more control points or smooth only the bump");
            Diagnostic::new(DiagnosticKind::Implausible, message).at(point).on_curve(&self.name).with_cure(cure)
        })
    }
}

/// `curve` with points of its spline added in the long gaps, such as along the flat of side. A fit
/// with many control points would otherwise be free to swing there.
fn filled(curve: &NetCurve) -> NetCurve {
    let mut filled = curve.clone();
    let Some(batten) = Batten::new(curve) else { return filled };
    for (index, gap) in batten.parameters().windows(2).enumerate().rev() {
        let parts = ((gap[1] - gap[0]) / (LONGEST_GAP * batten.length())).ceil() as u32;
        let point = |part: u32| {
            NetPoint::new(batten.point(gap[0] + (gap[1] - gap[0]) * f64::from(part) / f64::from(parts)), false)
        };
        filled.points.splice(index + 1..index + 1, (1..parts).map(point));
    }
    filled
}

fn widest(points: impl Iterator<Item = Vec3>) -> f64 {
    points.map(|point| point.y).fold(f64::MIN, f64::max)
}

/// `curve` with the control points beyond `half_breadth` drawn in, just far enough that it passes
/// that by no more than `slack`. A fit overshoots where a curve runs into the flat of side.
fn no_wider(curve: Curve, half_breadth: f64, slack: f64) -> Result<Curve, Error> {
    const SAMPLES: u32 = 1000;
    let drawn_in = |fraction: f64| {
        let draw = |p: &Vec3| Vec3::new(p.x, p.y - fraction * (p.y - half_breadth).max(0.0), p.z);
        Curve::new(curve.knots().clone(), curve.points().iter().map(draw).collect(), None)
    };
    let excess = |curve: Curve| {
        let points = (0..=SAMPLES).map(|i| curve.point(curve.knots().at(f64::from(i) / f64::from(SAMPLES))));
        widest(points) - half_breadth - slack
    };
    match root(|fraction| drawn_in(fraction).map_or(0.0, excess), [0.0, 1.0], 1e-6) {
        Some(fraction) => Ok(drawn_in(fraction)?),
        None => Ok(curve),
    }
}
