use crate::Curve;

/// A free curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedCurve {
    /// The name that CAD shows; it may be empty.
    pub name: String,
    /// The level, which most CAD systems call a layer.
    pub level: u32,
    /// One piece, or those of a composite curve, end to end.
    pub pieces: Vec<Curve>,
}

impl NamedCurve {
    /// A curve of one piece on level 2; faces are written on level 1.
    pub fn new(name: impl Into<String>, curve: Curve) -> Self {
        Self { name: name.into(), level: 2, pieces: vec![curve] }
    }

    /// A curve of `pieces` that follow each other end to end.
    pub fn composite(name: String, level: u32, pieces: Vec<Curve>) -> Self {
        Self { name, level, pieces }
    }
}
