//! Faces: bare surfaces, bounded planes, and 143, 144 and 510.

use super::boundary::EdgeLists;
use super::file::Entry;
use super::parameters::Parameters;
use super::reader::{Outcome, Reader};
use loftsman_exchange::{Boundary, on_plane, on_surface};
use loftsman_nurbs::{Curve, Face};

impl Reader<'_> {
    /// `whole` says that the outer boundary is the surface's own, so that all `boundaries` are holes.
    fn bounded(
        &mut self,
        entry: &Entry,
        parameters: &mut Parameters,
        boundaries: &[Boundary],
        whole: bool,
    ) -> Outcome<Face> {
        let mut face = if matches!(entry.place.kind, 108 | 190) {
            on_plane(self.plane(entry, parameters)?, boundaries, whole)?
        } else {
            let spatial: Vec<Curve> = boundaries.iter().flat_map(|boundary| boundary.spatial.clone()).collect();
            let carrier = self.carrier(entry, parameters, (!whole).then_some(&spatial))?;
            on_surface(carrier, boundaries, whole)?
        };
        self.count_points(face.trims.iter().flat_map(|trim| &trim.curves).map(|curve| curve.points().len()).sum())?;
        face.name = self.name(parameters)?.unwrap_or_default();
        face.colour = self.colour(entry)?;
        Ok(face)
    }

    /// A face in its parent's frame. Its name is empty unless it has a name property.
    pub fn face(&mut self, entry: &Entry, parameters: &mut Parameters, lists: &mut EdgeLists) -> Outcome<Face> {
        let (surface, loops, whole) = match entry.place.kind {
            143 => {
                let (surface, loops) = (parameters.integers(2)?[1], parameters.pointers()?);
                (surface, loops, false)
            }
            144 => {
                let (surface, _, holes) = (parameters.integer()?, parameters.integer()?, parameters.count(1)?);
                // The pointer tells whether there is an outer boundary more reliably than the flag.
                let outer = parameters.integer()?;
                (surface, [outer].into_iter().chain(parameters.integers(holes)?).collect(), outer == 0)
            }
            510 => {
                let (surface, count, _) = (parameters.integer()?, parameters.count(1)?, parameters.integer()?);
                (surface, parameters.integers(count)?, false)
            }
            kind => {
                let face = self.bounded(entry, parameters, &[], true)?;
                let mirrored = self.placement(entry)?.linear.determinant() < 0.0;
                return Ok(if mirrored && kind != 108 { face.flipped() } else { face });
            }
        };
        // Should the face prove unusable, its surface must not appear without its trims.
        self.mark_used(surface);
        let mut boundaries = Vec::new();
        for pointer in loops.into_iter().filter(|&pointer| pointer != 0) {
            boundaries.push(self.boundary(pointer, lists)?);
        }
        boundaries.retain(|boundary| entry.place.kind != 510 || boundary.flat.len() + boundary.spatial.len() > 0);
        let whole = whole || boundaries.is_empty();
        let mut face = self.visit(surface, &[], |reader, base, own| reader.bounded(base, own, &boundaries, whole))?;
        face.name = self.name(parameters)?.unwrap_or(face.name);
        face.colour = self.colour(entry)?.or(face.colour);
        Ok(self.placement(entry)?.face(&face))
    }
}
