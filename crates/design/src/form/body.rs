//! Half a ship's length, and the sections that its basic curves give.
//!
//! A section is a side and a level bottom joined by the seven-vertex turn of the bilge. The side
//! passes through the design waterline and the deck edge; the bottom lies on the profile. One
//! number, the slack, opens the turn and draws in the foot of the side, and so sets the area.

use super::blend::{bilge_loss, corner, greatest, mix, ramp};
use super::ship::Particulars;
use super::{Basic, BasicCurve, FormCurve};
use loftsman_nurbs::Vec2;

/// The stem is rounded as y² = side² − r², with r this share of the half beam. The nose's radius is
/// r × the tangent of the entrance angle.
const ROUNDING: f64 = 0.1;
/// How far the deck reaches past the fore perpendicular, as a share of the freeboard.
const STEM_RAKE: f64 = 0.62;
/// The run's V bottom is rounded over this share of the half beam.
const KEEL_ROUNDING: f64 = 0.2;
/// The share of the turn's breadth that the panel below a chine takes.
const CHINE_PANEL: f64 = 0.7;
/// The rounded turn between that panel and the bottom, as shares of the whole turn.
const CHINE_TURN: [f64; 2] = [0.45, 0.65];

/// The forebody or the afterbody.
#[derive(Clone, Debug)]
pub(super) struct Body {
    pub given: Particulars,
    pub fore: bool,
    /// Where the parallel body ends.
    pub shoulder: f64,
    /// Where the design waterline ends.
    pub end: f64,
    pub waterline: BasicCurve,
    pub deck: BasicCurve,
    pub flare: BasicCurve,
    pub keel: Option<BasicCurve>,
    /// The slack's last four spline coefficients; the first three are zero, at the shoulder.
    pub slack: [f64; 4],
    /// The most that slack draws in the foot of the side, as a share of its breadth.
    tuck: f64,
    /// The breadth and the height of the midship section's turn.
    turn: [f64; 2],
    /// The flare curve at the draft and at the depth.
    flare_range: [f64; 2],
}

