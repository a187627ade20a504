use crate::links::LinkSampler;
use crate::mesh::edge_key;
use crate::plan::Plan;
use crate::sag::Tolerance;
use crate::sheet::{Sheet, Skeleton};
use crate::{Error, FaceMesh, Mesh, Settings};
use loftsman_brep::{Link, Topology, smooth_pieces};
use loftsman_nurbs::{Bounds, Face};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// The default weld distance is the seam check's search distance, so that what is a seam there is
/// closed here, but is held between these fractions of the model's size.
const WELD_SHARES: [f64; 2] = [5e-5, 1e-3];

/// Meshes `faces` together, so that their seams stay closed.
pub fn tessellate(faces: &[Face], settings: &Settings) -> Result<Mesh, Error> {
    let size = Bounds::of_control_points(faces).diagonal();
    settings.validate(size)?;
    let weld = Topology::USUAL_SEARCH.clamp(WELD_SHARES[0] * size, WELD_SHARES[1] * size);
    let tolerance = Tolerance::new(settings);
    let (pieces, owners) = split_at_creases(faces);
    let (topology, plans) = rayon::join(
        || Topology::new(&pieces, settings.weld.unwrap_or(weld)),
        || in_order(pieces.par_iter().map(|face| Plan::new(face, &tolerance, settings))),
    );
    let plans = plans?;
    settings.afford(plans.iter().map(|plan| 2.0 * plan.cells() as f64).sum())?;
    let skeleton = skeleton(&pieces, &plans, topology, &tolerance);
    let mut sheets = in_order((0..pieces.len()).into_par_iter().with_max_len(1).map(|piece| {
        let mut sheet = Sheet::new(piece, &pieces[piece].surface, &skeleton, &tolerance);
        let failure = || Error::Trims { index: owners[piece] + 1, name: faces[owners[piece]].name.clone() };
        sheet.fill(&plans[piece]).ok_or_else(failure)?;
        sheet.refine(settings).map(|()| sheet)
    }))?;
    part_shortcuts(&mut sheets, settings)?;
    Ok(join(faces, &owners, sheets))
}

/// Collects results so that the first error is the same on any number of threads.
fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T, Error>>) -> Result<Vec<T>, Error> {
    results.collect::<Vec<_>>().into_iter().collect()
}

/// The smooth pieces of all faces, and the face that each came from.
fn split_at_creases(faces: &[Face]) -> (Cow<'_, [Face]>, Vec<usize>) {
    let split: Vec<Option<Vec<Face>>> = faces.par_iter().map(smooth_pieces).collect();
    let counts = split.iter().map(|pieces| pieces.as_ref().map_or(1, Vec::len));
    let owners = counts.enumerate().flat_map(|(face, count)| std::iter::repeat_n(face, count)).collect();
    if split.iter().all(Option::is_none) {
        return (Cow::Borrowed(faces), owners);
    }
    (
        split.into_iter().zip(faces).flat_map(|(pieces, face)| pieces.unwrap_or_else(|| vec![face.clone()])).collect(),
        owners,
    )
}

fn skeleton(faces: &[Face], plans: &[Plan], topology: Topology, tolerance: &Tolerance) -> Skeleton {
    // Two links between the same vertices must not both become one straight edge.
    let ends = |link: &Link| edge_key(link.ends[0] as u32, link.ends[1] as u32);
    let repeats = count(topology.links.iter().map(ends));
    let points = |link: &Link| {
        let least = match link.ends {
            _ if link.collapsed => 1,
            [start, end] if start == end => 3,
            _ => repeats[&ends(link)].min(2),
        };
        LinkSampler { faces, plans, tolerance, link }.points(least)
    };
    let points: Vec<_> = topology.links.par_iter().map(points).collect();
    let number = |next: &mut u32, points: &Vec<_>| Some(std::mem::replace(next, *next + points.len() as u32 - 2));
    let first_ids = points.iter().scan(topology.vertices.len() as u32, number).collect();
    Skeleton { topology, points, first_ids }
}

fn count(keys: impl Iterator<Item = [u32; 2]>) -> FxHashMap<[u32; 2], usize> {
    let mut counts = FxHashMap::default();
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

/// Two faces may each join the same two points of their rims, as a face and its mirror image do
/// across a corner. That edge would have four triangles, so it is cut in both.
fn part_shortcuts(sheets: &mut [Sheet], settings: &Settings) -> Result<(), Error> {
    let shortcuts: Vec<_> = sheets.par_iter().map(Sheet::shortcuts).collect();
    let mut uses = count(shortcuts.iter().flatten().map(|shortcut| shortcut.0));
    for sheet in sheets.iter() {
        for [a, b] in sheet.rim().map(|edge| edge.map(|end| sheet.welds[end as usize].id)) {
            uses.entry(edge_key(a, b)).and_modify(|count| *count += 1);
        }
    }
    let parted = sheets.par_iter_mut().zip(shortcuts).map(|(sheet, shortcuts)| {
        let shared = shortcuts.into_iter().filter(|(ids, _)| uses[ids] > 1 || ids[0] == ids[1]);
        let edges: Vec<[u32; 2]> = shared.map(|shortcut| shortcut.1).collect();
        if !edges.is_empty() {
            sheet.cut(&edges);
        }
        sheet.refine(settings)
    });
    in_order(parted).map(drop)
}

fn join(faces: &[Face], owners: &[usize], mut sheets: Vec<Sheet>) -> Mesh {
    let mut mesh = Mesh::default();
    let (mut vertices, mut triangles, mut offsets) = (0, 0, Vec::new());
    for (sheet, &owner) in sheets.iter_mut().zip(owners) {
        for (vertex, weld) in sheet.vertices.iter_mut().zip(&sheet.welds) {
            mesh.moved = mesh.moved.max((weld.position - vertex.position).norm());
            vertex.position = weld.position;
        }
        if owner == mesh.patches.len() {
            let (name, colour) = (faces[owner].name.clone(), faces[owner].colour);
            mesh.patches.push(FaceMesh {
                name,
                colour,
                vertices: vertices..0,
                triangles: triangles..0,
                outlines: Vec::new(),
            });
        }
        let (patch, offset) = (&mut mesh.patches[owner], vertices as u32);
        patch.outlines.extend(sheet.rings.iter().map(|ring| (ring.start + offset..ring.end + offset).collect()));
        offsets.push(offset);
        (vertices, triangles) = (vertices + sheet.vertices.len(), triangles + sheet.triangles.len());
        (patch.vertices.end, patch.triangles.end) = (vertices, triangles);
        (mesh.sag, mesh.missed) = (mesh.sag.max(sheet.sag), mesh.missed + sheet.missed);
    }
    if let [only] = &mut sheets[..] {
        return Mesh {
            vertices: std::mem::take(&mut only.vertices),
            triangles: std::mem::take(&mut only.triangles),
            ..mesh
        };
    }
    mesh.vertices.reserve_exact(vertices);
    mesh.triangles.reserve_exact(triangles);
    for (sheet, offset) in sheets.into_iter().zip(offsets) {
        mesh.vertices.extend_from_slice(&sheet.vertices);
        mesh.triangles.extend(sheet.triangles.iter().map(|triangle| triangle.map(|corner| corner + offset)));
    }
    mesh
}
