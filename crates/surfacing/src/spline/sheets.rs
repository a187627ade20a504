//! The sheets of a spline. A knuckle inside a panel has a sheet on each side, each with control points
//! of its own on the same knots. Sheets that meet along a parameter line share the control points that
//! act there, and so are one C2 surface: that is how a knuckle fades out.

use super::{Function, Rect};
use loftsman_brep::DisjointSets;
use loftsman_nurbs::Vec2;

/// A stretch of a parameter line between two sheets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seam {
    /// The sheet below the line and the one above it.
    pub sheets: [usize; 2],
    pub axis: usize,
    pub value: f64,
    pub extent: [f64; 2],
}

/// A narrow strip along a parameter line, with knots on that and on its sides. The surface can turn
/// through any angle there and leave its curvature on both sides alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fillet {
    pub axis: usize,
    pub value: f64,
    pub half_width: f64,
    pub extent: [f64; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sheets {
    /// How far each sheet reaches.
    pub rects: Vec<Rect>,
    pub smooth: Vec<Seam>,
    /// The knuckles along which two sheets are held together.
    pub ties: Vec<Seam>,
    pub fillets: Vec<Fillet>,
}

/// A place on one sheet.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spot {
    pub sheet: usize,
    pub at: Vec2,
    /// The element in which it was last found. Looking there first saves most searches.
    pub(super) guess: usize,
}

impl Spot {
    pub fn new(sheet: usize, at: Vec2) -> Self {
        Self { sheet, at, guess: 0 }
    }

    pub fn moved_to(self, at: Vec2) -> Self {
        Self { at, ..self }
    }
}

impl Sheets {
    /// For each sheet that `function` acts on, the first sheet that shares its control point.
    pub(super) fn sharing(&self, function: &Function) -> impl Iterator<Item = Option<usize>> {
        let (mut groups, support) = (DisjointSets::new(self.rects.len()), function.support());
        let acts = |sheet: usize| super::overlap(&support, &self.rects[sheet]);
        for seam in
            self.smooth.iter().filter(|seam| support[seam.axis][0] < seam.value && seam.value < support[seam.axis][1])
        {
            if seam.sheets.into_iter().all(acts) {
                groups.join(seam.sheets[0], seam.sheets[1]);
            }
        }
        (0..self.rects.len()).map(move |sheet| super::overlap(&support, &self.rects[sheet]).then(|| groups.root(sheet)))
    }

    /// The fillets between whose knots a rectangle lies, also beyond their ends.
    pub fn fillets_at(&self, rect: Rect) -> impl Iterator<Item = &Fillet> {
        self.fillets.iter().filter(move |fillet| {
            let [low, high] = rect[fillet.axis];
            fillet.value - fillet.half_width <= low && high <= fillet.value + fillet.half_width
        })
    }

    /// The ties that run through a rectangle, or along its lower sides.
    pub(super) fn ties_on(&self, rect: &Rect) -> impl Iterator<Item = &Seam> {
        self.ties.iter().filter(move |seam| {
            let [low, high] = rect[1 - seam.axis];
            (rect[seam.axis][0]..rect[seam.axis][1]).contains(&seam.value)
                && (low < seam.extent[1] && seam.extent[0] < high)
                && seam.sheets.iter().all(|&sheet| super::overlap(rect, &self.rects[sheet]))
        })
    }

    /// The same place on the sheet that carries on from `spot`'s own, if it lies beyond that.
    #[inline]
    pub fn follow(&self, spot: Spot) -> Spot {
        let ([u, v], at) = (self.rects[spot.sheet], spot.at);
        if (u[0] <= at.x) & (at.x <= u[1]) & (v[0] <= at.y) & (at.y <= v[1]) { spot } else { self.follow_beyond(spot) }
    }

    fn follow_beyond(&self, spot: Spot) -> Spot {
        let rect = &self.rects[spot.sheet];
        let passed = self.smooth.iter().filter_map(|seam| {
            let side = seam.sheets.iter().position(|&sheet| sheet == spot.sheet)?;
            let beyond = (spot.at[seam.axis] - seam.value) * [1.0, -1.0][side] > 0.0;
            let across = spot.at[1 - seam.axis];
            let aside = (seam.extent[0] - across).max(across - seam.extent[1]);
            (beyond && rect[seam.axis][1 - side] == seam.value).then_some((seam.sheets[1 - side], aside))
        });
        let sheet =
            loftsman_nurbs::polyline::least_by(passed, |(_, aside)| *aside).map_or(spot.sheet, |(sheet, _)| sheet);
        let rect = &self.rects[sheet];
        Spot { sheet, at: Vec2::from_fn(|axis, _| spot.at[axis].clamp(rect[axis][0], rect[axis][1])), ..spot }
    }
}
