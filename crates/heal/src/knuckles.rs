//! Which sides of the scaffold are chines and knuckles.

use crate::scaffold::{FILL, Scaffold, next};
use loftsman_brep::{DisjointSets, Kink, find_knuckles};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::{angle, least_by};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A line is a knuckle if it bends by this many degrees along a stretch; flatter kinks are faults
/// to be faired out. It lasts for as long as it bends by the second angle.
pub(crate) const KNUCKLE_DEGREES: f64 = 8.0;
const FADED_DEGREES: f64 = 0.75;
/// Between faces it must bend by this many, since the seams of a sloppy model reach about ten.
const SEAM_DEGREES: f64 = 12.0;
/// A knuckle that has faded is carried on for up to this fraction of the hull's size to end somewhere.
const LONGEST_RUN_OUT: f64 = 0.05;
/// The shortest sharp stretch, as a fraction of the hull's size. A skeg's end is about twice as long.
const SHORTEST_KNUCKLE: f64 = 5e-3;
/// The same for a knuckle that is slight or nowhere meets the rim. Shorter ones are flaws, or bits of
/// a tight fillet.
const SHORTEST_SLIGHT_KNUCKLE: f64 = 0.05;
/// A line that turns by this many degrees at one point in four only follows the pattern of the triangles.
const ZIGZAG_DEGREES: f64 = 15.0;
/// A short panel is a sliver if it is narrower than this fraction of the size. A boss's end is twice as wide.
pub(crate) const SLIVER: f64 = 1e-3;
/// Facets that meet at more than this many degrees have a knuckle, whatever their neighbours do. A
/// rounded chine of three facets stays below it.
pub(crate) const PLAIN_DEGREES: f64 = 40.0;
/// On a smooth mesh, a side bends by less than this many times what the sides beside it do.
const UNEVEN: f64 = 1.6;

/// The angle between the faces at a side, in degrees. Where the hull is hollow there it is negative.
fn kink(hull: &Scaffold, side: usize) -> f64 {
    let Some(twin) = hull.twins[side] else { return 0.0 };
    let [own, other] = [side, twin].map(|side| hull.mesh.normal(side / 3));
    let facets = angle(own, other).to_degrees();
    let pairs = [(side, next(twin)), (next(side), twin)].map(|(a, b)| (hull.normals[a], hull.normals[b]));
    let corners = pairs.iter().map(|&(a, b)| angle(a, b).to_degrees()).sum::<f64>() / 2.0;
    let size = if [side, twin].iter().any(|side| hull.mesh.groups[side / 3] == FILL) {
        if corners > PLAIN_DEGREES { corners } else { 0.0 }
    } else if hull.exact {
        let ([a, b], [start, end]) = (hull.mesh.ends(side), pairs.map(|(a, b)| angle(a, b).to_degrees()));
        let inner = hull.inner_kinks.get(&[a.min(b), a.max(b)]).copied().unwrap_or(corners);
        // A kink that is gone just inside the faces, or at one end of the side, can carry a knuckle on
        // but cannot start one.
        if inner.min(start).min(end) > SEAM_DEGREES { corners } else { corners.min(KNUCKLE_DEGREES) }
    } else if facets < FADED_DEGREES
        || angle(broad_normal(hull, side), broad_normal(hull, twin)).to_degrees() < facets / 2.0
    {
        // The diagonal of a narrow, twisted cell is bent too, but the sides beside it bend back.
        0.0
    } else if facets > PLAIN_DEGREES {
        facets
    } else {
        let beside = [bend_beside(hull, side), bend_beside(hull, twin)];
        if facets > UNEVEN * beside[0].max(beside[1]) { facets - beside[0].midpoint(beside[1]) } else { 0.0 }
    };
    size.copysign(pairs.iter().map(|(a, b)| a.cross(b)).sum::<Vec3>().dot(&hull.chord(side)))
}

/// The summed areas of a side's triangle and of that triangle's other two neighbours.
fn broad_normal(hull: &Scaffold, side: usize) -> Vec3 {
    let others = [next(side), next(next(side))].into_iter().filter_map(|other| hull.twins[other]);
    others.chain([side]).map(|side| hull.mesh.area(side / 3)).sum()
}

/// How many degrees a mesh turns about the direction of `side` in the next row of triangles behind it.
fn bend_beside(hull: &Scaffold, side: usize) -> f64 {
    let (normal, along) = (hull.mesh.normal(side / 3), hull.chord(side).normalize());
    let depth = |triangle: usize| (hull.mesh.centroid(triangle) - hull.ends(side)[0]).dot(&normal.cross(&along));
    let (mut most, mut pending) = (0.0_f64, vec![(side, 0)]);
    while let Some((entry, steps)) = pending.pop() {
        for twin in [next(entry), next(next(entry))].into_iter().filter_map(|exit| hull.twins[exit]) {
            let other = hull.mesh.normal(twin / 3);
            let turn = normal.cross(&other).dot(&along).atan2(normal.dot(&other)).abs().to_degrees();
            // What lies beyond another knuckle, or back across this one, says nothing of this panel.
            if depth(twin / 3) > depth(side / 3) / 2.0 && angle(normal, other).to_degrees() < PLAIN_DEGREES {
                most = most.max(turn);
                pending.extend((steps < 1).then_some((twin, steps + 1)));
            }
        }
    }
    most
}

