//! The rectangles on which the spline is one polynomial, and the tree that finds them.

use super::function::powers;
use super::{Function, KnotLine, Rect};
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;
use std::ops::{Add, Mul};

/// The value and three derivatives of the cubic with these powers.
#[inline(always)]
fn cubic<T: Copy + Add<Output = T> + Mul<f64, Output = T>>(&[a, b, c, d]: &[T; 4], t: f64) -> [T; 4] {
    [a + (b + (c + d * t) * t) * t, b + (c * 2.0 + d * (3.0 * t)) * t, c * 2.0 + d * (6.0 * t), d * 6.0]
}

/// A point with its derivatives along u and v.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Local {
    pub point: Vec3,
    pub d: [Vec3; 2],
}

impl Local {
    /// The unit normal `∂u × ∂v`, or zero where there is none.
    pub fn normal(&self) -> Vec3 {
        self.d[0].cross(&self.d[1]).try_normalize(0.0).unwrap_or_default()
    }
}

/// One function on one element: a product of two cubics in the element's own unit coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub function: u32,
    pub powers: [[f64; 4]; 2],
}

impl Piece {
    /// The value and three derivatives of the factor along `axis`.
    #[inline]
    pub fn factor(&self, axis: usize, t: f64) -> [f64; 4] {
        cubic(&self.powers[axis], t)
    }

    #[inline]
    pub fn value(&self, unit: Vec2) -> f64 {
        self.factor(0, unit.x)[0] * self.factor(1, unit.y)[0]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub rect: Rect,
    /// In the order of their functions.
    pub pieces: Vec<Piece>,
    /// The surface as `powers[i][j] sⁱ tʲ` in unit coordinates.
    pub powers: [[Vec3; 4]; 4],
}

impl Element {
    pub fn size(&self) -> Vec2 {
        Vec2::new(self.rect[0][1] - self.rect[0][0], self.rect[1][1] - self.rect[1][0])
    }

    pub fn unit(&self, at: Vec2) -> Vec2 {
        Vec2::from_fn(|axis, _| (at[axis] - self.rect[axis][0]) / (self.rect[axis][1] - self.rect[axis][0]))
    }

    pub fn parameters(&self, unit: Vec2) -> Vec2 {
        Vec2::from_fn(|axis, _| self.rect[axis][0] * (1.0 - unit[axis]) + self.rect[axis][1] * unit[axis])
    }

    #[inline]
    pub fn local(&self, at: Vec2) -> Local {
        let (unit, size) = (self.unit(at), self.size());
        let (mut point, mut du, mut dv) = (Vec3::zeros(), Vec3::zeros(), Vec3::zeros());
        for row in self.powers.iter().rev() {
            let [value, slope, ..] = cubic(row, unit.y);
            du = du * unit.x + point;
            point = point * unit.x + value;
            dv = dv * unit.x + slope;
        }
        Local { point, d: [du / size.x, dv / size.y] }
    }

    /// All derivatives `[i][j]` with respect to the unit coordinates.
    #[inline]
    pub fn derivatives(&self, unit: Vec2) -> [[Vec3; 4]; 4] {
        let [a, b, c, d] = &self.powers;
        let rows = [cubic(a, unit.y), cubic(b, unit.y), cubic(c, unit.y), cubic(d, unit.y)];
        let mut all = [[Vec3::zeros(); 4]; 4];
        for j in 0..4 {
            for (i, value) in cubic(&[rows[0][j], rows[1][j], rows[2][j], rows[3][j]], unit.x).into_iter().enumerate() {
                all[i][j] = value;
            }
        }
        all
    }

    pub(super) fn refresh(&mut self, points: &[Vec3]) {
        // Offsets from one control point keep the higher powers exact far from the origin.
        let origin = points[self.pieces[0].function as usize];
        self.powers = [[Vec3::zeros(); 4]; 4];
        for piece in &self.pieces {
            let offset = points[piece.function as usize] - origin;
            for (row, a) in self.powers.iter_mut().zip(piece.powers[0]) {
                let scaled = offset * a;
                row.iter_mut().zip(piece.powers[1]).for_each(|(sum, b)| *sum += scaled * b);
            }
        }
        self.powers[0][0] += origin;
    }
}

#[derive(Clone, Copy, Debug)]
enum Node {
    Leaf(u32),
    Fork { axis: u8, knot: f64, below: u32 },
}

/// A binary partition of the domain. A fork's upper child follows its lower one.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    leaves: Vec<Rect>,
}

