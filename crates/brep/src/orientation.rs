//! Which faces hang together, and which of them face against their neighbours.

use crate::Topology;
use loftsman_nurbs::Vec3;
use std::collections::BinaryHeap;

/// Faces that hang together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// Their indices.
    pub faces: Vec<usize>,
    /// Whether they bound a body: every edge then has two faces, and these look outward.
    pub closed: bool,
}

/// The parts of a shell, and the way that each face looks within its part.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Orientation {
    /// The sets of faces that hang together.
    pub parts: Vec<Part>,
    /// For each face, whether it looks the other way than the first face of its part.
    pub turned: Vec<bool>,
    /// A place around which the faces cannot all agree, if there is one.
    pub conflict: Option<Vec3>,
}

impl Orientation {
    /// Follows the longest seams first, so that a short false one cannot turn half a hull over.
    pub fn new(topology: &Topology) -> Self {
        let mut turned: Vec<Option<bool>> = vec![None; topology.loops.len()];
        let mut found = Self::default();
        for first in 0..turned.len() {
            let mut part = Part { faces: Vec::new(), closed: true };
            let mut pending = BinaryHeap::from([(0, first, false)]);
            while let Some((_, face, own)) = pending.pop() {
                if turned[face].is_some() {
                    continue;
                }
                turned[face] = Some(own);
                part.faces.push(face);
                for &(link, side) in topology.loops[face].iter().flatten() {
                    let link = &topology.links[link];
                    part.closed &= !link.is_free();
                    let Some(other) = link.uses.get(1 - side).filter(|_| !link.collapsed) else { continue };
                    let wanted = own != (other.forward == link.uses[side].forward);
                    match turned[other.face] {
                        None => pending.push((link.length().to_bits(), other.face, wanted)),
                        Some(known) if known != wanted => found.conflict = Some(topology.vertices[link.ends[0]]),
                        Some(_) => {}
                    }
                }
            }
            part.faces.sort_unstable();
            found.parts.extend((!part.faces.is_empty()).then_some(part));
        }
        Self { turned: turned.into_iter().flatten().collect(), ..found }
    }

    /// For each face, whether it must be turned over so that neighbours agree and the `weight`s of
    /// each part have a positive sum. With the volume behind each face, the parts then look outward.
    pub fn inverted(&self, weight: impl Fn(&Part, usize) -> f64) -> Vec<bool> {
        let mut inverted = self.turned.clone();
        for part in &self.parts {
            let signed = |&face: &usize| if self.turned[face] { -weight(part, face) } else { weight(part, face) };
            if part.faces.iter().map(signed).sum::<f64>() < 0.0 {
                part.faces.iter().for_each(|&face| inverted[face] ^= true);
            }
        }
        inverted
    }
}
