//! Faces: a surface within loops of edges.

use super::curves::{Path, SURFACE_CURVES, composite};
use super::entity::{Entity, Field, Outcome};
use super::surfaces::Shape;
use super::units::Units;
use loftsman_exchange::{Boundary, Carrier, Plane, Unusable, on_plane, on_surface, polygon, reversed, unusable};
use loftsman_nurbs::{Bounds, Curve, Face, Surface, Vec3};

/// A parameter curve is used if it ends within this fraction of the surface's size of its edge's ends.
const AGREES: f64 = 1e-4;

/// An edge as one loop uses it.
struct Coedge<'a> {
    /// In space, in the direction of the loop.
    pieces: Vec<Curve>,
    /// The edge's curve and the parameters of its ends there, if it has parameter curves.
    on_surfaces: Option<(Entity<'a>, [f64; 2])>,
}

impl<'a> Coedge<'a> {
    fn plain(pieces: Vec<Curve>) -> Self {
        Self { pieces, on_surfaces: None }
    }

    fn read(mut edge: Entity<'a>, units: Units) -> Outcome<Self> {
        let mut forward = true;
        while edge.is("ORIENTED_EDGE") {
            forward = forward == edge.at(4).flag()?;
            edge = edge.at(3).entity_of(&["EDGE_CURVE", "ORIENTED_EDGE"])?;
        }
        let (geometry, with_curve) = (edge.at(3).entity()?, edge.at(4).flag()?);
        let path = Path::read(&geometry, units)?;
        let vertex = |index: usize| edge.at(index).entity_of(&["VERTEX_POINT"])?.at(1).point();
        let [start, end] = if with_curve { [1, 2] } else { [2, 1] };
        let range = [path.parameter(vertex(start)?, 0), path.parameter(vertex(end)?, 1)];
        let pieces = path.part(range)?;
        let on_surfaces = SURFACE_CURVES.iter().any(|kind| geometry.is(kind)).then_some((geometry, range));
        Ok(Self { pieces: if forward == with_curve { pieces } else { reversed(&pieces) }, on_surfaces })
    }

    /// The same in the parameters of the surface `id`, if the file has one such curve that fits. A seam
    /// has two, and does not reliably say which is which.
    fn trim(&self, id: u64, surface: &Surface, reach: f64, units: Units) -> Outcome<Option<Vec<Curve>>> {
        let (Some((geometry, range)), Some(first), Some(last)) =
            (&self.on_surfaces, self.pieces.first(), self.pieces.last())
        else {
            return Ok(None);
        };
        let mut own = Vec::new();
        for associated in geometry.declared("SURFACE_CURVE", 1, 1).list()? {
            let associated = associated.entity()?;
            if associated.is("PCURVE") && associated.at(1).id()? == id {
                own.push(associated.at(2).entity()?);
            }
        }
        let ends = [first.ends()[0], last.ends()[1]];
        let ([definition], true) = (&own[..], (ends[0] - ends[1]).norm() > 2.0 * reach) else { return Ok(None) };
        let Some(curve) = definition.at(1).list()?.next() else { return Ok(None) };
        let Ok(path) = Path::read(&curve.entity()?, units) else { return Ok(None) };
        let meets = |uv: Vec3, end: Vec3| (surface.point(uv.x, uv.y) - end).norm() <= reach;
        let fits = |trim: &Vec<Curve>| {
            trim.first()
                .zip(trim.last())
                .is_some_and(|(a, b)| meets(a.ends()[0], ends[0]) && meets(b.ends()[1], ends[1]))
        };
        // By the standard both curves have the same parameter, but some writers cut this one to the edge.
        let candidates = [path.part(*range), path.whole().map(|curve| vec![curve])];
        Ok(candidates.into_iter().flatten().flat_map(|trim| [reversed(&trim), trim]).find(fits))
    }
}

