//! Boxes, and a tree that finds the ones near a point.

use loftsman_nurbs::{Face, Vec3};

/// The lowest and the highest corner of a box around the faces' control points, and so around the
/// faces. Without faces both are the origin.
pub fn bounds(faces: &[Face]) -> [Vec3; 2] {
    let Box3 { low, high } = Box3::around(faces.iter().flat_map(|face| face.surface.points()).copied());
    [low, high]
}

#[derive(Clone, Copy)]
pub(crate) struct Box3 {
    pub low: Vec3,
    pub high: Vec3,
}

impl Box3 {
    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        let single = |point: Vec3| Self { low: point, high: point };
        points.into_iter().map(single).reduce(Self::with).unwrap_or(single(Vec3::zeros()))
    }

    fn with(self, other: Self) -> Self {
        let each =
            |a: Vec3, b: Vec3, pick: fn(f64, f64) -> f64| Vec3::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z));
        Self { low: each(self.low, other.low, f64::min), high: each(self.high, other.high, f64::max) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    #[inline]
    pub fn distance_squared(&self, point: Vec3) -> f64 {
        let outside = |low: f64, high: f64, at: f64| (low - at).max(at - high).max(0.0).powi(2);
        let Self { low, high } = self;
        outside(low.x, high.x, point.x) + outside(low.y, high.y, point.y) + outside(low.z, high.z, point.z)
    }
}

/// A binary tree over boxes, stored depth first: a node's first child follows it.
pub(crate) struct BoxTree {
    nodes: Vec<Node>,
}

struct Node {
    bounds: Box3,
    content: Content,
}

enum Content {
    Item(usize),
    SecondChild(usize),
}

impl BoxTree {
    pub fn new(boxes: Vec<Box3>) -> Self {
        let mut tree = Self { nodes: Vec::with_capacity(2 * boxes.len()) };
        let mut centres: Vec<([f64; 3], usize)> = boxes.iter().map(|b| (b.low + b.high).into()).zip(0..).collect();
        if !boxes.is_empty() {
            let extent = Box3::around(boxes.iter().map(|b| b.low + b.high));
            tree.add(&boxes, &mut centres, (extent.high - extent.low).into());
        }
        tree
    }

    fn add(&mut self, boxes: &[Box3], items: &mut [([f64; 3], usize)], extent: [f64; 3]) -> Box3 {
        let (index, bounds) = (self.nodes.len(), boxes[items[0].1]);
        self.nodes.push(Node { bounds, content: Content::Item(items[0].1) });
        if items.len() == 1 {
            return bounds;
        }
        let axis = Vec3::from(extent).imax();
        items.select_nth_unstable_by(items.len() / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (first, second) = items.split_at_mut(items.len() / 2);
        let extent_of = |items: &[([f64; 3], usize)]| {
            let Box3 { low, high } =
                Box3::around(items.iter().step_by(items.len().div_ceil(16)).map(|item| item.0.into()));
            (high - low).into()
        };
        let first = self.add(boxes, first, extent_of(first));
        let content = Content::SecondChild(self.nodes.len());
        let bounds = first.with(self.add(boxes, second, extent_of(second)));
        self.nodes[index] = Node { bounds, content };
        bounds
    }

    pub fn bounds(&self) -> Box3 {
        self.nodes.first().map_or(Box3::around([]), |root| root.bounds)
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
