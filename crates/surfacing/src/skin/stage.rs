//! How each part of the fit is weighed as it goes from rough to final.

use crate::fit::{Fairness, Problem, Squeeze, Variation};
use crate::net::Lines;

/// What a unit of curvature variation costs, in squares of the tolerance. So a looser tolerance, or more
/// noise, buys fairness. At a tenth of this a rough table ripples; at ten times this, a bulb takes a
/// fifth more control points.
const FAIRNESS: f64 = 18.0;

/// Beyond the tolerance of clean lines, the cost grows by this power less. Without that, a rough table's
/// bilge is drawn in between its stations; at twice this, its waterlines ripple.
const LOOSER: f64 = 0.2;

/// What a radian of turning on a plane cut costs, in tolerances; it grows only with the root of a looser one. Without it, a straight vee
/// ripples beside a tight keel; at three times this, round shapes are flattened between the curves.
const TURNING: f64 = 0.22;

/// Turning counts by its square below the first curvature, and is let go above the second, each times
/// the hull's length. A higher second value wrinkles narrow, twisted panels.
const GENTLE: [f64; 2] = [0.5, 5.0];

/// The weight of the plain fairness, beside a given point's, while the samples follow the chart. It
/// only has to bridge the gaps.
const FOLLOWING: f64 = 3e-4;

/// The resistance of a control point to moving, beside a given point's weight: as a rule, while the
/// patches are merged, and while seams are sealed. The last two have no fairness to steady them.
const DAMPING: [f64; 3] = [1e-14, 1e-3, 1.0];

/// Each pass of the mending adds this much, so that the places that are already right stay so.
const STEADYING: f64 = 0.02;

/// The plain fairness' weight beyond the trim. A hundred times more bends the hull beside its edges.
const OUTSIDE: f64 = 1e-5;

/// The plain fairness' weight within a fillet. It only has to keep that even along its length.
const IN_FILLET: f64 = 3e-4;

/// The share of second derivatives in the plain fairness. Beyond the trim it is higher, so that the
/// surface straightens out instead of rolling up.
const STRAIGHTENING: [f64; 2] = [0.05, 0.4];

/// The least weight, beside a given point's, of a change of curvature along a whole span, and the share
/// of it that is left for each derivative across the ship, where points are close together.
const LEAST_FAIRNESS: (f64, f64) = (2e-4, 0.1);

/// The same in an element that the border passes through, part of which no point holds.
const LEAST_AT_BORDER: (f64, f64) = (6e-5, 1.0);

/// While the fit may be off by a slack, the fairness grows by this power of it.
const FAIRNESS_WITH_SLACK: f64 = 0.7;

/// The hull's general curves have radii of about this share of its length.
const BROAD_RADIUS: f64 = 0.1;

/// Changes of curvature up to this share of a broad curve's count by their square.
const FLOOR: f64 = 0.3;

/// Its tight places have radii of about this share of its length.
const TIGHT_RADIUS: f64 = 0.005;

/// The weight along the surface of a sample that follows the chart, and of one that slides. Less
/// lets the surface's parameters find their own best places sooner, but less safely.
const DRAG: [f64; 2] = [0.3, 0.003];

/// The resistance to stretching along the surface; more is safer against folds and slower.
const STIFFNESS: f64 = 5e-4;

/// The share of the chart's own unevenness that counts as unfair once samples slide.
const EVENING: f64 = 0.1;

/// The most corrections in a pass of the mending. With one, a round keel on the flat of bottom never settles.
const CORRECTIONS: usize = 6;

/// Tangents are held this much more firmly in the last steps, one after the other.
const FIRMNESS: [f64; 4] = [3.0, 5.0, 8.0, 12.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    /// The flat chart takes the shape of the scaffold, in one step that is too long to watch for folds.
    Lifting,
    /// The samples keep their places on the chart.
    Following,
    /// The spline takes the shape of the patches.
    Merging,
    /// The samples move to their nearest points, and the fit may be `slack` tolerances off. If it
    /// `slides`, the control points move along the surface too, which is closer and several times slower.
    Refining { slack: f64, slides: bool },
    /// The rounds' last knots are in, and tangents are held firmly.
    Settling,
    /// Only the places that still miss a limit move.
    Mending { pass: usize },
    /// The vertices and the ties are closed by the least moves, with nothing else to weigh.
    Sealing,
}

