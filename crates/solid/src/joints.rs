//! The tolerance at which a set of faces joins, and the side that each must face.

use crate::Error;
use crate::volume::volume_behind;
use loftsman_brep::{Link, Orientation, Topology};
use loftsman_nurbs::{Bounds, Face};

/// The join distance of CATIA, in metres; a small model is held to a fraction of its size instead.
const TIGHTEST: f64 = 1e-6;
const TIGHTEST_SHARE: f64 = 1e-7;
/// Wider gaps that are bridged if need be, as fractions of the size. The last is 23 mm on a 230 m ship;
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

/// The topology at the smallest tolerance that joins all that the largest does.
pub(crate) fn find(faces: &[Face]) -> Result<(Topology, Tolerance), Error> {
    let size = Bounds::of_control_points(faces).diagonal();
    if faces.is_empty() || size == 0.0 {
        return Err(Error::Empty);
    }
    let at = |join: f64| (Topology::new(faces, join), Tolerance { size, join });
    let open = |topology: &Topology| topology.links.iter().filter(|link| link.is_free()).map(Link::length).sum::<f64>();
    let [middle @ .., loosest] = LOOSER_SHARES.map(|share| share * size);
    let fallback = at(loosest);
    let enough = open(&fallback.0) + loosest;
    let mut tries = [Tolerance::tightest(size).join].into_iter().chain(middle).map(at);
    Ok(tries.find(|(topology, _)| open(topology) <= enough).unwrap_or(fallback))
}

/// Turns the faces of a hull so that they all look toward the water, and gives the number turned.
/// Faces that cannot be made to agree stay as they are.
pub fn turn_outward(faces: &mut [Face]) -> usize {
    let size = Bounds::of_control_points(faces).diagonal();
    orient(faces, &Topology::new(faces, LOOSER_SHARES[2] * size), true).unwrap_or(0)
}

/// Turns faces so that neighbours agree. A closed part, and any part of a `hull`, then looks outward;
/// another looks the way that most of its faces did. Returns the number turned.
pub(crate) fn orient(faces: &mut [Face], topology: &Topology, hull: bool) -> Result<usize, Error> {
    let orientation = Orientation::new(topology);
    if let Some(place) = orientation.conflict {
        return Err(Error::Overlap(place));
    }
    let inverted =
        orientation.inverted(|part, face| if hull || part.closed { volume_behind(&faces[face]) } else { 1.0 });
    for (face, _) in faces.iter_mut().zip(&inverted).filter(|(_, inverted)| **inverted) {
        *face = face.flipped();
    }
    Ok(inverted.into_iter().filter(|&inverted| inverted).count())
}
