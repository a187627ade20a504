//! A curve net cut from someone else's hull, which may be faces or a mesh.
//!
//! Both become one scaffold of triangles with a normal at each corner. Its sides are bent to follow
//! those normals, so the net lies on the smooth hull and not on its facets. The other side, deck,
//! transom and appendages are left out, gaps and holes are bridged, and each such step leaves a note.
//! An appendage that is blended into the hull with a fillet is taken for hull.
//!
//! ```
//! use loftsman_lines::Kind;
//! use loftsman_nurbs::{Face, Surface, Vec3};
//!
//! let corners = [[0., 0., 0.], [0., 1., 2.], [10., 0., 0.], [10., 1., 2.]].map(Vec3::from);
//! let side = Face::new("side", Surface::interpolate(&[0., 1.], &[0., 1.], &corners, None)?);
//! let (net, _notes) = loftsman_heal::cut_net(&[side])?;
//! assert_eq!(net.of_kind(Kind::Transom).count(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bare;
mod bow;
mod coarsen;
mod cuts;
mod deckhouse;
mod details;
mod flaws;
mod half;
mod holes;
mod kinks;
mod knuckles;
mod normals;
mod open_ends;
mod outline;
mod placement;
mod planes;
mod quadric;
mod ridges;
mod round_deck;
mod scaffold;
mod scan;
mod seams;
mod smoothing;
mod thin;

pub use bow::bow_at_low_x;
pub use outline::Outline;

use loftsman_brep::{Section, Slicer, TriangleMesh};
use loftsman_lines::{Kind, Net, NetCurve};
use loftsman_nurbs::{Bounds, Face, Vec3, format_length, format_point};
use placement::Placement;
use rayon::prelude::*;
use scaffold::Scaffold;

/// A hull is flat if one of its extents is below this fraction of the longest.
const FLAT: f64 = 2e-5;

/// The surfacing's default tolerance, as a fraction of the size.
const USUAL_TOLERANCE: f64 = 2e-5;

/// Why no net was cut.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The faces enclose nothing.
    #[error("the surfaces have no length, breadth or depth; give a hull with x along it, y across and z up")]
    Flat,
    /// The faces have no outline that a half hull could have.
    #[error("{0}; give one hull with x along it, z up and its centreplane at a constant y")]
    NoOutline(String),
    /// The hull has two sides, and this point of one has no mirror image on the other.
    #[error("the two sides differ, for one near {}; only a symmetric hull can be healed, so give the side that you want", format_point(*.0))]
    Asymmetric(Vec3),
}

/// The rim, knuckles, stations, waterlines and buttocks of a half or whole hull, with notes on what
/// was left out or bridged. Gaps of up to 0.2% of the length, and holes, are bridged.
pub fn cut_net(faces: &[Face]) -> Result<(Net, Vec<String>), Error> {
    let mut notes = Vec::new();
    let (mut hull, _) = BareHull::of_faces(faces, &mut notes)?;
    notes.extend(seams::fair(&mut hull.scaffold, &hull.knuckles));
    Ok((hull.net(0.0, &mut notes)?, notes))
}

/// What a mesh gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshNet {
    /// The curves.
    pub net: Net,
    /// What was left out, bridged or smoothed.
    pub notes: Vec<String>,
    /// The tolerance that the curves deserve, if the mesh is too coarse or too rough for the usual one.
    pub tolerance: Option<f64>,
}