impl Tree {
    /// A balanced tree over a full grid.
    pub fn grid(base: &[Vec<f64>; 2]) -> Self {
        let domain: Rect = [0, 1].map(|axis| [base[axis][0], base[axis][base[axis].len() - 1]]);
        let mut tree = Self { nodes: vec![Node::Leaf(0)], leaves: vec![domain] };
        for axis in 0..2 {
            let mut inner: Vec<usize> = (1..base[axis].len() - 1).collect();
            inner.sort_by_key(|i| std::cmp::Reverse(i.trailing_zeros()));
            inner.iter().for_each(|&i| tree.split(&KnotLine::simple(axis, base[axis][i], domain[1 - axis])));
        }
        tree
    }

    pub fn locate(&self, at: Vec2) -> usize {
        let mut node = 0;
        loop {
            match self.nodes[node] {
                Node::Leaf(leaf) => return leaf as usize,
                Node::Fork { axis, knot, below } => node = below as usize + usize::from(at[usize::from(axis)] >= knot),
            }
        }
    }

    /// Calls `found` with the node and the leaf index of each leaf that `rect` reaches into.
    fn visit(&self, node: usize, rect: &Rect, found: &mut impl FnMut(usize, usize)) {
        match self.nodes[node] {
            Node::Leaf(leaf) => found(node, leaf as usize),
            Node::Fork { axis, knot, below } => {
                if rect[usize::from(axis)][0] < knot {
                    self.visit(below as usize, rect, found);
                }
                if rect[usize::from(axis)][1] > knot {
                    self.visit(below as usize + 1, rect, found);
                }
            }
        }
    }

    pub fn split(&mut self, line: &KnotLine) {
        let mut rect = [line.extent; 2];
        rect[line.axis] = [line.knot; 2];
        let mut crossed = Vec::new();
        self.visit(0, &rect, &mut |node, leaf| crossed.push((node, leaf)));
        for (node, leaf) in crossed {
            let mut upper = self.leaves[leaf];
            if upper[line.axis][0] < line.knot && line.knot < upper[line.axis][1] {
                upper[line.axis][0] = line.knot;
                self.leaves[leaf][line.axis][1] = line.knot;
                self.nodes[node] =
                    Node::Fork { axis: line.axis as u8, knot: line.knot, below: self.nodes.len() as u32 };
                self.nodes.extend([Node::Leaf(leaf as u32), Node::Leaf(self.leaves.len() as u32)]);
                self.leaves.push(upper);
            }
        }
    }

    pub fn elements(&self, functions: &[Function]) -> Vec<Element> {
        let mut members: Vec<Vec<u32>> = self.leaves.iter().map(|_| Vec::with_capacity(24)).collect();
        for (index, function) in functions.iter().enumerate() {
            self.visit(0, &function.support(), &mut |_, leaf| members[leaf].push(index as u32));
        }
        let element = |(&rect, members): (&Rect, Vec<u32>)| {
            // Most of an element's functions share their factors.
            let mut known: [Vec<(&[f64; 5], [f64; 4])>; 2] = [Vec::with_capacity(8), Vec::with_capacity(8)];
            let piece = |function: u32| {
                let Function { knots, scale } = &functions[function as usize];
                let mut factor = |axis: usize| {
                    let found = known[axis].iter().find(|(other, _)| **other == knots[axis]).map(|known| known.1);
                    found.unwrap_or_else(|| known[axis].push_mut((&knots[axis], powers(&knots[axis], rect[axis]))).1)
                };
                let mut powers = [factor(0), factor(1)];
                powers[0].iter_mut().for_each(|power| *power *= scale);
                Piece { function, powers }
            };
            Element { rect, pieces: members.into_iter().map(piece).collect(), powers: Default::default() }
        };
        self.leaves.par_iter().zip(members).map(element).collect()
    }
}