/// Sums over sharp sides that hang together.
#[derive(Default)]
struct Network {
    sharp_length: f64,
    plain_length: f64,
    meets_rim: bool,
    length: f64,
    /// The length beside the points at which its lines zigzag.
    zigzag_length: f64,
}

impl Network {
    fn is_meant(&self, size: f64) -> bool {
        let is_long = self.sharp_length >= SHORTEST_SLIGHT_KNUCKLE * size;
        let is_plain = self.meets_rim && self.plain_length >= SHORTEST_KNUCKLE * size;
        (is_long || is_plain) && self.zigzag_length <= self.length / 4.0
    }
}

/// For each side, its [`kink`].
pub(crate) fn kinks(hull: &Scaffold) -> Vec<f64> {
    let first = |side: usize| hull.twins[side].map_or(side, |twin| twin.min(side));
    let own = |side: usize| if first(side) == side { kink(hull, side) } else { 0.0 };
    let kinks: Vec<f64> = hull.sides().into_par_iter().map(own).collect();
    hull.sides().map(|side| kinks[first(side)]).collect()
}

/// For each side, its kink if it lies on a knuckle, and otherwise zero.
pub(crate) fn find(hull: &Scaffold, kinks: &[f64]) -> Vec<f64> {
    let is_first = |side: usize| hull.twins[side].is_some_and(|twin| side < twin);
    let faint: Vec<usize> = hull.sides().filter(|&side| is_first(side) && kinks[side].abs() > FADED_DEGREES).collect();
    let mut at_point: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &side in &faint {
        hull.mesh.ends(side).into_iter().for_each(|end| at_point.entry(end).or_default().push(side));
    }
    let far_end = |side: usize, point: usize| hull.mesh.ends(side).iter().sum::<usize>() - point;
    let leaving =
        |side: usize, point: usize| (hull.mesh.points[far_end(side, point)] - hull.mesh.points[point]).normalize();
    let is_sharp = |side: usize| kinks[side].abs() > KNUCKLE_DEGREES;

    let as_kink = |&side: &usize| {
        let mut kink = Kink::new(hull.mesh.ends(side), hull.chord(side));
        kink.least_stretch = is_sharp(side).then_some(0.0);
        kink
    };
    let mut marked = vec![false; kinks.len()];
    let found = find_knuckles(&faint.iter().map(as_kink).collect::<Vec<Kink>>(), |_, _| true);
    faint.iter().zip(found).for_each(|(&side, found)| marked[side] = found);
    while dissolve_slivers(hull, &mut marked) {}
    // A short branch that ends in the open is a flaw, unless it comes from the rim.
    let shortest = SHORTEST_KNUCKLE * hull.size;
    let sharp_length = |side: usize| if is_sharp(side) { hull.chord(side).norm() } else { 0.0 };
    let mut on_rim = vec![false; hull.mesh.points.len()];
    hull.sides().filter(|&side| hull.twins[side].is_none()).for_each(|side| on_rim[hull.mesh.ends(side)[0]] = true);
    let branches = |marked: &[bool], point: usize| {
        at_point[&point].iter().copied().filter(|&side| marked[side]).collect::<Vec<usize>>()
    };
    let mut spurs = Vec::new();
    for &start in at_point.keys().filter(|&&point| !on_rim[point] && branches(&marked, point).len() == 1) {
        let (mut spur, mut point) = (branches(&marked, start), start);
        loop {
            point = far_end(spur[spur.len() - 1], point);
            let &[a, b] = &branches(&marked, point)[..] else { break };
            spur.push(a + b - spur[spur.len() - 1]);
        }
        if spur.iter().map(|&side| hull.chord(side).norm()).sum::<f64>()
            < if on_rim[point] { shortest } else { 4.0 * shortest }
        {
            spurs.extend(spur);
        }
    }
    spurs.into_iter().for_each(|side| marked[side] = false);
    let mut networks = DisjointSets::new(hull.mesh.points.len());
    let lines: Vec<usize> = faint.iter().copied().filter(|&side| marked[side]).collect();
    lines.iter().map(|&side| hull.mesh.ends(side)).for_each(|[a, b]| networks.join(a, b));
    let mut sums: BTreeMap<usize, Network> = BTreeMap::new();
    for &side in &lines {
        let network = sums.entry(networks.root(hull.mesh.ends(side)[0])).or_default();
        network.length += hull.chord(side).norm();
        network.sharp_length += sharp_length(side);
        network.plain_length += if kinks[side].abs() > PLAIN_DEGREES { sharp_length(side) } else { 0.0 };
        for point in hull.mesh.ends(side) {
            network.meets_rim |= on_rim[point];
            if let [a, b] = branches(&marked, point)[..] {
                // Square corners are those of a box, whose sides may be one triangle long.
                let zigzags =
                    (ZIGZAG_DEGREES..80.0).contains(&angle(leaving(a, point), -leaving(b, point)).to_degrees());
                network.zigzag_length += if zigzags { hull.chord(side).norm() / 2.0 } else { 0.0 };
            }
        }
    }
    sums.retain(|_, network| network.is_meant(hull.size));
    let mut knuckles = vec![0.0; kinks.len()];
    for side in lines.into_iter().filter(|&side| sums.contains_key(&networks.root(hull.mesh.ends(side)[0]))) {
        [side].into_iter().chain(hull.twins[side]).for_each(|either| knuckles[either] = kinks[side]);
    }
    run_out(hull, &mut knuckles, &on_rim);
    let mut marked: Vec<bool> = knuckles.iter().map(|&kink| kink != 0.0).collect();
    while dissolve_slivers(hull, &mut marked) {}
    knuckles.into_iter().zip(marked).map(|(kink, marked)| if marked { kink } else { 0.0 }).collect()
}

