use crate::{Fold, Limits};
use loftsman_nurbs::Vec3;

/// What [`check`](crate::check) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The number of faces.
    pub faces: usize,
    /// Their area in m², within their trims.
    pub area: f64,
    /// The seams of every kind. One that is a knuckle for part of its length is listed in parts.
    pub seams: Vec<Seam>,
    /// The edges without a neighbour, except those on the centreline.
    pub free_edges: Vec<FreeEdge>,
    /// The faces that turn back on themselves.
    pub folds: Vec<Fold>,
    /// The number of edges that are a single point.
    pub collapsed_edges: usize,
    /// The x that parts afterbody from forebody.
    pub midship: f64,
    /// All seams between two faces.
    pub whole: Summary,
    /// Their parts between `midship` and the bow.
    pub forebody: Summary,
    /// Their parts between `midship` and the stern.
    pub afterbody: Summary,
    /// A half hull's edges on y = 0, against their mirror image.
    pub centreline: Summary,
}

impl Report {
    /// Whether every seam is [`within`](Seam::within) the limits, and no face folds.
    pub fn within(&self, limits: &Limits) -> bool {
        self.folds.is_empty() && self.seams.iter().all(|seam| seam.within(limits))
    }

    /// The seams of one kind.
    pub fn of_kind(&self, kind: SeamKind) -> impl Iterator<Item = &Seam> {
        self.seams.iter().filter(move |seam| seam.kind == kind)
    }
}

/// What a seam joins, and whether it is meant to be smooth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SeamKind {
    /// Two faces that should share their normals.
    Smooth,
    /// Two faces that meet in a corner on purpose.
    Knuckle,
    /// A round stem or flat keel, which should run smoothly into its mirror image.
    RoundCentreline,
    /// A sharp stem or V keel.
    SharpCentreline,
}

impl SeamKind {
    /// A word or two for reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Smooth => "smooth",
            Self::Knuckle => "knuckle",
            Self::RoundCentreline => "round centreline",
            Self::SharpCentreline => "sharp centreline",
        }
    }

    /// Whether the angle is meant, so that only the gap is held to a limit.
    pub fn is_sharp(self) -> bool {
        matches!(self, Self::Knuckle | Self::SharpCentreline)
    }

    /// Whether the neighbour is the face's own mirror image.
    pub fn is_centreline(self) -> bool {
        matches!(self, Self::RoundCentreline | Self::SharpCentreline)
    }
}

/// The measurements along one seam.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Seam {
    /// What it joins.
    pub kind: SeamKind,
    /// The indices of the two faces; twice the same on the centreline.
    pub faces: [usize; 2],
    /// Its length.
    pub length: f64,
    /// Whether one face's front continues as the other's back. The angle is taken as if it did not.
    pub flipped: bool,
    /// The distance between the edges (C0).
    pub gap: Extent,
    /// The angle between the normals (G1).
    pub angle: Extent,
    /// The jump in the normal curvature across the seam (G2).
    pub curvature: Extent,
    /// The measurements in order along the seam, the maxima among them.
    pub samples: Vec<Sample>,
}

impl Seam {
    /// Whether the gap is within its limit, and the angle and curvature too unless the seam is sharp.
    pub fn within(&self, limits: &Limits) -> bool {
        let smooth = self.angle.max <= limits.angle && limits.curvature.is_none_or(|limit| self.curvature.max <= limit);
        self.gap.max <= limits.gap && (smooth || self.kind.is_sharp())
    }
}

/// The measurements at one place on a seam.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The distance from the seam's start.
    pub along: f64,
    /// The point on the first face.
    pub point: Vec3,
    /// The mean of the two unit normals, on the first face's front.
    pub normal: Vec3,
    /// The distance to the second face's edge.
    pub gap: f64,
    /// The angle between the normals.
    pub angle: f64,
    /// The jump in the normal curvature across the seam; zero where a face has none.
    pub curvature: f64,
}

/// The range of one measurement.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extent {
    /// The smallest value.
    pub min: f64,
    /// The largest value.
    pub max: f64,
    /// Where it is largest.
    pub worst: Vec3,
}

impl Extent {
    pub(crate) fn of<'a>(samples: impl IntoIterator<Item = &'a Sample>, value: fn(&Sample) -> f64) -> Option<Self> {
        let single = |sample: &Sample| Self { min: value(sample), max: value(sample), worst: sample.point };
        let merge = |a: Self, b: Self| Self { min: a.min.min(b.min), ..if b.max > a.max { b } else { a } };
        samples.into_iter().map(single).reduce(merge)
    }
}

/// Many seams in one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How many, sharp ones included.
    pub seams: usize,
    /// Their length.
    pub length: f64,
    /// The gap over all of them.
    pub gap: Option<Extent>,
    /// The angle over those that are not sharp.
    pub angle: Option<Extent>,
    /// The jump in curvature over those that are not sharp.
    pub curvature: Option<Extent>,
}

impl Summary {
    /// Sums up the parts of `seams` at whose x `inside` holds.
    pub(crate) fn of(seams: &[&Seam], inside: impl Fn(f64) -> bool + Copy) -> Self {
        let samples = |sharp_too: bool| {
            let chosen = seams.iter().filter(move |seam| sharp_too || !seam.kind.is_sharp());
            chosen.flat_map(|seam| &seam.samples).filter(move |sample| inside(sample.point.x))
        };
        let steps = seams.iter().flat_map(|seam| seam.samples.windows(2));
        let steps = steps.filter(|step| inside(step[0].point.x.midpoint(step[1].point.x)));
        Self {
            seams: seams.iter().filter(|seam| seam.samples.iter().any(|sample| inside(sample.point.x))).count(),
            length: steps.fold(0.0, |sum, step| sum + step[1].along - step[0].along),
            gap: Extent::of(samples(true), |sample| sample.gap),
            angle: Extent::of(samples(false), |sample| sample.angle),
            curvature: Extent::of(samples(false), |sample| sample.curvature),
        }
    }
}

/// An edge without a neighbour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FreeEdge {
    /// The index of its face.
    pub face: usize,
    /// Its length.
    pub length: f64,
    /// Points along it.
    pub points: Vec<Vec3>,
}
