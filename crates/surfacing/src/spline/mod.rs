//! One bicubic spline over a rectangle whose knot lines may stop short (LR B-splines, Dokken,
//! Lyche and Pettersen 2013). Any rectangle of it is an ordinary B-spline surface, so faces cut
//! from it have knots of their own and still meet with C2 continuity.

mod descent;
mod elements;
mod extract;
mod function;
mod lines;
mod refinement;
mod sheets;
mod tree;

pub(crate) use elements::{Element, Local};
pub(crate) use function::Function;
pub(crate) use lines::KnotLine;
pub(crate) use sheets::{Fillet, Seam, Sheets, Spot};

use lines::KnotLines;
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;

use tree::Tree;

/// A range of u and a range of v.
pub(crate) type Rect = [[f64; 2]; 2];

/// Whether the two have more than an edge in common. Either may be a line.
pub(crate) fn overlap(a: &Rect, b: &Rect) -> bool {
    (0..2).all(|axis| a[axis][0] < b[axis][1] && b[axis][0] < a[axis][1])
}

/// The place that lies the shares `a` and `b` of the way across `rect`.
pub(crate) fn within(rect: &Rect, a: f64, b: f64) -> Vec2 {
    Vec2::from_fn(|axis, _| rect[axis][0] * (1.0 - [a, b][axis]) + rect[axis][1] * [a, b][axis])
}

/// Stands for a control point or an element that a sheet does not have.
const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct LocalSpline {
    /// The knots that run right across, between which all later ones are found by halving.
    base: [Vec<f64>; 2],
    lines: KnotLines,
    tree: Tree,
    pub sheets: Sheets,
    basis: Vec<Function>,
    /// For each function of the basis, its control point on each sheet.
    controls: Vec<u32>,
    /// For each leaf of the tree, its element on each sheet.
    cells: Vec<u32>,
    pub points: Vec<Vec3>,
    /// For each control point, its function and the first sheet that it acts on.
    owners: Vec<(u32, u32)>,
    /// Those of the sheets, and then those of the ties.
    pub elements: Vec<Element>,
}

impl LocalSpline {
    /// The tensor-product spline on two lists of distinct, non-negative breakpoints, lying on the chart itself.
    pub fn new(base: [Vec<f64>; 2], sheets: Sheets) -> Self {
        let domain: Rect = [0, 1].map(|axis| [base[axis][0], base[axis][base[axis].len() - 1]]);
        let windows = |axis: usize| -> Vec<[f64; 5]> {
            let knots = [&[domain[axis][0]; 3][..], &base[axis], &[domain[axis][1]; 3]].concat();
            knots.array_windows().copied().collect()
        };
        let (along, across) = (windows(0), windows(1));
        let functions = along.iter().flat_map(|&u| across.iter().map(move |&v| Function { knots: [u, v], scale: 1.0 }));
        let shape =
            functions.map(|function| (function, vec![function.centre().push(0.0); sheets.rects.len()])).collect();
        let mut lines = KnotLines::default();
        for axis in 0..2 {
            for &knot in &base[axis] {
                lines.add(&KnotLine { axis, knot, extent: domain[1 - axis] });
            }
        }
        let mut spline = Self {
            tree: Tree::grid(&base),
            base,
            lines,
            sheets,
            basis: Vec::new(),
            controls: Vec::new(),
            cells: Vec::new(),
            points: Vec::new(),
            owners: Vec::new(),
            elements: Vec::new(),
        };
        spline.exchange(&[], shape);
        spline
    }

    /// The knots that run right across.
    pub fn base(&self, axis: usize) -> &[f64] {
        &self.base[axis]
    }

    /// The coarsest knot inside `range` that repeated halving of the base spans reaches. Neighbours
    /// that choose this way choose the same knots, so their lines join up.
    pub fn halving_knot(&self, axis: usize, [low, high]: [f64; 2]) -> f64 {
        let base = &self.base[axis];
        let next = base.partition_point(|&knot| knot <= low).min(base.len() - 1);
        let (mut start, mut end) = (base[next - 1], base[next]);
        if end < high {
            return end;
        }
        for _ in 0..f64::MANTISSA_DIGITS {
            match (start + end) / 2.0 {
                middle if middle <= low => start = middle,
                middle if middle >= high => end = middle,
                middle => return middle,
            }
        }
        (low + high) / 2.0
    }

    /// The line that halves the span at `spot` along `axis`, and runs just far enough to add a function there.
    pub fn halving_line(&self, axis: usize, spot: Spot) -> KnotLine {
        let knot = self.halving_knot(axis, self.element(spot).rect[axis]);
        KnotLine { axis, knot, extent: self.strongest(spot).support()[1 - axis] }
    }

    /// About how long the span at `spot` is along `axis`, in metres.
    pub fn span_length(&self, axis: usize, spot: Spot) -> f64 {
        let element = self.element(spot);
        element.unit_local(element.unit(spot.at)).d[axis].norm()
    }

    /// Brings the elements that are `stale` up to date with the control points.
    fn refresh(&mut self, stale: impl Fn(&Element) -> bool + Sync) {
        let (points, elements) = (&self.points, self.elements.par_iter_mut().with_min_len(128));
        elements.filter(|element| stale(element)).for_each(|element| element.refresh(points));
    }

    /// Takes new control points, and says which of them have moved.
    pub fn move_to(&mut self, points: Vec<Vec3>) -> Vec<bool> {
        let moved: Vec<bool> = points.iter().zip(&self.points).map(|(new, old)| new != old).collect();
        if moved.contains(&true) {
            self.points = points;
            self.refresh(|element| element.has_any(&moved));
        }
        moved
    }

