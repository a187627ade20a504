//! Adds the curves that a sparse net lacks.

mod chines;
mod closed;
mod corners;
mod cut;
mod demihull;
mod end;
mod flats;
mod infill;
mod mend;
mod outline;
mod planes;
mod rim;
mod section;
mod stem;

use crate::geometry::range;
use crate::text::short;
use crate::{Cure, Diagnostic, DiagnosticKind, Kind, Net, NetCurve};
use loftsman_nurbs::Vec3;
use planes::Plane;
use rim::GivenRim;
use std::collections::HashSet;

/// Nets with more curves or stations than these are left as they are, which bounds the work.
pub const MOST_CURVES: usize = 20_000;
pub const MOST_STATIONS: usize = 2_000;

/// No coordinate of a real file comes near this, in any unit; squares and cubes of it stay finite.
pub const LARGEST_NUMBER: f64 = 1e9;

/// A net with the curves that it lacked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Completed {
    /// The net.
    pub net: Net,
    /// What was inferred, one phrase each; empty if the net is unchanged.
    pub inferred: Vec<String>,
    /// What was mended or left out, and the estimates that change the size of the hull.
    pub warnings: Vec<Diagnostic>,
}

/// Mends the gaps and overlaps in the rim of `net`, infers the profile, deck and transom that it
/// lacks, and closes its ends. New points are marked as [inferred](crate::NetPoint::inferred).
///
/// A complete net comes back unchanged. So does one with fewer than two stations.
///
/// ```
/// use loftsman_lines::{Kind, Net, NetCurve};
/// use loftsman_nurbs::Vec3;
///
/// let station = |x: f64, y: f64| {
///     let points = [(0.0, 0.0), (0.8 * y, 0.3), (y, 1.0)].map(|(y, z)| Vec3::new(x, y, z));
///     NetCurve::smooth("station", Kind::Station, points)
/// };
/// let stations = Net::new(vec![station(0.0, 0.9), station(2.0, 1.0), station(4.0, 0.8), station(6.0, 0.2)]);
/// let whole = loftsman_lines::complete(&stations).net;
/// for kind in [Kind::Profile, Kind::Deck, Kind::Transom, Kind::Knuckle] {
///     assert_eq!(whole.of_kind(kind).count(), 1);
/// }
/// assert_eq!(loftsman_lines::complete(&whole).net, whole);
/// ```
pub fn complete(net: &Net) -> Completed {
    let hints = Hints { is_net: true, ..Hints::default() };
    complete_with(net, hints).unwrap_or_else(|| Completed {
        net: net.clone(),
        inferred: Vec::new(),
        warnings: Vec::new(),
    })
}

/// What a reader knows beyond the curves.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The curves were written as a net, so a closed rim and marked corners are taken as they are.
    pub is_net: bool,
    /// The stations were drawn from a table: they have no deck, and few points do not make a polygon.
    pub is_table: bool,
    /// The stations end at a given deck line, which need not be reported as inferred.
    pub deck_is_given: bool,
    /// The same for keel heights with stem and stern contours.
    pub profile_is_given: bool,
    /// Points of the profile, in no order.
    pub contour: Vec<Vec3>,
    /// The x of stations that have no breadth.
    pub empty_stations: Vec<f64>,
    /// Points on the edge of a transom, in no order.
    pub transom_edge: Vec<Vec3>,
    /// The hull ends aft in a transom at this x.
    pub transom_x: Option<f64>,
}

/// What completing has to tell the user.
#[derive(Default)]
struct Findings {
    inferred: Vec<String>,
    warnings: Vec<Diagnostic>,
}

impl Findings {
    fn infer(&mut self, phrase: String) {
        self.inferred.push(phrase);
    }

    fn warn(&mut self, kind: DiagnosticKind, message: String) {
        self.warnings.push(Diagnostic::new(kind, message));
    }
}

/// The main dimensions, which scale every tolerance.
pub struct Size {
    pub length: f64,
    pub half_beam: f64,
    pub depth: f64,
    pub keel: f64,
}

impl Size {
    pub fn of(net: &Net) -> Option<Self> {
        let [low, high] =
            net.bounds().filter(|_| net.positions().all(|p| p.iter().all(|value| value.abs() < LARGEST_NUMBER)))?;
        let size = Self { length: high.x - low.x, half_beam: high.y, depth: high.z - low.z, keel: low.z };
        (size.length.min(size.half_beam).min(size.depth) > 1e-6).then_some(size)
    }