/// The coedges of a bound, with the face on their left if `same_sense`. A lone vertex has none.
fn ring<'a>(bound: &Entity<'a>, same_sense: bool, units: Units) -> Outcome<Vec<Coedge<'a>>> {
    let members = bound.at(1).entity_of(&["EDGE_LOOP", "POLY_LOOP", "VERTEX_LOOP"])?;
    let mut ring = match members.kind() {
        "EDGE_LOOP" => {
            let edges = members.at(1).list()?.map(|edge| Coedge::read(edge.entity_of(&["ORIENTED_EDGE"])?, units));
            edges.collect::<Outcome<_>>()?
        }
        "POLY_LOOP" => {
            let corners = members.at(1).list()?.map(Field::point).collect::<Result<Vec<_>, _>>()?;
            vec![Coedge::plain(polygon(&corners)?)]
        }
        _ => Vec::new(),
    };
    if bound.at(2).flag()? != same_sense {
        ring.reverse();
        ring.iter_mut().for_each(|coedge| coedge.pieces = reversed(&coedge.pieces));
    }
    Ok(ring)
}

/// `whole` says that the outer boundary is the surface's own, so that all `rings` are holes.
fn bounded(surface: Option<&Entity>, mut rings: Vec<Vec<Coedge>>, whole: bool, units: Units) -> Outcome<Face> {
    rings.iter_mut().for_each(|ring| ring.retain(|coedge| !coedge.pieces.is_empty()));
    rings.retain(|ring| !ring.is_empty());
    let in_space = |ring: &Vec<Coedge>| ring.iter().flat_map(|coedge| coedge.pieces.clone()).collect();
    let mut boundaries: Vec<Boundary> =
        rings.iter().map(|ring| Boundary { flat: Vec::new(), spatial: in_space(ring), is_directed: true }).collect();
    let all: Vec<Curve> = boundaries.iter().flat_map(|boundary| boundary.spatial.clone()).collect();
    let whole = whole || rings.is_empty();
    let Some(entity) = surface else { return Ok(on_plane(facet_plane(&all)?, &boundaries, false)?) };
    let face = match Shape::read(entity, units, if whole { &[] } else { &all })? {
        Shape::Plane(plane) => on_plane(plane, &boundaries, whole),
        Shape::Other(surface) => on_surface(Carrier { surface, angles: None }, &boundaries, whole),
        Shape::Spline(surface) => {
            let reach = AGREES * Bounds::around(surface.points().iter().copied()).diagonal();
            for (boundary, ring) in boundaries.iter_mut().zip(&rings) {
                let trims = ring.iter().map(|coedge| coedge.trim(entity.id, &surface, reach, units).transpose());
                let trims = trims.collect::<Option<Outcome<Vec<_>>>>().transpose()?;
                boundary.flat = trims.unwrap_or_default().concat();
            }
            on_surface(Carrier::plain(surface), &boundaries, whole)
        }
    };
    Ok(face?)
}

/// The plane of a facet that has only its straight sides.
fn facet_plane(sides: &[Curve]) -> Result<Plane, Unusable> {
    let Some(origin) = sides.first().map(|side| side.ends()[0]) else { return unusable("it has no surface") };
    Plane::through(origin, sides.iter().map(|side| (side.ends()[0] - origin).cross(&(side.ends()[1] - origin))).sum())
}

/// A face, or a surface that is bounded by itself, in the file's units and without a name.
pub(super) fn read(entity: &Entity, units: Units) -> Outcome<Face> {
    match entity.kind() {
        "ADVANCED_FACE" | "FACE_SURFACE" | "FACE" => {
            let surface = (entity.kind() != "FACE").then(|| entity.at(2).entity()).transpose()?;
            let same_sense = surface.is_none() || entity.at(3).flag()?;
            let bounds = entity.at(1).list()?.map(|bound| bound.entity_of(&["FACE_BOUND", "FACE_OUTER_BOUND"]));
            let rings = bounds.map(|bound| ring(&bound?, same_sense, units)).collect::<Outcome<_>>()?;
            let face = bounded(surface.as_ref(), rings, false, units)?;
            Ok(if same_sense { face } else { face.flipped() })
        }
        "CURVE_BOUNDED_SURFACE" => {
            let ring = |curve: Field| Ok(vec![Coedge::plain(composite(&curve.entity()?, units)?)]);
            let rings = entity.at(2).list()?.map(ring).collect::<Outcome<_>>()?;
            bounded(Some(&entity.at(1).entity()?), rings, entity.at(3).flag()?, units)
        }
        _ => bounded(Some(entity), Vec::new(), true, units),
    }
}