    /// The elements that are part of the surface.
    pub fn surface_elements(&self) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(|element| element.tie.is_none())
    }

    /// Where a control point acts most.
    pub fn centre(&self, control: usize) -> Spot {
        let (function, sheet) = self.owners[control];
        self.sheets.follow(Spot::new(sheet as usize, self.basis[function as usize].centre()))
    }

    /// The rectangle outside which a control point does not act.
    pub fn support(&self, control: usize) -> Rect {
        self.basis[self.owners[control].0 as usize].support()
    }

    /// For each control point, whether it acts on an element that holds one of `spots`.
    pub fn acting_at(&self, spots: impl Iterator<Item = Spot>) -> Vec<bool> {
        let (mut acting, mut last) = (vec![false; self.points.len()], usize::MAX);
        for spot in spots {
            let element = self.locate(spot);
            if std::mem::replace(&mut last, element) != element {
                self.elements[element].mark(&mut acting, true);
            }
        }
        acting
    }

    /// The index of the element that holds `spot`, or of the sheet's nearest; on a knot line, the one above it.
    #[inline]
    pub fn locate(&self, spot: Spot) -> usize {
        let is_inside = |element: &Element| {
            let ([u, v], at) = (element.rect, spot.at);
            (u[0] <= at.x)
                & (at.x < u[1])
                & (v[0] <= at.y)
                & (at.y < v[1])
                & (element.sheet == spot.sheet)
                & element.tie.is_none()
        };
        if self.elements.get(spot.guess).is_some_and(is_inside) { spot.guess } else { self.search(spot) }
    }

    fn search(&self, Spot { sheet, at, .. }: Spot) -> usize {
        let rect = &self.sheets.rects[sheet];
        let inside = Vec2::from_fn(|axis, _| at[axis].max(rect[axis][0]).min(rect[axis][1].next_down()));
        self.cells[self.tree.locate(inside) * self.sheets.rects.len() + sheet] as usize
    }

    /// The same spot, with its element known.
    #[inline]
    pub fn located(&self, spot: Spot) -> Spot {
        Spot { guess: self.locate(spot), ..spot }
    }

    /// The place that a `step` from `spot` leads to, on whichever sheet carries on there.
    #[inline]
    pub fn stepped(&self, spot: Spot, step: Vec2) -> Spot {
        self.located(self.sheets.follow(spot.moved_to(spot.at + step)))
    }

    #[inline]
    pub fn element(&self, spot: Spot) -> &Element {
        &self.elements[self.locate(spot)]
    }

    /// The function that acts most at `spot`.
    pub fn strongest(&self, spot: Spot) -> &Function {
        let element = self.element(spot);
        let strongest = least_by(element.shares(element.unit(spot.at)), |(_, share)| -share);
        &self.basis[strongest.map_or(0, |(control, _)| self.owners[control].0 as usize)]
    }

    /// The point and its first derivatives.
    #[inline]
    pub fn local(&self, spot: Spot) -> Local {
        let element = self.element(spot);
        crate::lanes::vectorised(
            #[inline(always)]
            || element.local(spot.at),
        )
    }

    pub fn point(&self, spot: Spot) -> Vec3 {
        self.local(spot).point
    }
}

/// The graph of a cubic over [1, 5] × [1, 3], which every spline on that rectangle holds exactly.
#[cfg(test)]
pub(crate) fn graph(height: impl Fn([f64; 3], [f64; 3]) -> f64) -> LocalSpline {
    let sheets = Sheets { rects: vec![[[1.0, 5.0], [1.0, 3.0]]], ..Sheets::default() };
    let mut spline = LocalSpline::new([vec![1.0, 2.0, 3.0, 4.0, 5.0], vec![1.0, 2.0, 3.0]], sheets);
    // The blossoms of t, t² and t³ at a function's inner knots are its coefficients.
    let powers = |[_, a, b, c, _]: [f64; 5]| [(a + b + c) / 3.0, (a * b + b * c + a * c) / 3.0, a * b * c];
    let point =
        |function: &Function| function.centre().push(height(powers(function.knots[0]), powers(function.knots[1])));
    spline.move_to(spline.basis.iter().map(point).collect());
    spline
}

#[test]
fn local_knots_add_few_functions_and_keep_a_cubic_as_do_the_faces_cut_from_it() {
    let mut spline = graph(|u, v| u[2] - u[1] * v[1]);
    let (before, corner) = (spline.points.len(), Spot::new(0, Vec2::new(1.1, 1.1)));
    for axis in [0, 1, 0, 1, 0, 1] {
        spline.refine(&[spline.halving_line(axis, corner)]);
    }
    assert_eq!(spline.element(corner).size(), Vec2::repeat(0.125));
    assert!(before < spline.points.len() && spline.points.len() < 10 * 8);
    let face = spline.surface(0, &[[1.05, 3.3], [1.0, 2.5]]).unwrap();
    for (u, v) in (0..20).map(|i| (1.05 + 0.11 * f64::from(i), 1.0 + 0.003 * f64::from(i * i))) {
        let exact = Vec3::new(u, v, u * u * u - u * u * v * v);
        assert!((spline.point(corner.moved_to(exact.xy())) - exact).norm() < 1e-11);
        assert!((face.point(u, v) - exact).norm() < 1e-11);
    }
}
