//! The bare hull: without deck, transom, appendages and loose parts.

use crate::deckhouse;
use crate::kinks::{self, KNUCKLE_DEGREES, PLAIN_DEGREES};
use crate::knuckles;
use crate::round_deck;
use crate::scaffold::Scaffold;
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Bounds, Vec3};
use std::collections::{BTreeMap, BTreeSet};

/// The least part of a deck's area that shows from above, and of a transom's that shows from astern.
const DECK_LEVEL: f64 = 0.85;
const TRANSOM_UPRIGHT: f64 = 0.6;
/// A transom's mean normal is at least this long. A panel that wraps round the stern has less.
const TRANSOM_FLAT: f64 = 0.93;
/// A transom is no longer than this fraction of the hull. It is wider than the second fraction of
/// the hull's breadth, which a flat stem is not.
const TRANSOM_LENGTH: f64 = 0.15;
const TRANSOM_WIDTH: f64 = 0.15;
/// A deck lies above this fraction of the depth, which the top of a bulb does not.
pub(crate) const LOWEST_DECK: f64 = 0.4;
/// A deck that does not reach the centreplane lies within this fraction of the depth of the top of
/// its station, which the top of a spray rail does not.
const DECK_BAND: f64 = 0.1;
const STATIONS: usize = 200;
/// A ramp between two decks shows at least this part of its area from above, and more than from the side.
const RAMP: f64 = 0.3;
/// A fitting, such as a thruster's tunnel or a shaft's bossing, is shorter than this fraction of the hull.
const FITTING_LENGTH: f64 = 0.05;
/// One that stands out has at least this many times the area of its root.
const BUMP: f64 = 1.05;
/// An appendage has more than this many times the area of its root. A spray rail has about 1.4.
const PROTRUSION: f64 = 2.0;
/// The root of a strut or a bilge keel is narrower than this fraction of the half-breadth; that of a
/// twin skeg is wider.
const ROOT_WIDTH: f64 = 0.07;
/// A rudder is shorter than this fraction of the hull and lies within the second fraction of an end.
/// A skeg is longer, and a yacht's keel lies farther in.
const RUDDER_CHORD: f64 = 0.1;
const RUDDER_PLACE: f64 = 0.2;
/// The least area of a further hull, such as a trimaran's float, as a fraction of the main hull's.
const LEAST_HULL: f64 = 0.04;

/// Sums over a set of triangles.
#[derive(Default)]
struct Region {
    area: f64,
    /// The sum of the areas as vectors.
    facing: Vec3,
    /// The area near the top of its station, as seen from above. What faces down counts as negative.
    on_top: f64,
    /// The sum of each area's product with its place, from which a volume follows.
    moment: f64,
    bounds: Option<Bounds>,
    on_centreplane: bool,
    /// The length of its free edges off the centreplane.
    open: f64,
    /// The length of its border with other regions, and those regions.
    border: f64,
    neighbours: BTreeSet<usize>,
}

impl Region {
    fn bounds(&self) -> Bounds {
        self.bounds.unwrap_or_default()
    }
}

fn station(all: Bounds, x: f64) -> usize {
    (((x - all.low.x) / all.size().x * STATIONS as f64) as usize).min(STATIONS - 1)
}

/// The highest z on each station, and the box around the hull up to the median of those. That leaves
/// out masts and deckhouses.
fn tops(hull: &Scaffold) -> ([f64; STATIONS], Bounds) {
    let mut all = hull.mesh.bounds();
    let mut tops = [all.low.z; STATIONS];
    for Bounds { low, high } in hull.triangles().map(|triangle| Bounds::around(hull.mesh.corners(triangle))) {
        tops[station(all, low.x)..=station(all, high.x)].iter_mut().for_each(|top| *top = top.max(high.z));
    }
    all.high.z = *tops.clone().select_nth_unstable_by(STATIONS / 2, f64::total_cmp).1;
    (tops, all)
}

