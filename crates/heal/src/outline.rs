//! The rim and the knuckles as curves with their corners.

use crate::scaffold::{Arc, Scaffold, TURN_DEGREES};
use loftsman_brep::{Section, SectionPoint};
use loftsman_lines::Kind;
use loftsman_nurbs::polyline::{least_by, turn};
use loftsman_nurbs::{Bounds, Vec3};
use std::collections::BTreeMap;

/// A line's direction is judged over this fraction of the hull's size, so that a jog is no corner.
const REACH: f64 = 1e-4;
/// On a scan it is judged over this many times the scatter, which then turns it by a degree or two.
const SCAN_REACH: f64 = 100.0;
/// A line of a mesh has a corner wherever it turns by this many degrees.
const PLAIN_CORNER: f64 = 45.0;
/// A line also has one if it turns by this many degrees, and by this many times as much as at the
/// points on either side.
const SLIGHT_CORNER: f64 = 5.0;
const SUDDEN: f64 = 3.0;
/// The centreline is round where the normal leans across it by less than this sine (17°).
const ROUND: f64 = 0.3;
/// A scan shows no corner of less than this many degrees.
const SCANNED_CORNER: f64 = 15.0;
/// A line that turns by more than this many degrees doubles back through a pleat or a crack in the triangles.
const PLEAT: f64 = 170.0;
/// A transom's edge spans at least this fraction of its opening's breadth and of the hull's depth.
/// The riser of a step spans no breadth, and the square end of a deck no depth.
const TRANSOM_SPAN: f64 = 0.03;
/// A free loop below this fraction of the size is a flaw in the triangles, and no rim.
const PINHOLE: f64 = 2e-3;
/// The steps into which each side is cut, which leaves a sixteenth of its sag.
const STEPS: usize = 4;

/// The edges of a half hull with y ≥ 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The centreline: stern, keel and stem. A catamaran has none.
    pub profile: Section,
    /// The top edge. A closed body has none.
    pub deck: Section,
    /// The edge of the transom, if there is one; a pram has two.
    pub transoms: Vec<Section>,
    /// The chines and knuckles.
    pub knuckles: Vec<Section>,
    /// Further pieces of the centreline, such as an aperture.
    pub other_profiles: Vec<Section>,
    /// Further top edges, such as those of a trimaran's float.
    pub other_decks: Vec<Section>,
}

impl Outline {
    /// Every curve, with its kind.
    pub fn curves(&self) -> impl Iterator<Item = (Kind, &Section)> {
        let profiles = [&self.profile].into_iter().chain(&self.other_profiles).map(|line| (Kind::Profile, line));
        let decks = [&self.deck].into_iter().chain(&self.other_decks).map(|line| (Kind::Deck, line));
        let transoms = self.transoms.iter().map(|line| (Kind::Transom, line));
        let knuckles = self.knuckles.iter().map(|line| (Kind::Knuckle, line));
        profiles.chain(decks).chain(transoms).chain(knuckles).filter(|(_, line)| line.points.len() > 1)
    }
}

/// The curve of each side on the rim or on a knuckle, by the points at its start and its end.
pub(crate) type Arcs = BTreeMap<[usize; 2], Arc>;

/// Adds an arc to a line. A corner at its start doubles that point.
pub(crate) fn append(points: &mut Vec<SectionPoint>, arc: Arc, corner: bool) {
    let at =
        |step: usize| SectionPoint::new(arc.point(step as f64 / STEPS as f64), arc.tangent(step as f64 / STEPS as f64));
    let mut start = at(0);
    match points.last_mut() {
        None => points.push(start),
        Some(last) if corner => {
            (last.corner, start.corner, start.across_gap) = (true, true, true);
            points.push(start);
        }
        Some(_) => {}
    }
    points.extend((1..=STEPS).map(at));
}

struct Tracer<'a> {
    hull: &'a Scaffold,
    /// For each point on a knuckle, its neighbours along knuckles.
    knuckles: BTreeMap<usize, Vec<usize>>,
    /// For each point, whether the hull meets its mirror image smoothly there.
    is_round: Vec<bool>,
    arcs: Arcs,
}