    /// A point this near the centreplane is on it.
    pub fn on_centre(&self) -> f64 {
        1e-4 * self.half_beam
    }

    /// Curves whose ends are this near each other meet.
    pub fn gap(&self) -> f64 {
        2e-3 * self.half_beam
    }
}

/// The mirror image fore and aft.
fn reflect(p: Vec3) -> Vec3 {
    Vec3::new(-p.x, p.y, p.z)
}

/// The completed net, or `None` if its curves do not make a hull.
pub fn complete_with(given: &Net, hints: Hints) -> Option<Completed> {
    let size = Size::of(given).filter(|_| given.curves.len() <= MOST_CURVES)?;
    let (mut net, mut findings) = (given.clone(), Findings::default());
    let keel = demihull::keel_plane(&net, &size);
    if !(mend::close_rim(&mut net, keel, &size, &mut findings) && hints.is_net) {
        net = match keel {
            Some(keel) => demihull::complete(&net, keel, &hints, &mut findings)?,
            None => half_hull(net, hints.clone(), &mut findings)?,
        };
        mark_inferred(&mut net, given, &hints, &size);
        findings.warnings.extend(overhangs(&net, given, &hints));
    }
    Some(Completed { net, inferred: findings.inferred, warnings: findings.warnings })
}

/// Marks each point that is not one of the given ones.
fn mark_inferred(net: &mut Net, given: &Net, hints: &Hints, size: &Size) {
    let key = |p: Vec3| [p.x, p.y, p.z].map(|value| (value / size.gap()).round() as i64);
    let points = given.curves.iter().flat_map(|curve| &curve.points).filter(|p| !p.inferred).map(|p| p.position);
    let known: HashSet<_> = points.chain(hints.contour.iter().copied()).map(key).collect();
    for point in net.curves.iter_mut().flat_map(|curve| &mut curve.points) {
        point.inferred = !known.contains(&key(point.position));
    }
}

/// A warning for each end that lies well beyond all that was given.
fn overhangs(net: &Net, given: &Net, hints: &Hints) -> Vec<Diagnostic> {
    /// An end that adds less than this share of the length is only listed as inferred.
    const NOTABLE: f64 = 0.02;
    let places = given.positions().chain(hints.contour.iter().copied()).map(|p| p.x);
    let [first, last] = range(places.chain(hints.empty_stations.iter().copied()).chain(hints.transom_x));
    let ends = [
        ("stern", -1.0, first, Cure::set("transom-x").to(short(first)).when("if it ends in a transom there")),
        ("bow", 1.0, last, Cure::advice("to fix its place, add the stem contour or a last station")),
    ];
    let warning = |(name, outward, x, cure): (&str, f64, f64, Cure)| {
        let tip = net.positions().max_by(|a, b| (outward * a.x).total_cmp(&(outward * b.x)))?;
        let overhang = outward * (tip.x - x);
        let message = format!(
            "the {name} is estimated to reach {} m beyond the last offset, at x = {}",
            short(overhang),
            short(x)
        );
        (overhang > NOTABLE * (last - first))
            .then(|| Diagnostic::new(DiagnosticKind::Inferred, message).at(tip).with_cure(cure))
    };
    ends.into_iter().filter_map(warning).collect()
}

