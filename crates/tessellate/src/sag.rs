//! How far an edge or a triangle lies from the surface, and how far it may.

use crate::{Focus, Settings, Vertex};
use loftsman_nurbs::Vec3;

/// The fraction of the sag that a measurement may show. The rest covers what the model of an edge as a
/// cubic and of a triangle as a quadratic leaves out.
const MEASURED_SHARE: f64 = 0.96;
/// The widest angle in degrees. Beyond it the measurement would no longer hold.
const WIDEST_ANGLE: f64 = 60.0;

/// The settings as the mesher uses them.
pub(crate) struct Tolerance {
    sag: f64,
    focus: Option<Focus>,
    /// In radians.
    pub angle: f64,
    pub max_edge: f64,
    per_turn: f64,
    per_length: f64,
}

impl Tolerance {
    pub fn new(settings: &Settings) -> Self {
        let angle = settings.angle.min(WIDEST_ANGLE).to_radians();
        let max_edge = settings.max_edge.unwrap_or(f64::INFINITY);
        let (per_turn, per_length) = (1.0 / (1.0 - angle.cos()), max_edge.powi(-2));
        Self { sag: settings.sag, focus: settings.focus, angle, max_edge, per_turn, per_length }
    }

    /// The sag that may be measured on the straight line between two points.
    #[inline]
    pub fn sag_between(&self, a: Vec3, b: Vec3) -> f64 {
        let Some(focus) = self.focus else { return MEASURED_SHARE * self.sag };
        let distance = ((a + b) / 2.0 - focus.centre).norm() - (b - a).norm() / 2.0;
        MEASURED_SHARE * self.sag.min(focus.sag * (distance / focus.radius).max(1.0).powi(2))
    }

    /// Measures the edge between two vertices, given the surface's point half-way between them.
    #[inline(always)]
    pub fn chord(&self, start: &Vertex, end: &Vertex, middle: Vec3) -> Chord {
        let span = end.position - start.position;
        // The slopes at the ends give a cubic, as an even and an odd part; the middle checks it.
        let (rise, fall) = (-start.normal.dot(&span), end.normal.dot(&span));
        let (even, odd) = ((rise + fall) / 8.0, (rise - fall) / 8.0);
        let seen = (middle - start.position - span / 2.0).dot(&(start.normal + end.normal)) / 2.0;
        let height = if seen.abs() > even.abs() { seen } else { even };
        let cosine = start.normal.dot(&end.normal);
        let sag = (height * height + 0.45 * odd * odd).sqrt() * (1.3 - 0.3 * cosine);
        let (allowed, squared) = (self.sag_between(start.position, end.position), span.norm_squared());
        // An edge as short as the sag cannot show its turn, and nor can a place without a normal.
        let turn = if squared > allowed * allowed && cosine != 0.0 { (1.0 - cosine) * self.per_turn } else { 0.0 };
        Chord { sag: sag.copysign(height), allowed, stretch: squared * self.per_length, turn }
    }
}

/// One measured edge.
#[derive(Clone, Copy, Default)]
pub(crate) struct Chord {
    /// Positive where the surface passes in front of the edge.
    pub sag: f64,
    pub allowed: f64,
    /// The squares of its length and of its angle, each beside its limit.
    pub stretch: f64,
    pub turn: f64,
}

impl Chord {
    /// How near it is to its tightest limit, which is at one.
    #[inline]
    pub fn load(&self) -> f64 {
        larger(self.sag.abs() / self.allowed, larger(self.stretch, self.turn))
    }
}

/// `f64::max` without its care for NaN, which costs time in the inner loops.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// One measured triangle.
pub(crate) struct Facet {
    pub sag: f64,
    /// Whether the sag and the lengths hold.
    pub holds: bool,
    pub too_bent: bool,
}

impl Facet {
    #[inline(always)]
    pub fn new([first, second, third]: [&Chord; 3]) -> Self {
        let (a, b, c) = (first.sag.abs(), second.sag.abs(), third.sag.abs());
        let mut sag = larger(a, larger(b, c));
        // A dome peaks inside a triangle that is acute with the sags as its squared sides.
        if 2.0 * sag < a + b + c && first.sag * second.sag > 0.0 && first.sag * third.sag > 0.0 {
            sag = 4.0 * a * b * c / (2.0 * (a * b + b * c + c * a) - a * a - b * b - c * c);
        }
        let fits = |chord: &Chord| (sag <= chord.allowed) & (chord.stretch <= 1.0);
        let too_bent = larger(first.turn, larger(second.turn, third.turn)) > 1.0;
        Self { sag, holds: fits(first) & fits(second) & fits(third), too_bent }
    }
}
