//! The basic curves, from which a ship's sections follow.

use super::blend::mix;
use super::{FormCurve, FormParameters};
use crate::Error;
use crate::error::within;
use loftsman_nurbs::Vec2;
use nalgebra::{Matrix4, Vector4};
use serde::{Deserialize, Serialize};

/// How far past its start, as a share of its span, a curve keeps bending before it runs straight.
const RUN_OUT: f64 = 0.1;

/// One of a ship's basic curves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Basic {
    /// The sectional area curve of the run, without the boss.
    AftArea,
    /// The sectional area curve of the entrance, without the bulb.
    ForeArea,
    /// The design waterline of the run.
    AftWaterline,
    /// The design waterline of the entrance.
    ForeWaterline,
    /// The deck edge of the run, in plan.
    AftDeck,
    /// The deck edge of the entrance, in plan.
    ForeDeck,
    /// The stern profile, as its depth below the design waterline.
    SternProfile,
    /// The stem profile, from the deck downward; the forebody's flare follows it.
    StemProfile,
    /// How the afterbody's side widens from the baseline upward.
    SternFlare,
}

impl Basic {
    /// Every basic curve.
    pub const ALL: &[Basic] = &[
        Basic::AftArea,
        Basic::ForeArea,
        Basic::AftWaterline,
        Basic::ForeWaterline,
        Basic::AftDeck,
        Basic::ForeDeck,
        Basic::SternProfile,
        Basic::StemProfile,
        Basic::SternFlare,
    ];

    /// Its key in a ship file.
    pub fn name(self) -> &'static str {
        match self {
            Basic::AftArea => "aft_area",
            Basic::ForeArea => "fore_area",
            Basic::AftWaterline => "aft_waterline",
            Basic::ForeWaterline => "fore_waterline",
            Basic::AftDeck => "aft_deck",
            Basic::ForeDeck => "fore_deck",
            Basic::SternProfile => "stern_profile",
            Basic::StemProfile => "stem_profile",
            Basic::SternFlare => "stern_flare",
        }
    }

    /// Whether it runs up and down, so that its span is in shares of the depth and not of Lpp.
    pub fn is_upright(self) -> bool {
        matches!(self, Basic::StemProfile | Basic::SternFlare)
    }

    /// Where its start and its shoulder may lie.
    fn limits(self) -> [[f64; 2]; 2] {
        match self {
            Basic::ForeArea | Basic::ForeWaterline | Basic::ForeDeck => [[0.95, 1.12], [0.5, 0.93]],
            Basic::StemProfile => [[0.95, 1.5], [0.0, 0.92]],
            Basic::SternFlare => [[-0.5, 0.2], [1.0, 3.0]],
            _ => [[-0.12, 0.03], [0.05, 0.5]],
        }
    }
}

/// A seven-vertex curve in the unit square, placed on the ship.
///
/// It rises from the ship's end at x = 0 to the shoulder at (1, 1), where it levels out into the
/// parallel body. Its y is a share of the midship section's area, breadth or depth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct BasicCurve {
    span: [f64; 2],
    curve: FormCurve,
}

/// A basic curve in a file: by its form parameters or, since those are solved to rounding only, by
/// its vertices.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    span: [f64; 2],
    vertices: Option<[[f64; 2]; 7]>,
    parameters: Option<FormParameters>,
}

impl TryFrom<Stored> for BasicCurve {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let curve = match (stored.vertices, stored.parameters) {
            (Some(vertices), None) => FormCurve::from_vertices(vertices.map(Vec2::from)),
            (None, Some(parameters)) => FormCurve::new(&parameters)?,
            _ => return Err(Error::File("give a basic curve either `parameters` or `vertices`".into())),
        };
        Ok(Self::new(stored.span, curve))
    }
}

impl From<BasicCurve> for Stored {
    fn from(basic: BasicCurve) -> Self {
        Self { span: basic.span, vertices: Some(basic.curve.vertices().map(Into::into)), parameters: None }
    }
}

impl BasicCurve {
    /// `curve`, with its start and its shoulder at the two places in `span`: shares of Lpp from the
    /// aft perpendicular or, for an [upright](Basic::is_upright) curve, shares of the depth.
    pub fn new(span: [f64; 2], curve: FormCurve) -> Self {
        Self { span, curve }
    }

    /// A fair curve from the height `start`: hollow at a `fullness` of 0, much like a sine at 0.4
    /// and blunt at 1.
    pub(super) fn fair(span: [f64; 2], start: f64, fullness: f64) -> Self {
        let blend = |[hollow, middle, blunt]: [f64; 3]| {
            mix(mix(hollow, middle, fullness), mix(middle, blunt, fullness), fullness)
        };
        Self::bent(span, start, [[-0.65, 0.4, 3.2], [-0.15, 0.9, 1.55], [0.45, 0.85, 0.5], [1.0, 0.5, 0.07]].map(blend))
    }

