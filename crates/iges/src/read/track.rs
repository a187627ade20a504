//! A curve together with the parameter that the file gives it, on which swept surfaces depend.

use loftsman_nurbs::{Curve, Error, KnotVector, Vec3};

/// A ruled surface's rail is refitted within this share of its length.
const RAIL_TOLERANCE: f64 = 1e-8;

#[derive(Clone, Default)]
pub(super) struct Track {
    pub pieces: Vec<Piece>,
}

#[derive(Clone)]
pub(super) struct Piece {
    pub curve: Curve,
    /// An arc, whose parameter in the file is an angle. Its own parameter agrees at the knots only.
    pub angular: bool,
}

/// The spans of a spline in which the file's parameter is an angle.
#[derive(Clone, Default)]
pub(super) struct Angles(Vec<Turn>);

#[derive(Clone, Copy)]
struct Turn {
    span: [f64; 2],
    angle: f64,
}

impl Angles {
    pub fn of_arc(knots: &KnotVector) -> Self {
        Self(
            knots.breaks().windows(2).map(|span| Turn { span: [span[0], span[1]], angle: span[1] - span[0] }).collect(),
        )
    }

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

/// The Bézier points of one span, weighted, raised to `degree`.
fn raised(span: &Curve, degree: usize) -> Vec<nalgebra::Vector4<f64>> {
    let weight = |i: usize| span.weights().map_or(1.0, |weights| weights[i]);
    let mut points: Vec<_> = span.points().iter().enumerate().map(|(i, point)| point.push(1.0) * weight(i)).collect();
    for count in points.len()..=degree {
        let blend = |i: usize| points[i.min(count - 1)].lerp(&points[i.saturating_sub(1)], i as f64 / count as f64);
        points = (0..=count).map(blend).collect();
    }
    points
}

/// One spline of `degree` or more for curves that follow each other; their parameters add up.
pub(super) fn joined(curves: &[Curve], degree: usize) -> Result<Curve, Error> {
    let degree = curves.iter().map(|curve| curve.knots().degree()).fold(degree, usize::max);
    if let [only] = curves
        && only.knots().degree() == degree
    {
        return Ok(only.clone());
    }
    let mut reached = curves.first().map_or(0.0, |curve| curve.domain()[0]);
    let (mut knots, mut points) = (vec![reached; degree + 1], Vec::<nalgebra::Vector4<f64>>::new());
    for curve in curves {
        let (breaks, shift) = (curve.knots().breaks(), reached - curve.domain()[0]);
        let beziers = curve.refined(&breaks.repeat(curve.knots().degree()))?;
        let own = curve.knots().degree();
        for (i, end) in breaks[1..].iter().enumerate() {
            let range = i * own..=(i + 1) * own;
            let weights = beziers.weights().map(|weights| weights[range.clone()].to_vec());
            let span = raised(
                &Curve::new(KnotVector::uniform(own, own + 1)?, beziers.points()[range].to_vec(), weights)?,
                degree,
            );
            let scale = points.last().map_or(1.0, |last| last.w / span[0].w);
            points.extend(span.iter().skip(points.len().min(1)).map(|point| point * scale));
            reached = end + shift;
            knots.extend(std::iter::repeat_n(reached, degree));
        }
    }
    knots.push(reached);
    let weights =
        curves.iter().any(|curve| curve.weights().is_some()).then(|| points.iter().map(|point| point.w).collect());
    Curve::new(KnotVector::new(degree, knots)?, points.iter().map(|point| point.xyz() / point.w).collect(), weights)
}

impl Track {
    pub fn new(curve: Curve, angular: bool) -> Self {
        Self { pieces: vec![Piece { curve, angular }] }
    }

    pub fn mapped(mut self, map: impl Fn(Vec3) -> Vec3) -> Self {
        self.pieces.iter_mut().for_each(|piece| piece.curve = piece.curve.mapped(&map));
        self
    }

    pub fn into_curves(self) -> Vec<Curve> {
        self.pieces.into_iter().map(|piece| piece.curve).collect()
    }

    pub fn spline(&self) -> Result<(Curve, Angles), Error> {
        let mut reached = self.pieces.first().map_or(0.0, |piece| piece.curve.domain()[0]);
        let mut angles = Vec::new();
        for Piece { curve, angular } in &self.pieces {
            let shift = reached - curve.domain()[0];
            if *angular {
                let turns = Angles::of_arc(curve.knots()).0.into_iter();
                angles.extend(turns.map(|turn| Turn { span: turn.span.map(|t| t + shift), ..turn }));
            }
            reached = curve.domain()[1] + shift;
        }
        Ok((joined(&self.clone().into_curves(), 1)?, Angles(angles)))
    }

    /// A polynomial spline on 0 to 1 that keeps pace with the file's parameter, or with the length.
    pub fn rail(&self, by_length: bool) -> Result<Curve, Error> {
        let mut parts = Vec::new();
        for piece in &self.pieces {
            let (curve, angles) = Track { pieces: vec![piece.clone()] }.spline()?;
            let lengths = Lengths::new(&curve);
            let tolerance = RAIL_TOLERANCE * lengths.total();
            let follow = |steps: &[f64], exact: &dyn Fn(f64) -> Vec3| {
                let seeds = steps.iter().map(|&t| (t, exact(t))).collect();
                Curve::approximate(seeds, |t, guess| Some(exact(t)).filter(|point| (point - guess).norm() > tolerance))
            };
            parts.push(match (by_length, curve.weights()) {
                (false, None) => curve,
                (false, Some(_)) => follow(&lengths.steps, &|t| curve.point(angles.parameter(t)))?,
                (true, _) if lengths.total() == 0.0 => curve,
                (true, _) if curve.knots().degree() == 1 => {
                    let mut corners = curve.points().to_vec();
                    corners.dedup();
                    Curve::new(KnotVector::from_breaks(1, &loftsman_nurbs::chord_parameters(&corners))?, corners, None)?
                }
                (true, _) => {
                    let mut steps = lengths.lengths.clone();
                    steps.dedup();
                    follow(&steps, &|length| curve.point(lengths.parameter(length)))?
                }
            });
        }
        joined(&parts, 1)?.with_domain([0.0, 1.0])
    }
}

/// Arc length along a curve.
struct Lengths<'a> {
    curve: &'a Curve,
    steps: Vec<f64>,
    lengths: Vec<f64>,
}

impl<'a> Lengths<'a> {
    fn new(curve: &'a Curve) -> Self {
        let mut table = Self { curve, steps: curve.steps(4, 32), lengths: vec![0.0] };
        for i in 1..table.steps.len() {
            table.lengths.push(table.lengths[i - 1] + table.between(table.steps[i - 1], table.steps[i]));
        }
        table
    }

    fn total(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// By the two-point Gauss rule.
    fn between(&self, start: f64, end: f64) -> f64 {
        let half = (end - start) / 2.0;
        [-1.0, 1.0]
            .iter()
            .map(|side| self.curve.derivatives(start + half * (1.0 + side / 3f64.sqrt()))[1].norm() * half)
            .sum()
    }

    fn parameter(&self, length: f64) -> f64 {
        let i = self.lengths.partition_point(|&known| known <= length).clamp(1, self.steps.len() - 1) - 1;
        let (mut low, mut high) = (self.steps[i], self.steps[i + 1]);
        for _ in 0..40 {
            let middle = low.midpoint(high);
            *(if self.lengths[i] + self.between(self.steps[i], middle) < length { &mut low } else { &mut high }) =
                middle;
        }
        low
    }
}
