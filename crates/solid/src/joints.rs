//! The tolerance at which a set of faces joins, and the side that each must face.

use crate::volume::volume_behind;
use crate::{Error, Part};
use loftsman_analysis::{Link, Topology, bounds};
use loftsman_nurbs::Face;

/// The join distance of CATIA, in metres; a small model is held to a share of its size instead.
const TIGHTEST: f64 = 1e-6;
const TIGHTEST_SHARE: f64 = 1e-7;
/// Wider gaps that are bridged if need be, as shares of the size. The last is 23 mm on a 230 m ship;
/// more would join edges that were never meant to meet.
const LOOSER_SHARES: [f64; 3] = [1e-6, 1e-5, 1e-4];

#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    /// The diagonal of the model's box.
    pub size: f64,
    /// Edges this close are one edge.
    pub join: f64,
}

impl Tolerance {
    /// The tightest that a model of this size is held to.
    pub fn tightest(size: f64) -> Self {
        Self { size, join: TIGHTEST.min(TIGHTEST_SHARE * size) }
    }

    /// How closely a new curve follows the exact one.
    pub fn fit(self) -> f64 {
        Self::tightest(self.size).join / 10.0
    }
}

pub(crate) fn is_free(link: &Link) -> bool {
    link.uses.len() == 1 && !link.collapsed
}

/// The topology at the smallest tolerance that joins all that the largest does.
pub(crate) fn find(faces: &[Face]) -> Result<(Topology, Tolerance), Error> {
    let [low, high] = bounds(faces);
    let size = (high - low).norm();
    if faces.is_empty() || size == 0.0 {
        return Err(Error::Empty);
    }
    let at = |join: f64| (Topology::new(faces, join), Tolerance { size, join });
    let open = |topology: &Topology| topology.links.iter().filter(|link| is_free(link)).map(Link::length).sum::<f64>();
    let [middle @ .., loosest] = LOOSER_SHARES.map(|share| share * size);
    let fallback = at(loosest);
    let enough = open(&fallback.0) + loosest;
    let mut tries = [Tolerance::tightest(size).join].into_iter().chain(middle).map(at);
    Ok(tries.find(|(topology, _)| open(topology) <= enough).unwrap_or(fallback))
}

/// The sets of faces that hang together, and for each face whether it looks the other way than the
/// first of its set.
pub(crate) fn parts(topology: &Topology) -> Result<(Vec<Part>, Vec<bool>), Error> {
    let mut turned: Vec<Option<bool>> = vec![None; topology.loops.len()];
    let mut parts = Vec::new();
    for first in 0..turned.len() {
        if turned[first].is_some() {
            continue;
        }
        turned[first] = Some(false);
        let (mut part, mut pending) = (Part { faces: Vec::new(), closed: true }, vec![(first, false)]);
        while let Some((face, own)) = pending.pop() {
            part.faces.push(face);
            for &(link, side) in topology.loops[face].iter().flatten() {
                let link = &topology.links[link];
                part.closed &= !is_free(link);
                let Some(other) = link.uses.get(1 - side).filter(|_| !link.collapsed) else { continue };
                let wanted = own != (other.forward == link.uses[side].forward);
                match turned[other.face].replace(wanted) {
                    None => pending.push((other.face, wanted)),
                    Some(known) if known != wanted => return Err(Error::Overlap(topology.vertices[link.ends[0]])),
                    Some(_) => {}
                }
            }
        }
        part.faces.sort_unstable();
        parts.push(part);
    }
    Ok((parts, turned.into_iter().flatten().collect()))
}

/// Turns faces so that neighbours agree. A closed part, and any part of a `hull`, then looks outward;
/// another looks the way that most of its faces did. Returns whether any face was turned.
pub(crate) fn orient(faces: &mut [Face], topology: &Topology, hull: bool) -> Result<bool, Error> {
    let (parts, turned) = parts(topology)?;
    let mut changed = false;
    for part in parts {
        let mut vote = 0.0;
        for &face in &part.faces {
            let weight = if hull || part.closed { volume_behind(&faces[face])? } else { 1.0 };
            vote += if turned[face] { -weight } else { weight };
        }
        for face in part.faces.into_iter().filter(|&face| turned[face] != (vote < 0.0)) {
            faces[face] = faces[face].flipped();
            changed = true;
        }
    }
    Ok(changed)
}