/// The same as [`cut_net`] for a mesh. Its points are taken to lie on the true hull, unless they scatter.
pub fn cut_net_from_mesh(mesh: &TriangleMesh) -> Result<MeshNet, Error> {
    let mut notes = Vec::new();
    let mut hull = BareHull::of_mesh(mesh, &mut notes)?;
    if hull.scaffold.scatter.is_none() {
        notes.extend(ridges::fair(&mut hull.scaffold, &hull.knuckles));
    }
    hull.estimate_normals();
    let uncertainty = match hull.scaffold.scatter {
        Some(scatter) => scan::uncertainty(&hull.scaffold, scatter),
        None => normals::uncertainty(&hull.scaffold),
    };
    let tolerance = Some(uncertainty).filter(|&uncertainty| uncertainty > USUAL_TOLERANCE * hull.scaffold.size);
    let coarse = |tolerance| format!("the mesh gives the hull only within about {}", format_length(tolerance));
    notes.extend(tolerance.map(coarse));
    Ok(MeshNet { net: hull.net(uncertainty, &mut notes)?, notes, tolerance })
}

/// The outline of the bare half hull among `faces`, and that hull's faces ready for cutting.
///
/// The other side, deck and transom faces, repeated faces and appendages are left out, and a hull
/// that lies along y or off the centreplane is moved; `notes` gets a line for each.
pub fn outline(faces: &[Face], notes: &mut Vec<String>) -> Result<(Outline, Slicer), Error> {
    let (hull, faces) = BareHull::of_faces(faces, notes)?;
    let mut groups = hull.scaffold.mesh.groups.clone();
    groups.dedup();
    groups.sort_unstable();
    groups.dedup();
    let kept = groups.into_iter().filter_map(|face| faces.get(face as usize));
    let kept: Vec<Face> = kept.map(|face| face.mapped(|point| hull.placement.apply(point))).collect();
    Ok((hull.outline(notes), Slicer::new(&kept)))
}

/// The same as [`outline`] for a mesh, whose triangles are cut as they are unless it is a scan.
pub fn outline_of_mesh(mesh: &TriangleMesh, notes: &mut Vec<String>) -> Result<(Outline, Slicer), Error> {
    let mut hull = BareHull::of_mesh(mesh, notes)?;
    hull.estimate_normals();
    Ok((hull.outline(notes), Slicer::of_mesh(hull.scaffold.mesh)))
}

/// One side of a hull, with nothing on it and no opening but the one at the top.
struct BareHull {
    scaffold: Scaffold,
    placement: Placement,
    /// For each side of the scaffold, whether it lies on a knuckle.
    knuckles: Vec<bool>,
}

fn has_volume(bounds: Bounds) -> Result<(), Error> {
    let size = bounds.size();
    if size.max().is_finite() && size.min() > FLAT * size.max() { Ok(()) } else { Err(Error::Flat) }
}

impl BareHull {
    /// Also gives the faces that the scaffold's groups refer to.
    fn of_faces(faces: &[Face], notes: &mut Vec<String>) -> Result<(Self, Vec<Face>), Error> {
        let slicer = Slicer::new(faces);
        has_volume(Bounds::around(slicer.bounds()))?;
        let repeats = slicer.repeats();
        let distinct = slicer.retain(|face, _| !repeats[face]);
        let (count, faces) = (faces.len(), distinct.faces());
        if faces.len() < count {
            notes.push(format!("left out the faces that lie on other faces: {}", count - faces.len()));
        }
        Ok((Self::new(Scaffold::of_faces(&faces, distinct.size())?, notes)?, faces))
    }

    fn of_mesh(mesh: &TriangleMesh, notes: &mut Vec<String>) -> Result<Self, Error> {
        has_volume(mesh.bounds())?;
        let scaffold = scan::restore(Scaffold::of_mesh(mesh, notes));
        notes.extend(
            scaffold.scatter.map(|_| "the mesh is rough, like a scan; it was smoothed as far as its knuckles".into()),
        );
        Self::new(scaffold, notes)
    }

