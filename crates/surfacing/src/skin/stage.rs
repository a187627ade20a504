//! How each part of the fit is weighed as it goes from rough to final.

use crate::fit::{Fairness, Problem, Squeeze, Variation};
use crate::net::Lines;
use crate::spline::Sites;

/// What a unit of curvature variation costs, as a share of tolerance times length. More is fairer,
/// but takes more knots to reach the given points.
const FAIRNESS: f64 = 1.7e-5;

/// The weight of the plain fairness, beside a given point's. It only has to bridge the gaps.
const PLAIN_FAIRNESS: f64 = 3e-4;

/// The least weight, beside a given point's, of a change of curvature along a whole span.
const LEAST_FAIRNESS: f64 = 7e-5;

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

/// After a fold, the parameters are held this much more firmly.
const CAUTION: f64 = 15.0;

/// Tangents are held this much more firmly in the last steps.
const FINAL_FIRMNESS: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    /// The samples keep their places on the chart. The `first` step starts from a flat sheet.
    Following { first: bool },
    /// The samples slide to their nearest points. The fit may be `slack` tolerances off.
    Refining { slack: f64 },
    /// The knots are final, and the flats are held exactly.
    Settling { step: usize },
    /// Only the places that still miss a limit move.
    Mending,
}

impl Stage {
    fn slack(self) -> f64 {
        match self {
            Stage::Refining { slack } => slack,
            _ => 1.0,
        }
    }

    /// How firmly tangents are held. While the fit is rough, a firm hold would flatten whole spans.
    pub fn firmness(self) -> f64 {
        if matches!(self, Stage::Settling { .. } | Stage::Mending) { FINAL_FIRMNESS } else { self.slack().powf(-1.5) }
    }

    /// Whether the fit is down to its tolerance. Before that, limits at the flats would only distort it.
    pub fn is_close(self) -> bool {
        !self.follows_chart() && self.slack() <= 1.0
    }

    pub fn sites(self) -> Sites {
        if self == Stage::Mending { Sites::Many } else { Sites::Few }
    }

    pub fn is_shaped(self) -> bool {
        self != Stage::Following { first: true }
    }

    pub fn follows_chart(self) -> bool {
        matches!(self, Stage::Following { .. })
    }

    /// A problem with this stage's weights and nothing yet to fit.
    pub fn problem(self, lines: &Lines) -> Problem<'static> {
        let following = self.follows_chart();
        let caution = if lines.cautious { CAUTION } else { 1.0 };
        let broad = BROAD_RADIUS * lines.length;
        let variation = Variation {
            weight: FAIRNESS * lines.tolerance * lines.length * self.slack().powf(FAIRNESS_WITH_SLACK),
            scale: broad,
            squeeze: Squeeze::new(lines.span, lines.widest_gap()),
            floor: FLOOR * broad.powi(-2),
            least: LEAST_FAIRNESS * self.slack(),
            evening: EVENING,
        };
        let fairness =
            if following { Fairness::Plain(PLAIN_FAIRNESS * caution) } else { Fairness::Variation(variation) };
        let (drag, stiffness) = if following { (DRAG[0], 0.0) } else { (DRAG[1] * caution, STIFFNESS * caution) };
        let settling = matches!(self, Stage::Settling { step } if step > 0);
        Problem {
            samples: &[],
            slopes: &[],
            bends: &[],
            bounds: &[],
            singular: &[],
            narrow: &[],
            fairness,
            drag,
            stiffness,
            radius: TIGHT_RADIUS * lines.length,
            settling,
        }
    }
}
