//! The bulb and the skeg with its boss, each blended into the bare section by a fillet.

use super::blend::{corner, greatest, least, mix, ramp, step};
use super::body::{Body, Section};
use super::ship::Particulars;
use loftsman_nurbs::Vec2;

/// How far abaft the fore perpendicular the bulb starts to narrow, as a share of Lpp. A longer
/// taper gives a sharper nose.
const BULB_TAPER: f64 = 0.035;
/// The width of the bulb's fillet, in bulb half-breadths.
const BULB_FILLET: f64 = 2.8;
/// How far the sternpost lies ahead of the boss's end, as a share of Lpp.
const APERTURE: f64 = 0.017;

/// A station of the whole hull.
pub(super) struct Station<'a> {
    body: &'a Body,
    x: f64,
    pub bare: Section<'a>,
}

impl<'a> Station<'a> {
    pub fn new(body: &'a Body, x: f64) -> Self {
        Self { body, x, bare: body.section(x) }
    }

    /// Negative inside the hull, at the half-breadth and the height `at`.
    pub fn field(&self, at: Vec2) -> f64 {
        let bare = self.bare.field(at);
        self.appendage(at).map_or(bare, |(appendage, fillet)| least(bare, appendage, fillet))
    }

    /// The bare hull's share in the surface at `at`: 1 far from an appendage and 0 on it.
    pub fn bare_share(&self, at: Vec2) -> f64 {
        let bare = self.bare.field(at);
        self.appendage(at).map_or(1.0, |(appendage, fillet)| step(appendage - bare, -fillet, fillet + 1e-12))
    }

    /// The appendage's own function and the width of its fillet.
    fn appendage(&self, at: Vec2) -> Option<(f64, f64)> {
        let (given, outward) = (&self.body.given, self.body.outward(self.x));
        let (field, fillet) = match self.body.fore {
            _ if outward == 0.0 => return None,
            true => bulb(given, given.bulb?, self.x, at),
            false => skeg(given, given.boss?, self.x, at),
        };
        // The fillet vanishes toward the baseline, the flat of side and the parallel body, so that
        // all three stay exactly flat.
        let height = at.y.max(0.0) / (at.y.abs() + 0.3 * fillet);
        let inboard = (1.0 - (at.x / given.half_beam).powi(4)).max(0.0).powi(3);
        Some((field, fillet * height * inboard * step(outward, 0.0, 0.5)))
    }
}

/// A rounded cylinder that rests on the baseline, with its nose lifted a little.
fn bulb(given: &Particulars, [length, breadth, height]: [f64; 3], x: f64, at: Vec2) -> (f64, f64) {
    let taper = BULB_TAPER * given.lpp;
    let along = (x - given.lpp + taper).max(0.0) / (taper + length);
    let (half_breadth, centre) = (breadth / 2.0, height * (0.5 + 0.1 * along.powi(3)));
    let radius = ((at.x / half_breadth).powi(2) + ((at.y - centre) / (height / 2.0)).powi(2) + along.powi(4)).sqrt();
    // A narrow fillet at the nose keeps the bulb's length; above, it leaves the stem alone.
    let fillet = BULB_FILLET * half_breadth * (1.0 - step(along, 0.3, 1.25));
    (half_breadth * (radius - 1.0) * 1.3, fillet)
}

/// A wedge on the baseline with a round trailing edge, which swells and reaches aft at the shaft.
fn skeg(given: &Particulars, [end, shaft]: [f64; 2], x: f64, at: Vec2) -> (f64, f64) {
    let Particulars { lpp, half_beam, draft, .. } = *given;
    let size = draft.min(0.8 * half_beam);
    let swell = (-((at.y - shaft) / (0.2 * draft)).powi(2)).exp();
    let ahead = x - end - APERTURE * lpp * (1.0 - swell);
    let (widest, slope) =
        (half_beam * (1.15 * (given.cb - 0.42)).clamp(0.16, 0.5), 0.17 * (size / 12.0 / (lpp / 168.0)).sqrt());
    // Abaft the post the function climbs like a distance, or the fillet would reach the transom.
    let side = widest * (ahead * slope / widest).tanh() - 0.6 * ramp(-ahead, 0.25 * size);
    let rounding = size * mix(0.125, 0.17, swell);
    let forward = step(x - end, -0.04 * lpp, 0.2 * lpp);
    let turn = [0.9 * greatest(side, 0.0, 0.25 * widest) + 0.06 * size, draft * mix(0.3, 0.65, forward)];
    let field = corner(side + rounding - at.x.hypot(rounding), at.y, turn);
    (field, size * mix(0.36, 1.5, forward))
}
