//! Circular arcs as rational quadratics, whose parameter is not quite the angle.

use loftsman_nurbs::{Curve, Error, KnotVector, Vec3};
use std::f64::consts::FRAC_PI_2;

/// An arc of the unit circle about the z axis, with angles as its knots.
pub fn unit_arc(start: f64, end: f64) -> Result<Curve, Error> {
    let spans = ((end - start) / FRAC_PI_2 - 1e-6).ceil().clamp(1.0, 16.0) as usize;
    let half = (end - start) / (2 * spans) as f64;
    let angle = |i: usize| start + half * i as f64;
    let weights: Vec<f64> = (0..=2 * spans).map(|i| if i % 2 == 0 { 1.0 } else { half.cos() }).collect();
    let points = weights.iter().enumerate().map(|(i, weight)| Vec3::new(angle(i).cos(), angle(i).sin(), 0.0) / *weight);
    let breaks: Vec<f64> = (1..=2 * spans).map(|i| angle(i / 2 * 2)).collect();
    Curve::new(KnotVector::from_breaks(2, &breaks)?, points.collect(), Some(weights))
}

/// The spans of a spline in which the file's parameter is an angle.
#[derive(Clone, Default)]
pub struct Angles(Vec<Turn>);

#[derive(Clone, Copy)]
struct Turn {
    span: [f64; 2],
    angle: f64,
}

impl Angles {
    /// The spans of an arc that has angles as its knots.
    pub fn of_arc(knots: &KnotVector) -> Self {
        Self(
            knots.breaks().windows(2).map(|span| Turn { span: [span[0], span[1]], angle: span[1] - span[0] }).collect(),
        )
    }

    /// Adds the spans of an arc whose parameters have grown by `shift`.
    pub fn add_arc(&mut self, knots: &KnotVector, shift: f64) {
        self.0
            .extend(Self::of_arc(knots).0.into_iter().map(|turn| Turn { span: turn.span.map(|t| t + shift), ..turn }));
    }

    /// Whether the file's parameter is the spline's throughout.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether all of a range of this length is angles.
    pub fn cover(&self, length: f64) -> bool {
        (self.0.iter().map(|turn| turn.angle).sum::<f64>() / length - 1.0).abs() < 1e-9
    }

    /// The same spans once the parameters from `start` to `end` have become 0 to 1.
    pub fn rescaled(mut self, [start, end]: [f64; 2]) -> Self {
        self.0.iter_mut().for_each(|turn| turn.span = turn.span.map(|t| (t - start) / (end - start)));
        self
    }

    /// The spline's parameter for the file's.
    pub fn parameter(&self, t: f64) -> f64 {
        match self.0.get(self.0.partition_point(|turn| turn.span[1] < t)) {
            Some(&Turn { span: [start, end], angle }) if start < t => {
                let (middle, half) = (start.midpoint(end), (end - start) / 2.0);
                middle + half * ((t - middle) / half * angle / 4.0).tan() / (angle / 4.0).tan()
            }
            _ => t,
        }
    }
}