impl Body {
    /// The usual curves for a `fullness` from 0, a fast ship's, to 1, the fullest tanker's.
    pub fn usual(given: Particulars, fore: bool, fullness: f64) -> Self {
        let Particulars { lpp, half_beam, draft, depth, .. } = given;
        let shortest = if fore { 0.11 } else { 0.17 };
        // Fine hulls first fill out their curves; only then does a parallel body grow.
        let length = 0.5 - (0.5 - shortest) * ramp(fullness - 0.15, 0.15) / ramp(0.85, 0.15);
        let shoulder = match given.midbody {
            Some(ends) => ends[usize::from(fore)],
            None => lpp * if fore { 1.0 - length } else { length },
        };
        let end = if fore { lpp } else { -given.transom.map_or(0.02 * lpp, |[overhang, ..]| overhang) };
        let span = |start: f64, share: f64| [start / lpp, mix(end, shoulder, share) / lpp];
        let overhang = (STEM_RAKE * (depth - draft)).min(0.05 * lpp) * if fore { 1.0 } else { -0.6 };
        let closed_deck = ROUNDING * (1.0 + overhang / (end - shoulder)).powi(2);
        let fine = 1.0 - fullness;
        let finest = fine.powi(4);
        let (waterline, deck, flare, keel);
        if fore {
            let vertical = (draft - 0.9 * (depth - draft)).max(0.0);
            waterline = BasicCurve::fair(span(end, mix(1.0, 0.92, fullness)), ROUNDING, fullness - 0.25 * finest);
            deck = BasicCurve::fair(span(end + overhang, 0.82 - 0.1 * fine), closed_deck, mix(0.5, 1.0, fullness));
            flare = BasicCurve::fair([1.0, vertical / depth], 0.0, 0.6);
            keel = None;
        } else {
            flare = BasicCurve::fair([0.0, 1.3], 0.0, 0.35);
            // A low freeboard leaves the side little room to widen above the waterline.
            let widening = (3.0 * (flare.at(1.0) - flare.at(draft / depth))).min(0.6);
            let (at_waterline, deck_start, at_deck, immersion) = match given.transom {
                Some([_, breadth, immersion]) => {
                    let at_deck = breadth / (2.0 * half_beam);
                    ((1.0 - (1.0 - at_deck) / (1.0 - widening)).max(0.5 * at_deck), end, at_deck, immersion / draft)
                }
                None => (ROUNDING, end + overhang, closed_deck, 0.12),
            };
            let blunt = mix(0.15, 0.65, fullness) - 0.3 * finest;
            waterline = BasicCurve::fair(span(end, mix(1.0, 0.85, fullness)), at_waterline, blunt);
            let deck_shoulder = mix(1.0, 0.85, fullness) * (1.0 - 0.35 * widening);
            deck = BasicCurve::fair(span(deck_start, deck_shoulder), at_deck, blunt + 0.25 * widening);
            keel = Some(BasicCurve::bent(
                span(end, mix(0.55, 0.7, fullness) + 0.35 * finest),
                immersion,
                [-1.2, -0.55, 0.75, 1.0],
            ));
        }
        let (loss, aspect) = match given.chine {
            true => (CHINE_PANEL / 2.0 + bilge_loss() * CHINE_TURN[0] * CHINE_TURN[1], 1.6 * half_beam / draft),
            false => (bilge_loss(), (half_beam / draft).powf(0.5 + 4.0 * (1.0 - given.cm))),
        };
        let turn_area = (1.0 - given.cm) * half_beam * draft / loss;
        let turn = [(turn_area * aspect).sqrt(), (turn_area / aspect).sqrt()];
        let slack = [0.55, 0.95, 1.15, 1.2].map(|slack| slack * (mix(1.6, 0.8, fullness) + 1.5 * finest));
        let tuck = if fore { 0.45 } else { 0.15 } + 0.4 * finest;
        let mut body =
            Self { given, tuck, fore, shoulder, end, waterline, deck, flare, keel, slack, turn, flare_range: [0.0; 2] };
        body.measure_flare();
        body
    }

    /// Replaces the curve that serves as `role`, if that is one of this body's outlines.
    pub fn replace(&mut self, role: Basic, curve: &BasicCurve) {
        let slot = match (role, self.fore) {
            (Basic::ForeWaterline, true) | (Basic::AftWaterline, false) => &mut self.waterline,
            (Basic::ForeDeck, true) | (Basic::AftDeck, false) => &mut self.deck,
            (Basic::StemProfile, true) | (Basic::SternFlare, false) => &mut self.flare,
            (Basic::SternProfile, false) => self.keel.insert(curve.clone()),
            _ => return,
        };
        *slot = curve.clone();
        self.measure_flare();
    }

    fn measure_flare(&mut self) {
        self.flare_range = [self.given.draft / self.given.depth, 1.0].map(|height| self.flare.at(height));
    }

    /// Whether the flare curve differs enough at the draft and at the deck to carry the side.
    pub fn has_flare(&self) -> bool {
        let rise = self.flare_range[1] - self.flare_range[0];
        (if self.fore { -rise } else { rise }) > 0.01
    }

    /// How far `x` lies from the shoulder toward the end, from 0 to about 1.
    pub fn outward(&self, x: f64) -> f64 {
        ((x - self.shoulder) / (self.end - self.shoulder)).max(0.0)
    }

    /// The slack at `x`, if its coefficients were these.
    pub fn slack_at(&self, [a, b, c, d]: [f64; 4], x: f64) -> f64 {
        // The spline reaches past the end, under any overhang.
        let outward = self.outward(x) / 1.15;
        let [point, first, _] = FormCurve::graph([0.0, 0.0, 0.0, a, b, c, d]).derivatives(4.0 * outward.min(1.0));
        point.y + first.y * 4.0 * (outward - 1.0).max(0.0)
    }

