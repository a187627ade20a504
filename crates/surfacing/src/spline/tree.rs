//! The tree that divides the domain into elements, and finds them.

use super::elements::Element;
use super::function::powers;
use super::{Function, KnotLine, Rect};
use crate::lanes::Lanes;
use loftsman_nurbs::Vec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
enum Node {
    Leaf(u32),
    Fork { axis: u8, knot: f64, below: u32 },
}

/// A binary partition of the domain. A fork's upper child follows its lower one.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    pub leaves: Vec<Rect>,
}

impl Tree {
    /// A balanced tree over a full grid.
    pub fn grid(base: &[Vec<f64>; 2]) -> Self {
        let domain: Rect = [0, 1].map(|axis| [base[axis][0], base[axis][base[axis].len() - 1]]);
        let mut tree = Self { nodes: vec![Node::Leaf(0)], leaves: vec![domain] };
        for axis in 0..2 {
            let mut inner: Vec<usize> = (1..base[axis].len() - 1).collect();
            inner.sort_by_key(|i| std::cmp::Reverse(i.trailing_zeros()));
            inner.iter().for_each(|&i| tree.split(&KnotLine { axis, knot: base[axis][i], extent: domain[1 - axis] }));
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

    /// Gives each leaf under `node` those of the functions `stack[first..]` that reach into it.
    fn hand_down(&self, node: usize, share: &mut Sharing, first: usize) {
        let (supports, end) = (share.supports, share.stack.len());
        match self.nodes[node] {
            _ if !share.is_wanted[node] => {}
            Node::Leaf(leaf) => share.leaves.push((leaf as usize, share.stack[first..].to_vec())),
            Node::Fork { axis, knot, below } => {
                for side in 0..2 {
                    let stack = &mut share.stack;
                    stack.resize(2 * end - first, 0);
                    let mut next = end;
                    for index in first..end {
                        let [low, high] = supports[stack[index] as usize][usize::from(axis)];
                        stack[next] = stack[index];
                        next += usize::from(if side == 0 { low < knot } else { knot < high });
                    }
                    stack.truncate(next);
                    self.hand_down(below as usize + side, share, end);
                }
            }
        }
    }

    /// The `wanted` leaves as elements without a shape, numbered as the leaves and the `functions` are.
    pub fn elements(&self, functions: &[Function], wanted: &[bool]) -> Vec<Element> {
        let mut is_wanted = vec![false; self.nodes.len()];
        for (index, &node) in self.nodes.iter().enumerate().rev() {
            is_wanted[index] = match node {
                Node::Leaf(leaf) => wanted[leaf as usize],
                Node::Fork { below, .. } => is_wanted[below as usize] || is_wanted[below as usize + 1],
            };
        }
        let supports: &Vec<Rect> = &functions.iter().map(Function::support).collect();
        let mut share =
            Sharing { supports, is_wanted, stack: (0..functions.len() as u32).collect(), leaves: Vec::new() };
        let numbered = || {
            let mut numbers = FxHashMap::default();
            let mut number = |knots: [f64; 5]| {
                let next = numbers.len() as u32;
                *numbers.entry(knots.map(f64::to_bits)).or_insert(next)
            };
            functions.iter().map(|function| function.knots.map(&mut number)).collect::<Vec<_>>()
        };
        let ((), windows) = rayon::join(|| self.hand_down(0, &mut share, 0), numbered);
        let element = |known: &mut [Vec<(u32, Lanes)>; 2], (index, controls): (usize, Vec<u32>)| {
            // Most of an element's functions share their factors.
            known.iter_mut().for_each(Vec::clear);
            let rect = self.leaves[index];
            let piece = |&function: &u32| {
                let Function { knots, scale } = &functions[function as usize];
                let mut factor = |axis: usize| {
                    let own = windows[function as usize][axis];
                    let found = known[axis].iter().find(|(other, _)| *other == own).map(|known| known.1);
                    found.unwrap_or_else(|| known[axis].push_mut((own, powers(&knots[axis], rect[axis]))).1)
                };
                [factor(0) * *scale, factor(1)]
            };
            Element { index, rect, pieces: controls.iter().map(piece).collect(), controls, ..Element::default() }
        };
        share.leaves.into_par_iter().with_min_len(32).map_init(Default::default, element).collect()
    }
}

/// The state of handing functions down the tree.
struct Sharing<'a> {
    supports: &'a [Rect],
    /// For each node, whether a leaf under it is to have its functions.
    is_wanted: Vec<bool>,
    stack: Vec<u32>,
    leaves: Vec<(usize, Vec<u32>)>,
}