/// Completes a hull whose stations start on the centreplane.
fn half_hull(mut net: Net, mut hints: Hints, findings: &mut Findings) -> Option<Net> {
    let size = Size::of(&net)?;
    if net.of_kind(Kind::Station).next().is_none() {
        cut::stations(&mut net, &size, findings);
    }
    let mut given = GivenRim::of(&net, &size);
    let mut planes = planes::gather(&net, &size, &mut hints, findings);
    let mut partial = Vec::new();
    if !hints.is_table {
        partial = planes::take_from_transoms(&mut planes);
        hints.transom_edge.extend(partial.iter().filter_map(|station| station.positions().next()));
        partial.extend(planes::take_partial(&mut planes, &size, findings));
    }
    if planes.len() < 2 || planes.len() > MOST_STATIONS {
        return None;
    }
    if !planes.iter().any(Plane::reaches_deck) {
        return closed::complete(net, planes, &size, &hints, findings);
    }
    given.extend_deck(&planes, &size, findings);
    let is_broken =
        [!given.profile.is_empty() && !GivenRim::spans(&given.profile, planes.iter(), &size), given.deck.len() > 1];
    for ((kind, chains), is_broken) in
        [(Kind::Profile, &mut given.profile), (Kind::Deck, &mut given.deck)].into_iter().zip(is_broken)
    {
        if is_broken {
            let message = format!("the given {} does not run from end to end, so it is drawn anew", kind.name());
            // A keel line without its stem is usual, and no fault.
            if chains.len() > 1 {
                findings.warn(DiagnosticKind::Mended, message)
            } else {
                findings.infer(message)
            }
            let chains = std::mem::take(chains);
            hints.contour.extend(chains.iter().flat_map(NetCurve::positions).filter(|_| kind == Kind::Profile));
            net.curves.retain(|curve| curve.kind != kind);
        }
    }
    let others = net.curves.iter().filter(|curve| !curve.kind.is_rim() && curve.kind != Kind::Station);
    let ends = others.flat_map(|curve| [curve.points.first(), curve.points.last()]).flatten().map(|p| p.position);
    hints.contour.extend(ends.filter(|p| p.y <= size.on_centre()).map(|p| Vec3::new(p.x, 0.0, p.z)));
    hints.contour.sort_by(|a, b| a.z.total_cmp(&b.z).then(a.x.total_cmp(&b.x)));
    hints.contour.dedup();
    hints.contour = hints.contour.iter().copied().step_by(hints.contour.len() / MOST_STATIONS + 1).collect();

    let is_marked = planes.iter().flat_map(|plane| &plane.pieces).any(|piece| piece.points.iter().any(|p| p.knuckle));
    if !(hints.is_net && is_marked) {
        corners::mark_stations(&mut planes, &size, &hints, findings);
    }
    infill::midbody(&mut planes, &size, findings);
    for piece in planes.iter_mut().flat_map(|plane| &mut plane.pieces) {
        flats::hold_station(&mut piece.points);
    }
    let mut rim = rim::build(&net, &mut planes, given, &size, &hints, findings);
    let mut chines: Vec<NetCurve> = net.of_kind(Kind::Knuckle).cloned().collect();
    if chines.is_empty() && planes.len() > 1 {
        chines = chines::link(&planes);
    }
    for chine in chines.iter_mut().take(corners::MOST_CORNERS) {
        chines::follow_corners(chine, &rim.profile);
        chines::extend(chine, &planes, &mut rim, &size);
    }
    let is_barge = rim.transoms.iter().filter(|end| end.positions().any(|p| p.y > size.half_beam / 2.0)).count() > 1;
    let is_free = |edge: &&mut NetCurve| !hints.is_net || net.of_kind(edge.kind).next().is_none();
    for edge in [&mut rim.profile, &mut rim.deck].into_iter().chain(&mut chines).filter(is_free) {
        flats::hold_edge(&mut edge.points, is_barge);
    }
    for edge in [&mut rim.profile, &mut rim.deck].into_iter().filter(|edge| net.of_kind(edge.kind).next().is_none()) {
        flats::hold_overshoot(&mut edge.points, &size);
    }
    if hints.is_table {
        flats::hold_bilges(&mut planes, &size, findings);
    }
    let between = infill::parts(&planes, &rim).map_or(Vec::new(), |parts| {
        for edge in chines.iter_mut().chain([&mut rim.deck]).filter(is_free) {
            flats::hold_crest(&mut edge.points, size.half_beam);
        }
        infill::stations(&planes, parts, &rim, &chines, &size)
    });
    if !between.is_empty() {
        findings.infer(format!("{} stations between the given ones", between.len()));
    }
    for plane in planes.iter_mut().filter(|plane| rim.replaced.contains(&plane.x)) {
        plane.pieces.pop();
    }
    planes.extend(between);
    planes.sort_by(|a, b| a.x.total_cmp(&b.x));
    net.curves.retain(|curve| !curve.kind.is_rim() && !matches!(curve.kind, Kind::Station | Kind::Knuckle));
    let stations = planes.into_iter().flat_map(lettered).chain(partial);
    let curves =
        [rim.profile, rim.deck].into_iter().chain(rim.transoms).chain(chines).chain(stations).chain(net.curves);
    Some(Net::new(curves.collect()))
}

/// The pieces of a plane, with `a`, `b`, … after their name where they share one.
fn lettered(mut plane: Plane) -> Vec<NetCurve> {
    if plane.pieces.len() > 1 && plane.pieces[0].name == plane.pieces[1].name {
        plane.pieces.iter_mut().zip(('a'..='z').cycle()).for_each(|(piece, letter)| piece.name.push(letter));
    }
    plane.pieces
}