/// Merges each sliver that `marked` sides enclose into the larger panel with which it shares most border,
/// and tells whether there were any.
fn dissolve_slivers(hull: &Scaffold, marked: &mut [bool]) -> bool {
    let panels = hull.regions(|side| !marked[side]);
    let (mut areas, mut borders) = (BTreeMap::<usize, f64>::new(), BTreeMap::<usize, Vec<usize>>::new());
    hull.triangles()
        .for_each(|triangle| *areas.entry(panels[triangle]).or_default() += hull.mesh.area(triangle).norm());
    let beyond = |side: usize| hull.twins[side].map(|twin| panels[twin / 3]);
    for side in hull.sides().filter(|&side| beyond(side) != Some(panels[side / 3])) {
        borders.entry(panels[side / 3]).or_default().push(side);
    }
    let mut merged = false;
    for (panel, border) in borders {
        let (area, length) = (areas[&panel], border.iter().map(|&side| hull.chord(side).norm()).sum::<f64>() / 2.0);
        if length > SHORTEST_SLIGHT_KNUCKLE * hull.size || area > SLIVER * hull.size * length {
            continue;
        }
        let shared = |other: &usize| -> f64 {
            border.iter().filter(|&&side| beyond(side) == Some(*other)).map(|&side| hull.chord(side).norm()).sum()
        };
        let mut larger: Vec<usize> =
            border.iter().filter_map(|&side| beyond(side)).filter(|other| areas[other] >= area).collect();
        larger.dedup();
        let chosen = least_by(larger, |other| -shared(other));
        for side in border.into_iter().filter(|&side| beyond(side) == chosen) {
            [side].into_iter().chain(hull.twins[side]).for_each(|either| marked[either] = false);
        }
        merged |= chosen.is_some();
    }
    merged
}

/// Carries each open end straight on if it then soon meets the rim or another knuckle. That closes
/// the break that a crack leaves, and spares the surfacing a slit that nearly reaches an edge.
fn run_out(hull: &Scaffold, knuckles: &mut [f64], on_rim: &[bool]) {
    let mut degrees = vec![0; on_rim.len()];
    let marked: Vec<usize> = hull.sides().filter(|&side| knuckles[side] != 0.0).collect();
    marked.iter().for_each(|&side| degrees[hull.mesh.ends(side)[1]] += 1);
    let is_seam = |side: usize| {
        let ([a, b], group) = (hull.mesh.ends(side), |side: usize| hull.mesh.groups[side / 3]);
        hull.inner_kinks.contains_key(&[a.min(b), a.max(b)]) || hull.twins[side].map(group) != Some(group(side))
    };
    let onward = |side: usize| {
        let fan = std::iter::successors(Some(next(side)), |&leaving| {
            Some(next(hull.twins[leaving]?)).filter(|&other| other != next(side))
        });
        let turn = |other: &usize| angle(hull.chord(side), hull.chord(*other));
        least_by(fan.filter(|&other| !hull.exact || is_seam(other)), turn)
            .filter(|other| turn(other).cos() > Kink::STRAIGHT_ON)
    };
    for end in marked {
        let point = hull.mesh.ends(end)[1];
        if degrees[point] != 1 || on_rim[point] {
            continue;
        }
        let (mut path, mut length) = (Vec::new(), 0.0);
        while let Some(side) =
            onward(path.last().copied().unwrap_or(end)).filter(|_| length < LONGEST_RUN_OUT * hull.size)
        {
            path.push(side);
            length += hull.chord(side).norm();
            let reached = hull.mesh.ends(side)[1];
            if on_rim[reached] || degrees[reached] > 0 {
                for either in path.into_iter().flat_map(|side| [side].into_iter().chain(hull.twins[side])) {
                    knuckles[either] = knuckles[end];
                    degrees[hull.mesh.ends(either)[1]] += 1;
                }
                break;
            }
        }
    }
}
