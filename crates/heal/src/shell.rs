//! The bare half hull among foreign faces: without the other side, deck, transom or appendages.

use crate::Error;
use loftsman_brep::{
    DisjointSets, GriddedFace, Plane, Slicer, Step, Topology, WIDEST_LEAK, is_whole_ship, smooth_pieces, tight_bounds,
};
use loftsman_nurbs::{Bounds, Face, Vec3};
use std::collections::BTreeMap;

/// Faces whose common edge bends by less than this many degrees on average are one smooth panel.
const SMOOTH_DEGREES: f64 = 20.0;
/// The least part of a deck's area that shows from above, and of a transom's that shows from astern.
const DECK_LEVEL: f64 = 0.85;
const TRANSOM_UPRIGHT: f64 = 0.6;
/// A transom is no longer than this fraction of the hull.
pub(super) const TRANSOM_LENGTH: f64 = 0.15;
/// A deck lies within this fraction of the station's height from its top.
const DECK_BAND: f64 = 0.25;
/// A fin is thinner than this fraction of its height and of its chord, shorter than the second share
/// of the hull, and meets the hull at more than this many degrees.
const FIN_THICKNESS: f64 = 0.15;
const FIN_CHORD: f64 = 0.3;
const FIN_ROOT_DEGREES: f64 = 45.0;
/// A face within this fraction of the size of y = 0 lies on the centreplane.
pub(super) const ON_CENTREPLANE: f64 = 2e-5;

/// The faces of the side with y ≥ 0; those that cross the centreplane stay whole.
pub(super) fn half_hull(faces: &[Face], notes: &mut Vec<String>) -> Result<Slicer, Error> {
    let faces: Vec<Face> = upright(faces, notes)?
        .iter()
        .flat_map(|face| smooth_pieces(face).unwrap_or_else(|| vec![face.clone()]))
        .collect();
    let all = Slicer::new(&faces);
    if all.has_both_sides() {
        notes.push("the hull has both sides; the one with y ≥ 0 was taken".into());
    }
    let on_centreplane = ON_CENTREPLANE * all.size();
    let side = all.retain(|_, grid| grid.bounds.high.y > on_centreplane.max(-0.05 * grid.bounds.low.y));
    let repeats = side.repeats();
    let side = leave_out(side, "lie on other faces", notes, |index| repeats[index]);

    let caps = caps(&side, &groups(&side, |_, kink| kink < SMOOTH_DEGREES));
    let skin = leave_out(side, "close the hull as deck or transom", notes, |index| caps[index]);
    let fins = fins(&skin);
    let skin = leave_out(skin, "form a rudder or a fin", notes, |index| fins[index]);
    let bodies = groups(&skin, |_, _| true);
    let mut areas: BTreeMap<usize, f64> = BTreeMap::new();
    for (grid, &body) in skin.grids().iter().zip(&bodies) {
        *areas.entry(body).or_default() += grid.facets().map(|(_, area)| area.norm()).sum::<f64>();
    }
    let (&hull, _) = areas.iter().max_by(|a, b| a.1.total_cmp(b.1)).ok_or(Error::Flat)?;
    Ok(leave_out(skin, "are not joined to the hull", notes, |index| bodies[index] != hull))
}

fn leave_out(slicer: Slicer, reason: &str, notes: &mut Vec<String>, unwanted: impl Fn(usize) -> bool) -> Slicer {
    let gone: Vec<&GriddedFace> =
        (0..slicer.grids().len()).filter(|&index| unwanted(index)).map(|index| &slicer.grids()[index]).collect();
    if !gone.is_empty() {
        let [low, high] = Bounds::around(gone.iter().flat_map(|grid| grid.bounds.corners())).corners();
        notes.push(format!(
            "left out the faces that {reason}: {} between x {:.3} and {:.3}",
            gone.len(),
            low.x,
            high.x
        ));
    }
    slicer.retain(|index, _| !unwanted(index))
}

/// The faces with x along the hull, the centreplane at y = 0 and a side at y ≥ 0.
fn upright(faces: &[Face], notes: &mut Vec<String>) -> Result<Vec<Face>, Error> {
    let mut faces = faces.to_vec();
    let mut apply = |faces: &mut Vec<Face>, note: String, map: &dyn Fn(Vec3) -> Vec3| {
        faces.iter_mut().for_each(|face| *face = face.mapped(map));
        notes.push(note);
        tight_bounds(faces).corners()
    };
    let [mut low, mut high] = tight_bounds(&faces).corners();
    let size = (high - low).max();
    if !size.is_finite() || (high - low).min() <= ON_CENTREPLANE * size {
        return Err(Error::Flat);
    }
    if high.y - low.y > high.x - low.x {
        let note = "the hull lay along y; it was turned to lie along x".into();
        [low, high] = apply(&mut faces, note, &|p| Vec3::new(p.y, -p.x, p.z));
    }
    let candidates = [low.y, (low.y + high.y) / 2.0, high.y];
    if candidates.iter().all(|y| y.abs() > WIDEST_LEAK * size) {
        let centre = centreplane(&Slicer::new(&faces), candidates);
        let note = format!("the centreplane lay at y {centre:.3}; it was moved to y 0");
        [low, high] = apply(&mut faces, note, &|p| Vec3::new(p.x, p.y - centre, p.z));
    }
    if !is_whole_ship([Bounds { low, high }]) && -low.y > high.y {
        apply(&mut faces, "the half hull lay at y ≤ 0; it was mirrored".into(), &|p| Vec3::new(p.x, -p.y, p.z));
    }
    Ok(faces)
}

