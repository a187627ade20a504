//! Step 3: divides the hull into named compartments, from its own shape.

mod cap;
mod strips;

pub(crate) use cap::{Cap, CapPiece};

use crate::spline::{LocalSpline, Rect, overlap};
use crate::{Boundary, Error, Guide, Method};
use loftsman_nurbs::Vec2;

/// A family of planes cuts a compartment well if its lines nowhere run closer to them than this sine.
const CLEAN_CUT: f64 = 0.25;

/// A rectangle of the chart.
#[derive(Clone, Debug)]
pub(crate) struct Compartment {
    pub name: &'static str,
    pub rect: Rect,
    pub method: Method,
}

/// The hull's compartments. Their seams lie on the knuckles, and their corners on the rim's.
#[derive(Clone, Debug)]
pub struct Layout {
    pub(crate) compartments: Vec<Compartment>,
    pub(crate) caps: Vec<Cap>,
    pub(crate) boundaries: Vec<Boundary>,
}

impl Layout {
    /// Divides the guide. `moved` overrides the boundaries of the same names.
    pub fn divide(guide: &Guide, moved: &[Boundary]) -> Result<Self, Error> {
        let skin = &guide.skin;
        let caps: Vec<Cap> = (0..4)
            .filter(|&corner| skin.chart.corners.smooth[corner])
            .filter_map(|corner| Cap::fit_in(skin, corner))
            .collect();
        let (mut parts, boundaries) = strips::divide(skin, &caps, moved)?;
        for cap in &caps {
            let rect = cap.rect();
            for axis in 0..2 {
                parts = cut(parts, axis, cap.inner[axis], rect[1 - axis], |part| overlap(part, &rect));
            }
            parts.retain(|(_, part)| !overlap(part, &rect));
        }
        for crease in &skin.creases {
            parts = cut(parts, crease.axis, crease.knot, crease.extent, |_| true);
        }
        let compartments = parts
            .into_iter()
            .map(|(name, rect)| Compartment { name, rect, method: method(&skin.spline, &rect) })
            .collect();
        Ok(Self { compartments, caps, boundaries })
    }

    /// The name of each patch and how it will be laid out.
    pub fn patches(&self) -> impl Iterator<Item = (&'static str, Method)> {
        let plain = self.compartments.iter().map(|compartment| (compartment.name, compartment.method));
        plain.chain(self.caps.iter().flat_map(|cap| cap.pieces().map(|piece| (piece.name, piece.method))))
    }

    /// The transverse boundaries, from aft to forward.
    pub fn boundaries(&self) -> &[Boundary] {
        &self.boundaries
    }
}

type Part = (&'static str, Rect);

/// The two sides of the line on which parameter `axis` is `value`.
fn halves(rect: Rect, axis: usize, value: f64) -> [Rect; 2] {
    let [mut low, mut high] = [rect; 2];
    (low[axis][1], high[axis][0]) = (value, value);
    [low, high]
}

/// Splits each chosen part that a line of constant `axis` enters.
fn cut(parts: Vec<Part>, axis: usize, value: f64, extent: [f64; 2], chosen: impl Fn(&Rect) -> bool) -> Vec<Part> {
    let mut line = [extent; 2];
    line[axis] = [value; 2];
    let split = |(name, rect): Part| {
        if overlap(&rect, &line) && chosen(&rect) {
            halves(rect, axis, value).map(|half| (name, half)).to_vec()
        } else {
            vec![(name, rect)]
        }
    };
    parts.into_iter().flat_map(split).collect()
}

fn method(spline: &LocalSpline, rect: &Rect) -> Method {
    const SITES: usize = 12;
    let cuts_cleanly = |axis: usize, coordinate: usize| {
        (0..SITES * SITES).all(|i| {
            let unit = Vec2::new((i % SITES) as f64, (i / SITES) as f64) / (SITES as f64 - 0.999);
            let tangent = spline
                .local(Vec2::from_fn(|axis, _| rect[axis][0] + unit[axis] * (rect[axis][1] - rect[axis][0])))
                .d[axis];
            tangent[coordinate] > CLEAN_CUT * tangent.norm()
        })
    };
    match (cuts_cleanly(0, 0), cuts_cleanly(1, 2)) {
        (true, _) => Method::Stations,
        (false, true) => Method::Waterlines,
        (false, false) => Method::Girths,
    }
}