/// The outline, and the curves of its sides.
pub(crate) fn trace(hull: &Scaffold, knuckles: &[bool]) -> (Outline, Arcs) {
    let mut is_round: Vec<bool> = hull.mesh.points.iter().map(|point| point.y == 0.0).collect();
    hull.sides().for_each(|corner| is_round[hull.mesh.ends(corner)[0]] &= hull.normals[corner].y.abs() < ROUND);
    let mut tracer = Tracer { hull, is_round, knuckles: BTreeMap::new(), arcs: Arcs::new() };
    for [a, b] in hull.sides().filter(|&side| knuckles[side]).map(|side| hull.mesh.ends(side)) {
        tracer.knuckles.entry(a).or_default().push(b);
    }
    let rims: Vec<Vec<usize>> =
        hull.free_loops().iter().map(|ring| ring.iter().map(|&side| hull.mesh.ends(side)[0]).collect()).collect();
    let mut lines: Vec<(Kind, Section)> = Vec::new();
    for ring in &rims {
        if Bounds::around(tracer.positions(ring)).diagonal() > PINHOLE * hull.size {
            lines.extend(tracer.rim(tracer.without_slits(ring.clone())));
        }
    }
    lines.extend(tracer.knuckle_lines(&rims.concat()).into_iter().map(|line| (Kind::Knuckle, line)));
    lines.sort_by_cached_key(|(_, line)| std::cmp::Reverse(line.length().to_bits()));
    let of_kind = |kind: Kind| lines.iter().filter(move |line| line.0 == kind).map(|line| line.1.clone());
    let outline = Outline {
        profile: of_kind(Kind::Profile).next().unwrap_or_default(),
        deck: of_kind(Kind::Deck).next().unwrap_or_default(),
        transoms: of_kind(Kind::Transom).collect(),
        knuckles: of_kind(Kind::Knuckle).collect(),
        other_profiles: of_kind(Kind::Profile).skip(1).collect(),
        other_decks: of_kind(Kind::Deck).skip(1).collect(),
    };
    (outline, tracer.arcs)
}

/// For each point of a line, the nearest ones before and after it that are `reach` away.
fn neighbours(points: &[Vec3], closed: bool, reach: f64) -> Vec<Option<[usize; 2]>> {
    let count = points.len();
    let find = |from: usize, forward: bool| {
        let steps = if closed {
            count / 2
        } else if forward {
            count - 1 - from
        } else {
            from
        };
        let mut others = (1..=steps).map(|step| (from + if forward { step } else { count - step }) % count);
        others.find(|&other| (points[other] - points[from]).norm() >= reach)
    };
    (0..count).map(|index| Some([find(index, false)?, find(index, true)?])).collect()
}