    /// The curve from the height `start` whose downward bending at its first four knots is in the
    /// proportions of `bends`. Between them the second derivative is straight, so nothing ripples.
    pub(super) fn bent(span: [f64; 2], start: f64, bends: [f64; 4]) -> Self {
        let mut drop = [0.0; 7];
        for i in (0..4).rev() {
            drop[i] = 2.0 * drop[i + 1] - drop[i + 2] + bends[i];
        }
        let scale = (1.0 - start) / ((drop[0] + 4.0 * drop[1] + drop[2]) / 6.0);
        Self::new(span, FormCurve::graph(drop.map(|drop| 1.0 - drop * scale)))
    }

    /// The curve nearest to `height`, a function of the share of `span`, and exact at its start.
    pub(super) fn nearest(span: [f64; 2], height: impl Fn(f64) -> f64) -> Self {
        const SAMPLES: u32 = 14;
        let (mut normal, mut right) = (Matrix4::zeros(), Vector4::zeros());
        for share in (0..SAMPLES).map(|i| f64::from(i) / f64::from(SAMPLES)) {
            let row = Vector4::from_fn(|i, _| {
                FormCurve::graph(std::array::from_fn(|j| f64::from(i == j))).point(4.0 * share).y
            });
            let weight = if share == 0.0 { 1e4 } else { 1.0 };
            normal += row * row.transpose() * weight;
            right += row * (1.0 - height(share)) * weight;
        }
        let drop = normal.lu().solve(&right).unwrap_or_default();
        let mut heights = std::array::from_fn(|i| 1.0 - drop.get(i).map_or(0.0, |drop| drop.max(0.0)));
        // A curve that fell at first would be inadmissible.
        heights[0] = heights[0].min(heights[2]);
        Self::new(span, FormCurve::graph(heights))
    }

    /// Where its start and its shoulder lie.
    pub fn span(&self) -> [f64; 2] {
        self.span
    }

    /// The curve in the unit square.
    pub fn curve(&self) -> &FormCurve {
        &self.curve
    }

    /// The curve with one vertex moved toward `to`, in the unit square. Both end points stay, the
    /// shoulder stays level, and dragging the vertex on the shoulder moves it along the ship.
    pub fn dragged(&self, vertex: usize, to: Vec2) -> Self {
        let (mut p, mut span) = (*self.curve.vertices(), self.span);
        let start = self.curve.point(0.0) * 6.0;
        match vertex {
            0 => (p[0], p[1]) = (to, (start - to - p[2]) / 4.0),
            1 | 2 => {
                p[vertex] = to;
                p[0] = start - p[1] * 4.0 - p[2];
            }
            3 => p[3] = Vec2::new(to.x, to.y.min(1.0)),
            5 => span[1] = span[0] + (span[1] - span[0]) * to.x,
            _ => {
                let tangent = (to.x - 1.0).abs();
                (p[4].x, p[5].x, p[6].x) = (1.0 - tangent, 1.0, 1.0 + tangent);
            }
        }
        Self::new(span, FormCurve::from_vertices(p))
    }

    /// The height at `place`, in the units of the span. Past the shoulder it is 1; before the start
    /// the curve runs out straight, with continuous curvature.
    pub fn at(&self, place: f64) -> f64 {
        let x = (place - self.span[0]) / (self.span[1] - self.span[0]);
        if x >= 1.0 {
            return 1.0;
        }
        if x > 0.0 {
            return self.curve.reaching(Vec2::x(), x).y;
        }
        let [point, first, second] = self.curve.derivatives(0.0);
        let (slope, bend) = (first.y / first.x, first.perp(&second) / first.x.powi(3));
        // A hollow curve must straighten before it stops falling.
        let reach = if bend > 0.0 { RUN_OUT.min(0.5 * slope / bend).max(1e-6) } else { RUN_OUT };
        point.y + slope * x + bend * reach * reach * ((x / reach).exp_m1() - x / reach)
    }

    /// Refuses a curve that is inadmissible or cannot serve as `role`.
    pub(super) fn check(&self, role: Basic) -> Result<(), Error> {
        let name = format!("curves.{}", role.name());
        let parameters = self.curve.parameters();
        let made = parameters.check().and_then(|()| self.curve.check_direction());
        if let Err(Error::Inadmissible { condition, problem, .. }) = made {
            return Err(Error::Inadmissible { curve: format!("{name}: "), condition, problem });
        }
        for (i, part) in ["start", "shoulder"].into_iter().enumerate() {
            within(&format!("the {part} in {name}.span"), self.span[i], role.limits()[i], "")?;
        }
        let (start, end) = (parameters.start, parameters.end);
        let misses = [start.point[0], end.point[0] - 1.0, end.point[1] - 1.0, end.angle, end.curvature];
        if !misses.iter().all(|miss| miss.abs() < 1e-9) {
            let cure = "start it at x = 0, and end it at [1, 1] with angle 0 and curvature 0";
            return Err(Error::value(name, "not tangent to the parallel body", cure));
        }
        // A blunt end is made by rounding, and a hull closes only if its outline is still narrowing.
        let least = if matches!(role, Basic::AftArea | Basic::ForeArea | Basic::SternProfile) { 0.0 } else { 5.0 };
        within(&format!("the start angle of {name}"), start.angle, [least, 86.0], "°")?;
        within(&format!("the start height of {name}"), start.point[1], [-0.1, 0.99], "")
    }
}