    fn new(mut scaffold: Scaffold, notes: &mut Vec<String>) -> Result<Self, Error> {
        let placement = Placement::find(&mut scaffold, notes);
        scaffold.keep_half();
        has_volume(scaffold.mesh.bounds())?;
        let mut scaffold = scaffold.oriented();
        bare::strip(&mut scaffold, notes);
        has_volume(scaffold.mesh.bounds())?;
        notes.extend(scaffold.gap_note());
        holes::fill(&mut scaffold, notes);
        let kinks = kinks::measure(&scaffold);
        let knuckles: Vec<bool> = knuckles::find(&scaffold, &kinks).into_iter().map(|kink| kink != 0.0).collect();
        Ok(Self { scaffold, placement, knuckles })
    }

    /// Gives a mesh the normals of the smooth hull. A scan has got them when it was smoothed.
    fn estimate_normals(&mut self) {
        if self.scaffold.scatter.is_none() {
            normals::estimate(&mut self.scaffold, &self.knuckles);
        }
    }

    fn outline(&self, notes: &mut Vec<String>) -> Outline {
        let differs = |point| format!("the two sides differ, for one near {}; only one is shown", format_point(point));
        notes.extend(self.placement.asymmetry.map(differs));
        outline::trace(&self.scaffold, &self.knuckles).0
    }

    /// `uncertainty` is how far the scaffold may lie from the true hull.
    fn net(&self, uncertainty: f64, notes: &mut Vec<String>) -> Result<Net, Error> {
        if let Some(point) = self.placement.asymmetry {
            return Err(Error::Asymmetric(point));
        }
        let (hull, knuckles) = (&self.scaffold, &self.knuckles);
        let (outline, arcs) = outline::trace(hull, knuckles);
        let accuracy = thin::accuracy(uncertainty / hull.size);
        let named = |name: &str, kind: Kind, lines: Vec<&Section>| {
            let name = |index: usize| if index == 0 { name.to_owned() } else { format!("{name} ({})", index + 1) };
            let thinned = lines.iter().map(|line| thin::thin(line, kind, hull.size, accuracy));
            // Nothing is left of a loop that only went round a flaw.
            let whole = thinned.filter(|points| points.iter().any(|point| point.position != points[0].position));
            whole.enumerate().map(|(index, points)| NetCurve::new(name(index), kind, points)).collect::<Vec<NetCurve>>()
        };
        let mut curves = Vec::new();
        for kind in [Kind::Profile, Kind::Deck, Kind::Transom, Kind::Knuckle] {
            curves.extend(named(
                kind.name(),
                kind,
                outline.curves().filter(|line| line.0 == kind).map(|line| line.1).collect(),
            ));
        }
        let panels = hull.regions(|side| !knuckles[side]);
        let planes = (0..3).into_par_iter().flat_map_iter(|axis| {
            cuts::planes(hull, &outline, &panels, axis).into_iter().map(move |value| (axis, value))
        });
        let planes: Vec<(usize, f64)> = planes.collect();
        let mut cuts: Vec<cuts::Cut> = planes
            .into_par_iter()
            .flat_map_iter(|(axis, value)| cuts::cut(hull, knuckles, &arcs, axis, value))
            .collect();
        details::add(hull, knuckles, &arcs, &mut cuts);
        let kind = |cut: &cuts::Cut| [Kind::Station, Kind::Buttock, Kind::Waterline][cut.axis];
        cuts.sort_by(|a, b| kind(a).cmp(&kind(b)).then(a.value.total_cmp(&b.value)));
        let decimals = (4.5 - hull.size.log10()).clamp(3.0, 9.0) as usize;
        curves.par_extend(cuts.par_chunk_by(|a, b| (a.axis, a.value) == (b.axis, b.value)).flat_map_iter(|plane| {
            let name = format!("{} {:.decimals$}", kind(&plane[0]).name(), plane[0].value);
            named(&name, kind(&plane[0]), plane.iter().map(|cut| &cut.line).collect())
        }));
        notes.extend(flaws::excuse(hull, knuckles, &mut curves));
        Ok(Net::new(curves).mapped(|p| Vec3::new(p.x, p.y.max(0.0), p.z)))
    }
}
