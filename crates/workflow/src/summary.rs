//! What a build achieved, and which tolerances it missed.

use crate::model::Skin;
use crate::{Model, check, format_length, format_point};
use loftsman_analysis::{Extent, FreeEdge, Locator, Settings};
use loftsman_lines::DiagnosticKind::{Crease, Fold, Implausible, MissedTolerance, OpenSeam, Other};
use loftsman_lines::{Diagnostic, Net, Spline};
use loftsman_nurbs::Vec3;
use serde::Serialize;
use std::fmt;

/// A tolerance above this fraction of the hull's length was most likely typed without its unit.
const ABSURD_TOLERANCE: f64 = 0.004;

/// A free edge within this fraction of the length of the given rim is that rim, however loosely fitted.
const NEAR_THE_RIM: f64 = 0.005;

/// A model in figures. Places are x, y and z in metres.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The hull's name.
    pub name: String,
    /// The number of patches.
    pub patches: usize,
    /// The number of control points in all of them.
    pub control_points: usize,
    /// Their area.
    pub area_m2: f64,
    /// How close they come to the given points, if there are any.
    pub distance: Option<Distance>,
    /// The widest gap in any seam.
    pub max_gap_mm: f64,
    /// Where it is, if there are seams.
    pub max_gap_at: Option<[f64; 3]>,
    /// The largest angle between normals across a smooth seam.
    pub max_angle_deg: f64,
    /// Where it is, if there are smooth seams.
    pub max_angle_at: Option<[f64; 3]>,
    /// Each patch.
    pub patch_list: Vec<PatchSummary>,
    /// Whether the distance, the gaps and the angles are all within their limits, and no surface folds.
    pub within_tolerance: bool,
    /// What was mended on the way, and each missed tolerance with its place.
    pub warnings: Vec<String>,
    /// The warnings as values, in the same order.
    pub diagnostics: Vec<Diagnostic>,
}

/// The distance from the given points to the surfaces.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Distance {
    /// The number of given points.
    pub points: usize,
    /// What the fit aimed for.
    pub tolerance_mm: f64,
    /// The number of points further away than that.
    pub beyond: usize,
    /// The root mean square.
    pub rms_mm: f64,
    /// The 99th percentile.
    pub p99_mm: f64,
    /// The largest.
    pub max_mm: f64,
    /// The furthest point.
    pub max_at: [f64; 3],
    /// The name of its curve.
    pub curve: String,
    /// Its line in the file.
    pub line: Option<u32>,
}

/// One patch.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PatchSummary {
    /// Its name.
    pub name: String,
    /// How it was made.
    pub method: &'static str,
    /// The number of control points along u and along v.
    pub control_points: [usize; 2],
}

/// Measures a model against its tolerance and the default seam limits.
pub fn summarise(model: &Model) -> Summary {
    let mut summary = Summary {
        name: model.name.clone(),
        patches: model.faces().len(),
        control_points: model.faces().iter().map(|face| face.surface.points().len()).sum(),
        patch_list: patch_list(model),
        within_tolerance: model.diagnostics.iter().all(|diagnostic| !matches!(diagnostic.kind, Fold | OpenSeam)),
        warnings: model.notes.clone(),
        diagnostics: model.diagnostics.clone(),
        ..Summary::default()
    };
    if let Some((net, tolerance)) = model.net().zip(model.tolerance()) {
        summary.measure_distance(model, net, tolerance);
    }
    summary.measure_seams(model);
    summary
}

fn patch_list(model: &Model) -> Vec<PatchSummary> {
    let method = |index: usize| match &model.skin {
        Skin::Patches(hull) => hull.methods.get(index).map_or("patch", |method| method.name()),
        Skin::Single { .. } => "iterative interpolation",
        Skin::Foreign { .. } | Skin::Mesh(_) => "as read",
    };
    let patches = model.faces().iter().enumerate().map(|(index, face)| PatchSummary {
        name: face.name.clone(),
        method: method(index),
        control_points: [face.surface.u().count(), face.surface.v().count()],
    });
    patches.collect()
}

impl Summary {
    fn warn(&mut self, diagnostic: Diagnostic) {
        self.warnings.push(diagnostic.to_string());
        self.diagnostics.push(diagnostic);
    }

    fn miss(&mut self, diagnostic: Diagnostic) {
        self.within_tolerance = false;
        self.warn(diagnostic);
    }

    fn measure_distance(&mut self, model: &Model, net: &Net, tolerance: f64) {
        // Inferred points are estimates, which the surface is free to improve on.
        let points = net.curves.iter().flat_map(|curve| curve.points.iter().map(move |point| (curve, point)));
        let given: Vec<_> = points.filter(|(_, point)| !point.inferred).collect();
        let positions: Vec<_> = given.iter().map(|(_, point)| point.position).collect();
        let deviation = Locator::new(model.faces()).deviation(&positions);
        let Some((curve, point)) = deviation.worst.map(|index| given[index]) else { return };
        let distance = Distance {
            points: deviation.distances.len(),
            tolerance_mm: tolerance * 1e3,
            beyond: deviation.distances.iter().filter(|distance| distance.abs() > tolerance).count(),
            rms_mm: deviation.rms * 1e3,
            p99_mm: deviation.percentile(99.0) * 1e3,
            max_mm: deviation.max * 1e3,
            max_at: point.position.into(),
            curve: curve.name.clone(),
            line: point.line,
        };
        let wanted = format_length(tolerance);
        if distance.beyond > 0 {
            let (beyond, points) = (distance.beyond, distance.points);
            let message =
                format!("the tolerance of {wanted} is missed at {beyond} of {points} points, by up to {distance}");
            self.miss(
                Diagnostic::new(MissedTolerance, message).at(point.position).on_curve(&curve.name).on_line(point.line),
            );
        }
        if net.bounds().is_some_and(|[low, high]| tolerance > ABSURD_TOLERANCE * (high.x - low.x)) {
            let message = format!("a tolerance of {wanted} is very loose for this hull; a bare number is metres");
            self.warn(Diagnostic::new(Implausible, message));
        }
        self.distance = Some(distance);
    }