/// The candidate for the centreplane's y that a pointed end of the hull is nearest to.
fn centreplane(slicer: &Slicer, candidates: [f64; 3]) -> f64 {
    let [low, high] = slicer.bounds();
    let tips = [0.005, 0.995].map(|share| {
        let arcs = slicer.arcs(Plane::station(low.x + share * (high.x - low.x)));
        Bounds::around(arcs.iter().flat_map(|(_, arc)| arc).map(|vertex| vertex.position)).corners()
    });
    let [from, to] = if tips[0][1].y - tips[0][0].y < tips[1][1].y - tips[1][0].y { tips[0] } else { tips[1] };
    let distance = |y: &f64| (y - (from.y + to.y) / 2.0).abs();
    candidates.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0.0)
}

pub(super) fn steps(slicer: &Slicer) -> Vec<Step> {
    let faces = slicer.faces();
    Topology::new(&faces, WIDEST_LEAK * slicer.size()).steps(&faces, slicer.size())
}

/// For each face, the first of those it hangs together with. `joins` is asked for each seam, with
/// its two faces and its mean kink in degrees.
fn groups(slicer: &Slicer, joins: impl Fn([usize; 2], f64) -> bool) -> Vec<usize> {
    let steps = steps(slicer);
    let mut seams: BTreeMap<[usize; 2], [f64; 2]> = BTreeMap::new();
    let off_centre = |step: &&Step| step.middle.y > ON_CENTREPLANE * slicer.size();
    for step in steps.iter().filter(off_centre) {
        let Some(neighbour) = step.neighbour else { continue };
        let [length, bend] = seams.entry([step.face, neighbour.face]).or_default();
        *length += step.chord().norm();
        *bend += step.chord().norm() * neighbour.kink;
    }
    let mut groups = DisjointSets::new(slicer.grids().len());
    for ([a, b], _) in seams.iter().filter(|(pair, [length, bend])| joins(**pair, bend / length)) {
        groups.join(*a, *b);
    }
    (0..slicer.grids().len()).map(|face| groups.root(face)).collect()
}

/// For each face, whether its smooth panel is a deck or a transom.
fn caps(slicer: &Slicer, panels: &[usize]) -> Vec<bool> {
    let length = slicer.bounds()[1].x - slicer.bounds()[0].x;
    // How far below the top of its station a point lies, as a fraction of the station's height.
    let below_top = |point: Vec3| {
        let arcs = slicer.arcs(Plane::station(point.x));
        let [low, high] = Bounds::around(arcs.iter().flat_map(|(_, arc)| arc).map(|vertex| vertex.position)).corners();
        (high.z - point.z) / (high.z - low.z).max(WIDEST_LEAK * length)
    };
    let is_cap = |panel: usize| {
        let members = || slicer.grids().iter().zip(panels).filter(move |(_, of)| **of == panel).map(|(grid, _)| grid);
        let facets = members().flat_map(GriddedFace::facets);
        let (seen, area) =
            facets.fold((Vec3::zeros(), 0.0), |(seen, sum), (_, area)| (seen + area.abs(), sum + area.norm()));
        let [low, high] = Bounds::around(members().flat_map(|grid| grid.bounds.corners())).corners();
        if seen.z > DECK_LEVEL * area {
            let points: Vec<Vec3> = members().flat_map(GriddedFace::spread).collect();
            return 2 * points.iter().filter(|&&point| below_top(point) < DECK_BAND).count() > points.len();
        }
        // The end of a stern boss is upright too, but has hull above it.
        let inward = (slicer.bounds()[0].x + length / 2.0 - low.x).signum() * WIDEST_LEAK * length;
        let top = Vec3::new(if inward > 0.0 { high.x } else { low.x } + inward, 0.0, high.z);
        seen.x > TRANSOM_UPRIGHT * area && high.x - low.x < TRANSOM_LENGTH * length && below_top(top) < DECK_BAND
    };
    let verdicts: Vec<bool> = (0..panels.len()).map(|index| panels[index] == index && is_cap(index)).collect();
    panels.iter().map(|&panel| verdicts[panel]).collect()
}

/// For each face, whether it is part of a thin blade on the centreplane.
fn fins(slicer: &Slicer) -> Vec<bool> {
    let [low, high] = slicer.bounds();
    let is_narrow = |grid: usize| slicer.grids()[grid].bounds.high.y < FIN_THICKNESS * high.y;
    let bodies = groups(slicer, |[a, b], kink| kink < FIN_ROOT_DEGREES || (is_narrow(a) && is_narrow(b)));
    let is_fin = |body: usize| {
        let members = || slicer.grids().iter().zip(&bodies).filter(move |(_, of)| **of == body).map(|(grid, _)| grid);
        let [from, to] = Bounds::around(members().flat_map(|grid| grid.bounds.corners())).corners();
        let (side, area) = members()
            .flat_map(GriddedFace::facets)
            .fold((0.0, 0.0), |sums, (_, area)| (sums.0 + area.y.abs(), sums.1 + area.norm()));
        // A flat stem or sternpost is as narrow, but does not show from the side.
        to.y < FIN_THICKNESS * (to.x - from.x).min(to.z - from.z)
            && to.x - from.x < FIN_CHORD * (high.x - low.x)
            && side > area / 2.0
    };
    let verdicts: Vec<bool> = (0..bodies.len()).map(|index| bodies[index] == index && is_fin(index)).collect();
    bodies.iter().map(|&body| verdicts[body]).collect()
}
