use loftsman_nurbs::{Face, Vec3};
use nalgebra::Matrix3;

/// A transform with a larger entry than this is damaged, and a chain of them would overflow.
const LARGEST: f64 = 1e30;
/// A stated x axis within this angle of the z axis gives no direction.
const PARALLEL: f64 = 1e-9;

/// An affine map from an entity's own frame to its parent's.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The images of the three axes, as columns.
    pub linear: Matrix3<f64>,
    /// The image of the origin.
    pub shift: Vec3,
}

impl Placement {
    /// What to say of an entity when [`after`](Self::after) fails.
    pub const UNSOUND: &str = "has a transform that flattens it or moves it out of all range";

    /// A scaling about the origin.
    pub fn scaling(factor: f64) -> Self {
        Self { linear: Matrix3::from_diagonal_element(factor), shift: Vec3::zeros() }
    }

    /// The right-handed frame with the unit vector `axis` as z, and with x as near to `along` as it can be.
    pub fn frame(origin: Vec3, axis: Vec3, along: Option<Vec3>) -> Self {
        let square = |seed: Vec3| (seed - axis * seed.dot(&axis)).try_normalize(PARALLEL);
        let x = along.into_iter().chain([Vec3::x(), Vec3::y()]).find_map(square).unwrap_or_default();
        Self { linear: Matrix3::from_columns(&[x, axis.cross(&x), axis]), shift: origin }
    }

    /// The image of one axis.
    pub fn axis(&self, index: usize) -> Vec3 {
        self.linear.column(index).into()
    }

    /// A scaling along each axis, and then this.
    pub fn stretched(&self, factors: Vec3) -> Self {
        Self { linear: self.linear * Matrix3::from_diagonal(&factors), ..*self }
    }

    /// The way back. A map that flattens space has none, and takes everything to the origin.
    pub fn inverse(&self) -> Self {
        let linear = self.linear.try_inverse().unwrap_or_default();
        Self { linear, shift: -(linear * self.shift) }
    }

    /// The image of a point.
    pub fn apply(&self, point: Vec3) -> Vec3 {
        self.linear * point + self.shift
    }

    /// The image of a face, whose front is the image of its front even in a mirror.
    pub fn face(&self, face: &Face) -> Face {
        let moved = face.mapped(|point| self.apply(point));
        if self.linear.determinant() < 0.0 { moved.flipped() } else { moved }
    }

    /// `inner`, and then this, unless the two together flatten space or are out of range.
    pub fn after(&self, inner: &Placement) -> Option<Self> {
        let both = Self { linear: self.linear * inner.linear, shift: self.apply(inner.shift) };
        let is_in_range = both.linear.iter().chain(&both.shift).all(|value| value.abs() < LARGEST);
        (is_in_range && both.linear.determinant() != 0.0).then_some(both)
    }
}