    fn measure_seams(&mut self, model: &Model) {
        let settings = Settings::default();
        let report = match check(model, &settings) {
            Ok(report) => report,
            Err(error) => return self.miss(Diagnostic::new(Other, format!("the seams were not measured: {error}"))),
        };
        self.area_m2 = report.area;
        for fold in &report.folds {
            let name = &model.faces()[fold.face].name;
            let message = format!("the face {name:?} folds at {}", format_point(fold.point));
            self.miss(Diagnostic::new(Fold, message).at(fold.point));
        }
        if let Some(at) = model.hull().and(model.net()).and_then(|net| inner_edge(net, &report.free_edges)) {
            let search = format_length(settings.search);
            let message = format!("a seam is open by more than {search} at {}", format_point(at));
            self.miss(Diagnostic::new(OpenSeam, message).at(at));
        }
        let peak = |extent: &Option<Extent>| extent.as_ref().map(|extent| (extent.max, extent.worst));
        let limits = &settings.limits;
        if let Some((gap, at)) = peak(&report.whole.gap) {
            (self.max_gap_mm, self.max_gap_at) = (gap * 1e3, Some(at.into()));
            if gap > limits.gap {
                let (gap, limit) = (format_length(gap), format_length(limits.gap));
                let message = format!("a seam is open by {gap} at {}; the limit is {limit}", format_point(at));
                self.miss(Diagnostic::new(OpenSeam, message).at(at));
            }
        }
        if let Some((angle, at)) = peak(&report.whole.angle) {
            (self.max_angle_deg, self.max_angle_at) = (angle, Some(at.into()));
        }
        for (what, seams) in [("a smooth seam", &report.whole), ("the round centreline", &report.centreline)] {
            if let Some((angle, at)) = peak(&seams.angle).filter(|(angle, _)| *angle > limits.angle) {
                let limit = limits.angle;
                let message =
                    format!("{what} has a kink of {angle:.2}° at {}; the limit is {limit}°", format_point(at));
                self.miss(Diagnostic::new(Crease, message).at(at));
            }
        }
    }
}

/// The middle of a free edge that is not on the net's rim: a seam too wide to be found as one.
fn inner_edge(net: &Net, edges: &[FreeEdge]) -> Option<Vec3> {
    let [low, high] = net.bounds()?;
    let rim: Vec<Spline> = net.curves.iter().filter(|curve| curve.kind.is_rim()).filter_map(Spline::through).collect();
    let near = |spline: &Spline, point: Vec3| {
        (spline.curve().point(spline.curve().closest(point)) - point).norm() < NEAR_THE_RIM * (high.x - low.x)
    };
    let mut middles = edges.iter().filter_map(|edge| edge.points.get(edge.points.len() / 2).copied());
    middles.find(|&point| !rim.is_empty() && !rim.iter().any(|spline| near(spline, point)))
}

/// The largest distance and its place.
impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (most, place) = (format_length(self.max_mm / 1e3), format_point(self.max_at.into()));
        let line = self.line.map_or(String::new(), |line| format!("line {line}, "));
        write!(f, "{most} at {place} ({line}curve {:?})", self.curve)
    }
}

/// A few lines for people, without the warnings.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let patches = if self.patches == 1 { "patch" } else { "patches" };
        write!(f, "{}: {} {patches}, {} control points", self.name, self.patches, self.control_points)?;
        write!(f, ", {:.*} m²", if self.area_m2 < 100.0 { 3 } else { 1 }, self.area_m2)?;
        let mut methods: Vec<&str> = Vec::new();
        for patch in &self.patch_list {
            if !methods.contains(&patch.method) {
                methods.push(patch.method);
                let alike = self.patch_list.iter().filter(|other| other.method == patch.method);
                write!(f, "\n  {}: {}", patch.method, abridged(alike.map(|patch| patch.name.as_str())))?;
            }
        }
        if let Some(distance) = &self.distance {
            let [rms, p99, wanted] =
                [distance.rms_mm, distance.p99_mm, distance.tolerance_mm].map(|mm| format_length(mm / 1e3));
            write!(f, "\nDistance to {} given points: rms {rms}, 99% within {p99}", distance.points)?;
            write!(f, ", tolerance {wanted}\nWorst distance  {distance}")?;
        }
        let at = |place: [f64; 3]| format_point(Vec3::from(place));
        match self.max_gap_at {
            Some(place) => write!(f, "\nWorst gap       {} at {}", format_length(self.max_gap_mm / 1e3), at(place))?,
            None => write!(f, "\nNo seams")?,
        }
        self.max_angle_at
            .map_or(Ok(()), |place| write!(f, "\nWorst angle     {:.4}° at {}", self.max_angle_deg, at(place)))
    }
}

/// Names with their running numbers folded: `bulb 1, bulb 2, stem` becomes `bulb (2), stem`.
fn abridged<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut groups: Vec<(&str, &str, usize)> = Vec::new();
    for name in names {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || " -.".contains(c));
        match groups.iter_mut().find(|group| group.0 == stem) {
            Some(group) => group.2 += 1,
            None => groups.push((stem, name, 1)),
        }
    }
    let words =
        groups.iter().map(|&(stem, name, count)| if count == 1 { name.into() } else { format!("{stem} ({count})") });
    words.collect::<Vec<String>>().join(", ")
}
