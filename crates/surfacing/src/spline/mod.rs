//! One bicubic spline over a rectangle whose knot lines may stop short (LR B-splines, Dokken,
//! Lyche and Pettersen 2013). Any rectangle of it is an ordinary B-spline surface, so faces cut
//! from it have knots of their own and still meet with C2 continuity.

mod elements;
mod extract;
mod finder;
mod function;
mod lines;
mod sites;
mod tree;

pub(crate) use elements::{Element, Local};
pub(crate) use function::Function;
pub(crate) use lines::KnotLine;
pub(crate) use sites::Sites;

use lines::Lines;
use loftsman_nurbs::{Jet, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tree::Tree;

/// A range of u and a range of v.
pub(crate) type Rect = [[f64; 2]; 2];

pub(crate) fn holds(rect: &Rect, at: Vec2) -> bool {
    (0..2).all(|axis| (rect[axis][0]..=rect[axis][1]).contains(&at[axis]))
}

/// Whether the two have more than an edge in common. Either may be a line.
pub(crate) fn overlap(a: &Rect, b: &Rect) -> bool {
    (0..2).all(|axis| a[axis][0] < b[axis][1] && b[axis][0] < a[axis][1])
}

/// The place that lies the shares `a` and `b` of the way across `rect`.
pub(crate) fn within(rect: &Rect, a: f64, b: f64) -> Vec2 {
    Vec2::from_fn(|axis, _| rect[axis][0] * (1.0 - [a, b][axis]) + rect[axis][1] * [a, b][axis])
}

pub(crate) struct Foot {
    pub at: Vec2,
    pub element: usize,
    pub point: Vec3,
}

#[derive(Clone, Debug)]
pub(crate) struct LocalSpline {
    /// The knots that run right across, between which all later ones are found by halving.
    base: [Vec<f64>; 2],
    lines: Lines,
    tree: Tree,
    pub functions: Vec<Function>,
    pub points: Vec<Vec3>,
    pub elements: Vec<Element>,
}

impl LocalSpline {
    /// The tensor-product spline on two lists of distinct, non-negative breakpoints, with every
    /// control point at the origin.
    pub fn new(base: [Vec<f64>; 2]) -> Self {
        let domain: Rect = [0, 1].map(|axis| [base[axis][0], base[axis][base[axis].len() - 1]]);
        let windows = |axis: usize| -> Vec<[f64; 5]> {
            let knots = [&[domain[axis][0]; 3][..], &base[axis], &[domain[axis][1]; 3]].concat();
            knots.array_windows().copied().collect()
        };
        let (along, across) = (windows(0), windows(1));
        let functions: Vec<Function> =
            along.iter().flat_map(|&u| across.iter().map(move |&v| Function { knots: [u, v], scale: 1.0 })).collect();
        let lines: Vec<KnotLine> = (0..2)
            .flat_map(|axis| base[axis].iter().map(move |&knot| KnotLine::simple(axis, knot, domain[1 - axis])))
            .collect();
        let tree = Tree::grid(&base);
        let mut spline = Self {
            base,
            lines: Lines::default(),
            tree,
            points: vec![Vec3::zeros(); functions.len()],
            functions,
            elements: Vec::new(),
        };
        spline.insert(&lines);
        spline
    }

    pub fn domain(&self) -> Rect {
        [0, 1].map(|axis| [self.base[axis][0], self.base[axis][self.base[axis].len() - 1]])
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

    /// The line that halves the span at `at` along `axis`, and runs just far enough to add a function there.
    pub fn halving_line(&self, axis: usize, at: Vec2) -> KnotLine {
        let knot = self.halving_knot(axis, self.elements[self.locate(at)].rect[axis]);
        KnotLine::simple(axis, knot, self.strongest(at).support()[1 - axis])
    }

    /// About how long the span at `at` is along `axis`, in metres.
    pub fn span_length(&self, axis: usize, at: Vec2) -> f64 {
        let element = &self.elements[self.locate(at)];
        element.unit_local(element.unit(at)).d[axis].norm()
    }

    /// The same shape with more knot lines.
    pub fn refined(&self, lines: &[KnotLine]) -> Self {
        let (base, tree, functions, points) =
            (self.base.clone(), self.tree.clone(), self.functions.clone(), self.points.clone());
        let mut finer = Self { base, lines: self.lines.clone(), tree, functions, points, elements: Vec::new() };
        finer.insert(lines);
        finer
    }

    /// Adds knot lines without changing the shape.
    pub fn insert(&mut self, lines: &[KnotLine]) {
        for line in lines {
            self.lines.add(line);
            self.tree.split(line);
        }
        let mut pending: Vec<(Function, Vec3)> =
            self.functions.iter().copied().zip(self.points.iter().copied()).collect();
        let mut done: Vec<(Function, Vec3)> = Vec::with_capacity(2 * pending.len());
        while !pending.is_empty() {
            let cuts: Vec<_> = pending.par_iter().map(|(function, _)| self.lines.cutting(function)).collect();
            let mut children = Vec::new();
            for ((function, point), cut) in pending.into_iter().zip(cuts) {
                match cut {
                    Some((axis, knot)) => children.extend(function.split(axis, knot).map(|child| (child, point))),
                    None => done.push((function, point)),
                }
            }
            pending = merge_equal(children);
        }
        (self.functions, self.points) = merge_equal(done).into_iter().unzip();
        self.elements = self.tree.elements(&self.functions);
        self.refresh();
    }

    /// Brings the elements up to date after `points` has changed.
    pub fn refresh(&mut self) {
        let points = &self.points;
        self.elements.par_iter_mut().for_each(|element| element.refresh(points));
    }

    /// Takes new control points, and brings the elements on which one has changed up to date.
    pub fn move_to(&mut self, points: Vec<Vec3>) {
        let moved: Vec<bool> = points.iter().zip(&self.points).map(|(new, old)| new != old).collect();
        let is_stale = |element: &&mut Element| element.has_any(&moved);
        if moved.contains(&true) {
            self.elements.par_iter_mut().filter(is_stale).for_each(|element| element.refresh(&points));
            self.points = points;
        }
    }

    /// For each function, whether it acts on an element that holds one of `places`.
    pub fn acting_at(&self, places: impl Iterator<Item = Vec2>) -> Vec<bool> {
        let (mut acting, mut last) = (vec![false; self.functions.len()], usize::MAX);
        for at in places {
            let element = self.locate_near(at, last);
            if std::mem::replace(&mut last, element) != element {
                self.elements[element].pieces.iter().for_each(|piece| acting[piece.function as usize] = true);
            }
        }
        acting
    }

    /// The index of the element that holds `at`; on a knot line, the one above it.
    pub fn locate(&self, at: Vec2) -> usize {
        self.tree.locate(at)
    }

    /// The same, but faster if it is the element `guess`.
    #[inline]
    pub fn locate_near(&self, at: Vec2, guess: usize) -> usize {
        let is_inside = |element: &Element| {
            let [u, v] = element.rect;
            (u[0] <= at.x) & (at.x < u[1]) & (v[0] <= at.y) & (at.y < v[1])
        };
        if self.elements.get(guess).is_some_and(is_inside) { guess } else { self.tree.locate(at) }
    }

    /// The function that acts most at `at`.
    pub fn strongest(&self, at: Vec2) -> &Function {
        let element = &self.elements[self.locate(at)];
        let piece = crate::polyline::least(&element.pieces, |piece| -piece.value(element.unit(at)));
        &self.functions[piece.map_or(0, |piece| piece.function as usize)]
    }

    /// The point and its first derivatives.
    pub fn local(&self, at: Vec2) -> Local {
        self.elements[self.locate(at)].local(at)
    }

    pub fn point(&self, at: Vec2) -> Vec3 {
        self.local(at).point
    }

    /// The normal curvature in the tangent direction nearest to `along`, as a vector.
    pub fn curvature(&self, at: Vec2, along: Vec3) -> Vec3 {
        let element = &self.elements[self.locate(at)];
        let all = element.derivatives(element.unit(at));
        let mut jet = Jet::default();
        [jet.du, jet.dv, jet.duu, jet.duv, jet.dvv] = [all[1][0], all[0][1], all[2][0], all[1][1], all[0][2]];
        jet.normal().unwrap_or_default() * jet.normal_curvature(along).unwrap_or_default()
    }

    /// The nearest point within `bounds` that a descent from `start` reaches, given a `guess` at its element.
    pub fn descend(&self, target: Vec3, start: Vec2, bounds: &Rect, guess: usize) -> Foot {
        const STEPS: usize = 10;
        /// The search ends when a step is this small beside the distance that remains.
        const SETTLED: f64 = 0.01;
        let inside = |at: Vec2| Vec2::from_fn(|axis, _| at[axis].clamp(bounds[axis][0], bounds[axis][1]));
        let mut at = inside(start);
        let mut element = self.locate_near(at, guess);
        let mut here = self.elements[element].local(at);
        for _ in 0..STEPS {
            let offset = target - here.point;
            let [e, f, g] = [here.d[0].norm_squared(), here.d[0].dot(&here.d[1]), here.d[1].norm_squared()];
            let pull = Vec2::new(offset.dot(&here.d[0]), offset.dot(&here.d[1]));
            let mut step = Vec2::new(g * pull.x - f * pull.y, e * pull.y - f * pull.x) / (e * g * (1.0 + 1e-6) - f * f);
            let blocked = |axis: usize, step: f64| at[axis] == bounds[axis][usize::from(step > 0.0)];
            if blocked(0, step.x) || blocked(1, step.y) {
                let alone =
                    Vec2::from_fn(|axis, _| if blocked(axis, pull[axis]) { 0.0 } else { pull[axis] / [e, g][axis] });
                step =
                    if alone.x * pull.x > alone.y * pull.y { Vec2::new(alone.x, 0.0) } else { Vec2::new(0.0, alone.y) };
            }
            let travel = (here.d[0] * step.x + here.d[1] * step.y).norm();
            if !travel.is_finite() || travel <= SETTLED * offset.norm() + 1e-12 * target.amax() {
                break;
            }
            let mut tries = [1.0, 0.4, 0.1, 0.02]
                .into_iter()
                .map(|share| inside(at + step * share))
                .map(|next| (next, self.locate_near(next, element)))
                .map(|(next, element)| (next, element, self.elements[element].local(next)));
            match tries.find(|(.., there)| (target - there.point).norm_squared() < offset.norm_squared()) {
                Some(closer) => (at, element, here) = closer,
                None => break,
            }
        }
        Foot { at, element, point: here.point }
    }
}

/// Adds up functions that have the same knots, keeping the order of first appearance.
fn merge_equal(functions: Vec<(Function, Vec3)>) -> Vec<(Function, Vec3)> {
    let mut index_of: FxHashMap<[[u64; 5]; 2], usize> = FxHashMap::default();
    let mut merged: Vec<(Function, Vec3)> = Vec::with_capacity(functions.len());
    for (function, point) in functions {
        let index = *index_of.entry(function.knots.map(|knots| knots.map(f64::to_bits))).or_insert(merged.len());
        match merged.get_mut(index) {
            Some((twin, mean)) => {
                twin.scale += function.scale;
                *mean += (point - *mean) * (function.scale / twin.scale);
            }
            None => merged.push((function, point)),
        }
    }
    merged
}
