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

#[derive(Clone, Debug, Default)]
pub(crate) struct Sheets {
    /// How far each sheet reaches.
    pub rects: Vec<Rect>,
    pub smooth: Vec<Seam>,
    /// The knuckles along which two sheets are held together.
    pub ties: Vec<Seam>,
}

/// A place on one sheet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Spot {
    pub sheet: usize,
    pub at: Vec2,
}

impl Spot {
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

    /// The same place on the sheet that carries on from `spot`'s own, if it lies beyond that.
    pub fn follow(&self, spot: Spot) -> Spot {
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
        Spot { sheet, at: Vec2::from_fn(|axis, _| spot.at[axis].clamp(rect[axis][0], rect[axis][1])) }
    }
}
