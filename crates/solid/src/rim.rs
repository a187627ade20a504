//! The free edges of a half hull, in order.

use crate::joints::Tolerance;
use crate::{Error, edges};
use loftsman_brep::{Orientation, Topology};
use loftsman_nurbs::polyline::{least_by, length};
use loftsman_nurbs::{Curve, Face, Vec3};

/// Curves end to end, with the faces on their left seen from outside. Along a hull's top that is
/// toward growing x.
pub(crate) type Chain = Vec<Curve>;

pub(crate) fn ends(chain: &[Curve]) -> [Vec3; 2] {
    [chain[0].ends()[0], chain[chain.len() - 1].ends()[1]]
}

pub(crate) fn polyline(chain: &[Curve]) -> Vec<Vec3> {
    chain.iter().flat_map(|curve| curve.steps(3, 12).into_iter().map(|t| curve.point(t))).collect()
}

pub(crate) fn reversed(chain: &[Curve]) -> Chain {
    chain.iter().rev().map(Curve::reversed).collect()
}

fn with_ends(curve: &Curve, [start, end]: [Vec3; 2]) -> Result<Curve, Error> {
    let points = [&[start], &curve.points()[1..curve.points().len() - 1], &[end]].concat();
    Ok(Curve::new(curve.knots().clone(), points, curve.weights().map(Vec::from))?)
}

/// For each set of faces that hang together, its closed chains of free edges.
pub(crate) fn cycles(faces: &[Face], topology: &Topology, tolerance: Tolerance) -> Result<Vec<Vec<Chain>>, Error> {
    Orientation::new(topology).parts.iter().map(|part| cycles_of(faces, &part.faces, topology, tolerance)).collect()
}

fn cycles_of(faces: &[Face], part: &[usize], topology: &Topology, tolerance: Tolerance) -> Result<Vec<Chain>, Error> {
    let mut free = Vec::new();
    for link in topology.links.iter().filter(|link| link.is_free() && part.contains(&link.uses[0].face)) {
        let curve =
            with_ends(&edges::spatial(faces, link, tolerance.fit())?, link.ends.map(|end| topology.vertices[end]))?;
        let [start, end] = link.ends;
        free.push(if link.uses[0].forward { (start, end, curve) } else { (end, start, curve.reversed()) });
    }
    let mut cycles = Vec::new();
    while let Some((start, mut reached, curve)) = free.pop() {
        let mut cycle = vec![curve];
        while reached != start {
            let next =
                free.iter().position(|edge| edge.0 == reached).ok_or(Error::Overlap(topology.vertices[reached]))?;
            let (_, end, curve) = free.remove(next);
            cycle.push(curve);
            reached = end;
        }
        cycles.push(cycle);
    }
    Ok(cycles)
}

/// Cuts a curve where it leaves the centreplane and where it may have a corner. Each piece comes
/// with whether it lies in the centreplane.
fn pieces(curve: &Curve, slack: f64) -> Result<Vec<(Curve, bool)>, Error> {
    let (knots, breaks) = (curve.knots(), curve.knots().breaks());
    let centred = |i: usize| {
        (0..=4).all(|k| curve.point(breaks[i] + (breaks[i + 1] - breaks[i]) * f64::from(k) / 4.0).y.abs() <= slack)
    };
    let is_joint = |t: f64| knots.as_slice().iter().filter(|&&knot| knot == t).count() >= knots.degree();
    let (mut pieces, mut from) = (Vec::new(), 0);
    for i in 1..breaks.len() {
        if i + 1 == breaks.len() || centred(i) != centred(i - 1) || is_joint(breaks[i]) {
            pieces.push((curve.segment([breaks[from], breaks[i]])?, centred(i - 1)));
            from = i;
        }
    }
    // Where a curve starts on the centreplane, its first spans may be too short to leave it.
    let is_stub =
        |(piece, centred): &(Curve, bool)| *centred && (piece.ends()[1] - piece.ends()[0]).norm() < 100.0 * slack;
    Ok(if pieces.len() > 1 && pieces.iter().any(is_stub) {
        vec![(curve.clone(), pieces.iter().all(|piece| piece.1))]
    } else {
        pieces
    })
}

/// The openings of a half hull, apart from its centreplane.
#[derive(Default)]
pub(crate) struct Openings {
    /// From the centreplane to the centreplane.
    pub arches: Vec<Chain>,
    /// Closed, and clear of the centreplane.
    pub rings: Vec<Chain>,
    /// Those rings that are the main opening of a hull.
    pub demihulls: Vec<Chain>,
}

pub(crate) fn openings(parts: &[Vec<Chain>], tolerance: Tolerance) -> Result<Openings, Error> {
    let slack = tolerance.join / 2.0;
    let touches = |point: Vec3| point.y.abs() <= slack;
    let mut openings = Openings::default();
    let longest = |cycles: &[Chain]| least_by(0..cycles.len(), |&index| -length(polyline(&cycles[index])));
    for (cycles, index) in parts.iter().flat_map(|cycles| (0..cycles.len()).map(move |index| (cycles, index))) {
        let cycle = &cycles[index];
        let mut all = cycle.iter().map(|curve| pieces(curve, slack)).collect::<Result<Vec<_>, _>>()?.concat();
        let Some(first) = all.iter().position(|(piece, _)| touches(piece.ends()[0])) else {
            if longest(cycles) == Some(index) { &mut openings.demihulls } else { &mut openings.rings }
                .push(cycle.clone());
            continue;
        };
        all.rotate_left(first);
        let mut arch = Chain::new();
        for (piece, _) in all.iter().filter(|(_, centred)| !centred) {
            let ends = piece.ends().map(|end| if touches(end) { Vec3::new(end.x, 0.0, end.z) } else { end });
            arch.push(with_ends(piece, ends)?);
            if touches(ends[1]) {
                openings.arches.push(std::mem::take(&mut arch));
            }
        }
    }
    Ok(openings)
}
