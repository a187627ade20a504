//! Which sides of the scaffold are chines and knuckles.

use crate::kinks::{FADED_DEGREES, KNUCKLE_DEGREES, PLAIN_DEGREES, steady_kink};
use crate::open_ends;
use crate::scaffold::Scaffold;
use loftsman_brep::{DisjointSets, Kink, find_knuckles};
use loftsman_nurbs::polyline::{angle, least_by};
use std::collections::BTreeMap;

/// A long seam that runs along the ship is a knuckle from this many degrees on. The faults of a sloppy
/// model are short, or lead across it.
const LENGTHWISE_DEGREES: f64 = 5.0;
/// The shortest sharp stretch, as a fraction of the hull's size. A skeg's end is about twice as long.
const SHORTEST_KNUCKLE: f64 = 5e-3;
/// The same for a knuckle that is slight or nowhere meets the rim. Shorter ones are flaws, or bits of
/// a tight fillet.
const SHORTEST_SLIGHT_KNUCKLE: f64 = 0.05;
/// A line that turns by this many degrees at one point in four only follows the pattern of the triangles.
const ZIGZAG_DEGREES: f64 = 15.0;
/// A short panel is a sliver if it is narrower than this fraction of the size. A boss's end is twice as wide.
pub(crate) const SLIVER: f64 = 1e-3;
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
    let is_steep = |side: usize| kinks[side].abs() > KNUCKLE_DEGREES;
    let is_slight = |side: usize| {
        let is_lengthwise = hull.chord(side).x.abs() > 2.0 * hull.chord(side).yz().norm();
        hull.exact && is_lengthwise && steady_kink(hull, side) > LENGTHWISE_DEGREES
    };
    let is_sharp = |side: usize| is_steep(side) || is_slight(side);
    let on_rim = hull.on_rim();

    let as_kink = |&side: &usize| {
        let mut kink = Kink::new(hull.mesh.ends(side), hull.chord(side));
        kink.least_stretch =
            is_sharp(side).then_some(if is_steep(side) { 0.0 } else { SHORTEST_SLIGHT_KNUCKLE * hull.size });
        kink
    };
    let mut marked = vec![false; kinks.len()];
    let steps: Vec<Kink> = faint.iter().map(as_kink).collect();
    let ends_on_rim =
        |from: usize, to: usize| steps[from].ends.iter().any(|end| on_rim[*end] && steps[to].ends.contains(end));
    let found = find_knuckles(&steps, |from, to| !ends_on_rim(from, to));
    faint.iter().zip(found).for_each(|(&side, found)| marked[side] = found);
    while dissolve_slivers(hull, &mut marked) {}
    // A short branch that ends in the open is a flaw, unless it comes from the rim.
    let shortest = SHORTEST_KNUCKLE * hull.size;
    let sharp_length = |side: usize| if is_sharp(side) { hull.chord(side).norm() } else { 0.0 };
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
    open_ends::close(hull, kinks, &mut knuckles);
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
