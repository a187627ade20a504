use crate::{Curve, Surface, Vec3};

/// A closed loop in a surface's parameter plane: curves with x = u and y = v, end to end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrimLoop {
    /// The pieces, in order.
    pub curves: Vec<Curve>,
}

impl TrimLoop {
    /// A loop of `curves` that follow each other end to end.
    pub fn new(curves: Vec<Curve>) -> Self {
        Self { curves }
    }
}

/// A named surface, whole or trimmed. Its front is the side that `∂u × ∂v` points to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Face {
    /// The name that CAD shows.
    pub name: String,
    /// Red, green and blue in sRGB, if the face has a colour.
    pub colour: Option<[u8; 3]>,
    /// The underlying surface.
    pub surface: Surface,
    /// Empty for the whole surface. Otherwise the outer loop, anticlockwise in (u, v), and then
    /// the holes, clockwise.
    pub trims: Vec<TrimLoop>,
}

impl Face {
    /// An untrimmed face without a colour.
    pub fn new(name: impl Into<String>, surface: Surface) -> Self {
        Self { name: name.into(), colour: None, surface, trims: Vec::new() }
    }

    /// The same face with its front and back exchanged.
    pub fn flipped(&self) -> Self {
        let [start, end] = self.surface.u().domain();
        let mirror = |curve: &Curve| curve.reversed().mapped(|p| Vec3::new(start + (end - p.x), p.y, p.z));
        let trims = self.trims.iter().map(|trim| TrimLoop::new(trim.curves.iter().rev().map(mirror).collect()));
        Self {
            name: self.name.clone(),
            colour: self.colour,
            surface: self.surface.reversed_u(),
            trims: trims.collect(),
        }
    }

    /// The face moved by an affine `map`. After a reflection, [`flipped`](Self::flipped) restores
    /// the front.
    pub fn mapped(&self, map: impl Fn(Vec3) -> Vec3) -> Self {
        Self {
            name: self.name.clone(),
            colour: self.colour,
            surface: self.surface.mapped(map),
            trims: self.trims.clone(),
        }
    }

    /// The mirror image in the plane y = 0, with the mirror image of this face's front as its front.
    pub fn mirrored(&self) -> Self {
        self.mapped(|p| Vec3::new(p.x, 0.0 - p.y, p.z)).flipped()
    }
}