    /// The bottom's height. Each buttock is the stern profile, stretched further toward the shoulder
    /// the further out it lies, which gives the run its deadrise and tapers the flat of bottom.
    fn bottom(&self, x: f64, y: f64) -> f64 {
        let Some(keel) = &self.keel else { return 0.0 };
        let Particulars { lpp, half_beam, draft, .. } = self.given;
        let [start, level] = keel.span();
        let outboard = (((y / half_beam).hypot(KEEL_ROUNDING) - KEEL_ROUNDING) * 1.15).tanh();
        let stretch = mix(1.0, ((self.shoulder / lpp - start) / (level - start)).max(1.0), outboard);
        draft * (1.0 - keel.at(start + (x / lpp - start) / stretch))
    }

    /// The bare section at `x`.
    pub fn section(&self, x: f64) -> Section<'_> {
        self.section_with(x, self.slack_at(self.slack, x))
    }

    /// The bare section at `x` with this `slack`.
    pub fn section_with(&self, x: f64, slack: f64) -> Section<'_> {
        let Particulars { lpp, half_beam, draft, chine, .. } = self.given;
        let open = 1.0 - (-slack.max(0.0)).exp();
        let waterline = half_beam * self.waterline.at(x / lpp);
        let bottom = self.bottom(x, 0.8 * waterline);
        let mut section = Section {
            body: self,
            x,
            waterline,
            deck: half_beam * self.deck.at(x / lpp),
            bottom,
            tuck: self.tuck * open.powi(3),
            rounding: ROUNDING * half_beam * self.outward(x).powi(2),
            turn: self.turn,
        };
        // The turn takes up to these shares of the room beside and above the keel.
        let spare = 0.14 * half_beam;
        let room = [
            greatest(section.side(bottom), 0.0, 0.3 * half_beam) + spare,
            greatest(draft - bottom, draft * if chine { 0.25 } else { 0.45 }, 0.55 * draft),
        ];
        let most = [0.95, if chine { 0.62 } else { 1.15 }];
        let midships = [self.turn[0] / (half_beam + spare), self.turn[1] / draft];
        section.turn = [0, 1].map(|i| room[i] * mix(midships[i], most[i], open));
        section
    }
}

/// One station of the bare hull.
pub(super) struct Section<'a> {
    body: &'a Body,
    x: f64,
    waterline: f64,
    deck: f64,
    /// The bottom's height under the bilge.
    bottom: f64,
    /// The share of its breadth by which the side is drawn in at the baseline.
    tuck: f64,
    rounding: f64,
    turn: [f64; 2],
}

impl Section<'_> {
    /// The side's half-breadth, before the bilge and the stem are rounded.
    fn side(&self, z: f64) -> f64 {
        let Body { given, flare, flare_range: [low, high], .. } = self.body;
        // Under sheer the flare is stretched to end at the deck.
        let squeeze = (given.depth - given.draft) / (given.deck(self.x) - given.draft);
        let spread = (flare.at(mix(given.draft, z, squeeze) / given.depth) - low) / (high - low);
        mix(self.waterline, self.deck, spread)
            - self.tuck * (self.waterline - self.rounding) * (1.0 - z / given.draft).max(0.0).powi(3)
    }

    /// The height at which the turn of the bilge ends, which is the chine's.
    pub fn bilge_top(&self) -> f64 {
        self.bottom + self.turn[1]
    }

    /// Negative inside the bare hull, and roughly the distance from it.
    pub fn field(&self, at: Vec2) -> f64 {
        let given = &self.body.given;
        let (mut side, mut turn) = (self.side(at.y), self.turn);
        if given.chine {
            side -= CHINE_PANEL * turn[0] * (self.bilge_top() - at.y).max(0.0) / turn[1];
            turn = [turn[0] * CHINE_TURN[0], turn[1] * CHINE_TURN[1]];
        }
        let rounding = self.rounding.powi(2) * (1.0 - (at.x / given.half_beam).powi(2)).max(0.0).powi(3);
        corner(side - (at.x * at.x + rounding).sqrt(), at.y - self.body.bottom(self.x, at.x), turn)
    }
}