impl Tracer<'_> {
    fn reach(&self) -> f64 {
        (REACH * self.hull.size).max(SCAN_REACH * self.hull.scatter.unwrap_or(0.0))
    }

    fn positions(&self, line: &[usize]) -> Vec<Vec3> {
        line.iter().map(|&point| self.hull.mesh.points[point]).collect()
    }

    /// For each point of a line, whether it is a corner. A closed line does not repeat its first point.
    fn corners(&self, line: &[usize], closed: bool, is_rim: bool) -> Vec<bool> {
        let (points, count) = (self.positions(line), line.len());
        let around = neighbours(&points, closed, self.reach());
        let turn_at = |i: usize| around[i].map_or(0.0, |[a, b]| turn(points[a], points[i], points[b]).to_degrees());
        let turns: Vec<f64> = (0..count).map(turn_at).collect();
        let plain = if self.hull.exact { 2.0 * TURN_DEGREES } else { PLAIN_CORNER };
        let slight = if self.hull.scatter.is_some() { SCANNED_CORNER } else { SLIGHT_CORNER };
        // The rim passes from one panel to another where a knuckle ends, however little it turns. On a scan
        // that place is too uncertain to be a corner by itself.
        let ends_a_knuckle = |i: usize| {
            is_rim && self.knuckles.contains_key(&line[i]) && (self.hull.scatter.is_none() || turns[i] > slight)
        };
        // A corner that is a hair beside a knuckle's end would leave an edge too short to surface.
        let rank = |i: usize| (ends_a_knuckle(i), turns[i], i);
        let is_corner = |i: usize| {
            let Some([before, after]) = around[i] else { return false };
            let mut close = (1..(after + count - before) % count).map(|step| (before + step) % count);
            let is_sharpest = close.all(|other| rank(other) <= rank(i));
            // Where the centreline is round and no knuckle ends, a slight turn is an old seam's fault.
            let is_sudden = !self.is_round[line[i]] && turns[i] > slight.max(SUDDEN * turns[before].max(turns[after]));
            let shorter = (points[before] - points[i]).norm().min((points[after] - points[i]).norm());
            let is_too_wide = turns[i] > SLIGHT_CORNER && turns[i].to_radians() * shorter / 8.0 > self.hull.most_sag;
            is_sharpest && (turns[i] > plain || is_too_wide || is_sudden || ends_a_knuckle(i))
        };
        (0..count).map(is_corner).collect()
    }

    /// The curve through `line`, whose ends are the same point if it is closed.
    fn curve(&mut self, line: &[usize], corners: &[bool]) -> Section {
        let (mut section, mut start) = (Section::default(), 0);
        for end in (1..line.len()).filter(|&end| corners[end] || end + 1 == line.len()) {
            let run = &line[start..=end];
            for (index, arc) in arcs(&self.positions(run), self.reach()).into_iter().enumerate() {
                let arc = arc.within(self.hull.most_sag);
                self.arcs.extend([([run[index], run[index + 1]], arc), ([run[index + 1], run[index]], arc.reversed())]);
                append(&mut section.points, arc, index == 0);
            }
            start = end;
        }
        section.closed = line[0] == line[line.len() - 1];
        if section.closed && corners[0] {
            let last = section.points.len() - 1;
            (section.points[0].corner, section.points[last].corner) = (true, true);
        }
        section
    }

    /// A loop of free edges that steps over the cracks which open into it, instead of running down and back.
    fn without_slits(&self, mut ring: Vec<usize>) -> Vec<usize> {
        let (points, reach) = (&self.hull.mesh.points, REACH * self.hull.size);
        let around =
            |ring: &[usize], tip: usize| [ring.len() - 1, 0, 1].map(|by| points[ring[(tip + by) % ring.len()]]);
        let is_slit = |[a, tip, b]: [Vec3; 3]| {
            let width = (a - tip).cross(&(b - tip)).norm() / (a - tip).norm().max((b - tip).norm());
            tip.y > 0.0 && width < reach && turn(a, tip, b).to_degrees() > PLEAT
        };
        while let Some(tip) = (0..ring.len()).find(|&tip| ring.len() > 4 && is_slit(around(&ring, tip))) {
            let [a, _, b] = around(&ring, tip);
            ring.remove(tip);
            if (a - b).norm() < reach {
                ring.remove(tip % ring.len());
            }
        }
        ring
    }

    /// A loop of free edges, cut where its kind changes.
    fn rim(&mut self, mut ring: Vec<usize>) -> Vec<(Kind, Section)> {
        let (points, count, mut corners) = (self.positions(&ring), ring.len(), self.corners(&ring, true, true));
        let centred: Vec<bool> = (0..count).map(|i| points[i].y == 0.0 && points[(i + 1) % count].y == 0.0).collect();
        let breaks: Vec<usize> =
            (0..count).filter(|&i| corners[i] || centred[i] != centred[(i + count - 1) % count]).collect();
        // Runs lie between corners. Those that lead across the ship or up are the edges of transoms.
        let mut kinds: Vec<Kind> =
            centred.iter().map(|&centred| if centred { Kind::Profile } else { Kind::Deck }).collect();
        for (index, &from) in breaks.iter().enumerate().filter(|(_, from)| !centred[**from]) {
            let to = breaks.get(index + 1).copied().unwrap_or(breaks[0] + count);
            let size = Bounds::around((from..=to).map(|i| points[i % count])).size();
            if size.x < size.yz().norm() {
                (from..to).for_each(|i| kinds[i % count] = Kind::Transom);
            }
        }
        let changes =
            |kinds: &[Kind]| (0..count).filter(|&i| kinds[i] != kinds[(i + count - 1) % count]).collect::<Vec<usize>>();
        let (starts, whole) = (changes(&kinds), Bounds::around(points.iter().copied()).size());
        let depth = self.hull.mesh.bounds().size().z;
        for (index, &from) in starts.iter().enumerate() {
            let to = starts.get(index + 1).copied().unwrap_or(starts[0] + count);
            let size = Bounds::around((from..=to).map(|i| points[i % count])).size();
            let is_in_the_side = points[from].y > 0.0 && points[to % count].y > 0.0 && size.y < whole.y / 3.0;
            if kinds[from] == Kind::Transom
                && (size.y < TRANSOM_SPAN * whole.y || size.z < TRANSOM_SPAN * depth || is_in_the_side)
            {
                (from..to).for_each(|i| kinds[i % count] = Kind::Deck);
            }
        }
        let start = changes(&kinds).first().or(breaks.first()).copied().unwrap_or(0);
        ring.rotate_left(start);
        kinds.rotate_left(start);
        corners.rotate_left(start);
        ring.push(ring[0]);
        corners.push(corners[0]);
        let (mut lines, mut from) = (Vec::new(), 0);
        for run in kinds.chunk_by(|a, b| a == b) {
            let to = from + run.len();
            lines.push((run[0], self.curve(&ring[from..=to], &corners[from..=to])));
            from = to;
        }
        lines
    }

    /// The knuckles, each from one end, junction or point of the rim to the next.
    fn knuckle_lines(&mut self, rim: &[usize]) -> Vec<Section> {
        let mut unused = self.knuckles.clone();
        let mut stops = vec![false; self.hull.mesh.points.len()];
        rim.iter().for_each(|&point| stops[point] = true);
        unused.iter().for_each(|(&point, others)| stops[point] |= others.len() != 2);
        let mut starts: Vec<usize> = unused.keys().copied().collect();
        starts.sort_by_key(|&point| !stops[point]);
        let mut sections = Vec::new();
        for start in starts {
            while !unused[&start].is_empty() {
                let mut line = vec![start];
                while let Some(point) = unused.get_mut(&line[line.len() - 1]).and_then(Vec::pop) {
                    unused.entry(point).or_default().retain(|&other| other != line[line.len() - 1]);
                    line.push(point);
                    if stops[point] {
                        break;
                    }
                }
                let doubles_back = |three: &[Vec3]| turn(three[0], three[1], three[2]).to_degrees() > PLEAT;
                while let Some(pleat) =
                    self.positions(&line).windows(3).position(doubles_back).filter(|_| line.len() > 3)
                {
                    line.remove(pleat + 1);
                }
                let closed = line[line.len() - 1] == start;
                let mut corners = self.corners(&line[..line.len() - usize::from(closed)], closed, false);
                corners.resize(line.len(), false);
                sections.push(self.curve(&line, &corners));
            }
        }
        sections
    }
}