fn measure(hull: &Scaffold, owners: &[usize]) -> (Regions, Bounds) {
    let (tops, all) = tops(hull);
    let mut regions: BTreeMap<usize, Region> = BTreeMap::new();
    for (triangle, &owner) in owners.iter().enumerate() {
        let (region, area, middle) =
            (regions.entry(owner).or_default(), hull.mesh.area(triangle), hull.mesh.centroid(triangle));
        let bounds = Bounds::around(hull.mesh.corners(triangle));
        region.area += area.norm();
        region.facing += area;
        region.moment += area.dot(&middle);
        region.on_top += if tops[station(all, middle.x)] - middle.z < DECK_BAND * all.size().z { area.z } else { 0.0 };
        region.bounds = Some(region.bounds.map_or(bounds, |known| known.union(bounds)));
        for side in 3 * triangle..3 * triangle + 3 {
            match hull.twins[side].map(|twin| owners[twin / 3]) {
                None if hull.on_centreplane(side) => region.on_centreplane = true,
                None => region.open += hull.chord(side).norm(),
                Some(other) if other != owner => {
                    region.border += hull.chord(side).norm();
                    region.neighbours.insert(other);
                }
                Some(_) => {}
            }
        }
    }
    (regions, all)
}

/// Strips `hull`, with a note for each kind of thing that goes.
pub(crate) fn strip(hull: &mut Scaffold, notes: &mut Vec<String>) {
    let survey = |hull: &Scaffold| {
        let kinks = kinks::measure(hull);
        let lines = knuckles::find(hull, &kinks);
        (kinks, lines)
    };
    let (mut kinks, mut lines) = survey(hull);
    // Whatever is let into the hull is ringed by a ridge.
    let pieces = hull.regions(|side| lines[side] <= 0.0 && kinks[side] < PLAIN_DEGREES);
    if leave_out(hull, &pieces, recesses, "form tunnels or pockets", notes) {
        (kinks, lines) = survey(hull);
    }
    // A sharp side that is on no knuckle must not let a deck run into the hull.
    let panels = hull.regions(|side| lines[side] == 0.0 && kinks[side].abs() < PLAIN_DEGREES);
    if leave_out(hull, &panels, caps, "close the hull as deck or transom", notes) {
        (kinks, lines) = survey(hull);
    }
    let all = tops(hull).1;
    if round_deck::cut_off(hull, &lines, all) {
        notes.push("left out a deck whose edge is rounded; the hull ends where that edge leans in by 30°".into());
        (kinks, lines) = survey(hull);
    }
    // Whatever is set on the hull is ringed by a hollow corner.
    let pieces = hull.regions(|side| lines[side] >= 0.0 && kinks[side] > -KNUCKLE_DEGREES / 2.0);
    leave_out(hull, &pieces, appendages, "form rudders, struts, shafts or bilge keels", notes);
    while let Some([from, to]) = deckhouse::cut_off(hull, all) {
        notes.push(format!("left out a deckhouse that is flush with the side, between x {from:.3} and {to:.3}"));
    }
    leave_out(hull, &hull.regions(|_| true), loose_parts, "are not joined to the hull", notes);
}

type Regions = BTreeMap<usize, Region>;

/// Removes the regions that `choose` names, and tells whether there were any.
fn leave_out(
    hull: &mut Scaffold,
    owners: &[usize],
    choose: fn(&Regions, Bounds) -> BTreeSet<usize>,
    reason: &str,
    notes: &mut Vec<String>,
) -> bool {
    let (regions, all) = measure(hull, owners);
    let gone = choose(&regions, all);
    let Some(Bounds { low, high }) = gone.iter().map(|owner| regions[owner].bounds()).reduce(Bounds::union) else {
        return false;
    };
    notes.push(format!("left out the parts that {reason}: {} between x {:.3} and {:.3}", gone.len(), low.x, high.x));
    hull.retain(|triangle| !gone.contains(&owners[triangle]));
    true
}

