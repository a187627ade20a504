//! Axis-aligned boxes, and a tree of them.

use crate::{Face, Vec3};

/// The least and the greatest value. Without values they are infinite and the wrong way round.
pub fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// A box with its edges along the axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub low: Vec3,
    /// The corner with the greatest coordinates.
    pub high: Vec3,
}

impl Bounds {
    /// The smallest box around `points`, if there are any.
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Option<Self> {
        points.into_iter().map(|point| Self { low: point, high: point }).reduce(Self::union)
    }

    /// The smallest box around `points`, or the origin if there are none.
    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::of(points).unwrap_or_default()
    }

    /// The box around the faces' control points, which holds the faces too.
    pub fn of_control_points(faces: &[Face]) -> Self {
        Self::around(faces.iter().flat_map(|face| face.surface.points()).copied())
    }

    /// The smallest box around both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        let each =
            |a: Vec3, b: Vec3, pick: fn(f64, f64) -> f64| Vec3::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z));
        Self { low: each(self.low, other.low, f64::min), high: each(self.high, other.high, f64::max) }
    }

    /// The box with every side moved outward by `margin`.
    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    /// The low corner and the high one.
    pub fn corners(self) -> [Vec3; 2] {
        [self.low, self.high]
    }

    /// The lengths of the edges.
    pub fn size(&self) -> Vec3 {
        self.high - self.low
    }

    /// The distance between the corners.
    pub fn diagonal(&self) -> f64 {
        self.size().norm()
    }

    /// The point midway between the corners.
    pub fn centre(&self) -> Vec3 {
        (self.low + self.high) / 2.0
    }

    /// Whether the boxes have a point in common.
    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    /// The square of the distance to `point`, which is 0 inside the box.
    #[inline]
    pub fn distance_squared(&self, point: Vec3) -> f64 {
        let outside = |low: f64, high: f64, at: f64| (low - at).max(at - high).max(0.0).powi(2);
        let Self { low, high } = self;
        outside(low.x, high.x, point.x) + outside(low.y, high.y, point.y) + outside(low.z, high.z, point.z)
    }
}

/// A binary tree that finds the boxes near a point.
pub struct BoxTree {
    /// The nodes, depth first, so that a node's first child follows it.
    nodes: Vec<Node>,
}

struct Node {
    bounds: Bounds,
    content: Content,
}

enum Content {
    Item(usize),
    SecondChild(usize),
}

impl BoxTree {
    /// The tree over `boxes`, which searches refer to by their indices.
    pub fn new(boxes: Vec<Bounds>) -> Self {
        let mut tree = Self { nodes: Vec::with_capacity(2 * boxes.len()) };
        let mut centres: Vec<([f64; 3], usize)> = boxes.iter().map(|b| (b.low + b.high).into()).zip(0..).collect();
        if !boxes.is_empty() {
            let extent = Bounds::around(boxes.iter().map(|b| b.low + b.high));
            tree.add(&boxes, &mut centres, (extent.high - extent.low).into());
        }
        tree
    }

    fn add(&mut self, boxes: &[Bounds], items: &mut [([f64; 3], usize)], extent: [f64; 3]) -> Bounds {
        let (index, bounds) = (self.nodes.len(), boxes[items[0].1]);
        self.nodes.push(Node { bounds, content: Content::Item(items[0].1) });
        if items.len() == 1 {
            return bounds;
        }
        let axis = Vec3::from(extent).imax();
        items.select_nth_unstable_by(items.len() / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (first, second) = items.split_at_mut(items.len() / 2);
        let extent_of = |items: &[([f64; 3], usize)]| {
            let Bounds { low, high } =
                Bounds::around(items.iter().step_by(items.len().div_ceil(16)).map(|item| item.0.into()));
            (high - low).into()
        };
        let first = self.add(boxes, first, extent_of(first));
        let content = Content::SecondChild(self.nodes.len());
        let bounds = first.union(self.add(boxes, second, extent_of(second)));
        self.nodes[index] = Node { bounds, content };
        bounds
    }

    /// The box around all the boxes.
    pub fn bounds(&self) -> Bounds {
        self.nodes.first().map_or(Bounds::around([]), |root| root.bounds)
    }

    /// Visits the boxes within `reach` of `point`, near ones first. Each visit returns the new reach.
    pub fn search(&self, point: Vec3, mut reach: f64, mut visit: impl FnMut(usize) -> f64) {
        let Some(root) = self.nodes.first() else { return };
        // The tree is balanced, so it is no deeper than an index has bits.
        let mut stack = [(0, root.bounds.distance_squared(point)); usize::BITS as usize];
        let mut depth = 1;
        while depth > 0 {
            depth -= 1;
            let (index, distance) = stack[depth];
            if distance > reach * reach {
                continue;
            }
            match self.nodes[index].content {
                Content::Item(item) => reach = visit(item),
                Content::SecondChild(second) => {
                    let [a, b] =
                        [index + 1, second].map(|child| (child, self.nodes[child].bounds.distance_squared(point)));
                    [stack[depth], stack[depth + 1]] = if a.1 <= b.1 { [b, a] } else { [a, b] };
                    depth += 2;
                }
            }
        }
    }
}
