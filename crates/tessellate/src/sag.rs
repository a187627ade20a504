//! How far an edge or a triangle lies from the surface, and how far it may.

use crate::{Focus, Settings, Vertex};
use loftsman_nurbs::Vec3;

/// The share of the sag that a measurement may show. The rest covers what the model of an edge as a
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
    cosine: f64,
    pub max_edge: f64,
}

impl Tolerance {
    pub fn new(settings: &Settings) -> Self {
        let angle = settings.angle.min(WIDEST_ANGLE).to_radians();
        let max_edge = settings.max_edge.unwrap_or(f64::INFINITY);
        Self { sag: settings.sag, focus: settings.focus, angle, cosine: angle.cos(), max_edge }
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
        Chord {
            sag: sag.copysign(height),
            allowed,
            too_long: squared > self.max_edge * self.max_edge,
            // An edge as short as the sag cannot show its turn.
            too_bent: cosine < self.cosine && squared > allowed * allowed,
        }
    }
}

/// One measured edge.
#[derive(Clone, Copy, Default)]
pub(crate) struct Chord {
    /// Positive where the surface passes in front of the edge.
    pub sag: f64,
    pub allowed: f64,
    pub too_long: bool,
    pub too_bent: bool,
}

impl Chord {
    /// The sag beside what is allowed, raised above one by any other fault.
    #[inline]
    pub fn load(&self) -> f64 {
        self.sag.abs() / self.allowed + f64::from(u8::from(self.too_long | self.too_bent))
    }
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
        let mut sag = a.max(b).max(c);
        // A dome peaks inside a triangle that is acute with the sags as its squared sides.
        if 2.0 * sag < a + b + c && first.sag * second.sag > 0.0 && first.sag * third.sag > 0.0 {
            sag = 4.0 * a * b * c / (2.0 * (a * b + b * c + c * a) - a * a - b * b - c * c);
        }
        let too_long = first.too_long | second.too_long | third.too_long;
        let holds = sag <= first.allowed.min(second.allowed).min(third.allowed) && !too_long;
        Self { sag, holds, too_bent: first.too_bent | second.too_bent | third.too_bent }
    }
}
