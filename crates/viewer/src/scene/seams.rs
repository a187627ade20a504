//! The seam checker's marks on the hull.

use super::Scene;
use crate::camera::to_glam;
use crate::gpu::{Stroke, Strokes};
use crate::scale::figure;
use eframe::egui::Color32;
use glam::DVec3;
use loftsman_analysis::{Extent, Limits, Report, Sample, Seam, Summary};

/// The longest spike at a magnification of 1, in points on the screen.
const SPIKE: f64 = 70.0;
/// A seam whose spike is shorter than this fraction of the longest gets no label.
const NEGLIGIBLE: f64 = 0.1;
/// More labels than this hide the hull.
const MOST_LABELS: usize = 8;

/// What the checker measures along a seam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Gap,
    Angle,
    Curvature,
}

impl Quantity {
    pub const ALL: [Self; 3] = [Self::Gap, Self::Angle, Self::Curvature];

    pub fn title(self) -> &'static str {
        ["Gap", "Angle", "Curvature jump"][self as usize]
    }

    /// The order of continuity that it measures. Many users call G1 "C1".
    pub fn order(self) -> &'static str {
        ["C0", "G1 (C1)", "G2"][self as usize]
    }

    /// The unit that users see, and how many of it make the report's unit.
    pub fn unit(self) -> (&'static str, f64) {
        [("mm", 1e3), ("°", 1.0), ("1/m", 1.0)][self as usize]
    }

    pub fn extent(self, seam: &Seam) -> &Extent {
        [&seam.gap, &seam.angle, &seam.curvature][self as usize]
    }

    pub fn summed(self, summary: &Summary) -> Option<&Extent> {
        [&summary.gap, &summary.angle, &summary.curvature][self as usize].as_ref()
    }

    pub fn at(self, sample: &Sample) -> f64 {
        [sample.gap, sample.angle, sample.curvature][self as usize]
    }

    pub fn limit(self, limits: &Limits) -> Option<f64> {
        [Some(limits.gap), Some(limits.angle), limits.curvature][self as usize]
    }

    /// A corner that is meant has no angle or curvature to hold.
    pub fn applies_to(self, seam: &Seam) -> bool {
        self == Self::Gap || !seam.kind.is_sharp()
    }

    pub fn exceeds(self, seam: &Seam, limits: &Limits) -> bool {
        self.applies_to(seam) && self.limit(limits).is_some_and(|limit| self.extent(seam).max > limit)
    }

    /// `value` in the users' unit, which is left out. Below six decimals there is only rounding noise.
    pub fn number(self, value: f64) -> String {
        let shown = value * self.unit().1;
        figure(if shown.abs() < 5e-7 { 0.0 } else { shown })
    }

    pub fn text(self, value: f64) -> String {
        format!("{}{}{}", self.number(value), if self == Self::Angle { "" } else { " " }, self.unit().0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Within,
    Sharp,
    Free,
    Beyond,
}

impl Verdict {
    pub const ALL: [Self; 4] = [Self::Within, Self::Beyond, Self::Sharp, Self::Free];

    pub fn of(seam: &Seam, limits: &Limits) -> Self {
        match (seam.within(limits), seam.kind.is_sharp()) {
            (false, _) => Self::Beyond,
            (true, true) => Self::Sharp,
            (true, false) => Self::Within,
        }
    }

    pub fn title(self) -> &'static str {
        ["within", "sharp", "free edge", "beyond"][self as usize]
    }

    /// Okabe and Ito's colours, which the colour-blind can tell apart.
    pub fn colour(self) -> Color32 {
        let [r, g, b] = [[0, 178, 130], [86, 180, 233], [240, 228, 66], [240, 96, 10]][self as usize];
        Color32::from_rgb(r, g, b)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SeamStyle {
    pub limits: Limits,
    /// What the spikes and the labels show.
    pub quantity: Quantity,
    pub magnification: f64,
    pub selected: Option<usize>,
}

impl SeamStyle {
    /// Shows the gaps if one is too wide, and otherwise the angles.
    pub fn new(report: &Report, limits: Limits) -> Self {
        let leaks = report.seams.iter().any(|seam| Quantity::Gap.exceeds(seam, &limits));
        Self {
            limits,
            quantity: if leaks { Quantity::Gap } else { Quantity::Angle },
            magnification: 1.0,
            selected: None,
        }
    }
}

pub(crate) struct SeamLabel {
    pub at: DVec3,
    pub text: String,
    pub colour: Color32,
}

pub(crate) struct SeamMarks {
    pub strokes: Strokes,
    /// The most important first.
    pub labels: Vec<SeamLabel>,
}

impl SeamMarks {
    pub fn new(scene: &Scene, report: &Report, style: &SeamStyle) -> Self {
        let quantity = style.quantity;
        let mut ranked: Vec<_> =
            report.seams.iter().enumerate().filter(|(_, seam)| quantity.applies_to(seam)).collect();
        ranked.sort_by(|a, b| quantity.extent(b.1).max.total_cmp(&quantity.extent(a.1).max));
        // Only an error at its limit or beyond gets the longest spike, so a sound hull looks calm.
        let floor = quantity.limit(&style.limits).unwrap_or(1.0 / scene.size());
        let longest = ranked.first().map_or(0.0, |(_, seam)| quantity.extent(seam).max).max(floor);
        let per_unit = SPIKE * style.magnification / longest;

        let mut strokes = Vec::new();
        for edge in &report.free_edges {
            let points: Vec<_> = edge.points.iter().copied().map(to_glam).collect();
            strokes.extend(Stroke::along(&points, Verdict::Free.colour(), 1.8));
        }
        for (index, seam) in report.seams.iter().enumerate() {
            let colour = Verdict::of(seam, &style.limits).colour();
            let points: Vec<_> = seam.samples.iter().map(|sample| to_glam(sample.point)).collect();
            // The samples' chords cut through a convex hull by up to about this much.
            let lift = 0.05 * seam.length / points.len().max(1) as f64;
            let width = if style.selected == Some(index) { 5.0 } else { 2.6 };
            if style.selected == Some(index) {
                strokes.extend(Stroke::along(&points, Color32::BLACK, width + 3.0).map(|stroke| stroke.lifted(lift)));
            }
            strokes.extend(Stroke::along(&points, colour, width).map(|stroke| stroke.lifted(lift)));
            for (at, sample) in seam.samples.iter().enumerate().filter(|_| quantity.applies_to(seam)) {
                let length = (quantity.at(sample) * per_unit).min(20.0 * SPIKE);
                let tangent = points[(at + 1).min(points.len() - 1)] - points[at.saturating_sub(1)];
                // Leaning to one side, a spike shows even to an eye that looks straight at the surface.
                let normal = to_glam(sample.normal);
                let direction = (normal + normal.cross(tangent).normalize_or_zero()).normalize_or_zero();
                if length > 2.0 {
                    strokes.push(Stroke::spike(points[at], direction * length, colour, 1.2));
                }
            }
        }

        let selected = style.selected.and_then(|index| report.seams.get(index));
        let others = ranked
            .iter()
            .filter(|(index, seam)| style.selected != Some(*index) && quantity.extent(seam).max > NEGLIGIBLE * longest);
        let label = |seam: &Seam| SeamLabel {
            at: to_glam(quantity.extent(seam).worst),
            text: quantity.text(quantity.extent(seam).max),
            colour: Verdict::of(seam, &style.limits).colour(),
        };
        let labels = selected.into_iter().chain(others.map(|(_, seam)| *seam)).take(MOST_LABELS).map(label).collect();
        Self { strokes: scene.gpu.strokes(&strokes), labels }
    }
}