/// The decks, and the transoms and risers that reach up to a deck or to the deck edge.
fn caps(panels: &Regions, all: Bounds) -> BTreeSet<usize> {
    let lowest_deck = all.low.z + LOWEST_DECK * all.size().z;
    let is_deck = |panel: &Region| {
        let is_high = panel.bounds().centre().z > lowest_deck;
        let faces_up =
            panel.facing.z > DECK_LEVEL * panel.area && (panel.on_centreplane || panel.on_top > panel.area / 2.0);
        // A deck plate that overhangs the side has an underside.
        is_high && (faces_up || -panel.on_top > DECK_LEVEL * panel.area)
    };
    let is_athwart = |panel: &Region| {
        let size = panel.bounds().size();
        panel.facing.x.abs() > TRANSOM_UPRIGHT * panel.area
            && panel.facing.norm() > TRANSOM_FLAT * panel.area
            && size.x < TRANSOM_LENGTH * all.size().x
            && size.y > TRANSOM_WIDTH * all.size().y
    };
    let mut caps: BTreeSet<usize> =
        panels.iter().filter(|(_, panel)| is_deck(panel)).map(|(&owner, _)| owner).collect();
    let is_high = |panel: &Region| panel.bounds().high.z > lowest_deck;
    while let Some((&owner, _)) = panels.iter().find(|(owner, panel)| {
        let reaches_up =
            (panel.open > panel.bounds().size().y / 2.0 && is_high(panel)) || !panel.neighbours.is_disjoint(&caps);
        let is_ramp =
            panel.facing.z > (RAMP * panel.area).max(panel.facing.y.abs()) && panel.bounds().low.z > lowest_deck;
        (is_athwart(panel) || is_ramp) && reaches_up && !caps.contains(owner)
    }) {
        caps.insert(owner);
    }
    caps
}

fn recesses(pieces: &Regions, all: Bounds) -> BTreeSet<usize> {
    let is_recess = |piece: &Region| {
        let is_hollow = piece.moment < piece.facing.dot(&piece.bounds().centre());
        is_hollow
            && piece.open == 0.0
            && piece.area > PROTRUSION * piece.facing.norm()
            && piece.bounds().size().x < FITTING_LENGTH * all.size().x
            && piece.neighbours.iter().any(|other| pieces[other].area > piece.area)
    };
    pieces.iter().filter(|(_, piece)| is_recess(piece)).map(|(&owner, _)| owner).collect()
}

fn appendages(pieces: &Regions, all: Bounds) -> BTreeSet<usize> {
    let is_appendage = |piece: &Region| {
        // The areas of a closed surface sum to nothing, so those of a piece sum to its root's.
        let root = if piece.on_centreplane { piece.facing.xz().norm() } else { piece.facing.norm() };
        let (bounds, length) = (piece.bounds(), all.size().x);
        let is_at_an_end = (bounds.centre().x - all.centre().x).abs() > (0.5 - RUDDER_PLACE) * length;
        let is_blade = bounds.size().x < RUDDER_CHORD * length && piece.facing.y > 2.0 * PROTRUSION * root;
        let is_slender = piece.area > PROTRUSION * root && 2.0 * root < ROOT_WIDTH * all.high.y * piece.border;
        let is_fitting = piece.area > BUMP * root && bounds.size().max() < FITTING_LENGTH * length;
        // A shaft with its bossing is more than twice as long as its root, which a skeg is not.
        let overhangs = piece.area > PROTRUSION * root && bounds.size().x > piece.border + piece.open;
        piece.neighbours.iter().any(|other| pieces[other].area > piece.area)
            && if piece.on_centreplane {
                is_slender && is_blade && is_at_an_end
            } else {
                is_slender || is_fitting || overhangs
            }
    };
    pieces.iter().filter(|(_, piece)| is_appendage(piece)).map(|(&owner, _)| owner).collect()
}

/// All bodies but the largest and those that lie beside it as further hulls.
fn loose_parts(bodies: &Regions, _: Bounds) -> BTreeSet<usize> {
    let Some((first, main)) = least_by(bodies, |(_, body)| -body.area) else { return BTreeSet::new() };
    let is_hull = |body: &Region| {
        let (own, main_bounds) = (body.bounds(), main.bounds());
        body.area > LEAST_HULL * main.area && (own.low.y > main_bounds.high.y || own.high.y < main_bounds.low.y)
    };
    bodies.iter().filter(|(owner, body)| *owner != first && !is_hull(body)).map(|(&owner, _)| owner).collect()
}