impl Stage {
    fn slack(self) -> f64 {
        match self {
            Stage::Refining { slack, .. } => slack,
            _ => 1.0,
        }
    }

    /// How firmly tangents are held. While the fit is rough, a firm hold would flatten whole spans.
    pub fn firmness(self) -> f64 {
        match self {
            Stage::Refining { slack, .. } => slack.powf(-1.5),
            Stage::Mending { pass } => FIRMNESS[(pass + 1).min(FIRMNESS.len() - 1)],
            _ => FIRMNESS[0],
        }
    }

    /// Whether the fit is down to its tolerance. Before that, limits at the flats would only distort it.
    pub fn is_close(self) -> bool {
        !self.follows_chart() && self.slack() <= 1.0
    }

    /// Whether control points that are close to a flat are put on it, and stay there.
    pub fn pins_flats(self) -> bool {
        self == Stage::Settling
    }

    pub fn slides(self) -> bool {
        matches!(self, Stage::Lifting | Stage::Following | Stage::Sealing | Stage::Refining { slides: true, .. })
    }

    pub fn follows_chart(self) -> bool {
        matches!(self, Stage::Lifting | Stage::Following | Stage::Merging | Stage::Sealing)
    }

    /// A problem with this stage's weights and nothing yet to fit.
    pub fn problem(self, lines: &Lines) -> Problem<'static> {
        let broad = BROAD_RADIUS * lines.length;
        let variation = |(least, across): (f64, f64)| {
            Fairness::Variation(Variation {
                weight: FAIRNESS
                    * lines.leeway.powi(2)
                    * (lines.fine / lines.leeway).powf(LOOSER)
                    * self.slack().powf(FAIRNESS_WITH_SLACK),
                scale: broad,
                squeeze: Squeeze::new(lines.span, lines.widest_gap()),
                floor: FLOOR * broad.powi(-2),
                least: least * self.slack(),
                turning: TURNING * (lines.fine * lines.leeway).sqrt(),
                gentle: GENTLE.map(|curvature| curvature / lines.length),

                across,
                evening: EVENING,
            })
        };
        let outside = |weight: f64| Fairness::Plain { weight, second: STRAIGHTENING[1] };
        let plain = |weight: f64| Fairness::Plain { weight, second: STRAIGHTENING[0] };
        let fairness = match self {
            Stage::Lifting | Stage::Following => {
                [outside(FOLLOWING), plain(FOLLOWING), plain(FOLLOWING), plain(FOLLOWING)]
            }
            Stage::Merging | Stage::Sealing => [plain(0.0); 4],
            _ => [outside(OUTSIDE), variation(LEAST_AT_BORDER), variation(LEAST_FAIRNESS), plain(IN_FILLET)],
        };
        let (drag, stiffness) = if self.follows_chart() { (DRAG[0], 0.0) } else { (DRAG[1], STIFFNESS) };
        Problem {
            samples: &[],
            slopes: &[],
            straights: &[],
            bounds: &[],
            zones: &[],
            waviness: &[],

            fairness,
            drag,
            stiffness,
            damping: match self {
                Stage::Merging => DAMPING[1],
                Stage::Sealing => DAMPING[2],
                Stage::Mending { pass } => STEADYING * pass as f64,
                _ => DAMPING[0],
            },
            avoids_folds: !matches!(self, Stage::Lifting | Stage::Merging | Stage::Sealing),
            slides: self.slides(),
            corrections: if matches!(self, Stage::Mending { .. }) { CORRECTIONS } else { 1 },
            radius: TIGHT_RADIUS * lines.length,
            settling: self.pins_flats(),
        }
    }
}