/// The sides of a smooth run as parabolas. Each takes the lesser of the curvatures at its ends, so
/// that a straight stretch stays straight up to the bend that follows it.
fn arcs(points: &[Vec3], reach: f64) -> Vec<Arc> {
    let curvature = |(i, around): (usize, Option<[usize; 2]>)| {
        let [before, after] = around?.map(|other| points[other] - points[i]);
        Some((before.normalize() + after.normalize()) * 2.0 / (before.norm() + after.norm()))
    };
    let curvatures: Vec<Option<Vec3>> =
        neighbours(points, false, reach).into_iter().enumerate().map(curvature).collect();
    let arc = |i: usize| {
        // At an end of the run, the next two points inside it tell.
        let first = i.max(1).min(points.len().saturating_sub(3));
        let both = curvatures[first].zip(curvatures[first + 1]).filter(|(a, b)| a.dot(b) > 0.0);
        let bend = both.and_then(|(a, b)| least_by([a, b], Vec3::norm_squared)).unwrap_or_default();
        let (a, b) = (points[i], points[i + 1]);
        let bulge = -bend * ((b - a).norm_squared() / 6.0);
        Arc([a, a + (b - a) / 3.0 + bulge, b - (b - a) / 3.0 + bulge, b])
    };
    (0..points.len() - 1).map(arc).collect()
}
